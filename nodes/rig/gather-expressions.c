/* Gather Expressions: poses or a long mesh sequence as one value. */
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    MIEN_TEMPLATE_INPUT,
    MIEN_EXPRESSIONS_INPUT,
    {0},
};

static const MienPort outputs[] = {
    {"sequence", &mien_sequence_type, N_("Sequence"),
     N_("The neutral, with a slider for each expression or principal component.")},
    MIEN_FRAMES_OUTPUT,
    {0},
};

static const MienParameter parameters[] = {
    MIEN_GATHERING_PARAMETERS,
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienSequence) sequence = mien_run_gather(run, error);
    return sequence && mien_run_output(run, "frames", mien_value_ref(sequence->frames)) &&
           mien_run_output(run, "sequence", g_steal_pointer(&sequence));
}

const MienNodeType mien_node_gather_expressions = {
    .id = "gather-expressions",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Gather Expressions"),
    .help = N_("Brings poses or a mesh sequence to the template's unit and axes, and removes head motion. A long "
               "sequence is reduced by PCA as it is read."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
