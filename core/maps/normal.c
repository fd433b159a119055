/* Tangent-space normals, in the frame that MikkTSpace and so glTF use: the tangent is interpolated from the corners,
 * and the bitangent is normal × tangent, turned round on mirrored islands. */
#include "core/maps/baker.h"

typedef struct {
    MienVec3 *tangents; /* for each UV */
    gboolean flip_green;
} Frames;

/* The direction of rising u at each UV, weighted by the angles of the corners that share it. */
static MienVec3 *find_tangents(const MienBaker *baker)
{
    const MienTopology *topology = baker->wrap->mesh.topology;
    const MienVec3 *points = baker->wrap->mesh.points;
    MienVec3 *tangents = g_new0(MienVec3, topology->uv_count);
    for (int t = 0; t < topology->triangle_count; t++)
        for (int k = 0; k < 3 && baker->parts->skin_triangles[t]; k++) {
            const int *corners = topology->triangles[t], *uvs = topology->triangle_uvs[t];
            MienVec3 normal = baker->normals[corners[k]];
            MienVec3 a = mien_subtract(points[corners[(k + 1) % 3]], points[corners[k]]);
            MienVec3 b = mien_subtract(points[corners[(k + 2) % 3]], points[corners[k]]);
            float v = topology->uvs[uvs[k]].y, rise_a = topology->uvs[uvs[(k + 1) % 3]].y - v,
                  rise_b = topology->uvs[uvs[(k + 2) % 3]].y - v;
            MienVec3 along_u = mien_add_scaled(mien_scale(a, rise_b), b, -rise_a);
            along_u = mien_normalise(mien_add_scaled(along_u, normal, -mien_dot(along_u, normal)));
            float angle = atan2f(mien_length(mien_cross(a, b)), mien_dot(a, b));
            tangents[uvs[k]] =
                mien_add_scaled(tangents[uvs[k]], along_u, copysignf(angle, mien_triangle_uv_cross(topology, t)));
        }
    for (int uv = 0; uv < topology->uv_count; uv++)
        tangents[uv] = mien_normalise(tangents[uv]);
    return tangents;
}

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
    g_autofree MienVec3 *tangents = find_tangents(baker);
    return mien_baker_bake(baker, make_tile, &(Frames){tangents, flip_green != FALSE}, MIEN_CONTENT_DATA, progress,
                           error);
}
