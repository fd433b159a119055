/* Rig Import: a blendshape rig, such as the template that scans are wrapped with. */
#include "core/io/locators-json.h"
#include "core/io/rig-folder.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The neutral mesh, its shapes and its locators.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Rig"),
     N_("A folder with neutral.obj, neutral.locators.json and a folder of shapes; or a glTF or FBX file."),
     .flags = MIEN_PARAMETER_FILE | MIEN_PARAMETER_FOLDER},
    {"locators", MIEN_PARAMETER_DATA, N_("Placed locators"),
     N_("Locators placed in the viewport. They are laid over those of the files.")},
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    g_autoptr(GPtrArray) paths = mien_rig_files(mien_listing_text(listing, "path"), error);
    if (!paths)
        return FALSE;
    mien_listing_add_mesh(listing, paths->pdata[0]);
    for (guint i = 1; i < paths->len; i++) {
        g_autofree char *name = g_path_get_basename(paths->pdata[i]), *role = g_strconcat("shape ", name, NULL);
        mien_listing_add_file(listing, role, paths->pdata[i]);
    }
    return TRUE;
}

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienRig) rig = mien_rig_read(mien_run_source(run), mien_run_progress(run), error);
    return rig && mien_locators_place(&rig->neutral, mien_run_data(run, "locators"), _("Placed locators"), error) &&
           mien_run_output(run, "rig", g_steal_pointer(&rig));
}

const MienNodeType mien_node_rig_import = {
    .id = "rig-import",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Rig Import"),
    .help = N_("Reads a blendshape rig, keeping its vertex order, polygons, UVs and materials."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
