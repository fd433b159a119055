/* TIFF: grey or RGB, with or without alpha, in 8 or 16 bits or floats. */
#pragma once

#include "core/data/image.h"

/* The first picture of the file. Floats of colour are taken for linear light. */
MienImage *mien_tiff_decode(GBytes *file, const char *name, MienContent content, GError **error);

/* Floats become 16 bits. */
GBytes *mien_tiff_encode(const MienImage *image, GError **error);
