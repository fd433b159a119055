#include "core/data/image.h"

#include "core/base/cpu.h"
#include "core/base/memory.h"
#include "core/base/vector.h"
#include "core/data/archive.h"

static gsize sample_size(MienDepth depth)
{
    return depth == MIEN_DEPTH_8 ? 1 : depth == MIEN_DEPTH_16 ? 2 : sizeof(float);
}

MienImage *mien_image_new(int width, int height, int channels, MienDepth depth, MienContent content)
{
    MienImage *image = mien_value_new(&mien_image_type);
    image->width = width;
    image->height = height;
    image->channels = channels;
    image->depth = depth;
    image->content = content;
    image->pixels = g_malloc0_n(mien_image_sample_count(image), sample_size(depth));
    mien_prefer_huge_pages(image->pixels, mien_image_sample_count(image) * sample_size(depth));
    return image;
}

MIEN_VECTORISED void mien_image_set_run(MienImage *image, gsize index, const float *samples, gsize count)
{
    if (image->depth == MIEN_DEPTH_8) {
        guint8 *restrict bytes = (guint8 *)image->pixels + index;
        for (gsize i = 0; i < count; i++)
            bytes[i] = (guint8)(int)rintf(mien_clamp(samples[i], 0, 1) * 255);
    } else {
        for (gsize i = 0; i < count; i++)
            mien_image_set(image, index + i, samples[i]);
    }
}

void mien_image_set(MienImage *image, gsize index, float sample)
{
    if (image->depth == MIEN_DEPTH_8)
        ((guint8 *)image->pixels)[index] = (guint8)lrintf(mien_clamp(sample, 0, 1) * 255);
    else if (image->depth == MIEN_DEPTH_16)
        ((guint16 *)image->pixels)[index] = (guint16)lrintf(mien_clamp(sample, 0, 1) * 65535);
    else
        ((float *)image->pixels)[index] = sample;
}

MienImage *mien_image_convert(const MienImage *image, MienDepth depth)
{
    if (image->depth == depth)
        return mien_value_ref(image);
    MienImage *converted = mien_image_new(image->width, image->height, image->channels, depth, image->content);
    for (gsize i = 0, count = mien_image_sample_count(image); i < count; i++)
        mien_image_set(converted, i, mien_image_get(image, i));
    return converted;
}

/* The loop of mien_image_sample(), for one type of sample. */
#define BLEND(Sample, unit)                                                                                            \
    for (int c = 0; c < image->channels; c++)                                                                          \
    channels[c] =                                                                                                      \
        (unit)*blend(((Sample *)image->pixels)[upper + c], ((Sample *)image->pixels)[upper + right + c],               \
                     ((Sample *)image->pixels)[lower + c], ((Sample *)image->pixels)[lower + right + c], across, down)

static inline float blend(float upper_left, float upper_right, float lower_left, float lower_right, float across,
                          float down)
{
    float above = upper_left + across * (upper_right - upper_left),
          below = lower_left + across * (lower_right - lower_left);
    return above + down * (below - above);
}

void mien_image_sample(const MienImage *image, float x, float y, float *channels)
{
    x = mien_clamp(x, 0, image->width - 1);
    y = mien_clamp(y, 0, image->height - 1);
    int left = (int)x, top = (int)y;
    float across = x - left, down = y - top;
    gsize upper = mien_image_index(image, left, top);
    gsize lower = mien_image_index(image, left, MIN(top + 1, image->height - 1));
    gsize right = left + 1 < image->width ? image->channels : 0;
    if (image->depth == MIEN_DEPTH_8)
        BLEND(guint8, 1.0f / G_MAXUINT8);
    else if (image->depth == MIEN_DEPTH_16)
        BLEND(guint16, 1.0f / G_MAXUINT16);
    else
        BLEND(float, 1);
}

static void archive_image(gpointer value, MienArchive *archive)
{
    MienImage *image = value;
    mien_archive_count(archive, &image->width);
    mien_archive_count(archive, &image->height);
    mien_archive_count(archive, &image->channels);
    mien_archive_field(archive, &image->depth);
    mien_archive_field(archive, &image->content);
    mien_archive_require(archive, image->width > 0 && image->height > 0 && image->channels > 0 &&
                                      image->channels <= 4 && (guint)image->depth <= MIEN_DEPTH_FLOAT);
    mien_archive_block(archive, &image->pixels, mien_image_sample_count(image), sample_size(image->depth), FALSE);
}

static void clear_image(gpointer value)
{
    MienImage *image = value;
    g_free(image->pixels);
}

const MienType mien_image_type = {"image", N_("image"), NULL, sizeof(MienImage), clear_image, archive_image};
