/* The most telling frames of a solved take, as meshes for Rig Reconstruction. */
#pragma once

#include "core/data/rig.h"
#include "core/data/take.h"
#include "core/data/wrap.h"

/* Expression 0 is the rig's neutral, and each next one the frame least like all before it. It is the rig in that
 * frame's weights, which are its pose, with the skin drawn on to the take's markers wherever the rig has locators of
 * their names. `frame` gets its number, or -1 for the neutral. */
MienWrap *mien_key_expression(const MienRig *rig, const MienTake *take, int index, int *frame, GError **error);
