// SPDX-License-Identifier: MIT
// Blurs the light map along one axis with the five wider Gaussians of skin's profile at once. The narrowest is left to
// face.frag. It runs across, and then down.

uniform sampler2D light_map, stretch_map;
uniform vec2 axis; // (1, 0) or (0, 1)

out vec4 blurred;

const int GAUSSIANS = 5, TAPS = 7;
const float VARIANCES[GAUSSIANS] = float[](0.0484, 0.187, 0.567, 1.99, 7.41); // mm²
const vec3 SHARES[GAUSSIANS] = vec3[](vec3(0.100, 0.336, 0.344), vec3(0.118, 0.198, 0), vec3(0.113, 0.007, 0.007),
                                      vec3(0.358, 0.004, 0), vec3(0.078, 0, 0));

// In millimetres: close together where the profile is steep.
float distance_of(float tap)
{
    return 0.3 * tap + 0.11 * tap * abs(tap);
}

// The profile at a tap, times the width that the tap stands for. The compiler works it out.
vec3 weight_of(int tap)
{
    float away = distance_of(tap);
    vec3 sum = vec3(0);
    for (int i = 0; i < GAUSSIANS; i++)
        sum += SHARES[i] * exp(-away * away / (2 * VARIANCES[i])) * inversesqrt(VARIANCES[i]);
    return sum * (distance_of(tap + 0.5) - distance_of(tap - 0.5));
}

void main()
{
    vec2 texel = 1.0 / textureSize(light_map, 0), place = gl_FragCoord.xy * texel;
    float stretch = dot(texelFetch(stretch_map, ivec2(gl_FragCoord.xy), 0).xy, axis);
    vec2 millimetre = axis * texel / max(stretch, 0.05);
    vec3 light = vec3(0), covered = vec3(1e-6), whole = vec3(0);
    for (int tap = -TAPS + 1; tap < TAPS; tap++) {
        vec4 there = textureLod(light_map, place + distance_of(tap) * millimetre, 0);
        vec3 weight = weight_of(tap);
        light += weight * there.rgb;
        covered += weight * there.a;
        whole += weight;
    }
    // Taps beyond a seam count for nothing, so no darkness creeps in from there.
    blurred = stretch > 0 ? vec4(light / covered, 1) * covered.b / whole.b : vec4(0);
}
