/* Frequency Separation (Shapes): the two bands of a rig's shapes and of the actor's expressions. */
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    MIEN_TRANSFERRED_INPUT,
    MIEN_SEQUENCE_INPUT,
    {0},
};

static const MienPort outputs[] = {
    {"low", &mien_low_band_type, N_("Low"), N_("The shapes' broad motion. It brings the scans' along.")},
    {"high", &mien_rig_type, N_("High"), N_("The shapes' fine motion.")},
    {"scans_low", &mien_rig_type, N_("Scans, low"), N_("The scans' broad motion.")},
    {"scans_high", &mien_rig_type, N_("Scans, high"), N_("The scans' fine folds, and their noise.")},
    {0},
};

static const MienParameter parameters[] = {
    MIEN_CUT_OFF_PARAMETER,
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienRig *rig = mien_run_input(run, "transferred");
    const MienSequence *sequence = mien_run_input(run, "sequence");
    g_autoptr(MienLowBand) low = mien_low_band_new(rig, sequence, (float)mien_run_number(run, "cut_off"), error);
    return low && mien_run_output(run, "high", mien_rig_high_band(rig, &low->rig)) &&
           mien_run_output(run, "scans_low", mien_value_ref(low->scans)) &&
           mien_run_output(run, "scans_high", mien_rig_high_band(&sequence->components, low->scans)) &&
           mien_run_output(run, "low", g_steal_pointer(&low));
}

const MienNodeType mien_node_separate_shapes = {
    .id = "separate-shapes",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Frequency Separation (Shapes)"),
    .help = N_("Splits a rig's shapes and the actor's expressions into broad motion and fine folds, with one Laplacian "
               "filter."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
