/* JPEG: 8-bit grey or colour. */
#pragma once

#include "core/data/image.h"

MienImage *mien_jpeg_decode(GBytes *file, const char *name, MienContent content, GError **error);

/* At a quality that keeps pores. Alpha is dropped. */
GBytes *mien_jpeg_encode(const MienImage *image, GError **error);
