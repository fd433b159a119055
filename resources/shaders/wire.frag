// The edges of polygons.

uniform float opacity;

out vec4 fragment; // sRGB, premultiplied

void main()
{
    fragment = vec4(0.03, 0.05, 0.09, 1) * opacity;
}
