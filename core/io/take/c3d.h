/* C3D: marker positions over time, as c3d.org specifies them. A file is blocks of 512 bytes: a header, named
 * parameters in groups, and then the frames. Numbers are those of an Intel, DEC or MIPS processor, and coordinates are
 * floats or scaled 16-bit integers. */
#pragma once

#include "core/data/take.h"

#define MIEN_C3D_BLOCK 512
#define MIEN_C3D_KEY 0x50 /* the header's second byte */

typedef enum { MIEN_C3D_INTEL = 84, MIEN_C3D_DEC, MIEN_C3D_MIPS } MienC3dProcessor;

/* A parameter's type is the size of an element, negative for text. */
enum { MIEN_C3D_TEXT = -1, MIEN_C3D_BYTE = 1, MIEN_C3D_WORD = 2, MIEN_C3D_FLOAT = 4 };

/* Analogue channels are passed over. A marker is hidden where its residual is negative or it lies at 0, 0, 0. */
MienTake *mien_c3d_read(const char *path, GError **error);

/* Writes Intel floats. `name` is for errors. */
GBytes *mien_c3d_encode(const MienTake *take, const char *name, GError **error);
