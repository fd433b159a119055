#include "core/io/image/image-file.h"

#include "core/base/file.h"
#include "core/io/image/codec.h"
#include "core/io/image/exr.h"
#include "core/io/image/flo.h"
#include "core/io/image/jpeg.h"
#include "core/io/image/png.h"
#include "core/io/image/tiff.h"

typedef struct {
    const char *extension;
    const char *signature;
    MienImage *(*decode)(GBytes *file, const char *name, MienContent content, GError **error);
    GBytes *(*encode)(const MienImage *image, GError **error);
} Format;

static const Format formats[] = {
    {".png", "\x89PNG", mien_png_decode, mien_png_encode},
    {".jpg", "\xff\xd8\xff", mien_jpeg_decode, mien_jpeg_encode},
    {".jpeg", "\xff\xd8\xff", mien_jpeg_decode, mien_jpeg_encode},
    {".tif", "II", mien_tiff_decode, mien_tiff_encode},
    {".tiff", "MM", mien_tiff_decode, mien_tiff_encode},
    {".exr", "v/1\x01", mien_exr_decode, mien_exr_encode},
    {".flo", MIEN_FLO_SIGNATURE, mien_flo_decode, mien_flo_encode},
};

static const Format *format_of_bytes(GBytes *file)
{
    gsize size;
    const char *bytes = g_bytes_get_data(file, &size);
    for (const Format *format = formats; format < formats + G_N_ELEMENTS(formats); format++)
        if (size >= strlen(format->signature) && memcmp(bytes, format->signature, strlen(format->signature)) == 0)
            return format;
    return NULL;
}

static const Format *format_of_name(const char *path)
{
    for (const Format *format = formats; format < formats + G_N_ELEMENTS(formats); format++)
        if (mien_path_has_suffix(path, format->extension))
            return format;
    return NULL;
}

MienImage *mien_image_decode(GBytes *file, const char *name, MienContent content, GError **error)
{
    const Format *format = format_of_bytes(file);
    if (format)
        return format->decode(file, name, content, error);
    mien_fail_at(error, name, 0, _("this is not a PNG, JPEG, TIFF or EXR image. Save it as one of those."));
    return NULL;
}

MienImage *mien_image_read(const char *path, MienContent content, GError **error)
{
    g_autoptr(GBytes) file = mien_file_read(path, error);
    return file ? mien_image_decode(file, path, content, error) : NULL;
}

GBytes *mien_image_encode(const MienImage *image, const char *name, GError **error)
{
    const Format *format = format_of_name(name);
    if (format)
        return format->encode(image, error);
    mien_fail(error, MIEN_ERROR_USAGE, _("Cannot write an image as %s. Use .png, .jpg, .tif, .exr or .flo."), name);
    return NULL;
}

gboolean mien_image_file_is(const char *path)
{
    return format_of_name(path) != NULL;
}

const char *mien_image_file_extension(GBytes *file)
{
    const Format *format = format_of_bytes(file);
    return format ? format->extension : "";
}
