/* Filling the gaps of an image smoothly from what surrounds them. */
#pragma once

#include "core/data/image.h"

/* `image` is of floats, and its last channel is each pixel's weight: 1 for known, 0 for a gap, or between for a blend.
 * Gaps take the colour of the known pixels around them, which fades to zero about `reach` pixels from any. The weights
 * are left as they were. */
void mien_image_fill(MienImage *image, int reach);
