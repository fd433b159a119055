#include "core/io/texture/container.h"

#define FOUR_LETTERS(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (d) << 24)

/* Which fields hold something: caps, height, width, pixel format and mipmap count; and one of the two sizes. */
#define HAS_USUAL_FIELDS (0x1 | 0x2 | 0x4 | 0x1000 | 0x20000)
#define HAS_ROW_SIZE 0x8
#define HAS_LEVEL_SIZE 0x80000

#define FORMAT_IS_FOUR_LETTERS 0x4
#define IS_TEXTURE 0x1000
#define HAS_MIPMAPS (0x8 | 0x400000)
#define DXGI_FORMAT_R8G8B8A8_UNORM 28
#define DXGI_FORMAT_BC7_UNORM 98
#define DIMENSION_TEXTURE_2D 3

GBytes *mien_dds_encode(const MienContainer *container)
{
    const MienTextureLevel *levels = container->levels;
    gboolean is_bc7 = container->is_bc7;
    guint32 fields = HAS_USUAL_FIELDS | (is_bc7 ? HAS_LEVEL_SIZE : HAS_ROW_SIZE);
    guint32 size = (guint32)levels->size / (is_bc7 ? 1 : levels->height);
    /* Whatever is not listed is reserved, or 0. */
    const guint32 header[19] = {
        FOUR_LETTERS('D', 'D', 'S', ' '), 124, fields, levels->height, levels->width, size, 0, container->level_count};
    const guint32 pixel_format[8] = {32, FORMAT_IS_FOUR_LETTERS, FOUR_LETTERS('D', 'X', '1', '0')};
    const guint32 caps[5] = {IS_TEXTURE | (container->level_count > 1 ? HAS_MIPMAPS : 0)};
    const guint32 extension[5] = {is_bc7 ? DXGI_FORMAT_BC7_UNORM : DXGI_FORMAT_R8G8B8A8_UNORM, DIMENSION_TEXTURE_2D, 0,
                                  1};
    GByteArray *file = g_byte_array_new();
    mien_append_words(file, header, sizeof header);
    mien_append_words(file, pixel_format, sizeof pixel_format);
    mien_append_words(file, caps, sizeof caps);
    mien_append_words(file, extension, sizeof extension);
    for (int level = 0; level < container->level_count; level++)
        g_byte_array_append(file, levels[level].blocks, (guint)levels[level].size);
    return g_byte_array_free_to_bytes(file);
}
