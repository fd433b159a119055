#include "core/geometry/skinning.h"

#include "core/geometry/adjacency.h"
#include "core/geometry/paths.h"
#include "core/geometry/surface.h"

/* The one beyond those that a vertex follows tells how fast their shares fall. */
#define NEAR_COUNT (MIEN_MOST_INFLUENCES + 1)

/* So that no distance is 0. */
#define MARKER_RADIUS_MM 0.1f

static MienInfluences share_out(const MienNearPlace *near, float radius, float reach)
{
    MienInfluences influences = {0};
    float sum = 0, beyond = 1 / hypotf(near[MIEN_MOST_INFLUENCES].distance, radius);
    for (int i = 0; i < MIEN_MOST_INFLUENCES && near[i].place >= 0; i++) {
        /* The tiny term settles a vertex that is equally far from all five. */
        float closeness = radius * (1 / hypotf(near[i].distance, radius) - beyond) + 1e-9f;
        influences.joints[i] = near[i].place;
        sum += influences.shares[i] = closeness * closeness;
    }
    float hold = isinf(reach) ? 1 : mien_smoothstep(reach, reach / 3, near[0].distance);
    for (int i = 0; i < MIEN_MOST_INFLUENCES && sum > 0; i++) {
        influences.shares[i] *= hold / sum;
        influences.joints[i] *= influences.shares[i] > 0;
    }
    return influences;
}

MienJoints *mien_skin_to_patches(const MienMesh *mesh, const MienLocators *markers, float radius, float reach)
{
    const MienTopology *topology = mesh->topology;
    MienJoints *joints = mien_joints_new(markers->count, markers->names, topology->vertex_count);
    memcpy(joints->pivots, markers->points, markers->count * sizeof *joints->pivots);

    g_autoptr(MienParts) parts = mien_parts_new(topology, mesh->points);
    g_autoptr(MienSurface) skin = mien_surface_new(topology, mesh->points, parts->skin_triangles);
    g_autofree MienSurfacePoint *places = g_new(MienSurfacePoint, markers->count);
    for (int marker = 0; marker < markers->count; marker++) {
        MienHit hit;
        if (!mien_surface_nearest(skin, markers->points[marker], INFINITY, &hit))
            return joints;
        places[marker] = hit.at;
    }
    g_autofree MienNearPlace *near = mien_paths_nearest(mesh, places, markers->count, NEAR_COUNT, reach);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        joints->influences[vertex] = share_out(near + (gsize)vertex * NEAR_COUNT, radius, reach);
    return joints;
}

MienJoints *mien_skin_to_markers(const MienMesh *mesh, const MienLocators *markers, float reach)
{
    return mien_skin_to_patches(mesh, markers, MARKER_RADIUS_MM / mien_mesh_millimetres(mesh), reach);
}
