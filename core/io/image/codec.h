/* What the image formats share. */
#pragma once

#include "core/data/image.h"
#include "core/io/text.h"

/* Twice the side of the largest textures in use. */
#define MIEN_IMAGE_LARGEST_SIDE 32768

/* A blank image for a decoder to fill, or an error for a size that is absurd or does not fit in memory. */
MienImage *mien_codec_new_image(gint64 width, gint64 height, int channels, MienDepth depth, MienContent content,
                                const char *name, GError **error);

/* The image for a format of whole numbers. Signed values from −1 to 1 span its range, with 0 at mid-grey. */
MienImage *mien_codec_quantise(const MienImage *image, MienDepth depth);

/* Whether a sample is of colour, and not of alpha or data. */
static inline gboolean mien_codec_is_colour(const MienImage *image, gsize index)
{
    return image->content == MIEN_CONTENT_COLOUR && (image->channels % 2 == 1 || (index + 1) % image->channels != 0);
}

/* For floats fresh from a file: colour goes from linear light to sRGB, and what is not finite becomes 0. */
void mien_codec_settle_floats(MienImage *image);

/* Fails with the message for an image that cannot be decoded; `cause` comes from the library. */
gboolean mien_codec_fail(GError **error, const char *name, const char *cause);

static inline gsize mien_codec_sample_size(MienDepth depth)
{
    return depth == MIEN_DEPTH_8 ? sizeof(guint8) : depth == MIEN_DEPTH_16 ? sizeof(guint16) : sizeof(float);
}

static inline gsize mien_codec_row_size(const MienImage *image)
{
    return (gsize)image->width * image->channels * mien_codec_sample_size(image->depth);
}

static inline guint8 *mien_codec_row(const MienImage *image, int y)
{
    return (guint8 *)image->pixels + y * mien_codec_row_size(image);
}
