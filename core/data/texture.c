#include "core/data/texture.h"

#include "core/data/archive.h"

static int count_levels(int width, int height)
{
    return (int)g_bit_storage(MAX(width, height));
}

static gsize level_size(int width, int height, int level)
{
    return (gsize)mien_blocks_across(MAX(width >> level, 1)) * mien_blocks_across(MAX(height >> level, 1)) *
           MIEN_BLOCK_BYTES;
}

static gsize level_start(int width, int height, int level)
{
    gsize start = 0;
    for (int above = 0; above < level; above++)
        start += level_size(width, height, above);
    return start;
}

gsize mien_texture_size(int width, int height)
{
    return level_start(width, height, count_levels(width, height));
}

MienTexture *mien_texture_new(int width, int height)
{
    MienTexture *texture = mien_value_new(&mien_texture_type);
    texture->width = width;
    texture->height = height;
    texture->blocks = g_malloc0(mien_texture_size(width, height));
    return texture;
}

int mien_texture_level_count(const MienTexture *texture)
{
    return count_levels(texture->width, texture->height);
}

MienTextureLevel mien_texture_level(const MienTexture *texture, int level)
{
    int width = texture->width, height = texture->height;
    return (MienTextureLevel){MAX(width >> level, 1), MAX(height >> level, 1),
                              texture->blocks + level_start(width, height, level), level_size(width, height, level)};
}

static void archive_texture(gpointer value, MienArchive *archive)
{
    MienTexture *texture = value;
    mien_archive_field(archive, &texture->width);
    mien_archive_field(archive, &texture->height);
    gboolean is_sound = MIN(texture->width, texture->height) > 0 && MAX(texture->width, texture->height) <= G_MAXUINT16;
    mien_archive_require(archive, is_sound);
    mien_archive_array(archive, &texture->blocks, is_sound ? mien_texture_size(texture->width, texture->height) : 0);
}

static void clear_texture(gpointer value)
{
    g_free(((MienTexture *)value)->blocks);
}

const MienType mien_texture_type = {
    "texture", N_("BC7 texture"), NULL, sizeof(MienTexture), clear_texture, archive_texture,
};
