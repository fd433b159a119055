// Stands in for basis.glsl where the texture does not change.

vec3 basis_offset(vec2 place)
{
    return vec3(0);
}
