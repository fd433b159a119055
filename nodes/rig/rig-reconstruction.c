/* Rig Reconstruction: the actor's rig from the template and wrapped expressions, with every stage in one node. */
#include "core/base/progress-span.h"
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    MIEN_TEMPLATE_INPUT,
    MIEN_EXPRESSIONS_INPUT,
    {"range", &mien_take_type, N_("Range of motion"), N_("A take of weights that goes through the template's motions."),
     MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    MIEN_ACTOR_RIG_OUTPUT,
    MIEN_POSES_OUTPUT,
    {0},
};

static const MienParameter parameters[] = {
    MIEN_FINISHING_PARAMETERS,
    MIEN_CUT_OFF_PARAMETER,
    MIEN_GRID_PARAMETERS,
    MIEN_FREEDOM_PARAMETERS,
    MIEN_DENOISING_PARAMETER("denoising", 0),
    MIEN_GATHERING_PARAMETERS,
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienProgress *progress = mien_run_progress(run);
    mien_progress_begin_stage(progress, 0.3);
    g_autoptr(MienSequence) sequence = mien_run_gather(run, error);
    if (!sequence)
        return FALSE;
    MienFreedom freedom = mien_run_freedom(run);
    MienReconstructOptions options = {
        .cut_off_mm = (float)mien_run_number(run, "cut_off"),
        .region_size_mm = (float)mien_run_number(run, "region_size"),
        .likeness = (float)mien_run_number(run, "likeness"),
        .sharpness = (float)mien_run_number(run, "sharpness"),
        .grid_divisions = mien_run_integer(run, "grid"),
        .denoising = (float)mien_run_number(run, "denoising"),
        .freedom = &freedom,
        .range = mien_run_input(run, "range"),
    };
    g_autoptr(MienTake) poses = NULL;
    MienRig *rig = mien_rig_from_sequence(mien_run_input(run, "template"), sequence, &options, &poses, progress, error);
    return mien_run_output(run, "rig", rig) && mien_run_output(run, "poses", g_steal_pointer(&poses));
}

const MienNodeType mien_node_rig_reconstruction = {
    .id = "rig-reconstruction",
    .version = 2,
    .family = N_("Rig"),
    .label = N_("Rig Reconstruction"),
    .help = N_("Gives the template's shapes the actor's face and way of moving. It does in one node what the "
               "Reconstruct Rig template does stage by stage."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
