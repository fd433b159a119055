/* Optimise Thickness: the inside of a skin, shaped for several expressions. */
#include "core/base/suggest.h"
#include "core/physical/design/optimise.h"
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    MIEN_SKIN_PORT,
    MIEN_ACTUATORS_PORT,
    MIEN_SILICONE_PORT,
    {"poses", &mien_skin_pose_type, N_("Poses"), N_("The same skin's expressions, from Motor Solve."), MIEN_PORT_SET},
    {"density", &mien_mask_type, N_("Density"), N_("Where the thickness may vary in finer detail."),
     MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    {"skin", &mien_skin_volume_type, N_("Skin"), N_("With the same outside and attachments. It shows its thickness.")},
    {0},
};

static const MienParameter parameters[] = {
    {"pose_count", MIEN_PARAMETER_INTEGER, N_("Number of poses"),
     N_("How many to optimise for. Those that miss most, and most differently, are chosen."), .initial = 4,
     .minimum = 1, .maximum = 32, .slider_minimum = 1, .slider_maximum = 8},
    {"pose_names", MIEN_PARAMETER_TEXT, N_("Chosen poses"),
     N_("Expressions to optimise for instead, parted by commas.")},
    {"samples", MIEN_PARAMETER_INTEGER, N_("Samples"), N_("How many thicknesses the field is interpolated from."),
     .initial = 200, .minimum = 1, .maximum = 2000, .slider_minimum = 20, .slider_maximum = 500},
    {"least", MIEN_PARAMETER_NUMBER, N_("Least thickness"), N_("The skin is not thinned below this."), "mm", 1.5,
     .minimum = 0.1, .maximum = 30, .slider_minimum = 0.5, .slider_maximum = 5},
    {"most", MIEN_PARAMETER_NUMBER, N_("Most thickness"),
     N_("Nor thickened beyond this, twice its uniform thickness, or the understructure."), "mm", 8, .minimum = 0.1,
     .maximum = 60, .slider_minimum = 2, .slider_maximum = 20},
    {"smoothness", MIEN_PARAMETER_NUMBER, N_("Smoothness"), N_("Prefers an even thickness to a slightly closer match."),
     .initial = 1, .maximum = 1000, .slider_maximum = 10},
    {"iterations", MIEN_PARAMETER_INTEGER, N_("Iterations"), N_("At most. It stops sooner when it gains no more."),
     .initial = 12, .minimum = 1, .maximum = 200, .slider_minimum = 1, .slider_maximum = 40},
    {"keep_motors", MIEN_PARAMETER_BOOLEAN, N_("Keep motors"),
     N_("Leaves each pose's motors as they are, instead of improving them together with the thickness.")},
    {0},
};

/* Returns how many, or −1. */
static int choose_poses(MienRun *run, const MienSkinPoses *set, int *chosen, GError **error)
{
    g_auto(GStrv) names = g_strsplit(mien_run_text(run, "pose_names"), ",", -1);
    g_autofree guint8 *is_named = g_new0(guint8, set->count);
    int count = 0;
    for (char **name = names; *name; name++) {
        int index = mien_names_find(set->names, set->count, g_strstrip(*name));
        if (index < 0 && **name) {
            g_autofree char *suggestion = mien_suggest(*name, &(GPtrArray){(gpointer *)set->names, set->count});
            mien_fail(error, MIEN_ERROR_USAGE, _("There is no expression named “%s”. %s"), *name, suggestion);
            return -1;
        }
        if (index >= 0 && !is_named[index])
            is_named[chosen[count++] = index] = TRUE;
    }
    return count > 0 ? count
                     : mien_thickness_choose_poses(mien_run_input(run, "skin"), set->poses, set->count,
                                                   mien_run_integer(run, "pose_count"), chosen);
}

static gboolean run(MienRun *run, GError **error)
{
    MienProgress *progress = mien_run_progress(run);
    MienAnimatronic animatronic = mien_run_animatronic(run);
    g_autoptr(MienSkinPoses) set = mien_run_skin_poses(run, "poses", animatronic.actuators, error);
    if (!set || !mien_actuators_check(animatronic.actuators, animatronic.skin, error))
        return FALSE;
    g_autofree int *chosen = g_new0(int, set->count);
    g_autofree const MienSkinPose **poses = g_new(const MienSkinPose *, set->count);
    int count = choose_poses(run, set, chosen, error);
    if (count <= 0)
        return count == 0 && mien_run_output(run, "skin", mien_value_ref(animatronic.skin));
    for (int i = 0; i < count; i++) {
        g_autofree char *figure = g_strconcat("chosen_miss_mm:", set->names[chosen[i]], NULL);
        poses[i] = set->poses[chosen[i]];
        mien_progress_figure(progress, figure, poses[i]->miss_mm);
    }
    MienThicknessOptions options = {
        .sample_count = mien_run_integer(run, "samples"),
        .density = mien_run_input(run, "density"),
        .least_mm = mien_run_number(run, "least"),
        .most_mm = mien_run_number(run, "most"),
        .smoothness = mien_run_number(run, "smoothness"),
        .iterations = mien_run_integer(run, "iterations"),
        .keeps_motors = mien_run_boolean(run, "keep_motors"),
    };
    if (options.least_mm > options.most_mm)
        return mien_fail(error, MIEN_ERROR_USAGE, _("The least thickness is more than the most. Lower it."));
    return mien_run_output(run, "skin", mien_thickness_optimise(&animatronic, poses, count, &options, progress, error));
}

const MienNodeType mien_node_thickness_optimise = {
    .id = "thickness-optimise",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Optimise Thickness"),
    .help = N_("Thins and thickens the skin from the inside, so that it comes nearer to several expressions at once. "
               "No element is ever turned inside out."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
