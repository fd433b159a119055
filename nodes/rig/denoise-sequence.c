/* Denoise Sequence: the scans, projected on themselves. */
#include "core/rig/denoise.h"
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    MIEN_SEQUENCE_INPUT,
    MIEN_REGIONS_INPUT,
    {0},
};

static const MienPort outputs[] = {
    {"sequence", &mien_sequence_type, N_("Sequence"), N_("The same with less noise.")},
    MIEN_FRAMES_OUTPUT,
    {0},
};

static const MienParameter parameters[] = {
    MIEN_DENOISING_PARAMETER("strength", 1),
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienSequence) sequence =
        mien_sequence_denoise(mien_run_input(run, "sequence"), mien_run_input(run, "regions"),
                              (float)mien_run_number(run, "strength"), mien_run_progress(run), error);
    return sequence && mien_run_output(run, "frames", mien_value_ref(sequence->frames)) &&
           mien_run_output(run, "sequence", g_steal_pointer(&sequence));
}

const MienNodeType mien_node_denoise_sequence = {
    .id = "denoise-sequence",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Denoise Sequence"),
    .help = N_("Rebuilds each region of each frame from the ways in which all the frames move it. It does most for "
               "long sequences."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
