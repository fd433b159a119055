#include "core/io/image/flo.h"

#include "core/io/image/codec.h"

typedef struct {
    char signature[4];
    guint32 width, height;
} Header;

static void copy_little_endian(gpointer to, gconstpointer from, gsize count)
{
    guint32 *words = memcpy(to, from, count * sizeof *words);
    for (gsize i = 0; i < count; i++)
        words[i] = GUINT32_TO_LE(words[i]);
}

MienImage *mien_flo_decode(GBytes *file, const char *name, MienContent content, GError **error)
{
    gsize size;
    const char *bytes = g_bytes_get_data(file, &size);
    Header header = {0};
    memcpy(&header, bytes, MIN(size, sizeof header));
    guint64 width = GUINT32_FROM_LE(header.width), height = GUINT32_FROM_LE(header.height);
    if (size < sizeof header || (size - sizeof header) / (2 * sizeof(float)) < width * height) {
        mien_fail_truncated(error, name, 0);
        return NULL;
    }
    MienImage *flow =
        mien_codec_new_image((gint64)width, (gint64)height, 2, MIEN_DEPTH_FLOAT, MIEN_CONTENT_FLOW, name, error);
    if (flow)
        copy_little_endian(flow->pixels, bytes + sizeof header, mien_image_sample_count(flow));
    return flow;
}

GBytes *mien_flo_encode(const MienImage *flow, GError **error)
{
    if (flow->channels != 2 || flow->depth != MIEN_DEPTH_FLOAT) {
        mien_fail(error, MIEN_ERROR_INPUT, _("Only optical flow can be written as .flo. Export this as an image."));
        return NULL;
    }
    gsize count = mien_image_sample_count(flow), size = sizeof(Header) + count * sizeof(float);
    Header *header = g_malloc(size);
    *header = (Header){MIEN_FLO_SIGNATURE, GUINT32_TO_LE(flow->width), GUINT32_TO_LE(flow->height)};
    copy_little_endian(header + 1, flow->pixels, count);
    return g_bytes_new_take(header, size);
}
