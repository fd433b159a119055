/* Which vertices of a mesh touch: neighbours, borders and connected parts. */
#pragma once

#include "core/data/topology.h"

/* For each vertex, the lowest vertex at exactly its place. Files split vertices along UV seams; this joins them. */
int *mien_weld_vertices(const MienVec3 *points, int count);

/* The same among open edges only, so that what merely touches stays apart. */
int *mien_weld_seams(const MienTopology *topology, const MienVec3 *points);

/* Vertex v's neighbours along polygon edges are neighbours[starts[v]] up to neighbours[starts[v + 1]], rising. */
typedef struct {
    int vertex_count;
    int *starts;
    int *neighbours;
} MienAdjacency;

MienAdjacency *mien_adjacency_new(const MienTopology *topology);
void mien_adjacency_free(MienAdjacency *adjacency);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienAdjacency, mien_adjacency_free)

/* A flag for each vertex: whether it lies on the rim of a hole or on the mesh's outer edge. A seam is no border. */
guint8 *mien_border_vertices(const MienTopology *topology, const MienVec3 *points);

/* The pieces of a mesh, joined across seams: the skin, each eyeball, each tooth. */
typedef struct {
    int count;
    int skin;               /* the part of the largest area */
    int *of_vertex;         /* parts are numbered in the order of their first vertices */
    guint8 *skin_triangles; /* a flag for each triangle */
} MienParts;

MienParts *mien_parts_new(const MienTopology *topology, const MienVec3 *points);
void mien_parts_free(MienParts *parts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienParts, mien_parts_free)

/* A triangle's normal, as long as twice its area. */
static inline MienVec3 mien_triangle_cross(const MienVec3 *points, const int *corners)
{
    MienVec3 first = points[corners[0]];
    return mien_cross(mien_subtract(points[corners[1]], first), mien_subtract(points[corners[2]], first));
}
