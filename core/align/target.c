#include "core/align/target.h"

#include "core/geometry/adjacency.h"

/* Surfaces that face further apart than this are not the same piece of skin. */
#define LEAST_COSINE 0.2f
/* Moving a point of a flat triangle half way to its corners' tangent planes puts it on the sphere through them. */
#define ROUNDING 0.5f

/* A point whose corners are this much border is on it; the skin may reach this far beyond it and still match. */
#define ON_BORDER 0.9f
#define OVERHANG_MM 0.3f

enum { VOTERS = 300 };

MienTarget *mien_target_new(const MienMesh *scan)
{
    const MienTopology *topology = scan->topology;
    MienTarget *target = g_new(MienTarget, 1);
    *target = (MienTarget){
        .scan = scan,
        .surface = mien_surface_new(topology, scan->points, NULL),
        .normals = g_new0(MienVec3, topology->vertex_count),
        .border = mien_border_vertices(topology, scan->points),
        .outward = 1,
        .from_scan = MIEN_TRANSFORM_IDENTITY,
        .to_scan = MIEN_TRANSFORM_IDENTITY,
    };
    mien_vertex_normals(topology, scan->points, target->normals);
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
