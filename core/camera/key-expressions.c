#include "core/camera/key-expressions.h"

#include "core/geometry/skinning.h"
#include "core/mocap/face.h"

/* How far from a marker the skin is drawn along with it. */
#define REACH_MM 45.0f

/* A frame's markers are averaged with those of this many frames to each side, against the tracker's noise. */
#define STEADYING_FRAMES 1

static gboolean is_seen(const MienTake *take, int frame)
{
    return take->marker_count == 0 || !isnan(mien_take_markers(take, frame)[0].x);
}

/* Each shape counts by how far it moves the skin at the most. Once every frame is used, the first comes again. */
static int pick_frame(const MienRig *rig, const MienTake *take, int index)
{
    g_autofree float *sizes = g_new0(float, rig->shape_count), *distances = g_new(float, take->frame_count);
    for (int shape = 0; shape < rig->shape_count; shape++)
        for (int v = 0; v < rig->neutral.topology->vertex_count; v++)
            sizes[shape] = MAX(sizes[shape], mien_dot(mien_rig_shape(rig, shape)[v], mien_rig_shape(rig, shape)[v]));
    int picked = -1;
    for (int round = 0; round < index; round++) {
        int farthest = 0;
        for (int frame = 0; frame < take->frame_count; frame++) {
            float distance = 0;
            for (int shape = 0; shape < rig->shape_count; shape++) {
                float gap =
                    mien_take_weights(take, frame)[shape] - (picked < 0 ? 0 : mien_take_weights(take, picked)[shape]);
                distance += sizes[shape] * gap * gap;
            }
            distances[frame] = !is_seen(take, frame) ? -1 : picked < 0 ? distance : MIN(distances[frame], distance);
            farthest = distances[frame] > distances[farthest] ? frame : farthest;
        }
        picked = farthest;
    }
    return picked;
}

typedef struct {
    MienLocators *rest;
    GArray *markers;  /* each one's place in the take */
    GArray *bindings; /* MienSurfacePoint */
} Handles;

static void clear_handles(Handles *handles)
{
    mien_value_unref(handles->rest);
    g_array_unref(handles->markers);
    g_array_unref(handles->bindings);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Handles, clear_handles)

static Handles find_handles(const MienMesh *neutral, const MienTake *take)
{
    g_autoptr(MienSurface) skin = mien_skin_surface_new(neutral);
    Handles handles = {mien_locators_new(), g_array_new(FALSE, FALSE, sizeof(int)),
                       g_array_new(FALSE, FALSE, sizeof(MienSurfacePoint))};
    for (int marker = 0; marker < take->marker_count; marker++) {
        int locator = mien_locators_find(neutral->locators, take->marker_names[marker]);
        MienHit hit;
        if (locator < 0 || mien_locators_find(handles.rest, take->marker_names[marker]) >= 0 ||
            !mien_surface_nearest(skin, neutral->locators->points[locator], INFINITY, &hit))
            continue;
        mien_locators_set(handles.rest, take->marker_names[marker], neutral->locators->points[locator]);
        g_array_append_val(handles.markers, marker);
        g_array_append_val(handles.bindings, hit.at);
    }
    return handles;
}

/* Adds to each pose how far its marker is from where the frame's weights put it, and counts it. */
static void add_misses(const MienRig *rig, const MienTake *take, const Handles *handles, int frame,
                       MienJointPose *poses, int *counts)
{
    const MienTopology *topology = rig->neutral.topology;
    g_autofree MienVec3 *points = g_new(MienVec3, topology->vertex_count);
    mien_rig_evaluate(rig, mien_take_weights(take, frame), points);
    MienTransform head = take->head
                             ? mien_transform_from_quaternion(take->head[frame].rotation, take->head[frame].offset)
                             : MIEN_TRANSFORM_IDENTITY;
    MienTransform to_head = mien_transform_invert(&head);
    for (int i = 0; i < handles->rest->count; i++) {
        MienSurfacePoint at = g_array_index(handles->bindings, MienSurfacePoint, i);
        MienVec3 seen = mien_take_markers(take, frame)[g_array_index(handles->markers, int, i)];
        MienVec3 motion = mien_subtract(mien_topology_blend(topology, points, at),
                                        mien_topology_blend(topology, rig->neutral.points, at));
        MienVec3 miss = mien_subtract(mien_transform_point(&to_head, seen), mien_add(handles->rest->points[i], motion));
        if (!isnan(miss.x))
            poses[i].offset = mien_lerp(poses[i].offset, miss, 1.0f / ++counts[i]);
    }
}

static void draw_to_markers(const MienRig *rig, const MienTake *take, int frame, MienVec3 *points)
{
    g_auto(Handles) handles = find_handles(&rig->neutral, take);
    int count = handles.rest->count;
    if (count == 0)
        return;
    g_autofree MienJointPose *poses = g_new(MienJointPose, count);
    g_autofree int *counts = g_new0(int, count);
    for (int i = 0; i < count; i++)
        poses[i] = MIEN_JOINT_AT_REST;
    for (int near = MAX(frame - STEADYING_FRAMES, 0); near <= MIN(frame + STEADYING_FRAMES, take->frame_count - 1);
         near++)
        add_misses(rig, take, &handles, near, poses, counts);
    g_autoptr(MienJoints) joints =
        mien_skin_to_markers(&rig->neutral, handles.rest, REACH_MM / mien_mesh_millimetres(&rig->neutral));
    mien_joints_apply(joints, poses, points);
}

MienWrap *mien_key_expression(const MienRig *rig, const MienTake *take, int index, int *frame, GError **error)
{
    if (take->frame_count == 0 || rig->shape_count == 0 ||
        !g_strv_equal((const char *const *)take->channel_names, (const char *const *)rig->shape_names)) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The take is not solved for this rig. Wire in both outputs of Landmark Fit."));
        return NULL;
    }
    const MienTopology *topology = rig->neutral.topology;
    MienWrap *wrap = mien_wrap_new(topology, mien_mesh_copy_points(&rig->neutral), &MIEN_TRANSFORM_IDENTITY);
    for (int v = 0; v < topology->vertex_count; v++)
        wrap->seen[v] = 1;
    *frame = pick_frame(rig, take, index);
    if (*frame < 0) {
        mien_mesh_set_locators(&wrap->mesh, rig->neutral.locators);
        return wrap;
    }
    g_autoptr(MienPose) pose = mien_pose_new(rig->shape_count, rig->shape_names, mien_take_weights(take, *frame));
    mien_mesh_set_pose(&wrap->mesh, pose);
    mien_rig_evaluate(rig, pose->weights, wrap->mesh.points);
    draw_to_markers(rig, take, *frame, wrap->mesh.points);
    return wrap;
}
