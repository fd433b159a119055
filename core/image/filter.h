/* Blurring and resizing images. */
#pragma once

#include "core/data/image.h"

/* A Gaussian blur of `sigma` pixels, clamped at the edges, as a float image. */
MienImage *mien_image_blur(const MienImage *image, float sigma);

/* Half the width and the height, rounded up, each pixel the mean of four. Same depth. */
MienImage *mien_image_halve(const MienImage *image);

/* Fills `to` from the first channels of the float image `from`, which is no larger, bilinearly. */
void mien_image_enlarge(const MienImage *from, MienImage *to);

/* Splits an image into float bands that add up to it. A ripple of `cut_off` pixels is split evenly between them. */
void mien_image_separate(const MienImage *image, float cut_off, MienImage **low, MienImage **high);
