// Carries a model's vertices into the eye's space and onto the picture.

uniform mat4x3 to_eye;
uniform vec4 lens;        // x and y scale, then depth's scale and offset
uniform vec2 tile_origin; // the UV of the lower left corner of the part's UDIM tile

layout(location = 0) in vec3 point;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 own_colour;
layout(location = 4) in vec4 tint;

out vec3 eye_point;
out vec3 eye_normal;
out vec2 texture_place; // across and down the tile
out vec3 vertex_colour;
out vec4 vertex_tint; // premultiplied

void main()
{
    eye_point = to_eye * vec4(point, 1);
    eye_normal = mat3(to_eye) * normal;
    texture_place = vec2(uv.x - tile_origin.x, 1 - uv.y + tile_origin.y);
    vertex_colour = own_colour;
    vertex_tint = vec4(tint.rgb * tint.a, tint.a);
    gl_Position = vec4(lens.xy * eye_point.xy, lens.z * eye_point.z + lens.w, -eye_point.z);
}
