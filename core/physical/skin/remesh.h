/* Divides a sheet anew into well-shaped triangles, which are smaller where it or its border curves. */
#pragma once

#include "core/data/mesh.h"

/* About `triangle_count` triangles, with their vertices on `sheet`. */
MienMesh *mien_remesh(const MienMesh *sheet, int triangle_count);

/* The same from the sheet's own vertices. `kept` gets the old number of each. */
MienMesh *mien_remesh_coarser(const MienMesh *sheet, int triangle_count, int **kept);
