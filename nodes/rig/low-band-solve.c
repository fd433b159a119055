/* Low-Band Solve: the scans' poses, the actor's broad way of moving, and each region's coefficients. */
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    MIEN_TRANSFERRED_INPUT,
    MIEN_SEQUENCE_INPUT,
    {"low", &mien_low_band_type, N_("Low"), N_("The low band of both.")},
    MIEN_REGIONS_INPUT,
    {"range", &mien_take_type, N_("Range of motion"), N_("A take of the rig's shapes.")},
    {0},
};

static const MienPort outputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The shapes with the actor's broad motion.")},
    {"coefficients", &mien_coefficients_type, N_("Coefficients"),
     N_("For each region and each frame of the range of motion, the mixture of scans that matches it. Shown as a tint "
        "where the scans cover little.")},
    MIEN_POSES_OUTPUT,
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienLowBandInputs given = {mien_run_input(run, "transferred"), mien_run_input(run, "sequence"),
                               mien_run_input(run, "low"), mien_run_input(run, "regions"),
                               mien_run_input(run, "range")};
    g_autoptr(MienCoefficients) coefficients = NULL;
    return mien_run_output(run, "rig", mien_solve_low_band(&given, &coefficients, mien_run_progress(run), error)) &&
           mien_run_output(run, "poses", mien_value_ref(coefficients->poses)) &&
           mien_run_output(run, "coefficients", g_steal_pointer(&coefficients));
}

const MienNodeType mien_node_low_band_solve = {
    .id = "low-band-solve",
    .version = 2,
    .family = N_("Rig"),
    .label = N_("Low-Band Solve"),
    .help = N_("Matches the rig's low band to the scans', region by region, and finds the weights that each scan was "
               "performed with."),
    .inputs = inputs,
    .outputs = outputs,
    .run = run,
};
