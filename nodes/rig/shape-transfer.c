/* Shape Transfer: a rig's shapes on another face. */
#include "core/rig/transfer.h"
#include "nodes/rig/reconstructing.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig whose way of moving is carried over.")},
    {"neutral", &mien_mesh_type, N_("Neutral"), N_("A face at rest on the rig's topology, in any unit and place."),
     MIEN_PORT_NEUTRAL},
    {0},
};

static const MienPort outputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("That face, with the rig's shapes.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienRig *rig = mien_run_input(run, "rig");
    g_autoptr(MienMesh) neutral =
        mien_neutral_for(rig, "neutral", mien_run_input(run, "neutral"), mien_run_progress(run), error);
    return neutral && mien_run_output(run, "rig", mien_rig_transfer(rig, neutral));
}

const MienNodeType mien_node_shape_transfer = {
    .id = "shape-transfer",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Shape Transfer"),
    .help = N_("Puts a rig's shapes on another face by deformation transfer. The skull stays still, and blinks close "
               "on larger or smaller eyes."),
    .inputs = inputs,
    .outputs = outputs,
    .run = run,
};
