/* Tangent-space normals, in the frames of core/geometry/tangents.h. */
#include "core/maps/baker.h"

typedef struct {
    MienVec3 *tangents; /* for each UV */
    gboolean flip_green;
} Frames;

/* Only x and y are projected: they fade to a flat normal in gaps, and z follows from them. */
static float shade(const MienBaker *baker, const MienTexel *texel, gpointer data, float *channels)
{
    const Frames *frames = data;
    const MienTopology *topology = baker->wrap->mesh.topology;
    MienVec3 tangent = {0};
    for (int k = 0; k < 3; k++)
        tangent = mien_add_scaled(tangent, frames->tangents[topology->triangle_uvs[texel->on_wrap.triangle][k]],
                                  texel->on_wrap.weights[k]);
    MienVec3 bitangent = mien_normalise(mien_cross(texel->normal, tangent));
    MienVec3 scanned =
        mien_normalise(mien_topology_blend(baker->scan->mesh.topology, baker->scan_normals, texel->on_scan));
    channels[0] = texel->side * mien_dot(scanned, mien_cross(bitangent, texel->normal));
    channels[1] = texel->side * mien_dot(scanned, bitangent);
    if ((mien_triangle_uv_cross(topology, texel->on_wrap.triangle) < 0) != frames->flip_green)
        channels[1] = -channels[1];
    return 1;
}

static MienImage *make_tile(const MienBaker *baker, const MienTexels *texels, gpointer frames)
{
    g_autoptr(MienImage) projection = mien_baker_project(baker, texels, 2, shade, frames);
    g_autoptr(MienImage) slopes = mien_baker_denoise(baker, texels, projection);
    MienImage *tile = mien_image_new(texels->size, texels->size, 4, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA);
    for (gsize i = 0; i < (gsize)texels->size * texels->size; i++) {
        const float *slope = (float *)slopes->pixels + 3 * i;
        float *pixel = (float *)tile->pixels + 4 * i;
        pixel[0] = (1 + slope[0]) / 2;
        pixel[1] = (1 + slope[1]) / 2;
        pixel[2] = (1 + sqrtf(MAX(1 - slope[0] * slope[0] - slope[1] * slope[1], 0))) / 2;
    }
    return tile;
}

MienMap *mien_bake_normal(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options,
                          gboolean flip_green, MienProgress *progress, GError **error)
{
    g_autoptr(MienBaker) baker = mien_baker_new(scan, wrap, options, error);
    if (!baker)
        return NULL;
    mien_baker_study_shape(baker);
    g_autofree MienVec3 *tangents =
        mien_uv_tangents(wrap->mesh.topology, wrap->mesh.points, baker->normals, baker->parts->skin_triangles);
    return mien_baker_bake(baker, make_tile, &(Frames){tangents, flip_green != FALSE}, MIEN_CONTENT_DATA, progress,
                           error);
}
