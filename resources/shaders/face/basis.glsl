// SPDX-License-Identifier: MIT
// Decodes PCA textures: what an expression adds to a base map.
//
//     offset[c] = Σ region r: mask r · Σ component k: weight[r][k][c] · (255 · component k − 128) / 127
//
// Components and masks go four to a layer, and span the face rectangle: left, top, width and height in the tile. Each
// weight is a column of four for each of red, green and blue, and they go region after region.

// Sharper than the driver would choose: it keeps pores where the skin turns away.
const float MIPMAP_BIAS = -0.5;

// Where a place of the tile is in the face rectangle, and the eight masks there: zeros outside it.
struct Masks {
    vec2 at;
    mat2x4 values;
};

Masks masks_at(sampler2DArray regions, vec4 face, vec2 place)
{
    vec2 at = (place - face.xy) / face.zw;
    float inside = float(at == clamp(at, 0, 1));
    return Masks(at, inside * mat2x4(textureLod(regions, vec3(at, 0), 0), textureLod(regions, vec3(at, 1), 0)));
}

float mask_of(Masks masks, int region)
{
    return masks.values[region / 4][region % 4];
}

vec4 four_components(sampler2DArray components, Masks masks, int image)
{
    return (texture(components, vec3(masks.at, image), MIPMAP_BIAS) * 255 - 128) / 127;
}

// A uniform block cannot be handed to a function, so each map has a loop of its own.

#ifdef DIFFUSE_IMAGES
uniform sampler2DArray diffuse_components, diffuse_regions;

layout(std140) uniform DiffuseBasis
{
    vec4 diffuse_face;
    mat3x4 diffuse_weights[DIFFUSE_REGIONS * DIFFUSE_IMAGES];
};

vec3 diffuse_offset(vec2 place)
{
    Masks masks = masks_at(diffuse_regions, diffuse_face, place);
    vec3 offset = vec3(0);
    for (int image = 0; image < DIFFUSE_IMAGES; image++) {
        vec4 four = four_components(diffuse_components, masks, image);
        for (int region = 0; region < DIFFUSE_REGIONS; region++)
            offset += mask_of(masks, region) * (four * diffuse_weights[region * DIFFUSE_IMAGES + image]);
    }
    return offset;
}
#else
#define diffuse_offset(place) vec3(0)
#endif

#ifdef NORMAL_IMAGES
uniform sampler2DArray normal_components, normal_regions;

layout(std140) uniform NormalBasis
{
    vec4 normal_face;
    mat3x4 normal_weights[NORMAL_REGIONS * NORMAL_IMAGES];
};

vec3 normal_offset(vec2 place)
{
    Masks masks = masks_at(normal_regions, normal_face, place);
    vec3 offset = vec3(0);
    for (int image = 0; image < NORMAL_IMAGES; image++) {
        vec4 four = four_components(normal_components, masks, image);
        for (int region = 0; region < NORMAL_REGIONS; region++)
            offset += mask_of(masks, region) * (four * normal_weights[region * NORMAL_IMAGES + image]);
    }
    return offset;
}
#else
#define normal_offset(place) vec3(0)
#endif

#ifdef OCCLUSION_IMAGES
uniform sampler2DArray occlusion_components, occlusion_regions;

layout(std140) uniform OcclusionBasis
{
    vec4 occlusion_face;
    mat3x4 occlusion_weights[OCCLUSION_REGIONS * OCCLUSION_IMAGES];
};

vec3 occlusion_offset(vec2 place)
{
    Masks masks = masks_at(occlusion_regions, occlusion_face, place);
    vec3 offset = vec3(0);
    for (int image = 0; image < OCCLUSION_IMAGES; image++) {
        vec4 four = four_components(occlusion_components, masks, image);
        for (int region = 0; region < OCCLUSION_REGIONS; region++)
            offset += mask_of(masks, region) * (four * occlusion_weights[region * OCCLUSION_IMAGES + image]);
    }
    return offset;
}
#else
#define occlusion_offset(place) vec3(0)
#endif
