#include "core/maps/baker.h"

#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/image/fill.h"
#include "core/image/filter.h"

#define ROWS_IN_A_RANGE 16

/* The scan is looked for this near first. Within it there is only one sheet of skin, even between the lips. */
#define NEAR_MM 0.75f

/* A scan steeper than this against the wrap is the wall of a hole or a spike, not the skin. */
#define LEAST_COSINE 0.2f

/* Relief fades this far into a gap. */
#define GAP_FADE_MM 3.0f

/* A scan's shape is flat within a triangle, so a few texels an edge hold all of it. Scanners spend their finest
 * triangles on the face. */
#define TEXELS_AN_EDGE 3
#define FINE_SHARE 0.2f
#define EDGE_SAMPLES 2048
#define SMALLEST_WORKING_SIZE 256

MienBaker *mien_baker_new(const MienScan *scan, const MienWrap *wrap, const MienMapOptions *options, GError **error)
{
    const MienTopology *topology = wrap->mesh.topology, *scanned = scan->mesh.topology;
    g_autoptr(MienBaker) baker = g_new(MienBaker, 1);
    *baker = (MienBaker){wrap, scan, *options, mien_mesh_millimetres(&wrap->mesh),
                         mien_parts_new(topology, wrap->mesh.points)};
    baker->udims = mien_texels_udims(topology, baker->parts->skin_triangles);
    if (baker->udims->len == 0) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The template has no UVs, so there is nowhere to put a map. Unwrap the template."));
        return NULL;
    }
    baker->normals = g_new(MienVec3, topology->vertex_count);
    mien_vertex_normals(topology, wrap->mesh.points, baker->normals);
    baker->scan_points = g_new(MienVec3, scanned->vertex_count);
    for (int v = 0; v < scanned->vertex_count; v++)
        baker->scan_points[v] = mien_transform_point(&wrap->from_scan, scan->mesh.points[v]);
    baker->scan_surface = mien_surface_new(scanned, baker->scan_points, NULL);
    return g_steal_pointer(&baker);
}

void mien_baker_free(MienBaker *baker)
{
    g_clear_pointer(&baker->scan_surface, mien_surface_free);
    mien_parts_free(baker->parts);
    g_array_unref(baker->udims);
    g_free(baker->normals);
    g_free(baker->scan_points);
    g_free(baker->scan_normals);
    g_free(baker);
}

/* The side of a square as large as two of the finer triangles. */
static float fine_edge(const MienTopology *topology, const MienVec3 *points)
{
    int step = topology->triangle_count / EDGE_SAMPLES + 1, count = 0;
    float areas[EDGE_SAMPLES];
    for (int t = 0; t < topology->triangle_count; t += step)
        areas[count++] = mien_length(mien_triangle_cross(points, topology->triangles[t]));
    return sqrtf(mien_quantile(areas, count, FINE_SHARE));
}

void mien_baker_study_shape(MienBaker *baker)
{
    const MienTopology *topology = baker->scan->mesh.topology;
    float edge_mm = fine_edge(topology, baker->scan_points) * baker->millimetres;
    baker->detail_mm = fmaxf(baker->options.smoothing_mm, edge_mm / TEXELS_AN_EDGE);
    MienVec3 *normals = baker->scan_normals = g_new(MienVec3, topology->vertex_count);
    mien_vertex_normals(topology, baker->scan_points, normals);
    g_autofree int *welded = mien_weld_vertices(baker->scan_points, topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++)
        if (welded[v] != v)
            normals[welded[v]] = mien_add(normals[welded[v]], normals[v]);
    for (int v = 0; v < topology->vertex_count; v++)
        normals[v] = mien_normalise(normals[welded[v]]);
}

/* Möller and Trumbore's test of the texel's normal against one triangle of the scan. */
static gboolean meet_triangle(const MienBaker *baker, int triangle, MienTexel *texel)
{
    const int *corners = baker->scan->mesh.topology->triangles[triangle];
    MienVec3 first = baker->scan_points[corners[0]], from_first = mien_subtract(texel->position, first);
    MienVec3 along_b = mien_subtract(baker->scan_points[corners[1]], first);
    MienVec3 along_c = mien_subtract(baker->scan_points[corners[2]], first);
    MienVec3 p = mien_cross(texel->normal, along_c), q = mien_cross(from_first, along_b);
    float inverse = 1 / mien_dot(along_b, p), b = mien_dot(from_first, p) * inverse,
          c = mien_dot(texel->normal, q) * inverse;
    texel->on_scan = (MienSurfacePoint){triangle, {1 - b - c, b, c}};
    texel->height = mien_dot(along_c, q) * inverse;
    return b >= 0 && c >= 0 && b + c <= 1 && fabsf(texel->height) * baker->millimetres < NEAR_MM;
}

static gboolean cast(const MienBaker *baker, MienTexel *texel)
{
    float near = NEAR_MM / baker->millimetres, reach = baker->options.reach_mm / baker->millimetres;
    MienVec3 inwards = mien_scale(texel->normal, -1);
    MienHit hit, outer;
    gboolean found = mien_surface_cast(baker->scan_surface, mien_add_scaled(texel->position, texel->normal, near),
                                       inwards, near + reach, &hit);
    if (!found || hit.distance > 2 * near) {
        if (mien_surface_cast(baker->scan_surface, texel->position, texel->normal, found ? hit.distance - near : reach,
                              &outer)) {
            hit = outer;
            found = TRUE;
        }
    }
    if (!found)
        return FALSE;
    float cosine = mien_dot(hit.normal, texel->normal);
    texel->on_scan = hit.at;
    texel->height = mien_dot(mien_subtract(hit.position, texel->position), texel->normal);
    texel->side = cosine < 0 ? -1 : 1;
    return fabsf(cosine) >= LEAST_COSINE;
}

typedef struct {
    const MienBaker *baker;
    const MienTexels *texels;
    MienImage *image;
    MienShadeFunc shade;
    gpointer data;
} Projecting;

/* At the rim of what is seen, the scan runs on into teeth and eyes, so trust starts well inside it. */
static float seen_at(const MienWrap *wrap, MienSurfacePoint at)
{
    const int *corners = wrap->mesh.topology->triangles[at.triangle];
    float seen = 0;
    for (int k = 0; k < 3; k++)
        seen += at.weights[k] * wrap->seen[corners[k]];
    return mien_smoothstep(0.5f, 0.9f, seen);
}

/* Most texels lie over the same triangle as the one to their left or above, and need no ray. */
static void project_rows(int begin, int end, gpointer data)
{
    const Projecting *projecting = data;
    const MienBaker *baker = projecting->baker;
    const MienMesh *mesh = &baker->wrap->mesh;
    MienImage *image = projecting->image;
    struct Known {
        int triangle;
        float side; /* 0 if there is no triangle */
    };
    g_autofree struct Known *known = g_new0(struct Known, image->width + 1);
    for (int y = begin; y < end; y++)
        for (int x = 0; x < image->width; x++) {
            struct Known left = known[x], *above = &known[x + 1];
            MienTexel texel;
            float seen =
                mien_texels_point(projecting->texels, x, y, &texel.on_wrap) ? seen_at(baker->wrap, texel.on_wrap) : 0;
            if (seen == 0)
                continue;
            texel.position = mien_topology_blend(mesh->topology, mesh->points, texel.on_wrap);
            texel.normal = mien_normalise(mien_topology_blend(mesh->topology, baker->normals, texel.on_wrap));
            if (left.side != 0 && meet_triangle(baker, left.triangle, &texel))
                texel.side = left.side;
            else if (above->side != 0 && meet_triangle(baker, above->triangle, &texel))
                texel.side = above->side;
            else if (!cast(baker, &texel))
                continue;
            *above = (struct Known){texel.on_scan.triangle, texel.side};
            float *pixel = (float *)image->pixels + mien_image_index(image, x, y);
            pixel[image->channels - 1] = seen * projecting->shade(baker, &texel, projecting->data, pixel);
        }
}

MienImage *mien_baker_project(const MienBaker *baker, const MienTexels *texels, int channels, MienShadeFunc shade,
                              gpointer data)
{
    MienImage *image = mien_image_new(texels->size, texels->size, channels + 1, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA);
    mien_parallel_for(texels->size, ROWS_IN_A_RANGE, project_rows, &(Projecting){baker, texels, image, shade, data});
    return image;
}

/* The geometric mean over the tile, so that a stretched scalp does not speak for the face. */
float mien_baker_tile_mm(const MienBaker *baker, int udim)
{
    const MienTopology *topology = baker->wrap->mesh.topology;
    double logarithms = 0, total = 0;
    for (int t = 0; t < topology->triangle_count; t++) {
        if (!baker->parts->skin_triangles[t] || mien_udim_of(topology->uvs[topology->triangle_uvs[t][0]]) != udim)
            continue;
        float area = mien_length(mien_triangle_cross(baker->wrap->mesh.points, topology->triangles[t]));
        float uv_area = fabsf(mien_triangle_uv_cross(topology, t));
        if (area > 0 && uv_area > 0) {
            logarithms += uv_area * logf(area / uv_area) / 2;
            total += uv_area;
        }
    }
    return total > 0 ? (float)exp(logarithms / total) * baker->millimetres : 1;
}

MienImage *mien_baker_denoise(const MienBaker *baker, const MienTexels *texels, MienImage *projection)
{
    float texel_mm = mien_baker_tile_mm(baker, mien_udim_of(texels->origin)) / texels->size;
    mien_image_fill(projection, (int)fminf(GAP_FADE_MM / texel_mm + 2, texels->size));
    return mien_image_blur(projection, fminf(baker->options.smoothing_mm / texel_mm, texels->size / 32.0f));
}

static int working_size(const MienBaker *baker, int udim)
{
    float wanted = mien_baker_tile_mm(baker, udim) / baker->detail_mm;
    return (int)ceilf(fminf(fmaxf(wanted, SMALLEST_WORKING_SIZE), baker->options.size));
}

MienMap *mien_baker_bake(const MienBaker *baker, MienTileFunc make_tile, gpointer data, MienContent content,
                         MienProgress *progress, GError **error)
{
    g_autoptr(MienMap) map = mien_value_new(&mien_map_type);

    for (guint i = 0; i < baker->udims->len; i++) {
        if (!mien_progress_step(progress, (i + 0.2) / baker->udims->len, error))
            return NULL;
        int udim = g_array_index(baker->udims, int, i), size = working_size(baker, udim);
        g_autoptr(MienTexels) texels =
            mien_texels_new(baker->wrap->mesh.topology, baker->parts->skin_triangles, udim, size);
        g_autoptr(MienImage) tile = make_tile(baker, texels, data);
        for (gsize texel = 0; texel < (gsize)size * size; texel++)
            ((float *)tile->pixels)[(texel + 1) * tile->channels - 1] = texels->triangles[texel] >= 0;
        mien_image_fill(tile, G_MAXINT);
        g_autoptr(MienImage) finished =
            mien_image_new(baker->options.size, baker->options.size, tile->channels - 1, baker->options.depth, content);
        mien_image_enlarge(tile, finished);
        mien_map_add_tile(map, udim, finished);
    }
    return g_steal_pointer(&map);
}
