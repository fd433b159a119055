/* PNG: 8 or 16 bits, grey, palette or colour, with or without alpha. */
#pragma once

#include "core/data/image.h"

MienImage *mien_png_decode(GBytes *file, const char *name, MienContent content, GError **error);

/* Floats become 8 bits of colour, or 16 of anything else. Made for speed rather than the last few per cent of size. */
GBytes *mien_png_encode(const MienImage *image, GError **error);
