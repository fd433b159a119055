#include "core/rig/regions.h"

/* In spacings. Every vertex is within one spacing of a centre, so several regions reach it. */
#define REACH 1.8f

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
        if (inside > 0) {
            region.vertices[region.count] = v;
            region.closeness[region.count++] = inside * inside * inside;
        }
    }
    region.vertices = g_renew(int, region.vertices, region.count);
    region.closeness = g_renew(float, region.closeness, region.count);
    region.shares = g_new(float, region.count);
    return region;
}

GArray *mien_regions_new(const MienVec3 *points, int count, float spacing)
{
    GArray *regions = g_array_new(FALSE, FALSE, sizeof(MienRegion));
    g_array_set_clear_func(regions, clear_region);
    g_autofree guint8 *covered = g_new0(guint8, count);
    g_autofree float *totals = g_new0(float, count);
    for (int centre = 0; centre < count; centre++) {
        if (covered[centre])
            continue;
        MienRegion region = gather(points, count, points[centre], REACH * spacing);
        for (int i = 0; i < region.count; i++) {
            int v = region.vertices[i];
            covered[v] |= mien_distance(points[v], points[centre]) < spacing;
            totals[v] += region.closeness[i];
        }
        g_array_append_val(regions, region);
    }
    for (guint r = 0; r < regions->len; r++) {
        MienRegion *region = &g_array_index(regions, MienRegion, r);
        for (int i = 0; i < region->count; i++)
            region->shares[i] = region->closeness[i] / totals[region->vertices[i]];
    }
    return regions;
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
