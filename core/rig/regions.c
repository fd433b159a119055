#include "core/rig/regions.h"

#include <cblas.h>

/* In spacings. Every vertex is within one spacing of a centre, so several regions reach it. */
#define REACH 1.8f

/* Nearer to the rim than this, a region's weight is lost in rounding. */
#define LEAST_INSIDE 1e-3f

#define MOST_ROWS 400

static void clear_region(gpointer data)
{
    MienRegion *region = data;
    g_free(region->vertices);
    g_free(region->closeness);
    g_free(region->shares);
}

static MienRegion gather(const MienVec3 *points, int count, MienVec3 centre, float reach)
{
    MienRegion region = {0, g_new(int, count), g_new(float, count)};
    for (int v = 0; v < count; v++) {
        float distance = mien_distance(points[v], centre) / reach, inside = 1 - distance * distance;
        if (inside > LEAST_INSIDE) {
            region.vertices[region.count] = v;
            region.closeness[region.count++] = inside * inside * inside;
        }
    }
    region.vertices = g_renew(int, region.vertices, region.count);
    region.closeness = g_renew(float, region.closeness, region.count);
    region.shares = g_new(float, region.count);
    return region;
}

GArray *mien_regions_around(const MienVec3 *points, int count, const MienVec3 *centres, const float *reaches,
                            int region_count)
{
    GArray *regions = g_array_new(FALSE, FALSE, sizeof(MienRegion));
    g_array_set_clear_func(regions, clear_region);
    g_autofree float *totals = g_new0(float, count);
    for (int r = 0; r < region_count; r++) {
        MienRegion region = gather(points, count, centres[r], reaches[r]);
        for (int i = 0; i < region.count; i++)
            totals[region.vertices[i]] += region.closeness[i];
        g_array_append_val(regions, region);
    }
    for (int r = 0; r < region_count; r++) {
        MienRegion *region = &g_array_index(regions, MienRegion, r);
        for (int i = 0; i < region->count; i++)
            region->shares[i] = region->closeness[i] / totals[region->vertices[i]];
    }
    return regions;
}

GArray *mien_regions_new(const MienVec3 *points, int count, float spacing)
{
    g_autofree MienVec3 *centres = g_new(MienVec3, count);
    g_autofree float *reaches = g_new(float, count);
    int region_count = 0;
    for (int v = 0; v < count; v++) {
        int near = region_count - 1;
        while (near >= 0 && mien_distance(points[v], centres[near]) >= spacing)
            near--;
        if (near < 0) {
            centres[region_count] = points[v];
            reaches[region_count++] = REACH * spacing;
        }
    }
    return mien_regions_around(points, count, centres, reaches, region_count);
}

MienRegionRows mien_region_rows(const MienRegion *region, const float *trusts, float scale)
{
    int count = MIN(region->count, MOST_ROWS);
    MienRegionRows rows = {count, g_new(int, count), g_new(float, count)};
    float total = 0, step = (float)region->count / MAX(count, 1);
    for (int row = 0; row < count; row++) {
        int i = (int)((gsize)row * region->count / count);
        rows.vertices[row] = region->vertices[i];
        rows.roots[row] = step * region->closeness[i] * trusts[region->vertices[i]];
        total += rows.roots[row];
    }
    for (int row = 0; row < count; row++)
        rows.roots[row] = scale * sqrtf(rows.roots[row] / MAX(total, 1));
    return rows;
}

void mien_region_rows_clear(MienRegionRows *rows)
{
    g_free(rows->vertices);
    g_free(rows->roots);
}

double mien_region_rows_fill(const MienRegionRows *rows, const MienVec3 *field, double *columns)
{
    double square = 0;
    for (int row = 0; row < rows->count; row++) {
        MienVec3 value = mien_scale(field[rows->vertices[row]], rows->roots[row]);
        columns[row] = value.x;
        columns[rows->count + row] = value.y;
        columns[2 * rows->count + row] = value.z;
        square += mien_dot(value, value);
    }
    return square;
}

void mien_region_add_mixed(const MienRegion *region, int vertex_count, const float *matrix, const MienVec3 *from,
                           int from_count, MienVec3 *to, int to_count)
{
    if (region->count == 0 || from_count == 0)
        return;
    g_autofree MienVec3 *gathered = g_new(MienVec3, ((gsize)from_count * region->count));
    g_autofree MienVec3 *mixed = g_new(MienVec3, ((gsize)to_count * region->count));
    for (gsize field = 0; field < (gsize)from_count; field++)
        for (int i = 0; i < region->count; i++)
            gathered[field * region->count + i] =
                mien_scale(from[field * vertex_count + region->vertices[i]], region->shares[i]);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, to_count, 3 * region->count, from_count, 1, matrix,
                from_count, (float *)gathered, 3 * region->count, 0, (float *)mixed, 3 * region->count);
    for (gsize field = 0; field < (gsize)to_count; field++)
        for (int i = 0; i < region->count; i++) {
            MienVec3 *sum = &to[field * vertex_count + region->vertices[i]];
            *sum = mien_add(*sum, mixed[field * region->count + i]);
        }
}

void mien_region_add_mapped(const MienRegion *region, const double matrix[3][3], const MienVec3 *from, MienVec3 *to)
{
    MienVec3 rows[3];
    for (int axis = 0; axis < 3; axis++)
        rows[axis] = (MienVec3){(float)matrix[axis][0], (float)matrix[axis][1], (float)matrix[axis][2]};
    for (int i = 0; i < region->count; i++) {
        int v = region->vertices[i];
        MienVec3 mapped = {mien_dot(rows[0], from[v]), mien_dot(rows[1], from[v]), mien_dot(rows[2], from[v])};
        to[v] = mien_add_scaled(to[v], mapped, region->shares[i]);
    }
}
