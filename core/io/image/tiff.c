#include "core/io/image/tiff.h"

#include "core/io/image/codec.h"

#include <tiffio.h>

/* libtiff asks for this much room to say why it cannot convert an image. */
#define LONGEST_REASON 1024

/* A file in memory. */
typedef struct {
    const char *bytes;
    GString *written; /* NULL when reading */
    gsize size, position;
    char cause[200];
} Memory;

static tmsize_t read_bytes(thandle_t handle, void *to, tmsize_t wanted)
{
    Memory *memory = handle;
    gsize count = memory->position < memory->size ? MIN((gsize)wanted, memory->size - memory->position) : 0;
    if (count > 0)
        memcpy(to, memory->bytes + memory->position, count);
    memory->position += count;
    return (tmsize_t)count;
}

static tmsize_t write_bytes(thandle_t handle, void *from, tmsize_t count)
{
    Memory *memory = handle;
    while (memory->written->len < memory->position)
        g_string_append_c(memory->written, '\0');
    memory->bytes = g_string_overwrite_len(memory->written, memory->position, from, count)->str;
    memory->size = memory->written->len;
    memory->position += count;
    return count;
}

static toff_t seek(thandle_t handle, toff_t offset, int whence)
{
    Memory *memory = handle;
    return memory->position = offset + (whence == SEEK_CUR ? memory->position : whence == SEEK_END ? memory->size : 0);
}

static toff_t size_of(thandle_t handle)
{
    return ((Memory *)handle)->size;
}

static int close_nothing(thandle_t handle)
{
    return 0;
}

G_GNUC_PRINTF(4, 0)
static int note_cause(TIFF *tiff, void *memory, const char *module, const char *format, va_list arguments)
{
    if (memory)
        g_vsnprintf(((Memory *)memory)->cause, sizeof((Memory *)memory)->cause, format, arguments);
    return TRUE;
}

static TIFF *open_memory(Memory *memory)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, note_cause, memory);
    TIFFOpenOptionsSetWarningHandlerExtR(options, note_cause, NULL);
    TIFF *tiff = TIFFClientOpenExt("TIFF", memory->written ? "w" : "rm", memory, read_bytes, write_bytes, seek,
                                   close_nothing, size_of, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TIFF, TIFFClose)

static guint16 short_field(TIFF *tiff, guint32 tag)
{
    guint16 value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

/* Strips are read as tiles that span the width. Separate planes each hold one channel. */
static gboolean read_pieces(TIFF *tiff, MienImage *image)
{
    guint32 across = image->width, down = 0;
    gboolean is_tiled = TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &across);
    TIFFGetFieldDefaulted(tiff, is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, &down);
    down = MIN(down, (guint32)image->height);
    int planes = short_field(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? image->channels : 1;
    gsize pixel = mien_codec_sample_size(image->depth) * image->channels, part = pixel / planes;
    g_autofree guint8 *piece = g_try_malloc0_n(down, across * part);
    tmsize_t size = (tmsize_t)(down * (across * part));
    for (int plane = 0; piece && plane < planes; plane++)
        for (guint32 top = 0; top < (guint32)image->height; top += down)
            for (guint32 left = 0; left < (guint32)image->width; left += across) {
                if ((is_tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane), piece, size)
                              : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), piece, size)) < 0)
                    return FALSE;
                for (gsize y = 0; y < MIN(down, image->height - top); y++)
                    for (gsize x = 0; x < MIN(across, image->width - left); x++)
                        memcpy(mien_codec_row(image, (int)(top + y)) + (left + x) * pixel + plane * part,
                               piece + (y * across + x) * part, part);
            }
    return piece != NULL;
}

/* Palettes, JPEG inside TIFF and the like, which libtiff turns into 8-bit RGBA. */
static gboolean read_converted(TIFF *tiff, MienImage *image)
{
    gsize count = (gsize)image->width * image->height;
    g_autofree guint32 *packed = g_try_new(guint32, count);
    if (!packed || !TIFFReadRGBAImageOriented(tiff, image->width, image->height, packed, ORIENTATION_TOPLEFT, TRUE))
        return FALSE;
    for (gsize i = 0; i < 3 * count; i++)
        ((guint8 *)image->pixels)[i] = (guint8)(packed[i / 3] >> 8 * (i % 3));
    return TRUE;
}

/* The orientation names the corner that the file's first pixel belongs in. */
static void turn_upright(MienImage *image, int orientation)
{
    gsize row_size = mien_codec_row_size(image), pixel = row_size / image->width;
    g_autofree guint8 *stored = g_memdup2(image->pixels, row_size * image->height);
    gboolean from_bottom = orientation != ORIENTATION_TOPRIGHT, from_right = orientation != ORIENTATION_BOTLEFT;
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++)
            memcpy(mien_codec_row(image, from_bottom ? image->height - 1 - y : y) +
                       (from_right ? image->width - 1 - x : x) * pixel,
                   stored + y * row_size + x * pixel, pixel);
}

MienImage *mien_tiff_decode(GBytes *file, const char *name, MienContent content, GError **error)
{
    Memory memory = {g_bytes_get_data(file, NULL), .size = g_bytes_get_size(file)};
    g_autoptr(TIFF) tiff = open_memory(&memory);
    guint32 width = 0, height = 0;
    if (!tiff || !TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width) || !TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height)) {
        mien_codec_fail(error, name, memory.cause);
        return NULL;
    }
    int bits = short_field(tiff, TIFFTAG_BITSPERSAMPLE), channels = short_field(tiff, TIFFTAG_SAMPLESPERPIXEL);
    int model = short_field(tiff, TIFFTAG_PHOTOMETRIC), format = short_field(tiff, TIFFTAG_SAMPLEFORMAT);
    gboolean is_plain = (model == PHOTOMETRIC_RGB || model == PHOTOMETRIC_MINISBLACK) && channels >= 1 &&
                        channels <= 4 && (format == SAMPLEFORMAT_IEEEFP ? bits == 32 : bits == 8 || bits == 16);
    int orientation = short_field(tiff, TIFFTAG_ORIENTATION);
    if (format == SAMPLEFORMAT_INT || orientation > ORIENTATION_BOTLEFT ||
        (!is_plain && !TIFFRGBAImageOK(tiff, (char[LONGEST_REASON]){0}))) {
        mien_fail_at(
            error, name, 0,
            _("this kind of TIFF cannot be read. Save it upright, with 8 or 16 bits a channel or as 32-bit floats."));
        return NULL;
    }
    MienDepth depth = !is_plain || bits == 8 ? MIEN_DEPTH_8 : bits == 16 ? MIEN_DEPTH_16 : MIEN_DEPTH_FLOAT;
    g_autoptr(MienImage) image =
        mien_codec_new_image(width, height, is_plain ? channels : 3, depth, content, name, error);
    if (!image)
        return NULL;
    if (!(is_plain ? read_pieces(tiff, image) : read_converted(tiff, image))) {
        mien_codec_fail(error, name, memory.cause);
        return NULL;
    }
    if (is_plain && orientation > ORIENTATION_TOPLEFT)
        turn_upright(image, orientation);
    if (depth == MIEN_DEPTH_FLOAT)
        mien_codec_settle_floats(image);
    return g_steal_pointer(&image);
}

static gboolean write_image(TIFF *tiff, const MienImage *image)
{
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, image->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, image->height);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, image->channels);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, image->depth == MIEN_DEPTH_8 ? 8 : 16);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, image->channels < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    TIFFSetField(tiff, TIFFTAG_ZIPQUALITY, 1);
    TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
    if (image->channels % 2 == 0)
        TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &(guint16){EXTRASAMPLE_UNASSALPHA});
    /* The predictor overwrites the row that it is given. */
    g_autofree guint8 *row = g_malloc(mien_codec_row_size(image));
    for (int y = 0; y < image->height; y++)
        if (TIFFWriteScanline(tiff, memcpy(row, mien_codec_row(image, y), mien_codec_row_size(image)), y, 0) < 0)
            return FALSE;
    return TRUE;
}

GBytes *mien_tiff_encode(const MienImage *image, GError **error)
{
    g_autoptr(MienImage) whole = mien_codec_quantise(image, MIN(image->depth, MIEN_DEPTH_16));
    g_autoptr(GString) file = g_string_new(NULL);
    Memory memory = {.written = file};
    TIFF *tiff = open_memory(&memory);
    gboolean written = tiff && write_image(tiff, whole);
    g_clear_pointer(&tiff, TIFFClose);
    if (written)
        return g_string_free_to_bytes(g_steal_pointer(&file));
    mien_fail(error, MIEN_ERROR_FAILED, _("Cannot make a TIFF (%s). Use PNG."), memory.cause);
    return NULL;
}
