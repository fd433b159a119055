// SPDX-License-Identifier: MIT
// Places a vertex, and finds what reaches it of each light. The points and normals arrive posed.

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 own_colour;
layout(location = 4) in vec4 tint;
layout(location = 5) in vec4 tangent;
layout(location = 6) in mat3 harmonics; // the nine coefficients of what is blocked, in order
layout(location = 9) in vec4 mouth;     // the mean and three components

out Stage
{
    Point point;
}
next;

// The sum of the real spherical harmonics at a direction. `bands` scales the first and the second.
float blocked(vec3 d, vec2 bands)
{
    float first = 0.488603 * dot(vec3(harmonics[0].yz, harmonics[1].x), d.yzx);
    float second = 1.092548 * (harmonics[1].y * d.x * d.y + harmonics[1].z * d.y * d.z + harmonics[2].y * d.x * d.z) +
                   0.315392 * harmonics[2].x * (3 * d.z * d.z - 1) + 0.546274 * harmonics[2].z * (d.x * d.x - d.y * d.y);
    return 0.282095 * harmonics[0].x + bands.x * first + bands.y * second;
}

void main()
{
    Point point = Point(position, normal, tangent, vec4(uv.x - tile_origin.x, 1 - uv.y + tile_origin.y, 1, 1), vec4(1),
                        vec4(0, 0, 0, 1), mix(vec3(1), own_colour, vertex_colours));
#ifdef TINT
    point.paint = vec4(tint.rgb * tint.a, 1 - tint.a);
#endif
#ifdef HARMONICS
    // Nine coefficients blur an edge over a right angle. The curve gives back some of its contrast.
    for (int i = 0; i < LIGHT_COUNT; i++)
        point.reach[i] = 1 - smoothstep(0.05, 0.85, blocked(light_directions[i].xyz, vec2(1)));
    // Weighting by the cosine scales the bands by 2/3 and 1/4.
    point.place.z = clamp(1 - blocked(normal, vec2(2.0 / 3, 0.25)), 0, 1);
#endif
#ifdef MOUTH_OCCLUSION
    point.place.w = clamp(dot(mouth, mouth_weights), 0, 1);
#endif
    next.point = point;
#if defined(SHADOW_PASS)
    gl_Position = to_shadow * vec4(position, 1);
#elif defined(LIGHT_MAP_PASS)
    gl_Position = vec4(2 * point.place.xy - 1, 0, 1);
#else
    gl_Position = to_picture * vec4(position, 1);
#endif
}
