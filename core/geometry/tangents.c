#include "core/geometry/tangents.h"

float mien_triangle_uv_cross(const MienTopology *topology, int triangle)
{
    const int *corners = topology->triangle_uvs[triangle];
    MienVec2 a = topology->uvs[corners[0]], b = topology->uvs[corners[1]], c = topology->uvs[corners[2]];
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

MienVec3 *mien_uv_tangents(const MienTopology *topology, const MienVec3 *points, const MienVec3 *normals,
                           const guint8 *chosen)
{
    MienVec3 *tangents = g_new0(MienVec3, topology->uv_count);
    for (int t = 0; t < topology->triangle_count; t++)
        for (int k = 0; k < 3 && chosen[t]; k++) {
            const int *corners = topology->triangles[t], *uvs = topology->triangle_uvs[t];
            MienVec3 normal = normals[corners[k]];
            MienVec3 a = mien_subtract(points[corners[(k + 1) % 3]], points[corners[k]]);
            MienVec3 b = mien_subtract(points[corners[(k + 2) % 3]], points[corners[k]]);
            float v = topology->uvs[uvs[k]].y, rise_a = topology->uvs[uvs[(k + 1) % 3]].y - v,
                  rise_b = topology->uvs[uvs[(k + 2) % 3]].y - v;
            MienVec3 along_u = mien_add_scaled(mien_scale(a, rise_b), b, -rise_a);
            along_u = mien_normalise(mien_add_scaled(along_u, normal, -mien_dot(along_u, normal)));
            float angle = atan2f(mien_length(mien_cross(a, b)), mien_dot(a, b));
            tangents[uvs[k]] =
                mien_add_scaled(tangents[uvs[k]], along_u, copysignf(angle, mien_triangle_uv_cross(topology, t)));
        }
    for (int uv = 0; uv < topology->uv_count; uv++)
        tangents[uv] = mien_normalise(tangents[uv]);
    return tangents;
}
