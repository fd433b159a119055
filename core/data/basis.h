/* The textures of many expressions, compressed: a few shared pictures, and weights for each expression and region.
 *
 * At a place t of the tile, from 0 to 1 across and down, with p = (t − face corner) / face size:
 *
 *     sample[c] = base(t)[c] + Σ region r: mask r(p) · Σ component k: weight[r][k][c] · (255 · k(p) − 128) / 127
 *
 * The sum is left out where p is not within 0 to 1; the components fade before that border. Samples run from 0 to 1,
 * are clamped last, and stay encoded as the maps were: colour is summed in sRGB, and a normal as (n + 1) / 2. Every
 * image is sampled bilinearly, clamped to the edge, and is exactly what the exported files decode to. */
#pragma once

#include "core/data/map.h"
#include "core/data/texture.h"

#define MIEN_BASIS_MOST_COMPONENTS 256
#define MIEN_BASIS_MOST_REGIONS 8

/* Components and masks go four to an RGBA image: number i is channel i % 4 of image i / 4. */
#define MIEN_BASIS_PACKING 4
#define MIEN_BASIS_IMAGE_COUNT(count) (((count) + MIEN_BASIS_PACKING - 1) / MIEN_BASIS_PACKING)

/* The byte of a component that means 0, and the bytes from there to 1. */
#define MIEN_BASIS_ZERO 128
#define MIEN_BASIS_UNIT 127

/* Weights always come in threes: red, green, blue. A grey map uses the first. */
#define MIEN_BASIS_CHANNELS 3

/* A part of a tile, from 0 to 1 across and down. */
typedef struct {
    float left, top, width, height;
} MienTileArea;

typedef struct {
    MienValue value;
    MienMap *base;     /* the neutral, or the mean of a set without one; 8-bit, every tile */
    int udim;          /* the one tile that the components change */
    int width, height; /* of that tile in the maps that were compressed; zeros for the base's size */
    MienTileArea face; /* what components and masks span; zeros for the whole tile. Read it by mien_basis_face(). */
    int component_count, region_count, item_count;
    MienImage *components[MIEN_BASIS_IMAGE_COUNT(MIEN_BASIS_MOST_COMPONENTS)]; /* 8-bit, all of one size */
    MienImage *regions[MIEN_BASIS_IMAGE_COUNT(MIEN_BASIS_MOST_REGIONS)]; /* 8-bit, small, never BC7; they sum to 1 */
    GStrv item_names;
    float *weights; /* [item][region][component][channel] */

    /* The BC7 that `base` and `components` were decoded from. All NULL in a basis of plain 8-bit images. */
    MienTexture **base_textures; /* one for each of the base's tiles */
    MienTexture *component_textures[MIEN_BASIS_IMAGE_COUNT(MIEN_BASIS_MOST_COMPONENTS)];
    int base_channel; /* where a grey base is in its textures: 0, or 3 when it shares the normal map's */

    float decibels; /* the peak signal-to-noise ratio of the items as they decode; 0 if it was not measured */
    int worst_item;
    /* What the best layout for each amount of texture memory is expected to give: x in MiB, y in decibels. */
    int forecast_count;
    MienVec2 *forecast;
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

static inline MienTileArea mien_basis_face(const MienBasis *basis)
{
    return basis->face.width > 0 ? basis->face : (MienTileArea){0, 0, 1, 1};
}

/* Fills MIEN_BASIS_MOST_REGIONS masks at a place in the tile, given from 0 to 1 across and down. Outside the face
 * rectangle they are zeros. */
void mien_basis_masks(const MienBasis *basis, float across, float down, float *masks);

/* The 8-bit texture that `weights` stand for, at the size that was compressed, with the base's other tiles. */
MienMap *mien_basis_decode(const MienBasis *basis, const float *weights);

/* Row `y` of that texture's animated tile, with the base's channels. */
void mien_basis_decode_row(const MienBasis *basis, const float *weights, int y, guint8 *row);

/* Whether a grey basis has its base in the alpha of `host`'s, which may be NULL. */
gboolean mien_basis_shares_base(const MienBasis *basis, const MienBasis *host);

/* The bytes that one base or component picture takes on a graphics card, mipmaps included. */
gsize mien_basis_picture_memory(int width, int height, gboolean is_bc7);

/* The bytes that its textures take on a graphics card, mipmaps included, but for a base that it only shares. */
gsize mien_basis_texture_memory(const MienBasis *basis);
