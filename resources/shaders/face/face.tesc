// SPDX-License-Identifier: MIT
// Cuts triangles finer along the silhouette. A side's level depends on its two ends alone, and not on their order, so
// the triangles that share it agree and no crack opens.

layout(vertices = 3) out;

const float PIXELS_IN_A_PIECE = 4, MOST_PIECES = 7;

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

float level_of(int a, int b)
{
    vec3 from = last[a].point.position, to = last[b].point.position;
    precise float pixels = focal_length * distance(from, to) / distance(eye.xyz, 0.5 * (from + to));
    precise float level = 1 + max(rounding_at(a), rounding_at(b)) * clamp(pixels / PIXELS_IN_A_PIECE - 1, 0, MOST_PIECES - 1);
    return level;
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
