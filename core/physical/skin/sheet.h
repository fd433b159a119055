/* Sheets: meshes of welded triangles, in millimetres, as a skin's outer surface is. Making them, cutting them out of a
 * larger mesh, and measuring along them. */
#pragma once

#include "core/data/mesh.h"

/* `triangles` has three vertices each. */
MienTopology *mien_sheet_topology(int vertex_count, const int *triangles, int triangle_count);

/* A sheet of those vertices that the triangles use. `kept`, which may be NULL, gets the old number of each. */
MienMesh *mien_sheet_new(const MienVec3 *points, int point_count, const int *triangles, int triangle_count, int **kept);

/* The part of `sheet` where `field`, a number for each vertex, is positive. Triangles are cut where it crosses zero. */
MienMesh *mien_sheet_cut(const MienMesh *sheet, const float *field);

/* A third of each triangle's area goes to each of its vertices. */
float *mien_sheet_areas(const MienMesh *sheet);

/* For each vertex on a border, the next one along it, with the sheet to the left; −1 for the others. */
int *mien_sheet_borders(const MienTopology *topology);

/* Lowers each of `distances` to the least that a neighbour's and the way from there add up to. Start with zeros and
 * infinities for distances along the sheet. `owners`, which may be NULL, are handed on with them. */
void mien_sheet_spread(const MienMesh *sheet, float *distances, int *owners);

/* The distances along the sheet from one vertex. */
float *mien_sheet_distances(const MienMesh *sheet, int vertex);

int mien_sheet_nearest_vertex(const MienMesh *sheet, MienVec3 point);
