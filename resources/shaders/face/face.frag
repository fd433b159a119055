// SPDX-License-Identifier: MIT
// Colours a part. Colours are put together in sRGB, as they were painted and compressed, and then lit in linear light.
// It follows basis.glsl and lighting.glsl.

// The narrowest of skin's six Gaussians: the share of red, green and blue that leaves where it came in.
const vec3 DETAIL_SHARE = vec3(0.233, 0.455, 0.649);

uniform sampler2D diffuse_texture;
uniform sampler2D light_map; // blurred, and premultiplied by how far it holds

in Stage
{
    Point point;
}
last;

out vec4 fragment; // sRGB, premultiplied

// A toe and a long shoulder, which leave middle grey about where it is.
vec3 film(vec3 light)
{
    vec3 raised = pow(light, vec3(1.3));
    return 1.08 * raised / (raised + 0.52);
}

// Leaves all but the brightest light as it is, and eases that towards 1.
vec3 roll_off(vec3 light)
{
    const float KNEE = 0.75;
    vec3 over = max(light - KNEE, 0);
    return min(light, KNEE) + (1 - KNEE) * over / (over + 1 - KNEE);
}

vec3 map_tones(vec3 light)
{
    if (tone_map == TONE_FILMIC) {
        // On each channel alone the curve bleaches skin, and on the brightest alone it leaves no white highlight.
        float peak = max(max(light.r, light.g), max(light.b, 1e-5));
        vec4 curved = vec4(film(light), film(vec3(peak)).r);
        light = mix(light * curved.a / peak, curved.rgb, clamp(0.3 + 0.3 * peak, 0, 1));
    } else if (tone_map == TONE_SOFT) {
        light = roll_off(light);
    }
    return clamp(light, 0, 1);
}

vec3 scattered_light(Surface surface)
{
    vec3 sharp = diffuse_light(surface, surface.detail);
#ifdef SCATTERING
    // Under the wider Gaussians the normal map's slopes cancel out.
    surface.crease = sqrt(surface.crease);
    vec3 spread = diffuse_light(surface, surface.geometry);
#ifdef LIGHT_MAP
    vec4 blurred = textureLod(light_map, last.point.place.xy, 0);
    spread = blurred.rgb + (1 - blurred.a) * spread;
#endif
    return mix(spread, sharp, DETAIL_SHARE);
#else
    return sharp;
#endif
}

// Brows and hair lie over the skin, and hide its sheen. They are told by being much darker than the texture's mean, so
// that skin of any tone keeps it.
float bareness(vec3 albedo)
{
    float mean = textureLod(diffuse_texture, vec2(0.5), 16).r;
    return pores * textured > 0 ? mix(0.25, 1, smoothstep(0.5, 0.9, albedo.r / max(mean, 0.01))) : 1;
}

void main()
{
    vec2 place = last.point.place.xy;
    vec4 texel = mix(vec4(1, 1, 1, 0), texture(diffuse_texture, place, MIPMAP_BIAS), textured);
    vec3 albedo = clamp(texel.rgb + diffuse_offset(place), 0, 1) * colour.rgb * last.point.shade;
    albedo = albedo * last.point.paint.a + last.point.paint.rgb;
    float opacity = max(texel.a, colour.a);
#if defined(SHOW_NORMAL_MAP)
    fragment = vec4(normal_sample(place), 1);
#elif defined(SHOW_OCCLUSION_MAP)
    fragment = vec4(vec3(occlusion_sample(place)), 1);
#elif defined(UNLIT)
    fragment = vec4(albedo, 1) * opacity;
#else
    // Scans may be inside out, so both sides are lit alike.
    Surface surface = surface_at(last.point, gl_FrontFacing ? 1 : -1);
#ifdef PORES
    vec3 finest = porous_normal(last.point, surface.detail);
#else
    vec3 finest = surface.detail;
#endif
#ifdef SPECULAR
    vec3 shine = bareness(albedo) * specular_light(surface, finest, normalize(eye.xyz - last.point.position));
#else
    vec3 shine = vec3(0);
#endif
    vec3 solid = pow(map_tones(pow(albedo, vec3(2.2)) * scattered_light(surface) + shine), vec3(1 / 2.2));
    // What is clear still has its highlights.
    fragment = vec4(mix(min(shine, 1), solid, opacity), opacity);
#endif
}
