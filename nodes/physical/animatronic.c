#include "nodes/physical/animatronic.h"

MienAnimatronic mien_run_animatronic(MienRun *run)
{
    return (MienAnimatronic){mien_run_input(run, "skin"), mien_run_input(run, "actuators"),
                             mien_run_input(run, "silicone")};
}

MienSkinPoses *mien_run_skin_poses(MienRun *run, const char *port, const MienActuators *actuators, GError **error)
{
    int count = mien_run_set_size(run, port);
    g_autoptr(MienSkinPoses) set = g_new(MienSkinPoses, 1);
    *set = (MienSkinPoses){count, g_new0(const MienSkinPose *, count), g_new0(char *, count + 1)};
    for (int i = 0; i < count; i++) {
        const char *name = mien_run_set_name(run, port, i);
        set->names[i] = g_strdup(name ? name : port);
        set->poses[i] = mien_run_set_load(run, port, i, error);
        if (!set->poses[i] || !mien_skin_pose_check(set->poses[i], actuators, error))
            return NULL;
    }
    return g_steal_pointer(&set);
}

void mien_skin_poses_free(MienSkinPoses *poses)
{
    for (int i = 0; i < poses->count; i++)
        mien_value_unref(poses->poses[i]);
    g_free(poses->poses);
    g_strfreev(poses->names);
    g_free(poses);
}
