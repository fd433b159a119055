/* The frames of normal maps, as MikkTSpace and so glTF have them: the tangent is interpolated from the corners, and the
 * bitangent is normal × tangent, turned round on mirrored islands. Baking and drawing must agree on them. */
#pragma once

#include "core/data/topology.h"

/* Twice a triangle's area in its UVs; negative on a mirrored island. */
float mien_triangle_uv_cross(const MienTopology *topology, int triangle);

/* The unit direction of rising u at each UV, weighted by the angles of the corners that share it. `normals` are the
 * vertices', and `chosen` has a flag for each triangle that counts. */
MienVec3 *mien_uv_tangents(const MienTopology *topology, const MienVec3 *points, const MienVec3 *normals,
                           const guint8 *chosen);
