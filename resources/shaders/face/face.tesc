// SPDX-License-Identifier: MIT
// Cuts triangles finer along the silhouette. A side's level depends on its two ends alone, and not on their order, so
// the triangles that share it agree and no crack opens.

layout(vertices = 3) out;

const float TOLERANCE_PIXELS = 0.2, MOST_PIECES = 9;

in Stage
{
    Point point;
}
last[];

out Stage
{
    Point point;
}
next[];

out float roundings[]; // how far each corner's surroundings bulge, from 0 to 1

float rounding_at(int corner)
{
#ifdef TESSELLATE_EVERYWHERE
    return 1.0;
#else
    float facing = dot(last[corner].point.normal, normalize(eye.xyz - last[corner].point.position));
    return 1 - smoothstep(0.25, 0.55, abs(facing));
#endif
}

// A side of length l whose normals differ by the angle θ bulges by l·θ/8, and n pieces leave 1/n² of that.
float level_of(int a, int b)
{
    Point from = last[a].point, to = last[b].point;
    precise float bulge = abs(dot(to.position - from.position, to.normal - from.normal)) / 8;
    precise float pixels = focal_length * bulge / distance(eye.xyz, 0.5 * (from.position + to.position));
    return clamp(sqrt(max(rounding_at(a), rounding_at(b)) * pixels / TOLERANCE_PIXELS), 1, MOST_PIECES);
}

void main()
{
    next[gl_InvocationID].point = last[gl_InvocationID].point;
    roundings[gl_InvocationID] = rounding_at(gl_InvocationID);
    if (gl_InvocationID == 0) {
        vec3 levels = vec3(level_of(1, 2), level_of(2, 0), level_of(0, 1));
        gl_TessLevelOuter[0] = levels.x;
        gl_TessLevelOuter[1] = levels.y;
        gl_TessLevelOuter[2] = levels.z;
        gl_TessLevelInner[0] = (levels.x + levels.y + levels.z) / 3;
    }
}
