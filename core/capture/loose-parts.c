#include "core/capture/loose-parts.h"

#include "core/base/transform.h"
#include "core/geometry/adjacency.h"
#include "core/identity/parts.h"
#include "core/mocap/face.h"

/* Markers this near the chin's locator tell how the jaw moves. */
#define CHIN_MM 28.0f

/* The hinge slides as the jaw opens or juts, so it holds the jaw only as much as this many markers. */
#define HINGE_WEIGHT 0.5f

typedef struct {
    MienVec3 chin, mouth, bridge, hinges[2];
} Jaw;

static gboolean find_point(const MienLocators *locators, const char *name, MienVec3 *point)
{
    int found = mien_locators_find(locators, name);
    if (found >= 0)
        *point = locators->points[found];
    return found >= 0;
}

static gboolean find_jaw(const MienLocators *locators, Jaw *jaw)
{
    MienVec3 left, right;
    if (!find_point(locators, "chin", &jaw->chin) || !find_point(locators, "nose_bridge", &jaw->bridge) ||
        !find_point(locators, "mouth_corner_L", &left) || !find_point(locators, "mouth_corner_R", &right))
        return FALSE;
    jaw->mouth = mien_lerp(left, right, 0.5f);
    return (find_point(locators, "ear_tragus_L", &jaw->hinges[0]) &&
            find_point(locators, "ear_tragus_R", &jaw->hinges[1])) ||
           (find_point(locators, "ear_lobe_L", &jaw->hinges[0]) && find_point(locators, "ear_lobe_R", &jaw->hinges[1]));
}

/* Upper teeth hang below the mouth's corners too, but their roots reach further above them. */
static gboolean is_on_jaw(const Jaw *jaw, const MienVec3 *points, const GArray *part)
{
    MienVec3 down = mien_subtract(jaw->chin, jaw->bridge);
    float highest = INFINITY, lowest = -INFINITY;
    for (guint i = 0; i < part->len; i++) {
        float depth = mien_dot(mien_subtract(points[g_array_index(part, int, i)], jaw->mouth), down);
        highest = MIN(highest, depth);
        lowest = MAX(lowest, depth);
    }
    return highest + lowest > 0;
}

static void follow_skin(const MienMesh *head, const MienSurface *skin, int vertex, MienJoints *joints)
{
    MienHit hit;
    if (!mien_surface_nearest(skin, head->points[vertex], INFINITY, &hit))
        return;
    const float *weights = hit.at.weights;
    int corner = weights[0] > MAX(weights[1], weights[2]) ? 0 : weights[1] > weights[2] ? 1 : 2;
    joints->influences[vertex] = joints->influences[head->topology->triangles[hit.at.triangle][corner]];
}

MienJoints *mien_skin_loose_parts(const MienMesh *head, const MienJoints *marker_joints)
{
    Jaw jaw;
    int count = marker_joints->count, vertex_count = marker_joints->vertex_count;
    gboolean has_jaw =
        find_jaw(head->locators, &jaw) && mien_names_find(marker_joints->names, count, MIEN_JAW_BONE) < 0;
    g_auto(GStrv) names = g_renew(char *, mien_names_copy(marker_joints->names, count), count + 2);
    names[count] = g_strdup(MIEN_JAW_BONE);
    names[count + 1] = NULL;
    MienJoints *joints = mien_joints_new(count + has_jaw, names, vertex_count);
    memcpy(joints->pivots, marker_joints->pivots, count * sizeof *joints->pivots);
    memcpy(joints->influences, marker_joints->influences, vertex_count * sizeof *joints->influences);
    if (has_jaw)
        joints->pivots[count] = mien_lerp(jaw.hinges[0], jaw.hinges[1], 0.5f);

    g_autoptr(MienSurface) skin = mien_skin_surface_new(head);
    g_autoptr(GArray) parts = mien_loose_parts(head, skin);
    for (guint p = 0; p < parts->len; p++) {
        const MienLoosePart *part = &g_array_index(parts, MienLoosePart, p);
        gboolean turns = has_jaw && is_on_jaw(&jaw, head->points, part->vertices);
        for (guint i = 0; i < part->vertices->len; i++) {
            int vertex = g_array_index(part->vertices, int, i);
            if (turns)
                joints->influences[vertex] = (MienInfluences){{count}, {1}};
            else if (part->grows_from_skin)
                follow_skin(head, skin, vertex, joints);
        }
    }
    return joints;
}

MienJointPose mien_jaw_pose(const MienMesh *head, const MienJoints *joints, const MienVec3 *motions, float millimetres)
{
    Jaw jaw;
    if (!find_jaw(head->locators, &jaw))
        return MIEN_JOINT_AT_REST;
    int markers = joints->count - 1, count = markers + 2;
    g_autofree MienVec3 *from = g_new(MienVec3, count), *to = g_new(MienVec3, count);
    g_autofree float *weights = g_new(float, count);
    for (int i = 0; i < count; i++) {
        from[i] = i < markers ? joints->pivots[i] : jaw.hinges[i - markers];
        to[i] = i < markers ? mien_add(from[i], motions[i]) : from[i];
        weights[i] = i < markers ? mien_smoothstep(CHIN_MM, CHIN_MM / 2, mien_distance(from[i], jaw.chin) * millimetres)
                                 : HINGE_WEIGHT;
    }
    MienTransform motion = MIEN_TRANSFORM_IDENTITY;
    mien_transform_fit(from, to, weights, count, FALSE, &motion);
    MienVec3 pivot = joints->pivots[markers];
    return (MienJointPose){mien_transform_quaternion(&motion),
                           mien_subtract(mien_transform_point(&motion, pivot), pivot)};
}
