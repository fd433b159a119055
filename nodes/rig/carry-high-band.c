/* Carry High Band: the scans' folds, put on the shapes. */
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig of Low-Band Solve.")},
    MIEN_SEQUENCE_INPUT,
    MIEN_COEFFICIENTS_INPUT,
    {0},
};

static const MienPort outputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The same with the scans' folds.")},
    {"range", &mien_take_type, N_("Range of motion"), N_("Plays the range of motion as the actor would perform it.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienStageInputs given = {.rig = mien_run_input(run, "rig"),
                             .sequence = mien_run_input(run, "sequence"),
                             .coefficients = mien_run_input(run, "coefficients")};
    return mien_run_output(run, "rig", mien_carry_high_band(&given, mien_run_progress(run), error)) &&
           mien_run_output(run, "range", mien_value_ref(given.coefficients->range));
}

const MienNodeType mien_node_carry_high_band = {
    .id = "carry-high-band",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Carry High Band"),
    .help = N_("Mixes the scans' high band by the coefficients that matched their low band, so that shapes which no "
               "scan shows get folds too."),
    .inputs = inputs,
    .outputs = outputs,
    .run = run,
};
