/* Export Image: an image file for each item and tile. */
#include "core/data/map.h"
#include "core/io/image/codec.h"
#include "core/io/image/image-file.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"image", &mien_map_type, N_("Image"), N_("An image, or a set of them.")},
    {0},
};

typedef enum { PNG, PNG_16, JPEG, TIFF, EXR } Format;

static const MienChoice formats[] = {
    [PNG] = {"png", N_("PNG")},    [PNG_16] = {"png16", N_("PNG, 16-bit")},
    [JPEG] = {"jpeg", N_("JPEG")}, [TIFF] = {"tiff", N_("TIFF, 16-bit")},
    [EXR] = {"exr", N_("EXR")},    {0},
};

static const char *const extensions[] = {
    [PNG] = ".png", [PNG_16] = ".png", [JPEG] = ".jpg", [TIFF] = ".tif", [EXR] = ".exr"};

static const MienParameter parameters[] = {
    {"folder", MIEN_PARAMETER_TEXT, N_("Folder"), N_("The folder to write to, inside the output folder."),
     .initial_text = "images"},
    {"suffix", MIEN_PARAMETER_TEXT, N_("Suffix"), N_("What follows each name, such as “diffuse”. It may be empty.")},
    {"format", MIEN_PARAMETER_CHOICE, N_("Format"),
     N_("PNG and TIFF hold colour as sRGB, and signed values from −1 to 1 around mid-grey. EXR holds linear colour, "
        "and any value."),
     .choices = formats},
    {0},
};

static gboolean exceeds_one(const MienImage *image)
{
    gboolean exceeds = FALSE;
    for (gsize i = 0; image->depth == MIEN_DEPTH_FLOAT && i < mien_image_sample_count(image); i++)
        exceeds |= fabsf(mien_image_get(image, i)) > 1;
    return exceeds;
}

static gboolean write_tile(MienRun *run, MienTile tile, GError **error)
{
    Format format = mien_run_integer(run, "format");
    g_autofree char *stem = mien_run_stem(run, "image"), *suffix = mien_name_escape(mien_run_text(run, "suffix"));
    g_autoptr(GString) name = g_string_new(stem);
    if (*suffix)
        g_string_append_printf(name, ".%s", suffix);
    if (tile.udim > 0)
        g_string_append_printf(name, ".%d", tile.udim);
    g_string_append(name, extensions[format]);
    if (format != EXR && tile.image->content != MIEN_CONTENT_COLOUR && exceeds_one(tile.image))
        mien_progress_warn(mien_run_progress(run), _("Values beyond 1 are clipped in %s. Choose EXR to keep them."),
                           name->str);
    g_autoptr(MienImage) image = format == PNG_16 || format == TIFF ? mien_codec_quantise(tile.image, MIEN_DEPTH_16)
                                                                    : mien_value_ref(tile.image);
    MienDestination destination = mien_run_destination(run);
    return mien_destination_write(&destination, name->str, mien_image_encode(image, name->str, error), error);
}

static gboolean run(MienRun *run, GError **error)
{
    const MienMap *map = mien_run_input(run, "image");
    for (int i = 0; i < map->tile_count; i++)
        if (!write_tile(run, map->tiles[i], error))
            return FALSE;
    return TRUE;
}

const MienNodeType mien_node_export_image = {
    .id = "export-image",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Image"),
    .help = N_("Writes each image under its own name, followed by the suffix and its UDIM tile."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
