#include "core/io/image/jpeg.h"

#include "core/io/image/codec.h"

#include <setjmp.h>
#include <stdio.h>

#include <jerror.h>
#include <jpeglib.h>

#define QUALITY 94

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf escape;
    char cause[JMSG_LENGTH_MAX];
} Trap;

static void give_up(j_common_ptr codec)
{
    Trap *trap = (Trap *)codec->err;
    trap->manager.format_message(codec, trap->cause);
    longjmp(trap->escape, 1);
}

/* libjpeg only warns of lost pixels, and paints them grey. */
static void judge_warning(j_common_ptr codec, int level)
{
    int code = codec->err->msg_code;
    if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC)
        give_up(codec);
}

static struct jpeg_error_mgr *set_trap(Trap *trap)
{
    jpeg_std_error(&trap->manager);
    trap->manager.error_exit = give_up;
    trap->manager.emit_message = judge_warning;
    return &trap->manager;
}

typedef struct {
    struct jpeg_decompress_struct codec;
    Trap trap;
    MienImage *image;
} Decoder;

static gboolean decode(Decoder *decoder, GBytes *file, const char *name, MienContent content, GError **error)
{
    struct jpeg_decompress_struct *codec = &decoder->codec;
    if (setjmp(decoder->trap.escape))
        return mien_codec_fail(error, name, decoder->trap.cause);
    jpeg_create_decompress(codec);
    jpeg_mem_src(codec, g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    jpeg_read_header(codec, TRUE);
    if (codec->num_components != 1 && codec->num_components != 3)
        return mien_fail_at(error, name, 0, _("this JPEG is in print colours (CMYK). Save it as RGB."));
    decoder->image = mien_codec_new_image(codec->image_width, codec->image_height, codec->num_components, MIEN_DEPTH_8,
                                          content, name, error);
    if (!decoder->image)
        return FALSE;
    jpeg_start_decompress(codec);
    while (codec->output_scanline < codec->output_height)
        jpeg_read_scanlines(codec, &(JSAMPROW){mien_codec_row(decoder->image, (int)codec->output_scanline)}, 1);
    return jpeg_finish_decompress(codec);
}

MienImage *mien_jpeg_decode(GBytes *file, const char *name, MienContent content, GError **error)
{
    Decoder decoder = {0};
    decoder.codec.err = set_trap(&decoder.trap);
    if (!decode(&decoder, file, name, content, error))
        g_clear_pointer(&decoder.image, mien_image_release);
    jpeg_destroy_decompress(&decoder.codec);
    return decoder.image;
}

typedef struct {
    struct jpeg_compress_struct codec;
    Trap trap;
    guint8 *row, *bytes;
    unsigned long size;
} Encoder;

static gboolean encode(Encoder *encoder, const MienImage *image, GError **error)
{
    struct jpeg_compress_struct *codec = &encoder->codec;
    if (setjmp(encoder->trap.escape))
        return mien_fail(error, MIEN_ERROR_FAILED, _("Cannot make a JPEG (%s). Use PNG."), encoder->trap.cause);
    jpeg_create_compress(codec);
    jpeg_mem_dest(codec, &encoder->bytes, &encoder->size);
    int channels = image->channels < 3 ? 1 : 3;
    codec->image_width = image->width;
    codec->image_height = image->height;
    codec->input_components = channels;
    codec->in_color_space = channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(codec);
    jpeg_set_quality(codec, QUALITY, TRUE);
    jpeg_start_compress(codec, TRUE);
    for (int y = 0; y < image->height; y++) {
        const guint8 *row = mien_codec_row(image, y);
        for (int x = 0; x < image->width; x++)
            for (int c = 0; c < channels; c++)
                encoder->row[x * channels + c] = row[x * image->channels + c];
        jpeg_write_scanlines(codec, &encoder->row, 1);
    }
    jpeg_finish_compress(codec);
    return TRUE;
}

GBytes *mien_jpeg_encode(const MienImage *image, GError **error)
{
    g_autoptr(MienImage) whole = mien_codec_quantise(image, MIEN_DEPTH_8);
    g_autofree guint8 *row = g_malloc(mien_codec_row_size(whole));
    Encoder encoder = {.row = row};
    encoder.codec.err = set_trap(&encoder.trap);
    gboolean encoded = encode(&encoder, whole, error);
    jpeg_destroy_compress(&encoder.codec);
    g_autoptr(GBytes) file = g_bytes_new_with_free_func(encoder.bytes, encoder.size, free, encoder.bytes);
    return encoded ? g_steal_pointer(&file) : NULL;
}
