/* A picture as a graphics card holds it: BC7 blocks, with mipmaps down to 1 × 1.
 *
 * It is always UNORM, never sRGB, since PCA textures are summed as they are encoded. Rows of blocks run from the top.
 */
#pragma once

#include "core/data/image.h"

#define MIEN_BLOCK_SIDE 4
#define MIEN_BLOCK_BYTES 16

typedef struct {
    MienValue value;
    int width, height;
    guint8 *blocks; /* level 0, then level 1, and so on, with no padding */
} MienTexture;

MIEN_DECLARE_VALUE(MienTexture, texture)

typedef struct {
    int width, height; /* in pixels: half the level above, rounded down, and at least 1 */
    guint8 *blocks;
    gsize size; /* in bytes */
} MienTextureLevel;

/* All zeros. */
MienTexture *mien_texture_new(int width, int height);

int mien_texture_level_count(const MienTexture *texture);
MienTextureLevel mien_texture_level(const MienTexture *texture, int level);

/* The bytes of all the levels of a texture of that size. */
gsize mien_texture_size(int width, int height);

/* Which of an image's `channels` a texture's red, green, blue or alpha holds; -1 for an alpha that is opaque. */
static inline int mien_rgba_source(int channels, int channel)
{
    return channel < 3 ? (channels < 3 ? 0 : channel) : (channels % 2 == 0 ? channels - 1 : -1);
}

/* How many blocks span so many pixels. */
static inline int mien_blocks_across(int pixels)
{
    return (pixels + MIEN_BLOCK_SIDE - 1) / MIEN_BLOCK_SIDE;
}
