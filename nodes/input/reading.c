#include "nodes/input/reading.h"

#include "core/base/file.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/rig-folder.h"
#include "core/io/rig/facekit.h"

void mien_listing_add_source(MienListing *listing, const char *path)
{
    g_autofree char *name = g_path_get_basename(path);
    const char *extension = strrchr(name, '.');
    g_autofree char *role = g_strconcat("source", extension, NULL);
    mien_listing_add_file(listing, role, path);
}

void mien_listing_add_mesh(MienListing *listing, const char *path)
{
    mien_listing_add_source(listing, path);
    g_autoptr(GPtrArray) others = mien_mesh_file_side_files(path);
    for (guint i = 0; i < others->len; i++) {
        g_autofree char *role = g_strdup_printf("side %u", i);
        if (others->pdata[i])
            mien_listing_add_file(listing, role, others->pdata[i]);
    }
}

void mien_listing_add_named(MienListing *listing, const char *kind, const char *path)
{
    g_autofree char *name = g_path_get_basename(path), *role = g_strconcat(kind, " ", name, NULL);
    mien_listing_add_file(listing, role, path);
}

gboolean mien_listing_add_rig(MienListing *listing, const char *path, GError **error)
{
    g_autoptr(GPtrArray) meshes = mien_rig_files(path, error);
    g_autoptr(GPtrArray) logic = meshes ? mien_rig_logic_files(meshes->pdata[0], error) : NULL;
    if (!logic)
        return FALSE;
    mien_listing_add_mesh(listing, meshes->pdata[0]);
    /* The kit's neutral is told by its name, and brings locators. */
    if (mien_facekit_is_neutral(meshes->pdata[0]))
        mien_listing_add_named(listing, "kit", meshes->pdata[0]);
    for (guint i = 1; i < meshes->len; i++)
        mien_listing_add_named(listing, "shape", meshes->pdata[i]);
    for (guint i = 0; i < logic->len; i++)
        mien_listing_add_named(listing, "logic", logic->pdata[i]);
    return TRUE;
}

gboolean mien_listing_add_named_files(MienListing *listing, const GPtrArray *paths)
{
    for (guint i = 0; paths && i < paths->len; i++) {
        g_autofree char *name = g_path_get_basename(paths->pdata[i]);
        mien_listing_add_file(listing, name, paths->pdata[i]);
    }
    return paths != NULL;
}

const char *mien_run_source(MienRun *run)
{
    return mien_run_file(run, mien_run_file_role(run, 0));
}

int mien_find_name(const GPtrArray *names, const char *wanted)
{
    int found = mien_names_find((char **)names->pdata, (int)names->len, wanted);
    for (guint i = 0; found < 0 && i < names->len; i++)
        if (g_ascii_strcasecmp(names->pdata[i], wanted) == 0)
            found = (int)i;
    return found;
}

static void clear_file(gpointer file)
{
    g_free(((MienItemFile *)file)->item);
    g_free(((MienItemFile *)file)->path);
}

static int compare_files(gconstpointer first, gconstpointer second)
{
    const MienItemFile *a = first, *b = second;
    int order = strcmp(a->item, b->item);
    return order != 0 ? order : a->udim - b->udim;
}

/* Takes `path`. */
static void add_file(GArray *files, char *path, gboolean has_tiles)
{
    g_autofree char *stem = mien_path_stem(path);
    char *dot = strrchr(stem, '.');
    gint64 udim = 0;
    if (has_tiles && dot && strlen(dot) == 5 && g_ascii_string_to_signed(dot + 1, 10, 1001, 1999, &udim, NULL))
        *dot = '\0';
    g_array_append_vals(files, &(MienItemFile){mien_name_unescape(stem), path, (int)udim}, 1);
}

GArray *mien_item_files(const char *path, gboolean (*accepts)(const char *name), gboolean has_tiles, GError **error)
{
    g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(MienItemFile));
    g_array_set_clear_func(files, clear_file);
    if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        add_file(files, g_strdup(path), has_tiles);
        return g_steal_pointer(&files);
    }
    g_auto(GStrv) names = mien_folder_list(path, error);
    if (!names)
        return NULL;
    for (int i = 0; names[i]; i++)
        if (accepts(names[i]))
            add_file(files, g_build_filename(path, names[i], NULL), has_tiles);
    g_array_sort(files, compare_files);
    for (guint i = 1; i < files->len; i++) {
        const MienItemFile *file = &g_array_index(files, MienItemFile, i), *before = file - 1;
        if (g_str_equal(before->item, file->item) && (before->udim == file->udim || before->udim == 0)) {
            mien_fail(error, MIEN_ERROR_INPUT, _("%s and %s are both “%s”. Move one of them out of the folder."),
                      before->path, file->path, file->item);
            return NULL;
        }
    }
    return g_steal_pointer(&files);
}
