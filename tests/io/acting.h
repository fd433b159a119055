/* A rig given all that a hand-off must carry, and the check that it came through. */
#pragma once

#include "core/base/transform.h"
#include "core/io/asset.h"
#include "tests/io/checks.h"

#define ACTING_FRAMES 5

static inline MienQuaternion acting_turn(float x, float y, float z)
{
    float length = sqrtf(x * x + y * y + z * z + 1);
    return (MienQuaternion){x / length, y / length, z / length, 1 / length};
}

/* Two in-betweens of shape `a`, out of order, and a combination of `a` and `b`. */
static inline void acting_add_logic(MienRig *rig, int a, int b)
{
    const MienCorrective correctives[] = {{1, {a}, 0.7f}, {2, {a, b}}, {1, {a}, 0.3f}};
    static const char *const names[] = {"mostly", "both", "a little"};
    for (int i = 0; i < 3; i++) {
        int target = mien_rig_add_corrective(rig, names[i], correctives[i]);
        for (int vertex = 0; vertex < rig->neutral.topology->vertex_count; vertex++) {
            MienVec3 move = mien_rig_shape(rig, i == 1 ? b : a)[vertex];
            mien_rig_shape(rig, target)[vertex] = mien_scale((MienVec3){move.z, move.x, move.y}, 0.1f * (i + 1));
        }
    }
    rig->ranges[b] = (MienRange){-0.5f, 1.25f};
}

/* Four joints, two of them children, whose shares overlap and leave some to the head. `size` is about the mesh's. */
static inline void acting_add_joints(MienRig *rig, float size)
{
    int count = rig->neutral.topology->vertex_count;
    static const char *const names[] = {"jaw", "eye L", "lip", "Zunge ä"};
    g_autoptr(MienJoints) joints = mien_joints_new(4, (char **)names, count);
    joints->parents[2] = 0;
    joints->parents[3] = 2;
    for (int joint = 0; joint < 4; joint++)
        joints->pivots[joint] = mien_scale((MienVec3){0.1f * joint, 0.3f - 0.2f * joint, 0.2f}, size);
    for (int vertex = 0; vertex < count; vertex++) {
        int kind = 4 * vertex / count;
        joints->influences[vertex] = kind == 0   ? (MienInfluences){{1}, {1}}
                                     : kind == 1 ? (MienInfluences){{0, 1, 2, 3}, {0.1f, 0.3f, 0.2f, 0.15f}}
                                     : kind == 2 ? (MienInfluences){{3, 0}, {0.25f, 0.5f}}
                                                 : (MienInfluences){0};
    }
    mien_rig_set_joints(rig, joints);
}

/* At 30 frames a second, with one dropped. The head passes a right angle about y, where Euler angles lock. */
static inline MienTake *acting_take(const MienRig *rig, int a, int b, float size)
{
    MienTake *take = mien_take_new(ACTING_FRAMES, 0, NULL, rig->shape_count, rig->shape_names);
    mien_take_set_joints(take, rig->joints->count, rig->joints->names);
    take->head = g_new(MienHeadPose, ACTING_FRAMES);
    for (int frame = 0; frame < ACTING_FRAMES; frame++) {
        float t = (float)frame / (ACTING_FRAMES - 1);
        take->times[frame] = (frame + (frame > 2)) / 30.0;
        mien_take_weights(take, frame)[a] = 0.15f + 0.7f * t;
        mien_take_weights(take, frame)[b] = 1 - t * t;
        take->head[frame] = (MienHeadPose){acting_turn(0.3f * (t - 0.5f), 2 * t, 0.1f - 0.2f * t),
                                           mien_scale((MienVec3){t, 0.1f, -t * t}, size)};
        for (int joint = 0; joint < take->joint_count; joint++)
            mien_take_joint_poses(take, frame)[joint] =
                (MienJointPose){acting_turn(0.2f * t, 0.05f * joint, -0.1f * t * joint),
                                mien_scale((MienVec3){0.01f * joint, 0.02f * t, 0.01f}, size)};
    }
    return take;
}

/* Where the vertices are in a frame. The take's channels are the rig's shapes. */
static inline MienVec3 *acting_pose(const MienAsset *asset, int frame)
{
    const MienRig *rig = (MienRig *)asset->mesh;
    MienVec3 *points = mien_mesh_copy_points(asset->mesh);
    g_autofree MienJointPose *poses = mien_take_pose_joints(asset->take, frame, rig->joints);
    mien_rig_pose(rig, mien_take_weights(asset->take, frame), poses, points);
    MienHeadPose head = asset->take->head ? asset->take->head[frame] : (MienHeadPose){.rotation.w = 1};
    for (int vertex = 0; vertex < asset->mesh->topology->vertex_count; vertex++)
        points[vertex] = mien_add(mien_rotate(head.rotation, points[vertex]), head.offset);
    return points;
}

static inline void write_asset(const MienAsset *asset, const char *name)
{
    g_autofree char *path = test_path(name);
    g_autoptr(GError) error = NULL;
    mien_any_file_write_asset(asset, path, NULL, &error);
    g_assert_no_error(error);
}

/* Without a warning. */
static inline MienAsset read_asset(const char *name)
{
    g_autofree char *path = test_path(name);
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(GError) error = NULL;
    MienAsset asset = {0};
    mien_asset_read(path, &asset, progress, &error);
    g_assert_no_error(error);
    g_assert_cmpint(mien_progress_notes(progress)->len, ==, 0);
    return asset;
}

static inline void assert_same_acting(const MienAsset *read, const MienAsset *written, float tolerance)
{
    const MienRig *a = (MienRig *)read->mesh, *b = (MienRig *)written->mesh;
    g_assert_cmpstrv(a->shape_names, b->shape_names);
    g_assert_cmpstrv(a->corrective_names, b->corrective_names);
    g_assert_cmpmem(a->correctives, a->corrective_count * sizeof(MienCorrective), b->correctives,
                    b->corrective_count * sizeof(MienCorrective));
    g_assert_cmpmem(a->ranges, a->shape_count * sizeof(MienRange), b->ranges, b->shape_count * sizeof(MienRange));
    g_assert_cmpstrv(a->joints->names, b->joints->names);
    g_assert_cmpmem(a->joints->parents, a->joints->count * sizeof(int), b->joints->parents,
                    b->joints->count * sizeof(int));
    g_assert_cmpint(read->take->frame_count, ==, written->take->frame_count);
    for (int frame = 0; frame < read->take->frame_count; frame++) {
        g_assert_cmpfloat_with_epsilon(read->take->times[frame], written->take->times[frame], 2e-6);
        g_autofree MienVec3 *points = acting_pose(read, frame), *wanted = acting_pose(written, frame);
        for (int vertex = 0; vertex < b->neutral.topology->vertex_count; vertex++)
            g_assert_cmpfloat(mien_distance(points[vertex], wanted[vertex]), <, tolerance);
    }
}
