#include "core/geometry/texels.h"

#include "core/base/memory.h"
#include "core/data/map.h"

/* A texel's centre this little outside a triangle still counts, so that rounding opens no cracks along edges. */
#define EDGE_TOLERANCE 1e-6f

/* A triangle in texels, whose centres are at whole coordinates. */
typedef struct {
    double x[3], y[3];
} Outline;

static Outline outline_of(const MienTexels *texels, int triangle)
{
    Outline outline;
    for (int k = 0; k < 3; k++) {
        MienVec2 uv = texels->topology->uvs[texels->topology->triangle_uvs[triangle][k]];
        outline.x[k] = ((double)uv.x - texels->origin.x) * texels->size - 0.5;
        outline.y[k] = (1.0 - uv.y + texels->origin.y) * texels->size - 0.5;
    }
    return outline;
}

static void span_of(const double *values, int size, int *first, int *last)
{
    *first = (int)fmin(fmax(ceil(fmin(values[0], fmin(values[1], values[2]))), 0), size);
    *last = (int)fmin(fmax(floor(fmax(values[0], fmax(values[1], values[2]))), -1), size - 1);
}

static void draw_triangle(MienTexels *texels, int triangle)
{
    Outline outline = outline_of(texels, triangle);
    double bx = outline.x[1] - outline.x[0], by = outline.y[1] - outline.y[0];
    double cx = outline.x[2] - outline.x[0], cy = outline.y[2] - outline.y[0], area = bx * cy - by * cx;
    if (area == 0)
        return;
    MienTexelPlane plane = {outline.x[0], outline.y[0], {{cy / area, -cx / area}, {-by / area, bx / area}}};
    texels->planes[triangle] = plane;
    int left, right, top, bottom;
    span_of(outline.x, texels->size, &left, &right);
    span_of(outline.y, texels->size, &top, &bottom);
    for (int y = top; y <= bottom; y++) {
        int *row = texels->triangles + (gsize)y * texels->size;
        float weights[3];
        for (int x = left; x <= right; x++) {
            mien_texel_weights(&plane, x, y, weights);
            if (MIN(weights[0], MIN(weights[1], weights[2])) >= -EDGE_TOLERANCE && row[x] < 0)
                row[x] = triangle;
        }
    }
}

MienTexels *mien_texels_new(const MienTopology *topology, const guint8 *chosen, int udim, int size)
{
    MienTexels *texels = g_new(MienTexels, 1);
    gsize count = (gsize)size * size;
    *texels = (MienTexels){mien_value_ref(topology), mien_udim_origin(udim), size, g_new(int, count),
                           g_new(MienTexelPlane, topology->triangle_count)};
    memset(mien_prefer_huge_pages(texels->triangles, count * sizeof(int)), -1, count * sizeof(int));
    for (int t = 0; topology->triangle_uvs && t < topology->triangle_count; t++)
        if (!chosen || chosen[t])
            draw_triangle(texels, t);
    return texels;
}

void mien_texels_free(MienTexels *texels)
{
    if (!texels)
        return;
    mien_value_unref(texels->topology);
    g_free(texels->triangles);
    g_free(texels->planes);
    g_free(texels);
}

GArray *mien_texels_udims(const MienTopology *topology, const guint8 *chosen)
{
    GArray *udims = g_array_new(FALSE, FALSE, sizeof(int));
    for (int t = 0; topology->triangle_uvs && t < topology->triangle_count; t++) {
        if (chosen && !chosen[t])
            continue;
        MienVec2 centre = {0};
        for (int k = 0; k < 3; k++) {
            centre.x += topology->uvs[topology->triangle_uvs[t][k]].x / 3;
            centre.y += topology->uvs[topology->triangle_uvs[t][k]].y / 3;
        }
        int udim = mien_udim_of(centre);
        guint place = 0;
        while (place < udims->len && g_array_index(udims, int, place) < udim)
            place++;
        if (place == udims->len || g_array_index(udims, int, place) != udim)
            g_array_insert_val(udims, place, udim);
    }
    return udims;
}
