#include "core/pca/drive.h"

#include "core/geometry/adjacency.h"

#include <cblas.h>

/* Of the largest product in a region. An item that barely moves a region is not shown there in full to explain a
 * slight motion, and two that move it alike share it. */
#define ITEM_RIDGE 0.01

typedef struct {
    int count;
    float *masks;      /* [edge][MIEN_BASIS_MOST_REGIONS] */
    double *stretches; /* [shape][edge] */
} Edges;

/* Wrinkles and flush come of stretch, not of travel: a chin that only rides on the jaw keeps its colour. So motion is
 * measured as the change in length of the skin's edges in the tile. Each edge counts twice, once as it lengthens and
 * once as it shortens, so that two opposed scans cannot cancel while their wrinkles add up. */
static Edges measure_edges(const MienRig *rig, const MienBasis *basis)
{
    const MienTopology *topology = rig->neutral.topology;
    g_autoptr(MienParts) parts = mien_parts_new(topology, rig->neutral.points);
    g_autoptr(GArray) ends = g_array_new(FALSE, FALSE, sizeof(int));
    GArray *masks = g_array_new(FALSE, FALSE, sizeof(float));
    MienVec2 origin = mien_udim_origin(basis->udim);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        for (int i = 0; i < 3 && parts->skin_triangles[triangle]; i++) {
            int pair[] = {topology->triangles[triangle][i], topology->triangles[triangle][(i + 1) % 3]};
            MienVec2 uv = topology->uvs[topology->triangle_uvs[triangle][i]];
            if (pair[0] > pair[1] || mien_udim_of(uv) != mien_udim_of(origin))
                continue;
            float here[MIEN_BASIS_MOST_REGIONS];
            mien_basis_masks(basis, uv.x - origin.x, 1 - (uv.y - origin.y), here);
            for (int side = 0; side < 2; side++) {
                g_array_append_vals(masks, here, MIEN_BASIS_MOST_REGIONS);
                g_array_append_vals(ends, pair, 2);
            }
        }
    Edges edges = {(int)ends->len / 2, (float *)g_array_free(masks, FALSE)};
    edges.stretches = g_new(double, ((gsize)rig->shape_count * edges.count));
    for (int edge = 0; edge < edges.count; edge++) {
        int from = g_array_index(ends, int, 2 * edge), to = g_array_index(ends, int, 2 * edge + 1);
        MienVec3 along = mien_normalise(mien_subtract(rig->neutral.points[to], rig->neutral.points[from]));
        for (int shape = 0; shape < rig->shape_count; shape++) {
            const MienVec3 *offsets = mien_rig_shape(rig, shape);
            float stretch = mien_dot(along, mien_subtract(offsets[to], offsets[from]));
            edges.stretches[(gsize)shape * edges.count + edge] = MAX(edge % 2 == 0 ? stretch : -stretch, 0);
        }
    }
    return edges;
}

static void multiply_region(MienPerformance *performance, MienSkinMap map, const Edges *edges, const double *poses,
                            int region)
{
    int items = performance->bases[map]->item_count, shapes = performance->rig->shape_count;
    double *by_shape = performance->drives[map].shape_products + (gsize)region * items * shapes;
    double *by_item = performance->drives[map].item_products + (gsize)region * items * items;
    g_autofree double *moved = g_new(double, (gsize)items * edges->count);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, items, edges->count, shapes, 1, poses, shapes,
                edges->stretches, edges->count, 0, moved, edges->count);
    for (gsize i = 0; i < (gsize)items * edges->count; i++)
        moved[i] *= edges->masks[i % edges->count * MIEN_BASIS_MOST_REGIONS + region];
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, items, shapes, edges->count, 1, moved, edges->count,
                edges->stretches, edges->count, 0, by_shape, shapes);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, items, items, shapes, 1, by_shape, shapes, poses, shapes, 0,
                by_item, items);
    double largest = G_MINFLOAT;
    for (int item = 0; item < items; item++)
        largest = fmax(largest, by_item[item * items + item]);
    for (int item = 0; item < items; item++)
        by_item[item * items + item] += ITEM_RIDGE * largest;
}

static gboolean drive_map(MienPerformance *performance, MienSkinMap map, const MienTake *poses, GError **error)
{
    const MienRig *rig = performance->rig;
    const MienBasis *basis = performance->bases[map];
    int items = basis->item_count, shapes = rig->shape_count;
    if (poses->frame_count != items)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("There are %d poses for %d textures. Make both from the same scans."), poses->frame_count,
                         items);
    if (!rig->neutral.topology->corner_uvs)
        return mien_fail(error, MIEN_ERROR_INPUT, _("The rig has no UVs for its textures. Use a template with UVs."));
    g_autofree double *weights = g_new0(double, ((gsize)items * shapes));
    for (int shape = 0; shape < shapes; shape++) {
        int channel = mien_names_find(poses->channel_names, poses->channel_count, rig->shape_names[shape]);
        for (int item = 0; channel >= 0 && item < items; item++)
            weights[item * shapes + shape] = mien_take_weights(poses, item)[channel];
    }
    Edges edges = measure_edges(rig, basis);
    if (edges.count > 0 && shapes > 0) {
        performance->drives[map].item_products = g_new(double, ((gsize)basis->region_count * items * items));
        performance->drives[map].shape_products = g_new(double, ((gsize)basis->region_count * items * shapes));
        for (int region = 0; region < basis->region_count; region++)
            multiply_region(performance, map, &edges, weights, region);
    }
    g_free(edges.masks);
    g_free(edges.stretches);
    return TRUE;
}

gboolean mien_performance_drive_textures(MienPerformance *performance, const MienTake *poses, GError **error)
{
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++)
        if (performance->bases[map] && !drive_map(performance, map, poses, error))
            return FALSE;
    return TRUE;
}
