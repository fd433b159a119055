/* KTX 2.0, the container of Vulkan and OpenGL, and DDS, that of Direct3D: one flat texture in each. */
#pragma once

#include "core/data/texture.h"

typedef struct {
    gboolean is_bc7; /* else RGBA8 */
    int level_count;
    MienTextureLevel levels[16];
} MienContainer;

GBytes *mien_ktx2_encode(const MienContainer *container);
GBytes *mien_dds_encode(const MienContainer *container);

/* Their headers are made of little-endian 32-bit words. `size` is in bytes. */
static inline void mien_append_words(GByteArray *file, const guint32 *words, gsize size)
{
    for (gsize i = 0; i < size / sizeof *words; i++) {
        guint32 word = GUINT32_TO_LE(words[i]);
        g_byte_array_append(file, (const guint8 *)&word, sizeof word);
    }
}
