/* The textures of many expressions, compressed: a few shared pictures, and weights for each expression and region.
 *
 *     sample[c] = base[c] + Σ region r: mask r · Σ component k: weight[r][k][c] · (byte k − 128) / 127
 *
 * Samples run from 0 to 1 and stay encoded as the maps were: colour is summed in sRGB. The images are exactly those of
 * the exported files. All span the same UV tile, and are sampled bilinearly, clamped to the edge. */
#pragma once

#include "core/data/map.h"

#define MIEN_BASIS_MOST_COMPONENTS 32
#define MIEN_BASIS_MOST_REGIONS 8

/* Components and masks go four to an RGBA image: number i is channel i % 4 of image i / 4. */
#define MIEN_BASIS_PACKING 4
#define MIEN_BASIS_IMAGE_COUNT(count) (((count) + MIEN_BASIS_PACKING - 1) / MIEN_BASIS_PACKING)

/* The byte of a component that means 0, and the bytes from there to 1. */
#define MIEN_BASIS_ZERO 128
#define MIEN_BASIS_UNIT 127

/* Weights always come in threes: red, green, blue. A grey map uses the first. */
#define MIEN_BASIS_CHANNELS 3

typedef struct {
    MienValue value;
    MienMap *base; /* the neutral, or the mean of a set without one; 8-bit, every tile */
    int udim;      /* the one tile that the components change */
    int component_count, region_count, item_count;
    MienImage *components[MIEN_BASIS_IMAGE_COUNT(MIEN_BASIS_MOST_COMPONENTS)]; /* 8-bit, the size of that tile */
    MienImage *regions[MIEN_BASIS_IMAGE_COUNT(MIEN_BASIS_MOST_REGIONS)];       /* 8-bit, small; masks sum to 1 */
    GStrv item_names;
    float *weights; /* [item][region][component][channel] */
} MienBasis;

MIEN_DECLARE_VALUE(MienBasis, basis)

/* How many floats one expression's weights are: [region][component][channel]. */
static inline int mien_basis_weight_count(const MienBasis *basis)
{
    return basis->region_count * basis->component_count * MIEN_BASIS_CHANNELS;
}

static inline float *mien_basis_weights(const MienBasis *basis, int item)
{
    return basis->weights + (gsize)item * mien_basis_weight_count(basis);
}

/* Fills MIEN_BASIS_MOST_REGIONS masks at a place in the tile, given from 0 to 1 across and down. */
void mien_basis_masks(const MienBasis *basis, float across, float down, float *masks);

/* The 8-bit texture that `weights` stand for, with the base's other tiles. */
MienMap *mien_basis_decode(const MienBasis *basis, const float *weights);
