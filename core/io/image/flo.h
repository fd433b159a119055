/* Middlebury's .flo: a signature, the width and height, then two little-endian floats a pixel. */
#pragma once

#include "core/data/image.h"

#define MIEN_FLO_SIGNATURE "PIEH"

/* The image is flow, whatever `content` is. Unknown flow stays as the file marks it: above 1e9. */
MienImage *mien_flo_decode(GBytes *file, const char *name, MienContent content, GError **error);

GBytes *mien_flo_encode(const MienImage *flow, GError **error);
