/* Export Texture Weights: what a take does to the PCA textures, as a table. */
#include "core/io/take/weights-csv.h"
#include "core/pca/track.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"performance", &mien_performance_type, N_("Performance"), N_("A take on a rig with PCA textures.")},
    {0},
};

/* In the order of MienTextureTrack. */
static const MienChoice columns[] = {{"shares", N_("Shares of the scans")}, {"weights", N_("Component weights")}, {0}};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The file to write, inside the output folder."),
     .initial_text = "texture-weights.csv"},
    {"columns", MIEN_PARAMETER_CHOICE, N_("Columns"),
     N_("How much of each scan each region shows, or the shader's weights that this comes to."), .choices = columns},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienPerformance *performance = mien_run_input(run, "performance");
    if (!performance->take)
        return TRUE;
    g_autofree char *name = mien_run_export_name(run);
    g_autoptr(MienTake) track =
        mien_performance_texture_track(performance, mien_run_integer(run, "columns"), mien_run_progress(run), error);
    return track && mien_run_export(run, name, mien_weights_encode(track, error), error);
}

const MienNodeType mien_node_export_texture_weights = {
    .id = "export-texture-weights",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Texture Weights"),
    .help = N_("Writes a CSV file with a row for each frame of the take, if there is one, and columns for each region "
               "of each PCA texture."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
