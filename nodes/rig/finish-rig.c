/* Finish Rig: the artist's controls, the solved animation and the verdict. */
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig of any stage before.")},
    MIEN_TRANSFERRED_INPUT,
    MIEN_SEQUENCE_INPUT,
    MIEN_COEFFICIENTS_INPUT,
    {0},
};

static const MienPort outputs[] = {
    MIEN_ACTOR_RIG_OUTPUT,
    MIEN_POSES_OUTPUT,
    {0},
};

static const MienParameter parameters[] = {
    MIEN_FINISHING_PARAMETERS,
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienStageInputs given = mien_run_stage_inputs(run);
    g_autoptr(MienTake) poses = NULL;
    MienRig *rig = mien_finish_rig(&given, (float)mien_run_number(run, "likeness"),
                                   (float)mien_run_number(run, "sharpness"), &poses, mien_run_progress(run), error);
    return mien_run_output(run, "rig", rig) && mien_run_output(run, "poses", g_steal_pointer(&poses));
}

const MienNodeType mien_node_finish_rig = {
    .id = "finish-rig",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Finish Rig"),
    .help = N_("Blends between the template's way of moving and the scans', closes lids, keeps teeth solid, and solves "
               "the scans' animation on the result."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
