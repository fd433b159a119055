// SPDX-License-Identifier: MIT
// The light that reaches a point, and what the point gives back. It follows basis.glsl.

const float PI = 3.14159265;

uniform sampler2D normal_texture, occlusion_texture;
uniform sampler2D eye_texture; // both eyes side by side, in longitude and latitude: the mean and three components
uniform sampler2DShadow shadow_map;

struct Surface {
    vec3 geometry, detail; // the mesh's normal, and the normal map's
    float open;            // the share of the sky that it sees
    float crease;          // the share that wrinkles leave of that
    float inside;          // the share of all light that lids or lips let in
    vec4 reach;            // the share of each light that reaches it
};

vec3 normal_sample(vec2 place)
{
    return clamp(texture(normal_texture, place, MIPMAP_BIAS).rgb + normal_offset(place), 0, 1);
}

#ifdef OCCLUSION_CHANNEL
float occlusion_sample(vec2 place)
{
    return clamp(texture(occlusion_texture, place, MIPMAP_BIAS)[OCCLUSION_CHANNEL] + occlusion_offset(place).r, 0, 1);
}
#endif

// From the tangent's space. The tangent is the neutral's, and is only squared with the posed normal.
vec3 tilted(vec3 normal, vec4 tangent, vec3 by)
{
    vec3 bitangent = cross(normal, tangent.xyz);
    bitangent *= inversesqrt(max(dot(bitangent, bitangent), 1e-8));
    return normalize(by.x * cross(bitangent, normal) + by.y * sign(tangent.w) * bitangent + max(by.z, 0.1) * normal);
}

// Value noise from 0 to 1 as z, and its slopes.
vec3 noise(vec2 at)
{
    uvec2 cell = uvec2(ivec2(floor(at)));
    uvec4 seeds = (cell.x + uvec4(0, 1, 0, 1)) * 0x9e3779b9u ^ (cell.y + uvec4(0, 0, 1, 1)) * 0x85ebca6bu;
    vec4 corners = vec4((seeds ^ seeds >> 15) * 0x2c1b3c6du >> 8) / 16777216.0;
    vec2 within = fract(at), eased = within * within * (3 - 2 * within);
    vec2 rows = mix(corners.xz, corners.yw, eased.x), steps = corners.yw - corners.xz;
    return vec3(6 * within * (1 - within) * vec2(mix(steps.x, steps.y, eased.y), rows.y - rows.x), mix(rows.x, rows.y, eased.y));
}

// Skin is rough on a finer scale than scans hold. Each grain fades before it is small enough to flicker.
vec3 porous_normal(Point point, vec3 normal)
{
    vec2 at = mat2(0.8, 0.6, -0.6, 0.8) * point.place.xy * pores;
    float cells_in_a_pixel = max(length(dFdx(at)), length(dFdy(at)));
    vec2 slope = 0.13 * noise(at).xy * (1 - smoothstep(0.5, 1.1, cells_in_a_pixel)) +
                 0.06 * noise(0.43 * at.yx).yx * (1 - smoothstep(1.1, 2.4, cells_in_a_pixel));
    // Seen from the side, the grains hide one another.
    float seen = abs(dot(normal, normalize(eye.xyz - point.position)));
    return tilted(normal, point.tangent, vec3(slope * seen, 1));
}

#ifdef SHADOW_TAPS
// The taps lie in a spiral on the surface's own plane, so that a wide blur does not shade the surface itself.
float shadow_at(vec3 position, vec3 normal)
{
    vec3 tilt = mat3(to_shadow) * normal;
    float scale = 0.5 * length(tilt);
    vec3 at = 0.5 * (to_shadow * vec4(position + normal * (0.25 * penumbra + 0.4 / millimetres), 1)).xyz + 0.5;
    vec2 slope = tilt.xy / max(abs(tilt.z), 0.6 * scale);
    float lit = 0;
    for (int i = 0; i < SHADOW_TAPS; i++) {
        float turn = 2.399963 * i;
        vec2 aside = penumbra * scale * sqrt((i + 0.5) / SHADOW_TAPS) * vec2(cos(turn), sin(turn));
        lit += textureLod(shadow_map, at + vec3(aside, dot(aside, slope)), 0);
    }
    return smoothstep(0, 1, lit / SHADOW_TAPS);
}
#endif

// It is looked up in the head's axes, so it stays with the lids while the eyeball turns.
float eye_occlusion(vec3 position)
{
    bool second = distance(position, eye_centres[1].xyz) < distance(position, eye_centres[0].xyz);
    vec3 way = normalize(position - (second ? eye_centres[1] : eye_centres[0]).xyz) * head_axes;
    vec2 at = vec2(atan(way.x, max(way.z, 1e-4)), -asin(clamp(way.y, -1, 1))) / PI + 0.5;
    vec4 four = textureLod(eye_texture, vec2((at.x + float(second)) / 2, at.y), 0);
    return clamp(dot(four, second ? eye_weights[1] : eye_weights[0]), 0, 1);
}

// `side` is −1 where the back of a triangle shows.
Surface surface_at(Point point, float side)
{
    vec3 normal = normalize(point.normal);
    Surface surface = Surface(side * normal, side * normal, point.place.z, 1, point.place.w, point.reach);
#ifdef NORMAL_MAP
    surface.detail = side * tilted(normal, point.tangent, 2 * normal_sample(point.place.xy) - 1);
#endif
#ifdef OCCLUSION_CHANNEL
    float mapped = occlusion_sample(point.place.xy);
    surface.crease = min(mapped / max(surface.open, 0.05), 1);
    surface.open = mapped;
#endif
#ifdef SHADOW_TAPS
    surface.reach.x = shadow_at(point.position, surface.geometry);
#endif
#ifdef EYE_OCCLUSION
    surface.inside = eye_occlusion(point.position);
#endif
    return surface;
}

// What is blocked is not black: it sends back its own colour, again and again.
vec3 with_bounces(float open)
{
    return open / (1 - bounce.rgb * (1 - open));
}

vec3 ambient_light(vec3 direction)
{
    return mix(ground.rgb, sky.rgb, 0.5 + 0.5 * dot(direction, up.xyz));
}

vec3 diffuse_light(Surface surface, vec3 normal)
{
    // Red travels furthest under a surface.
    vec3 past = wrap * vec3(0.28, 0.19, 0.16), sum = vec3(0);
    for (int i = 0; i < LIGHT_COUNT; i++) {
        vec3 facing = max(dot(normal, light_directions[i].xyz) + past, 0) / (1 + past);
        sum += light_colours[i].rgb * surface.reach[i] * facing * mix(vec3(1), facing, past);
    }
    return sum * with_bounces(surface.crease * surface.inside) +
           ambient_light(normal) * with_bounces(min(surface.open, surface.inside));
}

// π times GGX's distribution.
float facets(float cosine, float alpha)
{
    float root = alpha / (cosine * cosine * (alpha * alpha - 1) + 1);
    return root * root;
}

#ifdef WET
// A wet eye mirrors each light as a disc with a soft rim. It is kept large enough to cover a pixel, and small enough to
// sparkle.
float highlight(int light, vec3 normal, vec3 to_eye, vec3 halfway)
{
    float radius = clamp(light_directions[light].w, 0.07, 0.15);
    float away = distance(reflect(-to_eye, normal), light_directions[light].xyz) / radius;
    return (1 - smoothstep(0.6, 1.4, away)) / (radius * radius);
}
#else
// GGX in two lobes, with Smith's masking. A light's size widens them.
float highlight(int light, vec3 normal, vec3 to_eye, vec3 halfway)
{
    float lit = max(dot(normal, light_directions[light].xyz), 0), seen = clamp(dot(normal, to_eye), 0.02, 1);
    float cosine = clamp(dot(normal, halfway), 0, 1), alpha = roughness * roughness;
    float widened = 0.3 * light_directions[light].w;
    float lobes = mix(facets(cosine, alpha + widened), facets(cosine, 0.45 * alpha + widened), 0.2);
    return lobes * lit * 0.5 / mix(2 * lit * seen, lit + seen, min(alpha + widened, 1));
}
#endif

// With Schlick's Fresnel.
vec3 specular_light(Surface surface, vec3 normal, vec3 to_eye)
{
    vec3 sum = vec3(0);
    for (int i = 0; i < LIGHT_COUNT; i++) {
        vec3 halfway = normalize(light_directions[i].xyz + to_eye + 1e-6);
        float away = 1 - dot(to_eye, halfway), squared = away * away;
        float fresnel = mix(reflectance, min(15 * reflectance, 1), squared * squared * away);
        sum += light_colours[i].rgb * (surface.reach[i] * fresnel * highlight(i, normal, to_eye, halfway));
    }
    float seen = clamp(dot(normal, to_eye), 0, 1);
    float grazing = (1 - seen) * (1 - seen);
    sum += ambient_light(reflect(-to_eye, normal)) * reflectance * (1 + 12 * (1 - roughness) * grazing * grazing);
    // A cornea that pokes through its lid must not glint there.
    return sum * surface.open * surface.crease * max(1.15 * surface.inside - 0.15, 0);
}
