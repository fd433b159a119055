#include "core/align/target.h"

#include "core/geometry/adjacency.h"

/* Surfaces that face further apart than this are not the same piece of skin. */
#define LEAST_COSINE 0.2f
/* Moving a point of a flat triangle half way to its corners' tangent planes puts it on the sphere through them. */
#define ROUNDING 0.5f

/* A point whose corners are this much border is on it; the skin may reach this far beyond it and still match. */
#define ON_BORDER 0.9f
#define OVERHANG_MM 0.3f

/* The cosine of half the angle at a spike's tip. */
#define SPIKE_SHARPNESS 0.7f

enum { VOTERS = 300 };

/* All of a spike's edges lead from its tip straight to its base; along a ridge or a crease they do not. */
static guint8 *find_spikes(const MienMesh *scan, const guint8 *border, const int *welded)
{
    const MienTopology *topology = scan->topology;
    g_autofree MienVec3 *sums = g_new0(MienVec3, topology->vertex_count);
    g_autofree MienVec3 *bases = g_new0(MienVec3, topology->vertex_count);
    g_autofree float *lengths = g_new0(float, topology->vertex_count);
    for (int t = 0; t < topology->triangle_count; t++) {
        MienVec3 cross = mien_triangle_cross(scan->points, topology->triangles[t]);
        for (int k = 0; k < 3; k++) {
            int v = welded[topology->triangles[t][k]];
            MienVec3 edge = mien_subtract(scan->points[topology->triangles[t][(k + 1) % 3]], scan->points[v]);
            sums[v] = mien_add(sums[v], edge);
            bases[v] = mien_add(bases[v], cross);
            lengths[v] += mien_length(edge);
        }
    }
    guint8 *spikes = g_new(guint8, topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++)
        spikes[v] = !border[v] && fabsf(mien_dot(sums[welded[v]], mien_normalise(bases[welded[v]]))) >
                                      SPIKE_SHARPNESS * lengths[welded[v]];
    return spikes;
}

/* Spikes are left out, and become holes. Normals are smooth across seams, also in a scan of loose triangles. */
static void index_triangles(MienTarget *target)
{
    const MienMesh *scan = target->scan;
    g_autofree int *welded = mien_weld_vertices(scan->points, scan->topology->vertex_count);
    g_autofree guint8 *spikes = find_spikes(scan, target->border, welded);
    g_autofree guint8 *sound = g_new(guint8, scan->topology->triangle_count);
    for (int t = 0; t < scan->topology->triangle_count; t++) {
        const int *corners = scan->topology->triangles[t];
        MienVec3 cross = mien_triangle_cross(scan->points, corners);
        sound[t] = !spikes[corners[0]] && !spikes[corners[1]] && !spikes[corners[2]];
        for (int k = 0; k < 3; k++) {
            if (sound[t])
                target->normals[welded[corners[k]]] = mien_add(target->normals[welded[corners[k]]], cross);
            else
                target->border[corners[k]] = TRUE;
        }
    }
    for (int v = 0; v < scan->topology->vertex_count; v++)
        target->normals[v] = mien_normalise(target->normals[welded[v]]);
    target->surface = mien_surface_new(scan->topology, scan->points, sound);
}

MienTarget *mien_target_new(const MienMesh *scan)
{
    const MienTopology *topology = scan->topology;
    MienTarget *target = g_new(MienTarget, 1);
    *target = (MienTarget){
        .scan = scan,

        .normals = g_new0(MienVec3, topology->vertex_count),
        .border = mien_border_vertices(topology, scan->points),
        .outward = 1,
        .from_scan = MIEN_TRANSFORM_IDENTITY,
        .to_scan = MIEN_TRANSFORM_IDENTITY,
    };
    index_triangles(target);
    return target;
}

void mien_target_free(MienTarget *target)
{
    if (!target)
        return;
    mien_surface_free(target->surface);
    g_free(target->normals);
    g_free(target->border);
    g_free(target);
}

void mien_target_place(MienTarget *target, const MienTransform *from_scan)
{
    target->from_scan = *from_scan;
    target->to_scan = mien_transform_invert(&target->from_scan);
}

void mien_target_orient(MienTarget *target, const MienVec3 *points, const MienVec3 *normals, int count)
{
    float vote = 0;
    for (int i = 0; i < count; i += count / VOTERS + 1) {
        MienHit hit;
        if (mien_surface_nearest(target->surface, mien_transform_point(&target->to_scan, points[i]), INFINITY, &hit))
            vote += mien_dot(hit.normal, mien_transform_direction(&target->to_scan, normals[i])) /
                    (1 + hit.distance * (float)target->from_scan.scale);
    }
    target->outward = vote < 0 ? -1 : 1;
}

gboolean mien_target_match(const MienTarget *target, MienVec3 point, MienVec3 normal, float reach, MienHit *hit)
{
    MienVec3 facing = mien_scale(mien_transform_direction(&target->to_scan, normal), target->outward);
    if (!mien_surface_nearest_facing(target->surface, mien_transform_point(&target->to_scan, point),
                                     reach * (float)target->to_scan.scale, facing, LEAST_COSINE, hit))
        return FALSE;

    const int *corners = target->scan->topology->triangles[hit->at.triangle];
    MienVec3 rounded = hit->position, smooth_normal = {0};
    float on_border = 0;
    for (int k = 0; k < 3; k++) {
        MienVec3 corner_normal = target->normals[corners[k]];
        float height = mien_dot(mien_subtract(target->scan->points[corners[k]], hit->position), corner_normal);
        rounded = mien_add_scaled(rounded, corner_normal, ROUNDING * hit->at.weights[k] * height);
        smooth_normal = mien_add_scaled(smooth_normal, corner_normal, hit->at.weights[k] * target->outward);
        on_border += hit->at.weights[k] * target->border[corners[k]];
    }
    MienVec3 gap = mien_subtract(mien_transform_point(&target->to_scan, point), hit->position);
    float beyond = mien_length(mien_cross(gap, hit->normal)) * (float)target->from_scan.scale;
    hit->position = mien_transform_point(&target->from_scan, rounded);
    hit->normal = mien_transform_direction(&target->from_scan, mien_normalise(smooth_normal));
    hit->distance = mien_distance(hit->position, point);
    return on_border < ON_BORDER || beyond < OVERHANG_MM;
}

gboolean mien_target_project(const MienTarget *target, MienVec3 point, MienVec3 normal, float reach, MienHit *hit)
{
    float units = (float)target->to_scan.scale;
    MienVec3 inwards = mien_scale(mien_transform_direction(&target->to_scan, normal), -1);
    MienVec3 origin = mien_add_scaled(mien_transform_point(&target->to_scan, point), inwards, -reach * units);
    if (!mien_surface_cast(target->surface, origin, inwards, 2 * reach * units, hit))
        return FALSE;
    hit->distance = fabsf(hit->distance / units - reach);
    return mien_dot(hit->normal, inwards) * target->outward < -LEAST_COSINE;
}
