/* Export Motors: motor settings and forces as tables. */
#include "core/physical/design/motor-take.h"
#include "nodes/output/writing.h"
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    {"poses", &mien_skin_pose_type, N_("Poses"), N_("The expressions, from Motor Solve."),
     MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    MIEN_ACTUATORS_PORT,
    {"take", &mien_take_type, N_("Take"), N_("From Motor Take."), MIEN_PORT_OPTIONAL},
    {0},
};

static const MienParameter parameters[] = {
    {"folder", MIEN_PARAMETER_TEXT, N_("Folder"), N_("The folder to write, inside the output folder."),
     .initial_text = "motors"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienActuators *actuators = mien_run_input(run, "actuators");
    const MienTake *take = mien_run_input(run, "take");
    MienDestination folder = mien_run_destination(run);
    g_autoptr(MienSkinPoses) set = mien_run_skin_poses(run, "poses", actuators, error);
    if (!set ||
        !mien_destination_write(&folder, "head.csv", mien_link_samples_encode(actuators->linkage->samples), error) ||
        (take && !mien_destination_write(&folder, "take.csv", mien_motor_take_encode(take), error)))
        return FALSE;
    return set->count == 0 ||
           (mien_destination_write(&folder, "expressions.csv",
                                   mien_skin_poses_encode_motors(set->poses, set->names, set->count), error) &&
            mien_destination_write(&folder, "forces.csv",
                                   mien_skin_poses_encode_forces(set->poses, set->names, set->count), error));
}

const MienNodeType mien_node_export_motors = {
    .id = "export-motors",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Motors"),
    .help = N_("Writes CSV files: each expression's motor settings and forces, the settings for each frame of a take, "
               "and the head's own samples."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
