/* Optimise Shapes: the direction and magnitude of every offset. */
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig of Carry High Band.")},
    MIEN_TRANSFERRED_INPUT,
    MIEN_SEQUENCE_INPUT,
    MIEN_COEFFICIENTS_INPUT,
    {0},
};

static const MienPort outputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The shapes that fit the scans and the range of motion best.")},
    {0},
};

static const MienParameter parameters[] = {
    MIEN_FREEDOM_PARAMETERS,
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienStageInputs given = mien_run_stage_inputs(run);
    return mien_run_output(run, "rig",
                           mien_optimise_shapes(&given, mien_run_freedom(run), mien_run_progress(run), error));
}

const MienNodeType mien_node_optimise_shapes = {
    .id = "optimise-shapes",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Optimise Shapes"),
    .help = N_("Fits each vertex of each shape. Its direction moves freely and its magnitude slowly, so each control "
               "keeps its meaning and its area."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
