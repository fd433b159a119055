/* Actuators: a robot head that is laid out for the face. */
#include "core/io/locators-json.h"
#include "core/physical/head/layout.h"
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    MIEN_SKIN_PORT,
    {"expressions", &mien_mesh_type, N_("Expressions"),
     N_("What the head should be able to show, on the neutral's topology."), MIEN_PORT_SET},
    {"template", &mien_rig_type, N_("Template"), N_("Its shapes stand in for motions that no expression shows."),
     MIEN_PORT_OPTIONAL},
    MIEN_GLUE_PORT,
    {0},
};

static const MienPort outputs[] = {
    {"actuators", &mien_actuators_type, N_("Actuators"),
     N_("The head. It shows the pads, by how far each can travel, and the glue.")},
    {0},
};

static const MienParameter parameters[] = {
    {"motors", MIEN_PARAMETER_INTEGER, N_("Motors"), N_("How many the head has at most."), .initial = 13,
     .maximum = MIEN_MOST_MOTORS},
    {"links", MIEN_PARAMETER_INTEGER, N_("Links"),
     N_("How many are laid out automatically. 0 leaves only those that you place."), .initial = 17, .maximum = 64},
    MIEN_PAD_PARAMETER,
    MIEN_RIM_PARAMETER,
    {"loose", MIEN_PARAMETER_NUMBER, N_("Loose rim"),
     N_("The rim is left free where an expression moves it further than this, as under the jaw."), "mm", 5,
     .maximum = 1000, .slider_maximum = 30},
    {"still", MIEN_PARAMETER_NUMBER, N_("Still skin"),
     N_("Skin that no expression moves as far as this is glued to the head. 0 glues none."), "mm", 1.5, .maximum = 20,
     .slider_maximum = 3},
    {"locators", MIEN_PARAMETER_DATA, N_("Placed links"),
     N_("View this node to add, move and remove links. They are laid over the automatic ones.")},
    {0},
};

static MienLinkSamples *lay_out(MienRun *run, const MienRepertoire *repertoire, const float *glue, GError **error)
{
    float radius = (float)mien_run_number(run, "pad_radius");
    int link_count = mien_run_integer(run, "links"), motor_count = mien_run_integer(run, "motors");
    g_autoptr(MienMesh) holder = mien_value_new(&mien_mesh_type);
    holder->locators = mien_layout_links(repertoire, link_count, radius, glue);
    if (holder->locators->count < link_count)
        mien_progress_warn(
            mien_run_progress(run),
            _("The skin that moves has room for only %d of the %d links. Make pads smaller, or add expressions."),
            holder->locators->count, link_count);
    if (!mien_locators_place(holder, mien_run_data(run, "locators"), _("Placed links"), error))
        return NULL;
    MienLinkSamples *samples = mien_layout_motors(repertoire, holder->locators, motor_count, radius);
    if (samples->motor_count < motor_count)
        mien_progress_warn(mien_run_progress(run),
                           _("The links' motions need only %d of the %d motors. Add links or expressions to use more."),
                           samples->motor_count, motor_count);
    return samples;
}

static gboolean run(MienRun *run, GError **error)
{
    const MienSkinVolume *skin = mien_run_input(run, "skin");
    const MienRig *template = mien_run_input(run, "template");
    g_autoptr(MienRepertoire) repertoire = mien_repertoire_new(skin);
    for (int i = 0; i < mien_run_set_size(run, "expressions"); i++) {
        g_autoptr(MienMesh) mesh = mien_run_set_load(run, "expressions", i, error);
        if (!mesh || !mien_repertoire_add_expression(repertoire, mesh, error))
            return FALSE;
    }
    if (template && !mien_repertoire_add_shapes(repertoire, template, error))
        return FALSE;
    MienGlueOptions options = {
        .rim_mm = (float)mien_run_number(run, "rim"),
        .loose_mm = (float)mien_run_number(run, "loose"),
        .still_mm = (float)mien_run_number(run, "still"),
        .mask = mien_run_input(run, "glue"),
    };
    g_autofree float *glue = mien_repertoire_glue(repertoire, &options, error);
    g_autoptr(MienLinkSamples) samples = glue ? lay_out(run, repertoire, glue, error) : NULL;
    return samples && mien_run_output(run, "actuators",
                                      mien_actuators_new(skin, samples, (float)mien_run_number(run, "pad_radius"), glue,
                                                         mien_run_progress(run), error));
}

const MienNodeType mien_node_actuators = {
    .id = "actuators",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Actuators"),
    .help = N_("Lays out a robot head for the face: links where it moves most, or where you place them, and motors "
               "that each move a few of them. For a head that exists, use Actuators Import."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
