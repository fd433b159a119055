/* Rig to Head: a rig's way of moving, put on another head. */
#include "core/graph/run.h"
#include "core/identity/rehead.h"
#include "core/identity/reshape.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig whose way of moving is wanted.")},
    {"head", &mien_mesh_type, N_("Head"),
     N_("A neutral in any unit and place. One of another topology needs locators."), MIEN_PORT_NEUTRAL},
    {"wrap", &mien_wrap_type, N_("Wrap"),
     N_("The rig wrapped onto the head by Locator Solve, to steer that with masks. Without it, this node wraps."),
     MIEN_PORT_OPTIONAL | MIEN_PORT_NEUTRAL},
    {0},
};

static const MienPort outputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The head, with the rig's shapes, correctives and joints.")},
    {0},
};

enum { OF_HEAD, OF_RIG };
static const MienChoice topologies[] = {
    [OF_HEAD] = {"head", N_("The head's")}, [OF_RIG] = {"rig", N_("The rig's")}, {0}};

static const MienParameter parameters[] = {
    {"topology", MIEN_PARAMETER_CHOICE, N_("Topology"),
     N_("Whose vertices, UVs, unit and axes the result has. Choose the rig's for a raw scan, whose lips and lids are "
        "sealed."),
     .choices = topologies},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienRig *rig = mien_run_input(run, "rig");
    const MienMesh *head = mien_run_input(run, "head");
    MienProgress *progress = mien_run_progress(run);
    g_autoptr(MienWrap) wrap = mien_value_ref(mien_run_input(run, "wrap"));
    if (wrap && wrap->mesh.topology->vertex_count != rig->neutral.topology->vertex_count)
        return mien_fail(error, MIEN_ERROR_INPUT, _("The wrap is of another rig. Wire this rig to Locator Solve."));
    wrap = wrap ? wrap : mien_rig_lay_on_head(rig, head, progress, error);
    if (!wrap)
        return FALSE;
    g_autoptr(MienRig) fitted = mien_rig_reshape(rig, wrap->mesh.points);
    return mien_run_output(run, "rig",
                           mien_run_integer(run, "topology") == OF_RIG
                               ? g_steal_pointer(&fitted)
                               : mien_rig_resample(fitted, wrap, head, progress, error));
}

const MienNodeType mien_node_rig_to_head = {
    .id = "rig-to-head",
    .version = 2,
    .family = N_("Rig"),
    .label = N_("Rig to Head"),
    .help = N_("Puts a rig's way of moving on another head, of the same topology or of any other."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
