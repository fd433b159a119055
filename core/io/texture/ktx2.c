#include "core/io/texture/container.h"

#define VK_FORMAT_R8G8B8A8_UNORM 37
#define VK_FORMAT_BC7_UNORM_BLOCK 145
#define HEADER_BYTES 80
#define LEVEL_ENTRY_BYTES 24

static const guint8 identifier[] = {0xab, 'K', 'T', 'X', ' ', '2', '0', 0xbb, '\r', '\n', 0x1a, '\n'};
static const char writer[] = "KTXwriter\0Mien";

/* Khronos Data Format descriptors. Each starts with its size, and is one basic block of version 1.3 with BT.709
 * primaries, linear values and straight alpha. */
#define DESCRIPTOR(model, samples) 28 + 16 * (samples), 0, 2 | (24 + 16 * (samples)) << 16, (model) | 1 << 8 | 1 << 16
#define TEXEL_BLOCK(side, bytes) ((side)-1) | ((side)-1) << 8, (bytes), 0
#define SAMPLE(first_bit, bits, channel, upper) (first_bit) | ((bits)-1) << 16 | (channel) << 24, 0, 0, (upper)

static const guint32 bc7_descriptor[] = {DESCRIPTOR(134, 1), TEXEL_BLOCK(4, 16), SAMPLE(0, 128, 0, G_MAXUINT32)};
static const guint32 rgba_descriptor[] = {DESCRIPTOR(1, 4),     TEXEL_BLOCK(1, 4),     SAMPLE(0, 8, 0, 255),
                                          SAMPLE(8, 8, 1, 255), SAMPLE(16, 8, 2, 255), SAMPLE(24, 8, 15, 255)};

static guint32 round_up(gsize size, gsize step)
{
    return (guint32)((size + step - 1) / step * step);
}

GBytes *mien_ktx2_encode(const MienContainer *container)
{
    const MienTextureLevel *levels = container->levels;
    const guint32 *descriptor = container->is_bc7 ? bc7_descriptor : rgba_descriptor;
    guint32 descriptor_start = HEADER_BYTES + container->level_count * LEVEL_ENTRY_BYTES;
    guint32 keys_start = descriptor_start + descriptor[0], keys_size = 4 + round_up(sizeof writer, 4);
    guint32 levels_start = round_up(keys_start + keys_size, container->is_bc7 ? MIEN_BLOCK_BYTES : 4);
    guint32 format = container->is_bc7 ? VK_FORMAT_BC7_UNORM_BLOCK : VK_FORMAT_R8G8B8A8_UNORM;
    /* No depth, no layers, one face, and no supercompression. */
    const guint32 header[] = {format, 1, levels->width, levels->height, 0, 0, 1, container->level_count, 0};
    const guint32 index[] = {descriptor_start, descriptor[0], keys_start, keys_size, 0, 0, 0, 0};
    GByteArray *file = g_byte_array_append(g_byte_array_new(), identifier, sizeof identifier);
    mien_append_words(file, header, sizeof header);
    mien_append_words(file, index, sizeof index);

    /* Levels are listed from the largest, and stored from the smallest. */
    for (int level = 0; level < container->level_count; level++) {
        guint32 start = levels_start, size = (guint32)levels[level].size;
        for (int smaller = level + 1; smaller < container->level_count; smaller++)
            start += (guint32)levels[smaller].size;
        mien_append_words(file, (const guint32[]){start, 0, size, 0, size, 0}, LEVEL_ENTRY_BYTES);
    }
    mien_append_words(file, descriptor, descriptor[0]);
    mien_append_words(file, (const guint32[]){sizeof writer}, sizeof(guint32));
    g_byte_array_append(file, (const guint8 *)writer, sizeof writer);
    while (file->len < levels_start)
        g_byte_array_append(file, (const guint8[]){0}, 1);
    for (int level = container->level_count - 1; level >= 0; level--)
        g_byte_array_append(file, levels[level].blocks, (guint)levels[level].size);
    return g_byte_array_free_to_bytes(file);
}
