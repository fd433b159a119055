/* Performance: a rig, its take and its textures, brought together to play and to export. */
#include "core/graph/run.h"
#include "core/pca/drive.h"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The face.")},
    {"take", &mien_take_type, N_("Take"), N_("A take from Mocap Solve, for this rig."), MIEN_PORT_OPTIONAL},
    {"colours", &mien_map_type, N_("Colours"),
     N_("Colour maps. The neutral's is the skin's, unless there are PCA textures."),
     MIEN_PORT_OPTIONAL | MIEN_PORT_NEUTRAL},
    {"basis", &mien_basis_type, N_("Textures"), N_("PCA textures of the scans."), MIEN_PORT_OPTIONAL},
    {"poses", &mien_take_type, N_("Poses"),
     N_("The weights that each scan shows, from Rig Reconstruction. They let the shapes drive the textures."),
     MIEN_PORT_OPTIONAL},
    {"normal_basis", &mien_basis_type, N_("Normal textures"), N_("PCA textures of the scans' normal maps."),
     MIEN_PORT_OPTIONAL},
    {"occlusion_basis", &mien_basis_type, N_("Occlusion textures"), N_("Those of their occlusion."),
     MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    {"performance", &mien_performance_type, N_("Performance"), N_("The face, acting.")},
    {0},
};

static gboolean is_solved_for(const MienTake *take, const MienRig *rig)
{
    return g_strv_equal((const char *const *)take->channel_names, (const char *const *)rig->shape_names);
}

static gboolean run(MienRun *run, GError **error)
{
    const MienRig *rig = mien_run_input(run, "rig");
    const MienTake *take = mien_run_input(run, "take"), *poses = mien_run_input(run, "poses");
    const MienBasis *basis = mien_run_input(run, "basis");
    if (take && !is_solved_for(take, rig))
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The take is not solved for this rig. Pass it through Mocap Solve."));
    g_autoptr(MienPerformance) performance = mien_performance_new(rig, take, mien_run_input(run, "colours"), basis);
    performance->bases[MIEN_SKIN_NORMAL] = mien_value_ref(mien_run_input(run, "normal_basis"));
    performance->bases[MIEN_SKIN_OCCLUSION] = mien_value_ref(mien_run_input(run, "occlusion_basis"));
    gboolean has_textures = basis || performance->bases[MIEN_SKIN_NORMAL] || performance->bases[MIEN_SKIN_OCCLUSION];
    if (poses && !mien_performance_drive_textures(performance, poses, error))
        return FALSE;
    if (has_textures && !poses)
        mien_progress_warn(mien_run_progress(run),
                           _("The textures will not move until the scans' poses are wired in."));
    return mien_run_output(run, "performance", g_steal_pointer(&performance));
}

const MienNodeType mien_node_performance = {
    .id = "performance",
    .version = 2,
    .family = N_("Animate"),
    .label = N_("Performance"),
    .help = N_("Plays a take on a rig. Each region of the skin shows the textures of the scans that stretch it alike."),
    .inputs = inputs,
    .outputs = outputs,
    .run = run,
};
