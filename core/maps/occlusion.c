/* Ambient occlusion in two parts. Rays from each vertex of the wrap find what the head hides from it, in the mouth and
 * the nostrils too, where no scan reaches. The scan's wrinkles, too fine for the wrap, darken that by their horizon. */
#include "core/base/parallel.h"
#include "core/maps/relief.h"

/* Rays start this far above the skin, clear of the facets around the vertex. */
#define LIFT_MM 0.2f

/* A groove of mean curvature H has walls that rise at a slope of 2·H·r at this distance r from its floor. */
#define WRINKLE_RADIUS_MM 1.5f

#define VERTICES_IN_A_RANGE 128
#define ROWS_IN_A_RANGE 32

typedef struct {
    const MienBaker *baker;
    MienSurface *skin;
    int rays;
    MienVec3 *directions; /* about +z, spread by the cosine */
    float *open;          /* for each vertex */
    const MienTexels *texels;
    MienImage *tile;
} Occluding;

/* Vogel's spiral on the disc, lifted to the hemisphere. */
static MienVec3 *spread_directions(int count)
{
    MienVec3 *directions = g_new(MienVec3, count);
    for (int i = 0; i < count; i++) {
        double area = (i + 0.5) / count, angle = i * G_PI * (3 - sqrt(5));
        directions[i] =
            (MienVec3){(float)(sqrt(area) * cos(angle)), (float)(sqrt(area) * sin(angle)), (float)sqrt(1 - area)};
    }
    return directions;
}

static void trace_vertices(int begin, int end, gpointer data)
{
    const Occluding *occluding = data;
    const MienBaker *baker = occluding->baker;
    for (int v = begin; v < end; v++) {
        MienVec3 normal = baker->normals[v];
        if (baker->parts->of_vertex[v] != baker->parts->skin || mien_length(normal) == 0)
            continue;
        MienVec3 across = mien_perpendicular(normal);
        MienVec3 along = mien_cross(normal, across);
        MienVec3 origin = mien_add_scaled(baker->wrap->mesh.points[v], normal, LIFT_MM / baker->millimetres);
        int open = 0;
        for (int i = 0; i < occluding->rays; i++) {
            MienVec3 local = occluding->directions[i];
            MienVec3 direction =
                mien_add_scaled(mien_add_scaled(mien_scale(across, local.x), along, local.y), normal, local.z);
            open += !mien_surface_blocks(occluding->skin, origin, direction, INFINITY);
        }
        occluding->open[v] = (float)open / occluding->rays;
    }
}

/* Averaging with the neighbours hides the steps between ray counts. */
static float *smooth_openness(const MienTopology *topology, const float *open)
{
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(topology);
    float *smooth = g_new(float, topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++) {
        float sum = 2 * open[v];
        for (int i = adjacency->starts[v]; i < adjacency->starts[v + 1]; i++)
            sum += open[adjacency->neighbours[i]];
        smooth[v] = sum / (2 + adjacency->starts[v + 1] - adjacency->starts[v]);
    }
    return smooth;
}

/* How much more the scan curves than the wrap. */
static float shade_wrinkles(const MienBaker *baker, const MienTexel *texel, gpointer data, float *channels)
{
    const MienMesh *wrap = &baker->wrap->mesh;
    channels[0] =
        texel->side * mien_triangle_curvature(baker, baker->scan->mesh.topology->triangles[texel->on_scan.triangle],
                                              baker->scan_points, baker->scan_normals) -
        mien_triangle_curvature(baker, wrap->topology->triangles[texel->on_wrap.triangle], wrap->points,
                                baker->normals);
    return 1;
}

static void combine_rows(int begin, int end, gpointer data)
{
    const Occluding *occluding = data;
    const MienTopology *topology = occluding->texels->topology;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < occluding->tile->width; x++) {
            MienSurfacePoint at;
            if (!mien_texels_point(occluding->texels, x, y, &at))
                continue;
            float *pixel = (float *)occluding->tile->pixels + mien_image_index(occluding->tile, x, y), open = 0;
            for (int k = 0; k < 3; k++)
                open += at.weights[k] * occluding->open[topology->triangles[at.triangle][k]];
            /* Between two walls that rise at the angle θ, cos θ of the light arrives. */
            float slope = 2 * MIN(*pixel, 0) * WRINKLE_RADIUS_MM;
            *pixel = open / sqrtf(1 + slope * slope);
        }
}

static MienImage *make_tile(const MienBaker *baker, const MienTexels *texels, gpointer data)
{
    Occluding *occluding = data;
    g_autoptr(MienImage) wrinkles = mien_baker_project(baker, texels, 1, shade_wrinkles, NULL);
    occluding->texels = texels;
    occluding->tile = mien_baker_denoise(baker, texels, wrinkles);
    mien_parallel_for(texels->size, ROWS_IN_A_RANGE, combine_rows, occluding);
    return occluding->tile;
}

MienMap *mien_bake_occlusion(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options, int rays,
                             MienProgress *progress, GError **error)
{
    g_autoptr(MienBaker) baker = mien_baker_new(scan, wrap, options, error);
    if (!baker)
        return NULL;
    mien_baker_study_shape(baker);
    const MienTopology *topology = wrap->mesh.topology;
    /* Only skin casts shade: lashes and the clear shells over the eyes would black out the lids. */
    g_autoptr(MienSurface) skin = mien_surface_new(topology, wrap->mesh.points, baker->parts->skin_triangles);
    g_autofree MienVec3 *directions = spread_directions(rays);
    g_autofree float *traced = g_new0(float, topology->vertex_count);
    Occluding occluding = {baker, skin, rays, directions, traced};
    mien_parallel_for(topology->vertex_count, VERTICES_IN_A_RANGE, trace_vertices, &occluding);
    g_autofree float *open = occluding.open = smooth_openness(topology, traced);
    return mien_baker_bake(baker, make_tile, &occluding, MIEN_CONTENT_DATA, progress, error);
}
