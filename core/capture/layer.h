/* One camera's picture laid into one tile of the UVs. Private to core/capture. */
#pragma once

#include "core/capture/view.h"
#include "core/geometry/texels.h"

/* For each texel, three floats: the pixel that shows it, as x and y, and how well, from 0 to 1. */
MienImage *mien_layer_new(const MienView *view, const MienTexels *texels);

/* The view's picture as floats with its gain applied, blurred if its pixels are much finer than the layer's texels. Its
 * fourth channel is 0 on the markers, and else 1. */
MienImage *mien_layer_picture(const MienView *view, const MienImage *layer);

/* Adds the picture's colour, times the layer's weight, to the first three channels of `sum`, and the weight to its
 * last. */
void mien_layer_add(const MienImage *layer, const MienImage *picture, MienImage *sum);

/* steady.c. The layer slid so that the picture lies on `reference`, wherever the two show the same skin. `known` is how
 * much of each of the reference's texels was seen. `slide` gets the mean distance, in texels. */
MienImage *mien_layer_steady(const MienImage *layer, const MienImage *picture, const MienImage *reference,
                             const MienImage *known, float *slide, MienProgress *progress, GError **error);
