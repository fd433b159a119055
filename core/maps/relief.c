/* Displacement and curvature. */
#include "core/maps/relief.h"

/* The share of the way to the vertices' tangent planes that puts an edge's middle on the arc through its ends. */
#define ROUNDING 0.5f

/* Tighter than a radius of half a millimetre, it is the scanner's noise. */
#define LARGEST_CURVATURE 2.0f

static float shade_displacement(const MienBaker *baker, const MienTexel *texel, gpointer data, float *channels)
{
    const MienMesh *mesh = &baker->wrap->mesh;
    float bulge = 0;
    for (int k = 0; k < 3; k++) {
        int v = mesh->topology->triangles[texel->on_wrap.triangle][k];
        bulge +=
            texel->on_wrap.weights[k] * mien_dot(mien_subtract(mesh->points[v], texel->position), baker->normals[v]);
    }
    channels[0] = (texel->height - ROUNDING * bulge) * baker->millimetres;
    return 1;
}

float mien_triangle_curvature(const MienBaker *baker, const int *corners, const MienVec3 *points,
                              const MienVec3 *normals)
{
    /* The divergence of the normal is twice the mean curvature; a hat function's gradient is n × edge / (2 · area). */
    MienVec3 cross = mien_triangle_cross(points, corners);
    float divergence = 0, squared = mien_dot(cross, cross);
    for (int k = 0; k < 3; k++)
        divergence +=
            mien_dot(normals[corners[k]],
                     mien_cross(cross, mien_subtract(points[corners[(k + 2) % 3]], points[corners[(k + 1) % 3]])));
    return squared > 0
               ? mien_clamp(divergence / (2 * squared * baker->millimetres), -LARGEST_CURVATURE, LARGEST_CURVATURE)
               : 0;
}

static float shade_curvature(const MienBaker *baker, const MienTexel *texel, gpointer data, float *channels)
{
    channels[0] =
        texel->side * mien_triangle_curvature(baker, baker->scan->mesh.topology->triangles[texel->on_scan.triangle],
                                              baker->scan_points, baker->scan_normals);
    return 1;
}

static MienImage *make_tile(const MienBaker *baker, const MienTexels *texels, gpointer shade)
{
    g_autoptr(MienImage) projection = mien_baker_project(baker, texels, 1, *(MienShadeFunc *)shade, NULL);
    return mien_baker_denoise(baker, texels, projection);
}

static MienMap *bake(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options, MienShadeFunc shade,
                     MienProgress *progress, GError **error)
{
    g_autoptr(MienBaker) baker = mien_baker_new(scan, wrap, options, error);
    if (!baker)
        return NULL;
    mien_baker_study_shape(baker);
    return mien_baker_bake(baker, make_tile, &shade, MIEN_CONTENT_SIGNED, progress, error);
}

MienMap *mien_bake_displacement(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options,
                                MienProgress *progress, GError **error)
{
    return bake(scan, wrap, options, shade_displacement, progress, error);
}

MienMap *mien_bake_curvature(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options,
                             MienProgress *progress, GError **error)
{
    return bake(scan, wrap, options, shade_curvature, progress, error);
}
