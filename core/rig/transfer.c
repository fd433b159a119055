#include "core/rig/transfer.h"

#include "core/base/parallel.h"
#include "core/base/transform.h"
#include "core/geometry/adjacency.h"
#include "core/rig/contacts.h"
#include "core/rig/regions.h"

#include <lapacke.h>

/* About the size of an eye or a lip: a shape follows a feature's proportions, not its every bump. */
#define REGION_SPACING_MM 30.0f

/* Skin is a sheet, and says little about stretch across it. A spread of this size, on every axis, that does not
 * stretch at all keeps the fit steady. */
#define STEADYING_SPREAD_MM 6.0

/* A part is a solid body if a rigid motion explains all but this share of how it moves. */
#define RIGID_TOLERANCE 0.05f

/* The linear map that best carries the region's vertices, about their centre, from `from` to `to`. */
static void fit_stretch(const MienRegion *region, const MienVec3 *from, const MienVec3 *to, double steadying,
                        double scale, double stretch[3][3])
{
    MienVec3 from_centre = {0}, to_centre = {0};
    float total = 0;
    for (int i = 0; i < region->count; i++) {
        total += region->closeness[i];
        from_centre = mien_lerp(from_centre, from[region->vertices[i]], region->closeness[i] / total);
        to_centre = mien_lerp(to_centre, to[region->vertices[i]], region->closeness[i] / total);
    }
    double spread[3][3] = {{0}};
    memset(stretch, 0, sizeof spread);
    for (int i = 0; i < region->count; i++) {
        MienVec3 a = mien_subtract(from[region->vertices[i]], from_centre),
                 b = mien_subtract(to[region->vertices[i]], to_centre);
        double before[] = {a.x, a.y, a.z}, after[] = {b.x, b.y, b.z}, weight = region->closeness[i] / total;
        for (int row = 0; row < 3; row++)
            for (int column = 0; column < 3; column++) {
                spread[row][column] += weight * before[row] * before[column];
                stretch[row][column] += weight * after[row] * before[column];
            }
    }
    for (int axis = 0; axis < 3; axis++) {
        spread[axis][axis] += steadying * steadying;
        stretch[axis][axis] += steadying * steadying * scale;
    }
    LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', 3, 3, spread[0], 3, stretch[0], 3);
}

/* A pivot keeps its place among the vertices that its joint moves: an eyeball's stays at its centre. */
static void carry_joints(const MienRig *template, const MienTransform *overall, MienRig *rig)
{
    g_autoptr(MienJoints) joints = mien_joints_copy(template->joints);
    g_autofree float *shares = g_new(float, joints->vertex_count);
    for (int joint = 0; joint < joints->count; joint++) {
        for (int v = 0; v < joints->vertex_count; v++) {
            shares[v] = 0;
            for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
                shares[v] += joints->influences[v].joints[i] == joint ? joints->influences[v].shares[i] : 0;
        }
        MienTransform local = *overall;
        mien_transform_fit(template->neutral.points, rig->neutral.points, shares, joints->vertex_count, TRUE, &local);
        joints->pivots[joint] = mien_transform_point(&local, joints->pivots[joint]);
    }
    mien_rig_set_joints(rig, joints);
}

typedef struct {
    const MienRig *template;
    MienRig *rig;
    float (*stretches)[3][3]; /* of each vertex, less the identity */
} Stretching;

static void stretch_target(int target, int end, gpointer data)
{
    const Stretching *stretching = data;
    const MienVec3 *from = mien_rig_shape(stretching->template, target);
    MienVec3 *to = mien_rig_shape(stretching->rig, target);
    for (int v = 0; v < stretching->rig->neutral.topology->vertex_count; v++) {
        const MienVec3 *rows = (const MienVec3 *)stretching->stretches[v];
        to[v] = mien_add(
            from[v], (MienVec3){mien_dot(rows[0], from[v]), mien_dot(rows[1], from[v]), mien_dot(rows[2], from[v])});
    }
}

MienRig *mien_rig_transfer(const MienRig *template, const MienMesh *neutral)
{
    const MienVec3 *from = template->neutral.points;
    int count = template->neutral.topology->vertex_count;
    float millimetres = mien_mesh_millimetres(&template->neutral);
    MienTransform overall = MIEN_TRANSFORM_IDENTITY;
    mien_transform_fit(from, neutral->points, NULL, count, TRUE, &overall);

    g_autofree gpointer stretches = g_malloc0_n(count, sizeof(float[3][3]));
    MienRig *rig = mien_rig_new_like(neutral, template);
    Stretching stretching = {template, rig, stretches};
    g_autoptr(GArray) regions = mien_regions_new(from, count, REGION_SPACING_MM / millimetres);
    for (guint r = 0; r < regions->len; r++) {
        const MienRegion *region = &g_array_index(regions, MienRegion, r);
        double stretch[3][3];
        fit_stretch(region, from, neutral->points, STEADYING_SPREAD_MM / millimetres, overall.scale, stretch);
        for (int i = 0; i < region->count; i++)
            for (int row = 0; row < 3; row++)
                for (int column = 0; column < 3; column++)
                    stretching.stretches[region->vertices[i]][row][column] +=
                        region->shares[i] * (float)(stretch[row][column] - (row == column));
    }
    mien_parallel_for(mien_rig_target_count(rig), 1, stretch_target, &stretching);
    mien_rig_restore_contacts(rig, template);
    mien_rig_keep_parts_rigid(rig, template);
    if (template->joints)
        carry_joints(template, &overall, rig);
    return rig;
}

/* The rigid motion nearest to `offsets` on the part. Returns the share of the motion that it fails to explain. */
static float fit_rigid(const GArray *part, const MienVec3 *points, const MienVec3 *offsets, MienTransform *motion)
{
    g_autofree MienVec3 *before = g_new(MienVec3, part->len);
    g_autofree MienVec3 *after = g_new(MienVec3, part->len);
    float moved = 0, missed = 0;
    for (guint i = 0; i < part->len; i++) {
        int v = g_array_index(part, int, i);
        before[i] = points[v];
        after[i] = mien_add(points[v], offsets[v]);
        moved += mien_length(offsets[v]);
    }
    if (moved == 0 || !mien_transform_fit(before, after, NULL, (int)part->len, FALSE, motion))
        return INFINITY;
    for (guint i = 0; i < part->len; i++)
        missed += mien_distance(mien_transform_point(motion, before[i]), after[i]);
    return missed / moved;
}

/* What little the template's part does beyond moving rigidly is kept, so that a rig on its own neutral is unchanged. */
static void keep_part_rigid(MienRig *rig, const MienRig *template, const GArray *part)
{
    const MienVec3 *points = rig->neutral.points, *rest = template->neutral.points;
    for (int target = 0; target < mien_rig_target_count(rig); target++) {
        const MienVec3 *given = mien_rig_shape(template, target);
        MienVec3 *offsets = mien_rig_shape(rig, target);
        MienTransform motion, own_motion;
        if (fit_rigid(part, rest, given, &motion) > RIGID_TOLERANCE ||
            isinf(fit_rigid(part, points, offsets, &own_motion)))
            continue;
        for (guint i = 0; i < part->len; i++) {
            int v = g_array_index(part, int, i);
            MienVec3 beyond = mien_subtract(mien_add(rest[v], given[v]), mien_transform_point(&motion, rest[v]));
            offsets[v] = mien_add(mien_subtract(mien_transform_point(&own_motion, points[v]), points[v]), beyond);
        }
    }
}

void mien_rig_keep_parts_rigid(MienRig *rig, const MienRig *template)
{
    const MienTopology *topology = template->neutral.topology;
    g_autoptr(MienParts) parts = mien_parts_new(topology, template->neutral.points);
    g_autoptr(GPtrArray) members = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int part = 0; part < parts->count; part++)
        g_ptr_array_add(members, g_array_new(FALSE, FALSE, sizeof(int)));
    for (int v = 0; v < topology->vertex_count; v++)
        g_array_append_val(members->pdata[parts->of_vertex[v]], v);
    for (int part = 0; part < parts->count; part++)
        if (part != parts->skin)
            keep_part_rigid(rig, template, members->pdata[part]);
}
