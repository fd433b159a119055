/* Images at another size, for a graphics card to enlarge again. */
#pragma once

#include "core/data/image.h"

/* Whole pixels of an image. */
typedef struct {
    int left, top, width, height;
} MienPixelArea;

/* An area of an image, or all of it for NULL, at a new size and depth. When it shrinks, the result is the image whose
 * bilinear enlargement comes nearest to the area in least squares, which is sharper than a mean of pixels. */
MienImage *mien_image_resample(const MienImage *image, const MienPixelArea *area, int width, int height,
                               MienDepth depth);
