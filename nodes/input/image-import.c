/* Image Import: one picture, or a folder of them with their UDIM tiles gathered. */
#include "core/data/map.h"
#include "core/io/image/image-file.h"
#include "core/io/text.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"images", &mien_map_type, N_("Images"), N_("One image for a file; a set for a folder.")},
    {0},
};

static const MienChoice contents[] = {
    [MIEN_CONTENT_COLOUR] = {"colour", N_("Colour")},
    [MIEN_CONTENT_DATA] = {"data", N_("Data")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Images"),
     N_("A PNG, JPEG, TIFF or EXR file, or a folder of them. Files such as smile.1001.png and smile.1002.png are the "
        "tiles of one image."),
     .flags = MIEN_PARAMETER_FILE | MIEN_PARAMETER_FOLDER},
    {"neutral", MIEN_PARAMETER_TEXT, N_("Neutral"), N_("The name of the image of the face at rest, if there is one."),
     .initial_text = "neutral"},
    {"suffix", MIEN_PARAMETER_TEXT, N_("Suffix"),
     N_("If some of a folder's names have this suffix, as smile.diffuse.png does, only those are read."),
     .initial_text = "diffuse"},
    {"content", MIEN_PARAMETER_CHOICE, N_("Content"),
     N_("Colour is sRGB, or linear in an EXR file. Data, such as normals and masks, is never converted."),
     .choices = contents},
    {0},
};

static void keep_suffix(GArray *files, const char *dotted_suffix)
{
    gboolean used = FALSE;
    for (guint i = 0; i < files->len; i++)
        used |= g_str_has_suffix(g_array_index(files, MienItemFile, i).item, dotted_suffix);
    for (guint i = files->len; used && i-- > 0;)
        if (!g_str_has_suffix(g_array_index(files, MienItemFile, i).item, dotted_suffix))
            g_array_remove_index(files, i);
}

/* A tile's role is its number. */
static void list_tiles(MienListing *listing, const GArray *files, const char *item)
{
    for (guint i = 0; i < files->len; i++) {
        const MienItemFile *file = &g_array_index(files, MienItemFile, i);
        g_autofree char *role = g_str_equal(file->item, item) ? g_strdup_printf("%d", file->udim) : NULL;
        if (role)
            mien_listing_add_file(listing, role, file->path);
    }
}

/* An item keeps its suffix, so that its export has the name of its source. The neutral is known without it. */
static int find_neutral(const GPtrArray *items, const char *name)
{
    g_autoptr(GPtrArray) bare = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < items->len; i++)
        g_ptr_array_add(bare, g_strndup(items->pdata[i], strcspn(items->pdata[i], ".")));
    int exact = mien_find_name(items, name);
    return exact >= 0 ? exact : mien_find_name(bare, name);
}

static gboolean list(MienListing *listing, GError **error)
{
    const char *path = mien_listing_text(listing, "path");
    g_autoptr(GArray) files = mien_item_files(path, mien_image_file_is, TRUE, error);
    if (!files)
        return FALSE;
    if (files->len == 0)
        return mien_fail_at(error, path, 0, _("there is no PNG, JPEG, TIFF or EXR file in it. Choose another folder."));
    if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
        list_tiles(listing, files, g_array_index(files, MienItemFile, 0).item);
        return TRUE;
    }
    g_autofree char *suffix = g_strconcat(".", mien_listing_text(listing, "suffix"), NULL);
    keep_suffix(files, suffix);
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    for (guint i = 0; i < files->len; i++)
        if (i == 0 || !g_str_equal(g_array_index(files, MienItemFile, i).item, items->pdata[items->len - 1]))
            g_ptr_array_add(items, g_array_index(files, MienItemFile, i).item);
    int neutral = find_neutral(items, mien_listing_text(listing, "neutral"));
    if (neutral >= 0)
        g_ptr_array_insert(items, 0, g_ptr_array_steal_index(items, neutral));
    for (guint i = 0; i < items->len; i++) {
        mien_listing_add_item(listing, items->pdata[i], i == 0 && neutral >= 0);
        list_tiles(listing, files, items->pdata[i]);
    }
    return TRUE;
}

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienMap) map = mien_value_new(&mien_map_type);
    const char *role;
    for (int i = 0; (role = mien_run_file_role(run, i)); i++) {
        g_autoptr(MienImage) image = mien_image_read(mien_run_file(run, role), mien_run_integer(run, "content"), error);
        if (!image)
            return FALSE;
        mien_map_add_tile(map, (int)g_ascii_strtoll(role, NULL, 10), image);
    }
    return mien_run_output(run, "images", g_steal_pointer(&map));
}

const MienNodeType mien_node_image_import = {
    .id = "image-import",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Image Import"),
    .help = N_("Reads a picture, or a folder of texture maps."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
