#include "core/io/image/codec.h"

#include "core/base/srgb.h"

MienImage *mien_codec_new_image(gint64 width, gint64 height, int channels, MienDepth depth, MienContent content,
                                const char *name, GError **error)
{
    if (MIN(width, height) < 1 || MAX(width, height) > MIEN_IMAGE_LARGEST_SIDE) {
        mien_fail_at(error, name, 0, _("an image must be from 1 to %d pixels a side. Resize it."),
                     MIEN_IMAGE_LARGEST_SIDE);
        return NULL;
    }
    g_autoptr(MienImage) image = mien_value_new(&mien_image_type);
    *image = (MienImage){image->value, (int)width, (int)height, channels, depth, content};
    image->pixels = g_try_malloc0_n(height, mien_codec_row_size(image));
    if (image->pixels)
        return g_steal_pointer(&image);
    mien_fail_at(error, name, 0, _("the image does not fit in memory. Resize it."));
    return NULL;
}

MienImage *mien_codec_quantise(const MienImage *image, MienDepth depth)
{
    if (image->depth != MIEN_DEPTH_FLOAT || image->content == MIEN_CONTENT_COLOUR ||
        image->content == MIEN_CONTENT_DATA)
        return mien_image_convert(image, depth);
    MienImage *result = mien_image_new(image->width, image->height, image->channels, depth, MIEN_CONTENT_DATA);
    for (gsize i = 0, count = mien_image_sample_count(image); i < count; i++)
        mien_image_set(result, i, 0.5f + 0.5f * mien_image_get(image, i));
    return result;
}

void mien_codec_settle_floats(MienImage *image)
{
    float *samples = image->pixels;
    for (gsize i = 0, count = mien_image_sample_count(image); i < count; i++) {
        if (!isfinite(samples[i]))
            samples[i] = 0;
        else if (mien_codec_is_colour(image, i))
            samples[i] = mien_srgb_from_linear(samples[i]);
    }
}

gboolean mien_codec_fail(GError **error, const char *name, const char *cause)
{
    return mien_fail_at(error, name, 0, _("the image is truncated or damaged (%s). Copy or save it again."), cause);
}
