/* A raster: rows from the top, channels interleaved, no padding. */
#pragma once

#include "core/data/value.h"

typedef enum { MIEN_DEPTH_8, MIEN_DEPTH_16, MIEN_DEPTH_FLOAT } MienDepth;

/* What the numbers mean. Nothing converts between these unasked. */
typedef enum {
    MIEN_CONTENT_COLOUR, /* sRGB-encoded */
    MIEN_CONTENT_DATA,   /* linear, from 0 to 1: normals, occlusion, masks */
    MIEN_CONTENT_SIGNED, /* floats around 0: a high band, curvature, displacement */
    MIEN_CONTENT_FLOW,   /* two floats: pixels to the right and down */
} MienContent;

typedef struct {
    MienValue value;
    int width, height, channels; /* 1 to 4 channels */
    MienDepth depth;
    MienContent content;
    gpointer pixels; /* guint8, guint16 or float */
} MienImage;

MIEN_DECLARE_VALUE(MienImage, image)

/* All zeros. */
MienImage *mien_image_new(int width, int height, int channels, MienDepth depth, MienContent content);

/* The image at another depth, or a new reference if it has that depth. Integers span the floats 0 to 1, and clamp. */
MienImage *mien_image_convert(const MienImage *image, MienDepth depth);

static inline gsize mien_image_sample_count(const MienImage *image)
{
    return (gsize)image->width * image->height * image->channels;
}

/* Where pixel (x, y)'s first channel is among the samples. */
static inline gsize mien_image_index(const MienImage *image, int x, int y)
{
    return ((gsize)y * image->width + x) * image->channels;
}

/* A sample of an image of any depth, as a float. */
static inline float mien_image_get(const MienImage *image, gsize index)
{
    if (image->depth == MIEN_DEPTH_8)
        return ((const guint8 *)image->pixels)[index] / 255.0f;
    if (image->depth == MIEN_DEPTH_16)
        return ((const guint16 *)image->pixels)[index] / 65535.0f;
    return ((const float *)image->pixels)[index];
}

void mien_image_set(MienImage *image, gsize index, float sample);

/* The same for `count` samples in a row, and much quicker. */
void mien_image_set_run(MienImage *image, gsize index, const float *samples, gsize count);

/* Every channel at (x, y), bilinear and clamped to the edge. Pixel centres are at whole coordinates. */
void mien_image_sample(const MienImage *image, float x, float y, float *channels);
