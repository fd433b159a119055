// SPDX-License-Identifier: MIT
// The diffuse light on the skin, laid out in its UVs to be blurred there. It follows basis.glsl and lighting.glsl.

in Stage
{
    Point point;
}
last;

layout(location = 0) out vec4 light;   // premultiplied by how far it holds
layout(location = 1) out vec2 stretch; // the millimetres in a texel, across and down

void main()
{
    Surface surface = surface_at(last.point, 1);
    stretch = millimetres * vec2(length(dFdx(last.point.position)), length(dFdy(last.point.position)));
    // Texels that are wider than the whole blur would show as blocks.
    float holds = 1 - smoothstep(3, 6, max(stretch.x, stretch.y));
    light = holds * vec4(diffuse_light(surface, surface.detail), 1);
}
