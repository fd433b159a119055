#include "core/identity/reshape.h"

#include "core/base/statistics.h"
#include "core/base/transform.h"
#include "core/identity/parts.h"
#include "core/mocap/face.h"
#include "core/rig/transfer.h"

/* A vertex that has moved by less is where it was: files round their numbers. */
#define UNMOVED_MM 0.005f

#define PLACING_ROUNDS 12

MienRig *mien_rig_reshape(const MienRig *rig, const MienVec3 *points)
{
    const MienMesh *before = &rig->neutral;
    g_autoptr(MienMesh) after =
        mien_mesh_new(before->topology, g_memdup2(points, before->topology->vertex_count * sizeof *points));
    g_autoptr(MienSurface) surface = mien_surface_new(before->topology, before->points, NULL);
    for (int i = 0; i < before->locators->count; i++) {
        MienHit hit;
        if (!mien_surface_nearest(surface, before->locators->points[i], INFINITY, &hit))
            continue;
        MienVec3 shift = mien_subtract(mien_topology_blend(before->topology, points, hit.at),
                                       mien_topology_blend(before->topology, before->points, hit.at));
        mien_locators_set(after->locators, before->locators->names[i], mien_add(before->locators->points[i], shift));
    }
    MienRig *reshaped = mien_rig_transfer(rig, after);
    mien_rig_keep_parts_rigid(reshaped, rig);
    return reshaped;
}

/* What lays the sculpt on the neutral, going by the vertices that it has changed least. A sculpt that still lies on the
 * neutral stays where it is, even if all of it has changed. */
static MienTransform find_placement(const MienMesh *neutral, const MienMesh *sculpt, float unmoved)
{
    int count = neutral->topology->vertex_count;
    g_autofree float *weights = g_new(float, count), *misses = g_new(float, count);
    MienTransform placement = MIEN_TRANSFORM_IDENTITY;
    float usual = 0;
    for (int round = 0; round < PLACING_ROUNDS; round++) {
        mien_transform_fit(sculpt->points, neutral->points, round > 0 ? weights : NULL, count, TRUE, &placement);
        for (int v = 0; v < count; v++)
            weights[v] = misses[v] =
                mien_distance(mien_transform_point(&placement, sculpt->points[v]), neutral->points[v]);
        usual = MAX(mien_quantile(misses, count, 0.3f), unmoved);
        for (int v = 0; v < count; v++)
            weights[v] = 1 / powf(1 + weights[v] * weights[v] / (usual * usual), 2);
    }
    MienVec3 low, high;
    mien_mesh_bounds(neutral, &low, &high);
    for (int v = 0; v < count; v++)
        misses[v] = mien_distance(sculpt->points[v], neutral->points[v]);
    return mien_median(misses, count) < mien_distance(low, high) / 20 ? MIEN_TRANSFORM_IDENTITY : placement;
}

/* A body moves as a whole, with the skin that touches it counting most. */
static void carry_part(const MienMesh *neutral, float millimetres, const MienSurface *skin, const MienLoosePart *part,
                       MienVec3 *changes)
{
    const int *vertices = &g_array_index(part->vertices, int, 0);
    for (guint i = 0; i < part->vertices->len; i++)
        if (mien_length(changes[vertices[i]]) > 0)
            return;
    MienVec3 mean = {0};
    float total = 0;
    for (guint i = 0; i < part->vertices->len; i++) {
        MienHit hit;
        if (!mien_surface_nearest(skin, neutral->points[vertices[i]], INFINITY, &hit))
            return;
        changes[vertices[i]] = mien_topology_blend(neutral->topology, changes, hit.at);
        float weight = 1 / (1 + powf(hit.distance * millimetres, 2));
        total += weight;
        mean = mien_lerp(mean, changes[vertices[i]], weight / total);
    }
    for (guint i = 0; !part->grows_from_skin && i < part->vertices->len; i++)
        changes[vertices[i]] = mean;
}

static void carry_parts(const MienMesh *neutral, float millimetres, MienVec3 *changes)
{
    g_autoptr(MienSurface) skin = mien_skin_surface_new(neutral);
    g_autoptr(GArray) parts = mien_loose_parts(neutral, skin);
    for (guint i = 0; i < parts->len; i++)
        carry_part(neutral, millimetres, skin, &g_array_index(parts, MienLoosePart, i), changes);
}

/* Whether the sculpt's points, joined up as the neutral's are, have edges of about the same lengths. */
static gboolean keeps_order(const MienMesh *neutral, const MienVec3 *changes)
{
    float before = 0, stretch = 0;
    for (int t = 0; t < neutral->topology->triangle_count; t++) {
        const int *corners = neutral->topology->triangles[t];
        before += mien_distance(neutral->points[corners[0]], neutral->points[corners[1]]);
        stretch += mien_distance(changes[corners[0]], changes[corners[1]]);
    }
    return stretch <= before / 2;
}

static gboolean check_counts(const MienMesh *neutral, const MienMesh *sculpt, const MienMask *mask, GError **error)
{
    int count = neutral->topology->vertex_count;
    if (sculpt->topology->vertex_count != count)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The sculpt has %d vertices and the rig has %d. Sculpt the rig's neutral without adding or "
                           "removing any, or use Rig to Head."),
                         sculpt->topology->vertex_count, count);
    return !mask || mask->mesh.topology->vertex_count == count ||
           mien_fail(error, MIEN_ERROR_INPUT, _("The mask was painted on another mesh. Paint it on the rig."));
}

MienRig *mien_rig_edit_identity(const MienRig *rig, const MienMesh *sculpt, const MienIdentityEdit *edit,
                                MienProgress *progress, GError **error)
{
    const MienMesh *neutral = &rig->neutral;
    if (!check_counts(neutral, sculpt, edit->mask, error))
        return NULL;
    int count = neutral->topology->vertex_count;
    float millimetres = mien_mesh_millimetres(neutral), largest = 0;
    MienTransform placement = find_placement(neutral, sculpt, UNMOVED_MM / millimetres);
    g_autofree MienVec3 *changes = g_new(MienVec3, count);
    for (int v = 0; v < count; v++) {
        changes[v] = mien_subtract(mien_transform_point(&placement, sculpt->points[v]), neutral->points[v]);
        changes[v] = mien_scale(changes[v], mien_length(changes[v]) * millimetres > UNMOVED_MM);
    }
    if (!keeps_order(neutral, changes)) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The sculpt's vertices are in another order than the rig's. Import and export it with “Keep Vertex "
                    "Order”, or use Rig to Head."));
        return NULL;
    }
    for (int v = 0; v < count; v++) {
        changes[v] = mien_scale(changes[v], edit->amount * (edit->mask ? edit->mask->weights[v] : 1));
        largest = MAX(largest, mien_length(changes[v]) * millimetres);
    }
    mien_progress_figure(progress, "largest_change_mm", largest);
    if (largest == 0)
        return mien_rig_copy(rig);
    if (edit->carry_parts)
        carry_parts(neutral, millimetres, changes);
    for (int v = 0; v < count; v++)
        changes[v] = mien_add(changes[v], neutral->points[v]);
    return mien_progress_step(progress, 0.3, error) ? mien_rig_reshape(rig, changes) : NULL;
}
