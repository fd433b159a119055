/* A flat test mesh whose answers can be worked out by hand. */
#pragma once

#include "core/data/mesh.h"

/* Large enough to be taken for a face in millimetres. */
#define TEST_SHEET_MM 240.0f

/* A square of `cells` × `cells` quads in the plane z = 0, facing +z, from the origin to TEST_SHEET_MM. Its UVs fill
 * the unit square. */
MienMesh *test_sheet_new(int cells);
