/* Scan Import: a folder of scans, or one, each with its colour, its locators and its row of poses.csv. */
#include "core/base/file.h"
#include "core/base/suggest.h"
#include "core/io/locators-json.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/side-file.h"
#include "core/io/take/poses-csv.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"scans", &mien_scan_type, N_("Scans"), N_("A set of scans, the neutral first.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Scans"),
     N_("A folder of OBJ, PLY, STL, glTF or FBX meshes, or one of them. Locators are read from the .locators.json file "
        "of the same name, and expressions from poses.csv."),
     .flags = MIEN_PARAMETER_FILE | MIEN_PARAMETER_FOLDER},
    {"neutral", MIEN_PARAMETER_TEXT, N_("Neutral"), N_("The name of the scan that shows the face at rest."),
     .initial_text = "neutral"},
    {"locators", MIEN_PARAMETER_DATA, N_("Placed locators"),
     N_("Locators placed in the viewport. They are laid over those of the files."), .flags = MIEN_PARAMETER_PER_ITEM},
    {0},
};

typedef struct {
    MienTake *weights; /* NULL for a folder without poses.csv */
    GPtrArray *scans;
} Poses;

static gboolean read_poses(const char *scan_path, Poses *poses, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(scan_path), *path = mien_folder_find(folder, MIEN_POSES_FILE);
    g_auto(GStrv) rows = NULL;
    if (path && !(poses->weights = mien_poses_read(path, &rows, error)))
        return FALSE;
    for (int i = 0; rows && rows[i]; i++)
        g_ptr_array_add(poses->scans, mien_mesh_file_is(rows[i]) ? mien_path_stem(rows[i]) : g_strdup(rows[i]));
    return TRUE;
}

static void list_scan(MienListing *listing, const MienItemFile *file, gboolean is_neutral, const Poses *poses)
{
    mien_listing_add_item(listing, file->item, is_neutral);
    mien_listing_add_mesh(listing, file->path);
    int row = mien_find_name(poses->scans, file->item);
    const MienTake *take = poses->weights;
    g_autoptr(MienPose) pose =
        row < 0 ? mien_pose_new(0, NULL, NULL)
                : mien_pose_new(take->channel_count, take->channel_names, mien_take_weights(take, row));
    if (row >= 0 || (take && !is_neutral))
        mien_listing_add_value(listing, row >= 0 ? "pose" : "missing pose", pose);
}

static int find_neutral(MienListing *listing, const GArray *files, GError **error)
{
    const char *path = mien_listing_text(listing, "path"), *wanted = mien_listing_text(listing, "neutral");
    if (files->len == 0) {
        mien_fail_at(error, path, 0,
                     _("there is no OBJ, PLY, STL, glTF or FBX file in it. Choose the folder of the scans."));
        return -1;
    }
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < files->len; i++)
        g_ptr_array_add(names, g_array_index(files, MienItemFile, i).item);
    int neutral = files->len == 1 ? 0 : mien_find_name(names, wanted);
    g_autofree char *suggestion = neutral < 0 ? mien_suggest(wanted, names) : NULL;
    if (neutral < 0)
        mien_fail_at(error, path, 0,
                     _("no scan is named “%s”. Name the face at rest so, or set the “neutral” parameter to it. %s"),
                     wanted, suggestion);
    return neutral;
}

static gboolean list(MienListing *listing, GError **error)
{
    g_autoptr(GArray) files = mien_item_files(mien_listing_text(listing, "path"), mien_mesh_file_is, FALSE, error);
    int neutral = files ? find_neutral(listing, files, error) : -1;
    g_autoptr(GPtrArray) posed = g_ptr_array_new_with_free_func(g_free);
    Poses poses = {.scans = posed};
    if (neutral < 0 || !read_poses(g_array_index(files, MienItemFile, 0).path, &poses, error))
        return FALSE;
    list_scan(listing, &g_array_index(files, MienItemFile, neutral), TRUE, &poses);
    for (int i = 0; i < (int)files->len; i++)
        if (i != neutral)
            list_scan(listing, &g_array_index(files, MienItemFile, i), FALSE, &poses);
    mien_value_unref(poses.weights);
    return TRUE;
}

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienScan) scan = mien_mesh_file_read_scan(mien_run_source(run), mien_run_progress(run), error);
    if (!scan || !mien_locators_place(&scan->mesh, mien_run_data(run, "locators"), _("Placed locators"), error))
        return FALSE;
    mien_mesh_set_pose(&scan->mesh, mien_run_listed_value(run, "pose"));
    if (mien_run_listed_value(run, "missing pose"))
        mien_progress_warn(mien_run_progress(run),
                           _("poses.csv has no row for this scan. Add one if you know its pose."));
    return mien_run_output(run, "scans", g_steal_pointer(&scan));
}

const MienNodeType mien_node_scan_import = {
    .id = "scan-import",
    .version = 2,
    .family = N_("Input"),
    .label = N_("Scan Import"),
    .help = N_("Reads the scans of a shoot, in any unit and position, with their textures, locators and poses."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
