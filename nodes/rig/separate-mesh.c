/* Frequency Separation of a mesh's deformation. */
#include "core/geometry/bands.h"
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"mesh", &mien_mesh_type, N_("Mesh"), N_("An expression, or a set of them.")},
    {"neutral", &mien_mesh_type, N_("Neutral"), N_("The mesh at rest. Wire the same set to take its neutral."),
     MIEN_PORT_NEUTRAL},
    {0},
};

static const MienPort outputs[] = {
    {"low", &mien_mesh_type, N_("Low"), N_("The neutral with the broad motion only.")},
    {"high", &mien_mesh_type, N_("High"), N_("The neutral with the fine motion only.")},
    {0},
};

static const MienParameter parameters[] = {
    {"cut_off", MIEN_PARAMETER_NUMBER, N_("Cut-off"), N_("The wavelength that is split evenly between the bands."),
     "mm", 25, .minimum = 0.5, .maximum = 1000, .slider_minimum = 2, .slider_maximum = 150},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienMesh) low = NULL;
    g_autoptr(MienMesh) high = NULL;
    return mien_separate_mesh(mien_run_input(run, "mesh"), mien_run_input(run, "neutral"),
                              (float)mien_run_number(run, "cut_off"), &low, &high, error) &&
           mien_run_output(run, "low", g_steal_pointer(&low)) && mien_run_output(run, "high", g_steal_pointer(&high));
}

const MienNodeType mien_node_separate_mesh = {
    .id = "separate-mesh",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Frequency Separation (Mesh)"),
    .help = N_("Splits how a mesh differs from the neutral into broad motion and fine folds. The two offsets add up to "
               "the whole."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
