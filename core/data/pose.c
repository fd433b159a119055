#include "core/data/pose.h"

#include "core/base/spelling.h"
#include "core/data/archive.h"

MienPose *mien_pose_new(int count, char *const *shapes, const float *weights)
{
    MienPose *pose = mien_value_new(&mien_pose_type);
    pose->count = count;
    pose->shapes = mien_names_copy(shapes, count);
    pose->weights = g_memdup2(weights, count * sizeof *weights);
    return pose;
}

float mien_pose_weight(const MienPose *pose, const char *shape)
{
    int index = mien_spelling_find(pose->shapes, pose->count, shape);
    return index < 0 ? 0 : pose->weights[index];
}

static void archive_pose(gpointer value, MienArchive *archive)
{
    MienPose *pose = value;
    mien_archive_count(archive, &pose->count);
    mien_archive_names(archive, &pose->shapes, pose->count);
    mien_archive_array(archive, &pose->weights, pose->count);
}

static void clear_pose(gpointer value)
{
    MienPose *pose = value;
    g_strfreev(pose->shapes);
    g_free(pose->weights);
}

const MienType mien_pose_type = {"pose", N_("pose"), NULL, sizeof(MienPose), clear_pose, archive_pose};
