// SPDX-License-Identifier: MIT
// Phong tessellation: a new point moves towards the blend of its projections onto the corners' tangent planes.

layout(triangles, fractional_odd_spacing, ccw) in;

// A half puts the middle of a side on the circle through its ends.
const float BULGE = 0.5;

in Stage
{
    Point point;
}
last[];

in float roundings[];

out Stage
{
    Point point;
}
next;

#define CORNER(i, member) gl_TessCoord[i] * last[i].point.member
#define BLEND(member) (CORNER(0, member) + CORNER(1, member) + CORNER(2, member))

vec3 way_to_plane(int corner, vec3 from)
{
    Point at = last[corner].point;
    return gl_TessCoord[corner] * dot(at.position - from, at.normal) * at.normal;
}

void main()
{
    // On a side one term is zero, and the sum of the other two is the same in either order.
    precise vec3 level = BLEND(position);
    precise float rounding = gl_TessCoord.x * roundings[0] + gl_TessCoord.y * roundings[1] + gl_TessCoord.z * roundings[2];
    precise vec3 rounded = level + BULGE * rounding * (way_to_plane(0, level) + way_to_plane(1, level) + way_to_plane(2, level));
    // The shadow map is of the flat triangles, so the point is lit where it lies on them.
    next.point = Point(level, BLEND(normal), BLEND(tangent), BLEND(place), BLEND(reach), BLEND(paint), BLEND(shade));
    gl_Position = to_picture * vec4(rounded, 1);
}
