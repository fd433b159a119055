#include "core/texture/bc7-block.h"

#include <string.h>

const MienBc7Mode mien_bc7_modes[8] = {
    [1] = {2, 7, 0, MIEN_BC7_SHARED_LOW_BIT, {3, 0}}, [3] = {2, 8, 0, MIEN_BC7_OWN_LOW_BIT, {2, 0}},
    [4] = {1, 5, 6, MIEN_BC7_NO_LOW_BIT, {2, 3}},     [5] = {1, 7, 8, MIEN_BC7_NO_LOW_BIT, {2, 2}},
    [6] = {1, 8, 8, MIEN_BC7_OWN_LOW_BIT, {4, 0}},    [7] = {2, 6, 6, MIEN_BC7_OWN_LOW_BIT, {2, 0}},
};

const guint16 mien_bc7_partitions[MIEN_BC7_PARTITIONS] = {
    0xcccc, 0x8888, 0xeeee, 0xecc8, 0xc880, 0xfeec, 0xfec8, 0xec80, 0xc800, 0xffec, 0xfe80, 0xe800, 0xffe8,
    0xff00, 0xfff0, 0xf000, 0xf710, 0x008e, 0x7100, 0x08ce, 0x008c, 0x7310, 0x3100, 0x8cce, 0x088c, 0x3110,
    0x6666, 0x366c, 0x17e8, 0x0ff0, 0x718e, 0x399c, 0xaaaa, 0xf0f0, 0x5a5a, 0x33cc, 0x3c3c, 0x55aa, 0x9696,
    0xa55a, 0x73ce, 0x13c8, 0x324c, 0x3bdc, 0x6996, 0xc33c, 0x9966, 0x0660, 0x0272, 0x04e4, 0x4e40, 0x2720,
    0xc936, 0x936c, 0x39c6, 0x639c, 0x9336, 0x9cc6, 0x817e, 0xe718, 0xccf0, 0x0fcc, 0x7744, 0xee22,
};

/* A subset's anchor is the texel whose index is stored without its top bit. The first subset's is texel 0. */
static const guint8 second_anchors[MIEN_BC7_PARTITIONS] = {
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 2,  8, 2,  2, 8,
    8,  15, 2,  8,  2,  2,  8,  8,  2,  2,  15, 15, 6,  8,  2,  8,  15, 15, 2, 8,  2, 2,
    2,  15, 15, 6,  6,  2,  6,  8,  15, 15, 2,  2,  15, 15, 15, 15, 15, 2,  2, 15,
};

static int subset_of(const MienBc7Block *block, int texel)
{
    return mien_bc7_modes[block->mode].subsets == 2 && mien_bc7_partitions[block->partition] >> texel & 1;
}

static int anchor_of(const MienBc7Block *block, int subset)
{
    return subset == 0 ? 0 : second_anchors[block->partition];
}

/* `line` is 0 for colour and 1 for a separate alpha. */
static int index_bits(const MienBc7Block *block, int line)
{
    return mien_bc7_modes[block->mode].index_bits[line ^ block->swaps_indices];
}

static int line_of(const MienBc7Block *block, int channel)
{
    return channel == 3 && mien_bc7_modes[block->mode].index_bits[1] > 0;
}

static int channel_bits(const MienBc7Mode *mode, int channel)
{
    return channel < 3 ? mode->colour_bits : mode->alpha_bits;
}

/* Bits that are being written or read, from the lowest up. */
typedef struct {
    unsigned __int128 bits;
    int position;
    gboolean is_reading;
} Stream;

/* Bits `first` to `last`, exclusive, of a field. One that is being read starts as 0. */
static inline void transfer(Stream *stream, guint8 *field, int first, int last)
{
    guint mask = (1u << (last - first)) - 1;
    if (stream->is_reading)
        *field |= ((guint)(stream->bits >> stream->position) & mask) << first;
    else
        stream->bits |= (unsigned __int128)(*field >> first & mask) << stream->position;
    stream->position += last - first;
}

static void transfer_low_bits(Stream *stream, const MienBc7Mode *mode, guint8 ends[2][4])
{
    guint8 bit = 0;
    for (int end = 0; end < 2; end++) {
        if (end == 0 || mode->low_bit == MIEN_BC7_OWN_LOW_BIT) {
            bit = ends[end][0] & 1;
            transfer(stream, &bit, 0, 1);
        }
        for (int channel = 0; channel < 4; channel++)
            ends[end][channel] |= bit;
    }
}

/* Lists the fields after the mode, so that writing and reading cannot disagree. */
static void transfer_block(Stream *stream, MienBc7Block *block)
{
    const MienBc7Mode *mode = &mien_bc7_modes[block->mode];
    int low = mode->low_bit != MIEN_BC7_NO_LOW_BIT, lines = 1 + line_of(block, 3);
    transfer(stream, &block->partition, 0, mode->subsets == 2 ? 6 : 0);
    transfer(stream, &block->rotation, 0, lines == 2 ? 2 : 0);
    transfer(stream, &block->swaps_indices, 0, block->mode == 4);
    for (int channel = 0; channel < (mode->alpha_bits > 0 ? 4 : 3); channel++)
        for (int i = 0; i < 2 * mode->subsets; i++)
            transfer(stream, &block->ends[i / 2][i % 2][channel], low, channel_bits(mode, channel));
    for (int subset = 0; low && subset < mode->subsets; subset++)
        transfer_low_bits(stream, mode, block->ends[subset]);
    for (int stored = 0; stored < lines; stored++)
        for (int texel = 0; texel < MIEN_BC7_TEXELS; texel++)
            transfer(stream, &block->indices[stored ^ block->swaps_indices][texel], 0,
                     mode->index_bits[stored] - (texel == anchor_of(block, subset_of(block, texel))));
}

/* Turns a line round if its anchor's index has the top bit set. */
static void orient(MienBc7Block *block, int subset, int line)
{
    int last = (1 << index_bits(block, line)) - 1;
    if (block->indices[line][anchor_of(block, subset)] <= last / 2)
        return;
    for (int texel = 0; texel < MIEN_BC7_TEXELS; texel++)
        if (subset_of(block, texel) == subset)
            block->indices[line][texel] = (guint8)(last - block->indices[line][texel]);
    for (int channel = 0; channel < 4; channel++)
        if (line_of(block, channel) == line) {
            guint8 first = block->ends[subset][0][channel];
            block->ends[subset][0][channel] = block->ends[subset][1][channel];
            block->ends[subset][1][channel] = first;
        }
}

void mien_bc7_pack(const MienBc7Block *block, guint8 *bytes)
{
    MienBc7Block oriented = *block;
    for (int subset = 0; subset < mien_bc7_modes[block->mode].subsets; subset++)
        for (int line = 0; line <= line_of(block, 3); line++)
            orient(&oriented, subset, line);
    Stream stream = {1u << block->mode, block->mode + 1, FALSE};
    transfer_block(&stream, &oriented);
    for (int i = 0; i < 16; i++)
        bytes[i] = (guint8)(stream.bits >> 8 * i);
}

/* To 8 bits, by repeating the top ones. */
static int widen(int code, int bits)
{
    return bits == 0 ? 255 : code << (8 - bits) | code >> (2 * bits - 8);
}

void mien_bc7_decode(const guint8 *bytes, guint8 texels[MIEN_BC7_TEXELS][4])
{
    MienBc7Block block = {.mode = (guint8)MAX(g_bit_nth_lsf(bytes[0], -1), 0)};
    const MienBc7Mode *mode = &mien_bc7_modes[block.mode];
    memset(texels, 0, MIEN_BC7_TEXELS * sizeof *texels);
    if (mode->subsets == 0)
        return;
    Stream stream = {0, block.mode + 1, TRUE};
    for (int i = 0; i < 16; i++)
        stream.bits |= (unsigned __int128)bytes[i] << 8 * i;
    transfer_block(&stream, &block);
    static const guint8 shares[5][16] = {
        [2] = {0, 21, 43, 64},
        [3] = {0, 9, 18, 27, 37, 46, 55, 64},
        [4] = {0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64},
    };
    for (int channel = 0; channel < 4; channel++) {
        int line = line_of(&block, channel), ends[2][2], apart = (block.rotation + 3) % 4;
        int shown = channel == 3 ? apart : channel == apart ? 3 : channel;
        for (int i = 0; i < 4; i++)
            ends[i / 2][i % 2] = widen(block.ends[i / 2][i % 2][channel], channel_bits(mode, channel));
        for (int texel = 0; texel < MIEN_BC7_TEXELS; texel++) {
            const int *pair = ends[subset_of(&block, texel)];
            int share = shares[index_bits(&block, line)][block.indices[line][texel]];
            texels[texel][shown] = (guint8)(((64 - share) * pair[0] + share * pair[1] + 32) >> 6);
        }
    }
}
