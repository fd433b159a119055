#include "core/io/image/png.h"

#include "core/base/cpu.h"
#include "core/io/image/codec.h"

#include <libdeflate.h>
#include <png.h>

#define FASTEST_DEFLATE 1

/* A chunk's length must fit in 31 bits. */
#define LONGEST_CHUNK (1 << 24)

typedef struct {
    const guint8 *bytes;
    gsize left;
    const char *name;
    GError **error;
    MienImage *image;
} Decoder;

static void read_bytes(png_structp png, png_bytep to, size_t count)
{
    Decoder *decoder = png_get_io_ptr(png);
    if (count > decoder->left)
        png_error(png, _("it ends too soon"));
    memcpy(to, decoder->bytes, count);
    decoder->bytes += count;
    decoder->left -= count;
}

static void give_up(png_structp png, png_const_charp cause)
{
    Decoder *decoder = png_get_error_ptr(png);
    mien_codec_fail(decoder->error, decoder->name, cause);
    g_clear_pointer(&decoder->image, mien_image_release);
    png_longjmp(png, 1);
}

/* Warnings are about colour profiles and text, which are not used. */
static void ignore_warning(png_structp png, png_const_charp warning) {}

static void read_image(png_structp png, png_infop info, Decoder *decoder, MienContent content)
{
    png_set_read_fn(png, decoder, read_bytes);
    png_read_info(png, info);
    png_set_expand(png);
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    decoder->image = mien_codec_new_image(
        png_get_image_width(png, info), png_get_image_height(png, info), png_get_channels(png, info),
        png_get_bit_depth(png, info) == 16 ? MIEN_DEPTH_16 : MIEN_DEPTH_8, content, decoder->name, decoder->error);
    if (!decoder->image)
        return;
    for (int pass = 0; pass < passes; pass++)
        for (int y = 0; y < decoder->image->height; y++)
            png_read_row(png, mien_codec_row(decoder->image, y), NULL);
    png_read_end(png, NULL);
}

static void read_guarded(png_structp png, png_infop info, Decoder *decoder, MienContent content)
{
    if (!setjmp(png_jmpbuf(png)))
        read_image(png, info, decoder, content);
}

MienImage *mien_png_decode(GBytes *file, const char *name, MienContent content, GError **error)
{
    Decoder decoder = {g_bytes_get_data(file, NULL), g_bytes_get_size(file), name, error};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &decoder, give_up, ignore_warning);
    png_infop info = png_create_info_struct(png);
    read_guarded(png, info, &decoder, content);
    png_destroy_read_struct(&png, &info, NULL);
    return decoder.image;
}

/* libpng compresses only through zlib, which takes three times as long as libdeflate, and a run writes a hundred large
 * maps. The container is simple enough to write here. */
static void append_chunk(GByteArray *file, const char *type, gconstpointer data, gsize size)
{
    guint32 length = GUINT32_TO_BE(size);
    g_byte_array_append(file, (const guint8 *)&length, sizeof length);
    guint start = file->len;
    g_byte_array_append(g_byte_array_append(file, (const guint8 *)type, 4), data, (guint)size);
    guint32 checksum = GUINT32_TO_BE(libdeflate_crc32(0, file->data + start, file->len - start));
    g_byte_array_append(file, (const guint8 *)&checksum, sizeof checksum);
}

MIEN_VECTORISED static void subtract_rows(const guint8 *restrict row, const guint8 *restrict above, gsize size,
                                          guint8 *restrict difference)
{
    for (gsize i = 0; i < size; i++)
        difference[i] = row[i] - above[i];
}

/* Each row as its difference from the one above, with the high byte of a 16-bit sample first. */
static guint8 *filter_rows(const MienImage *image)
{
    gsize size = mien_codec_row_size(image);
    guint8 *rows = g_malloc_n(image->height, size + 1);
    g_autofree guint8 *black = g_malloc0(size);
    for (int y = 0; y < image->height; y++) {
        guint8 *row = rows + y * (size + 1);
        *row++ = PNG_FILTER_VALUE_UP;
        subtract_rows(mien_codec_row(image, y), y > 0 ? mien_codec_row(image, y - 1) : black, size, row);
        for (gsize i = 0; G_BYTE_ORDER == G_LITTLE_ENDIAN && image->depth == MIEN_DEPTH_16 && i < size; i += 2) {
            guint8 low = row[i];
            row[i] = row[i + 1];
            row[i + 1] = low;
        }
    }
    return rows;
}

static void append_pixels(GByteArray *file, const MienImage *image)
{
    g_autofree guint8 *rows = filter_rows(image);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(FASTEST_DEFLATE);
    gsize size = image->height * (mien_codec_row_size(image) + 1);
    gsize room = libdeflate_zlib_compress_bound(compressor, size);
    g_autofree guint8 *packed = g_malloc(room);
    size = libdeflate_zlib_compress(compressor, rows, size, packed, room);
    libdeflate_free_compressor(compressor);
    for (gsize done = 0; done < size; done += LONGEST_CHUNK)
        append_chunk(file, "IDAT", packed + done, MIN(size - done, LONGEST_CHUNK));
}

GBytes *mien_png_encode(const MienImage *image, GError **error)
{
    static const guint8 colour_types[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB,
                                          PNG_COLOR_TYPE_RGBA};
    gboolean is_colour = image->content == MIEN_CONTENT_COLOUR;
    gboolean is_deep = image->depth == MIEN_DEPTH_16 || (image->depth == MIEN_DEPTH_FLOAT && !is_colour);
    g_autoptr(MienImage) whole = mien_codec_quantise(image, is_deep ? MIEN_DEPTH_16 : MIEN_DEPTH_8);
    guint8 header[13] = {[8] = is_deep ? 16 : 8, [9] = colour_types[image->channels - 1]};
    png_save_uint_32(header, image->width);
    png_save_uint_32(header + 4, image->height);

    GByteArray *file = g_byte_array_append(g_byte_array_new(), (const guint8 *)"\x89PNG\r\n\x1a\n", 8);
    append_chunk(file, "IHDR", header, sizeof header);
    /* Data is left untagged: some programs would apply a gamma tag to its numbers. */
    if (is_colour)
        append_chunk(file, "sRGB", &(guint8){PNG_sRGB_INTENT_PERCEPTUAL}, 1);
    append_pixels(file, whole);
    append_chunk(file, "IEND", "", 0);
    return g_byte_array_free_to_bytes(file);
}
