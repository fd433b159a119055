/* Everything about a mesh but where its vertices are: polygons, UVs and materials, in the order of their file. A
 * template and all that is wrapped from it share one topology. */
#pragma once

#include "core/base/vector.h"
#include "core/data/value.h"

typedef struct {
    MienValue value;
    int vertex_count, face_count, corner_count, uv_count, material_count;
    int *face_starts;           /* face f has the corners face_starts[f] up to face_starts[f + 1]; at least 3 */
    int *corner_vertices;       /* counter-clockwise, seen from outside */
    int *corner_uvs;            /* indices into uvs; NULL for a mesh without UVs */
    MienVec2 *uvs;              /* v points up; UDIM tile 1001 is the unit square */
    guint16 *face_materials;    /* NULL for a mesh without materials */
    GStrv material_names;       /* material_count of them */
    MienVec3 *material_colours; /* diffuse, in sRGB */

    /* Derived by mien_topology_finish(): each polygon fanned from its first corner, in face order. Face f's first
     * triangle is face_starts[f] − 2f. */
    int triangle_count;
    int (*triangles)[3];    /* vertices */
    int (*triangle_uvs)[3]; /* NULL for a mesh without UVs */
} MienTopology;

MIEN_DECLARE_VALUE(MienTopology, topology)

/* Call it once the fields are filled in with g_malloc'd arrays and sound indices. */
void mien_topology_finish(MienTopology *topology);

int mien_topology_triangle_face(const MienTopology *topology, int triangle);

/* 0 for a mesh without materials. */
int mien_topology_triangle_material(const MienTopology *topology, int triangle);

/* A point on a mesh that stays with the skin as the mesh moves. */
typedef struct {
    int triangle;
    float weights[3]; /* of the triangle's vertices; they sum to 1 */
} MienSurfacePoint;

/* A per-vertex quantity (positions, normals, a shape's offsets) at a surface point. */
static inline MienVec3 mien_topology_blend(const MienTopology *topology, const MienVec3 *values, MienSurfacePoint at)
{
    const int *vertices = topology->triangles[at.triangle];
    MienVec3 sum = mien_scale(values[vertices[0]], at.weights[0]);
    sum = mien_add_scaled(sum, values[vertices[1]], at.weights[1]);
    return mien_add_scaled(sum, values[vertices[2]], at.weights[2]);
}
