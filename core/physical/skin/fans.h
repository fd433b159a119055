/* A sheet that is being edited: each vertex knows its fan of triangles, and edges can be split, collapsed and flipped.
 * The operations keep the sheet a manifold, but leave its shape to the caller. */
#pragma once

#include "core/data/mesh.h"

typedef struct {
    GArray *points;    /* MienVec3 */
    GArray *triangles; /* int[3]; one that is gone starts with −1 */
    GPtrArray *fans;   /* for each vertex, a GArray of its triangles' numbers */
    int triangle_count;
} MienFans;

MienFans *mien_fans_new(const MienMesh *sheet);
void mien_fans_free(MienFans *fans);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFans, mien_fans_free)

/* As mien_sheet_new(). */
MienMesh *mien_fans_finish(const MienFans *fans, int **kept);

static inline MienVec3 *mien_fans_points(const MienFans *fans)
{
    return (MienVec3 *)fans->points->data;
}

static inline int *mien_fans_corners(const MienFans *fans, int triangle)
{
    return (int *)fans->triangles->data + 3 * triangle;
}

static inline int mien_fans_size(const MienFans *fans, int vertex)
{
    return (int)((GArray *)fans->fans->pdata[vertex])->len;
}

/* The other two corners, counter-clockwise, of triangle `index` of a vertex's fan. Returns that triangle. */
int mien_fans_blade(const MienFans *fans, int vertex, int index, int others[2]);

/* The third corner of the triangle that has the edge from `from` to `to`, or −1. */
int mien_fans_apex(const MienFans *fans, int from, int to);

gboolean mien_fans_on_border(const MienFans *fans, int vertex);

/* Puts a vertex in the middle of an edge. */
void mien_fans_split(MienFans *fans, int from, int to);

/* Whether `from` can be merged into its neighbour `to`; a border only ever shrinks along itself. */
gboolean mien_fans_can_collapse(const MienFans *fans, int from, int to);
void mien_fans_collapse(MienFans *fans, int from, int to);

/* Swaps the edge between two triangles for the one between their apexes, which must not be joined yet. */
void mien_fans_flip(MienFans *fans, int from, int to);
