/* The 128 bits of a BC7 block, as ARB_texture_compression_bptc lays them out.
 *
 * A block's texels lie on a line between two endpoints, or are parted between two such lines, or have one channel on a
 * line of its own. Modes 0 and 2, whose three lines have coarse endpoints, are neither written nor read. */
#pragma once

#include <glib.h>

#define MIEN_BC7_TEXELS 16
#define MIEN_BC7_PARTITIONS 64

/* An endpoint's lowest bit may be stored once for all its channels, or once for both endpoints of a line. */
typedef enum { MIEN_BC7_NO_LOW_BIT, MIEN_BC7_OWN_LOW_BIT, MIEN_BC7_SHARED_LOW_BIT } MienBc7LowBit;

typedef struct {
    int subsets;
    int colour_bits, alpha_bits; /* of an endpoint's channel, with its low bit; without alpha it is opaque */
    MienBc7LowBit low_bit;
    int index_bits[2]; /* the second, if not 0, is for the channel that has its own line */
} MienBc7Mode;

extern const MienBc7Mode mien_bc7_modes[8];

/* Bit i is the subset of texel i, counted along the rows. */
extern const guint16 mien_bc7_partitions[MIEN_BC7_PARTITIONS];

typedef struct {
    guint8 mode, partition;
    guint8 rotation;                    /* 1, 2 or 3 swaps red, green or blue with alpha after decoding */
    guint8 swaps_indices;               /* in mode 4: colour takes the longer indices */
    guint8 ends[2][2][4];               /* [subset][end][channel], in the mode's bits */
    guint8 indices[2][MIEN_BC7_TEXELS]; /* of colour, and of alpha where that has its own */
} MienBc7Block;

void mien_bc7_pack(const MienBc7Block *block, guint8 *bytes);

/* Gives transparent black for a mode that is not read. */
void mien_bc7_decode(const guint8 *bytes, guint8 texels[MIEN_BC7_TEXELS][4]);
