/* Take Import: a performance, as markers or as weights. */
#include "core/io/take/take-file.h"
#include "core/io/text.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"take", &mien_take_type, N_("Take"), N_("Markers or weights over time.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Take"),
     N_("Markers as C3D, TRC or BVH, or weights as a CSV from Live Link Face or Mien. A folder gives a set of the "
        "takes of markers in it."),
     .flags = MIEN_PARAMETER_FILE | MIEN_PARAMETER_FOLDER},
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    const char *path = mien_listing_text(listing, "path");
    if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
        mien_listing_add_source(listing, path);
        return TRUE;
    }
    g_autoptr(GArray) files = mien_item_files(path, mien_marker_file_is, FALSE, error);
    for (guint i = 0; files && i < files->len; i++) {
        mien_listing_add_item(listing, g_array_index(files, MienItemFile, i).item, FALSE);
        mien_listing_add_source(listing, g_array_index(files, MienItemFile, i).path);
    }
    return files && (files->len > 0 ||
                     mien_fail_at(error, path, 0, _("there is no C3D, TRC or BVH file in it. Choose a take.")));
}

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_output(run, "take", mien_take_import(mien_run_source(run), mien_run_progress(run), error));
}

const MienNodeType mien_node_take_import = {
    .id = "take-import",
    .version = 2,
    .family = N_("Input"),
    .label = N_("Take Import"),
    .help = N_("Reads a motion-capture take. Mocap Solve fits it to a rig."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
