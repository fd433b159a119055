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
     N_("A folder with neutral.obj, neutral.locators.json and a folder of shapes; the ICT-FaceKit as it is downloaded; "
        "or a glTF or FBX file."),
     .flags = MIEN_PARAMETER_FILE | MIEN_PARAMETER_FOLDER},
    {"locators", MIEN_PARAMETER_DATA, N_("Placed locators"),
     N_("Locators placed in the viewport. They are laid over those of the files.")},
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    return mien_listing_add_rig(listing, mien_listing_text(listing, "path"), error);
}

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienRig) rig = mien_rig_read(mien_run_source(run), mien_run_progress(run), error);
    return rig && mien_locators_place(&rig->neutral, mien_run_data(run, "locators"), _("Placed locators"), error) &&
           mien_run_output(run, "rig", g_steal_pointer(&rig));
}

const MienNodeType mien_node_rig_import = {
    .id = "rig-import",
    .version = 2,
    .family = N_("Input"),
    .label = N_("Rig Import"),
    .help = N_("Reads a blendshape rig, keeping its vertex order, polygons, UVs, materials, correctives and joints."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
