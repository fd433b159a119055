/* Rig Reconstruction: the actor's rig from the template and wrapped expressions. */
#include "core/graph/run.h"
#include "core/rig/reconstruct.h"

static const MienPort inputs[] = {
    {"template", &mien_rig_type, N_("Template"), N_("The rig whose shapes and names are kept.")},
    {"expressions", &mien_mesh_type, N_("Expressions"),
     N_("The actor's neutral and expressions, on the template's topology."), MIEN_PORT_SET},
    {0},
};

static const MienPort outputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The actor's face and way of moving.")},
    {"poses", &mien_take_type, N_("Poses"), N_("The weights that show each expression, a frame each.")},
    {0},
};

static const MienParameter parameters[] = {
    {"likeness", MIEN_PARAMETER_NUMBER, N_("Likeness"),
     N_("At 0 the shapes move like the template's, at 1 like the scans."), .initial = 1, .maximum = 1},
    {"sharpness", MIEN_PARAMETER_NUMBER, N_("Sharpness"),
     N_("How much of the scans' own fine folds the shapes take. Lower it for noisy scans."), .initial = 1,
     .maximum = 1},
    {"cut_off", MIEN_PARAMETER_NUMBER, N_("Cut-off"),
     N_("Motion that varies over a shorter distance is in the high band."), "mm", 25, .minimum = 2, .maximum = 200,
     .slider_minimum = 5, .slider_maximum = 80},
    {"region_size", MIEN_PARAMETER_NUMBER, N_("Region size"),
     N_("The distance between the regions in which the low band is matched."), "mm", 20, .minimum = 8, .maximum = 200,
     .slider_minimum = 10, .slider_maximum = 60},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienProgress *progress = mien_run_progress(run);
    g_autoptr(MienExpressions) expressions = mien_expressions_new(mien_run_input(run, "template"));
    for (int i = 0; i < mien_run_set_size(run, "expressions"); i++) {
        g_autoptr(MienMesh) mesh = mien_run_set_load(run, "expressions", i, error);
        if (!mesh ||
            !mien_expressions_add(expressions, mien_run_set_name(run, "expressions", i), mesh, progress, error))
            return FALSE;
    }
    MienReconstructOptions options = {
        .cut_off_mm = (float)mien_run_number(run, "cut_off"),
        .region_size_mm = (float)mien_run_number(run, "region_size"),
        .likeness = (float)mien_run_number(run, "likeness"),
        .sharpness = (float)mien_run_number(run, "sharpness"),
    };
    g_autoptr(MienTake) poses = NULL;
    return mien_run_output(run, "rig", mien_rig_reconstruct(expressions, &options, &poses, progress, error)) &&
           mien_run_output(run, "poses", g_steal_pointer(&poses));
}

const MienNodeType mien_node_rig_reconstruction = {
    .id = "rig-reconstruction",
    .version = 1,
    .family = N_("Rig"),
    .label = N_("Rig Reconstruction"),
    .help = N_("Gives the template's shapes the actor's face and way of moving. Each expression's low band is matched "
               "to the template's, region by region, and the result is carried to the high band."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
