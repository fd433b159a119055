// SPDX-License-Identifier: MIT
// What every stage shares. It follows "#version 410 core" and the part's #defines; README.md lists those.
// Points and directions are in the mesh's own coordinates, and light is linear.

const int LIGHT_COUNT = 4;
const int TONE_FILMIC = 0, TONE_SOFT = 1, TONE_NONE = 2;

layout(std140) uniform View
{
    mat4 to_picture;                    // to clip space
    mat4 to_shadow;                     // to the clip space of the first light: a box, the same size on every side
    vec4 eye;                           // xyz: the camera's place
    vec4 up;                            // xyz: towards the sky
    vec4 light_directions[LIGHT_COUNT]; // xyz: towards the light; w: its radius, in radians
    vec4 light_colours[LIGHT_COUNT];    // rgb: what white shows when it faces the light
    vec4 sky, ground;                   // rgb: the light from all around
    float millimetres;                  // in one unit of the mesh
    float focal_length;                 // the pixels that one unit covers, one unit from the camera
    float penumbra;                     // the radius of the shadow's blur, in units of the mesh
    int tone_map;
};

layout(std140) uniform Part
{
    vec4 colour; // rgb: sRGB, multiplies the texture; a: the least opacity
    vec4 bounce; // rgb: the linear colour of what shades the part, which lights it in turn
    vec2 tile_origin;    // the UV of the lower left corner of the part's UDIM tile
    float reflectance;   // seen straight on
    float roughness;     // GGX's α is its square
    float wrap;          // how far light reaches past the shadow's edge, where it is not scattered otherwise
    float textured;      // 1 or 0
    float vertex_colours; // 1 or 0
    float pores;         // how many lie across the tile
};

// The baked occlusion of the eyes and the mouth, as this frame's lids and lips have it.
layout(std140) uniform Frame
{
    mat3 head_axes;      // columns: the actor's left, up and forward
    vec4 eye_centres[2]; // xyz
    vec4 eye_weights[2];
    vec4 mouth_weights;
};

// What goes from stage to stage.
struct Point {
    vec3 position;
    vec3 normal;
    vec4 tangent;  // w: the side of the bitangent
    vec4 place;    // xy: across and down the tile; z: the share of the sky that is open; w: the same for the mouth
    vec4 reach;    // the share of each light that is not blocked
    vec4 paint;    // the colour is texture × paint.a + paint.rgb
    vec3 shade;    // multiplies the texture
};
