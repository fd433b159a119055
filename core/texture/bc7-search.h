/* Tries BC7's modes on eight blocks at once, and keeps for each the one that errs least. */
#pragma once

#include "core/texture/bc7-line.h"

/* `is_opaque` says that alpha is 255 throughout, which opens the modes without it. */
void mien_bc7_search(const MienBc7Channel channels[4], gboolean is_opaque, MienBc7Block blocks[MIEN_LANES]);
