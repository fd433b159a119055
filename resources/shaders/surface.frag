// Colours one part of a model. Colours are put together in sRGB, as they were painted and compressed, then lit in
// linear light. It follows lighting.glsl, and basis.glsl or no-basis.glsl.

uniform vec3 colour;
uniform sampler2D colour_texture;
uniform float least_opacity;
uniform bool textured, vertex_colours, lit;

in vec3 eye_point;
in vec3 eye_normal;
in vec2 texture_place;
in vec3 vertex_colour;
in vec4 vertex_tint;

out vec4 fragment; // sRGB, premultiplied

void main()
{
    // The bias keeps pores sharp where the skin turns away.
    vec4 texel = textured ? texture(colour_texture, texture_place, -0.5) : vec4(1, 1, 1, 0);
    vec3 surface = clamp(texel.rgb + basis_offset(texture_place), 0, 1) * colour;
    if (vertex_colours)
        surface *= vertex_colour;
    surface = vertex_tint.rgb + surface * (1 - vertex_tint.a);
    float opacity = max(texel.a, least_opacity);
    if (!lit) {
        fragment = vec4(surface, 1) * opacity;
        return;
    }

    // Scans may be inside out, so both sides are lit alike.
    vec3 normal = normalize(gl_FrontFacing ? eye_normal : -eye_normal);
    Lighting lighting = light_surface(normal, normalize(-eye_point));
    vec3 solid = to_srgb(roll_off(to_linear(surface) * lighting.diffuse + lighting.specular));
    // What is clear still has its highlights.
    fragment = vec4(mix(min(lighting.specular, 1), solid, opacity), opacity);
}
