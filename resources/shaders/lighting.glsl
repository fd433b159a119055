// Studio lighting in linear light. The lights and each finish's gloss come from core/render/finish.c.

const int LIGHT_COUNT = 3;

// How far light wraps past the shadow's edge in skin, as a cosine. Red travels furthest under the surface.
const vec3 SKIN_WRAP = vec3(0.28, 0.19, 0.16);

uniform vec3 light_directions[LIGHT_COUNT];
uniform vec3 light_colours[LIGHT_COUNT];
uniform vec3 sky, ground;
uniform vec3 gloss; // specular strength, sharpness, scatter

struct Lighting {
    vec3 diffuse, specular;
};

Lighting light_surface(vec3 normal, vec3 to_eye)
{
    Lighting result = Lighting(mix(ground, sky, normal.y * 0.5 + 0.5), vec3(0));
    vec3 wrap = SKIN_WRAP * gloss.z;
    for (int i = 0; i < LIGHT_COUNT; i++) {
        float facing = dot(normal, light_directions[i]);
        vec3 wrapped = max(facing + wrap, 0) / (1 + wrap);
        result.diffuse += light_colours[i] * wrapped * mix(vec3(1), wrapped, wrap);
        float mirrored = max(dot(normal, normalize(light_directions[i] + to_eye)), 1e-4);
        result.specular += light_colours[i] * (gloss.x * max(facing, 0) * pow(mirrored, gloss.y));
    }
    return result;
}

// Leaves all but the brightest light as it is, and eases that towards 1 so that it does not clip.
vec3 roll_off(vec3 light)
{
    const float KNEE = 0.75;
    vec3 over = max(light - KNEE, 0);
    return min(light, KNEE) + (1 - KNEE) * over / (over + 1 - KNEE);
}

vec3 to_linear(vec3 encoded)
{
    return pow(encoded, vec3(2.2));
}

vec3 to_srgb(vec3 light)
{
    return pow(light, vec3(1 / 2.2));
}
