// Decodes PCA textures: what an expression adds to the base colour. core/data/basis.h gives the formula.

const int MOST_REGIONS = 8;
const int MOST_COMPONENT_IMAGES = 8;

uniform sampler2DArray components; // four to a layer
uniform sampler2DArray regions;    // four to a layer
uniform int component_images;
uniform bool grey;

// For each region and layer of components, a column of four weights for each of red, green and blue. Regions that the
// basis lacks have zeros.
layout(std140) uniform Weights
{
    mat3x4 weights[MOST_REGIONS * MOST_COMPONENT_IMAGES];
};

vec3 basis_offset(vec2 place)
{
    vec4 masks[2] = vec4[](textureLod(regions, vec3(place, 0), 0), textureLod(regions, vec3(place, 1), 0));
    vec3 offset = vec3(0);
    for (int image = 0; image < component_images; image++) {
        vec4 four = (texture(components, vec3(place, image), -0.5) * 255 - 128) / 127;
        for (int region = 0; region < MOST_REGIONS; region++)
            offset += masks[region / 4][region % 4] * (four * weights[region * MOST_COMPONENT_IMAGES + image]);
    }
    return grey ? offset.rrr : offset;
}
