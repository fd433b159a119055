#include "core/io/texture/texture-file.h"

#include "core/io/image/png.h"
#include "core/io/texture/container.h"

const char *mien_texture_extension(MienTextureFormat format)
{
    return format == MIEN_TEXTURE_PNG ? ".png" : format == MIEN_TEXTURE_KTX2 ? ".ktx2" : ".dds";
}

static MienImage *to_rgba(const MienImage *image)
{
    MienImage *rgba = mien_image_new(image->width, image->height, 4, MIEN_DEPTH_8, image->content);
    for (gsize i = 0; i < mien_image_sample_count(rgba); i++) {
        int source = mien_rgba_source(image->channels, (int)(i % 4));
        mien_image_set(rgba, i, source < 0 ? 1 : mien_image_get(image, i / 4 * image->channels + source));
    }
    return rgba;
}

GBytes *mien_texture_file_encode(const MienImage *image, const MienTexture *texture, MienTextureFormat format,
                                 GError **error)
{
    if (format == MIEN_TEXTURE_PNG)
        return mien_png_encode(image, error);
    g_autoptr(MienImage) rgba = texture ? NULL : to_rgba(image);
    MienContainer container = {texture != NULL, texture ? mien_texture_level_count(texture) : 1};
    gsize size = 0;
    for (int i = 0; i < container.level_count; i++) {
        container.levels[i] =
            texture ? mien_texture_level(texture, i)
                    : (MienTextureLevel){rgba->width, rgba->height, rgba->pixels, mien_image_sample_count(rgba)};
        size += container.levels[i].size;
    }
    if (size > G_MAXINT32) {
        mien_fail(error, MIEN_ERROR_INPUT, _("A texture of %d × %d takes more than 2 GB. Make it smaller."),
                  container.levels[0].width, container.levels[0].height);
        return NULL;
    }
    return format == MIEN_TEXTURE_KTX2 ? mien_ktx2_encode(&container) : mien_dds_encode(&container);
}
