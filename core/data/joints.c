#include "core/data/joints.h"

#include "core/data/archive.h"

MienJoints *mien_joints_new(int count, char *const *names, int vertex_count)
{
    MienJoints *joints = mien_value_new(&mien_joints_type);
    joints->count = count;
    joints->vertex_count = vertex_count;
    joints->names = mien_names_copy(names, count);
    joints->pivots = g_new0(MienVec3, count);
    joints->parents = g_new(int, count);
    joints->influences = g_new0(MienInfluences, vertex_count);
    for (int joint = 0; joint < count; joint++)
        joints->parents[joint] = -1;
    return joints;
}

MienJoints *mien_joints_copy(const MienJoints *joints)
{
    MienJoints *copy = mien_joints_new(joints->count, joints->names, joints->vertex_count);
    memcpy(copy->pivots, joints->pivots, joints->count * sizeof *copy->pivots);
    memcpy(copy->parents, joints->parents, joints->count * sizeof *copy->parents);
    memcpy(copy->influences, joints->influences, joints->vertex_count * sizeof *copy->influences);
    return copy;
}

void mien_joints_apply(const MienJoints *joints, const MienJointPose *poses, MienVec3 *points)
{
    for (int vertex = 0; vertex < joints->vertex_count; vertex++) {
        const MienInfluences *influences = &joints->influences[vertex];
        MienVec3 point = points[vertex];
        for (int i = 0; i < MIEN_MOST_INFLUENCES; i++) {
            if (influences->shares[i] == 0)
                continue;
            const MienJointPose *pose = &poses[influences->joints[i]];
            MienVec3 arm = mien_subtract(point, joints->pivots[influences->joints[i]]);
            MienVec3 motion = mien_add(mien_subtract(mien_rotate(pose->rotation, arm), arm), pose->offset);
            points[vertex] = mien_add_scaled(points[vertex], motion, influences->shares[i]);
        }
    }
}

static void archive_joints(gpointer value, MienArchive *archive)
{
    MienJoints *joints = value;
    mien_archive_count(archive, &joints->count);
    mien_archive_count(archive, &joints->vertex_count);
    mien_archive_names(archive, &joints->names, joints->count);
    mien_archive_array(archive, &joints->pivots, joints->count);
    mien_archive_array(archive, &joints->parents, joints->count);
    mien_archive_array(archive, &joints->influences, joints->vertex_count);
    for (int joint = 0; joint < joints->count && mien_archive_loaded(archive); joint++)
        mien_archive_require(archive, joints->parents[joint] >= -1 && joints->parents[joint] < joint);
    for (int vertex = 0; vertex < joints->vertex_count && mien_archive_loaded(archive); vertex++)
        for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
            mien_archive_require(archive, (guint)joints->influences[vertex].joints[i] < (guint)joints->count);
}

static void clear_joints(gpointer value)
{
    MienJoints *joints = value;
    g_strfreev(joints->names);
    g_free(joints->pivots);
    g_free(joints->parents);
    g_free(joints->influences);
}

const MienType mien_joints_type = {"joints", N_("joints"), NULL, sizeof(MienJoints), clear_joints, archive_joints};
