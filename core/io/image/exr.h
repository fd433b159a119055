/* OpenEXR. Colour is linear light in the file, and sRGB-encoded in memory; other content is never converted. */
#pragma once

#include "core/data/image.h"

/* The first part's R, G, B and A; failing those its Y, or its first channel. */
MienImage *mien_exr_decode(GBytes *file, const char *name, MienContent content, GError **error);

/* As 32-bit floats. */
GBytes *mien_exr_encode(const MienImage *image, GError **error);
