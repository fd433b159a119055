/* The UsdSkel parts of a .usda file: /head/skeleton with its take, and what binds /head/face to it. */
#pragma once

#include "core/io/rig/skeleton.h"
#include "core/io/usd/syntax.h"

#define MIEN_USD_SKELETON "/head/skeleton"
#define MIEN_USD_MESH "/head/face"

void mien_usd_write_skeleton(MienUsda *usda, const MienMesh *mesh, const MienSkeleton *skeleton);

/* Inside the mesh's prim: its skin weights, shapes and rig logic. `names` are those of the mesh's children so far. */
void mien_usd_write_binding(MienUsda *usda, const MienMesh *mesh, const MienSkeleton *skeleton, const MienVec3 *normals,
                            GPtrArray *names);
