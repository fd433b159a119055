/* Identity Edit: one sculpt of the neutral, carried to the whole rig. */
#include "core/graph/run.h"
#include "core/identity/reshape.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig to change.")},
    {"sculpt", &mien_mesh_type, N_("Sculpt"), N_("Its neutral as the artist has changed it, with the same vertices.")},
    {"mask", &mien_mask_type, N_("Mask"), N_("Where the change applies. Without one, everywhere."),
     MIEN_PORT_OPTIONAL | MIEN_PORT_NEUTRAL},
    {0},
};

static const MienPort outputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The changed face, moving as it did.")},
    {0},
};

static const MienParameter parameters[] = {
    {"amount", MIEN_PARAMETER_NUMBER, N_("Amount"), N_("At 0 the face is the rig's, at 1 the sculpt's."), .initial = 1,
     .minimum = -2, .maximum = 3, .slider_maximum = 1.5},
    {"carry_parts", MIEN_PARAMETER_BOOLEAN, N_("Carry parts"),
     N_("Lashes, eyeballs and teeth that the sculpt has not touched follow the skin around them."), .initial = TRUE},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienIdentityEdit edit = {(float)mien_run_number(run, "amount"), mien_run_input(run, "mask"),
                             mien_run_boolean(run, "carry_parts")};
    return mien_run_output(run, "rig",
                           mien_rig_edit_identity(mien_run_input(run, "rig"), mien_run_input(run, "sculpt"), &edit,
                                                  mien_run_progress(run), error));
}

const MienNodeType mien_node_identity_edit = {
    .id = "identity-edit",
    .version = 2,
    .family = N_("Rig"),
    .label = N_("Identity Edit"),
    .help =
        N_("Carries a sculpt of the neutral, such as a smaller nose, to every shape, corrective, joint and locator."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
