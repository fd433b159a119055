#include "core/physical/mould/cavity.h"

#include "core/base/parallel.h"
#include "core/geometry/surface.h"

typedef struct {
    MienCavity *cavity;
    gsize columns;
    gint8 *windings;        /* positive within the skin */
    float *entries, *exits; /* for each column, the first of each from behind; infinite if there is none */
    MienSurface *surface;
} Carving;

/* Twice the signed area that an edge spans with a column. Both triangles of an edge get the same number but for its
 * sign, and it is never zero, so a column goes through exactly one of them. */
static double edge_side(const MienMesh *hull, int from, int to, MienVec3 column)
{
    MienVec3 a = hull->points[MIN(from, to)], b = hull->points[MAX(from, to)];
    double side = ((double)b.x - a.x) * ((double)column.y - a.y) - ((double)b.y - a.y) * ((double)column.x - a.x);
    return (from < to ? 1 : -1) * (side == 0 ? 1e-30 : side);
}

static void cross_triangle(Carving *carving, const MienMesh *hull, const int *corners)
{
    const MienGrid *grid = &carving->cavity->grid;
    int low[2] = {G_MAXINT, G_MAXINT}, high[2] = {0};
    for (int corner = 0; corner < 3; corner++) {
        MienVec3 at = mien_scale(mien_subtract(hull->points[corners[corner]], grid->origin), 1 / grid->cell);
        for (int i = 0; i < 2; i++) {
            low[i] = MIN(low[i], (int)(i ? at.y : at.x));
            high[i] = MAX(high[i], (int)(i ? at.y : at.x) + 1);
        }
    }
    for (int y = low[1]; y <= high[1]; y++)
        for (int x = low[0]; x <= high[0]; x++) {
            double sum = 0, z = 0;
            int positive = 0;
            for (int corner = 0; corner < 3; corner++) {
                double side = edge_side(hull, corners[(corner + 1) % 3], corners[(corner + 2) % 3],
                                        mien_grid_point(grid, x, y, 0));
                positive += side > 0;
                sum += side;
                z += side * hull->points[corners[corner]].z;
            }
            if (positive % 3 != 0)
                continue;
            gsize column = (gsize)y * grid->size[0] + x;
            float *first = positive ? &carving->exits[column] : &carving->entries[column];
            *first = MIN(*first, (float)(z / sum));
            carving->windings[(gsize)ceil((z / sum - grid->origin.z) / grid->cell) * carving->columns + column] +=
                positive ? -1 : 1;
        }
}

static void measure_slices(int begin, int end, gpointer data)
{
    const Carving *carving = data;
    const MienGrid *grid = &carving->cavity->grid;
    const gssize steps[3] = {1, grid->size[0], (gssize)carving->columns};
    for (int z = begin; z < end; z++)
        for (int y = 0; y < grid->size[1]; y++)
            for (int x = 0; x < grid->size[0]; x++) {
                gsize at = z * carving->columns + (gsize)y * grid->size[0] + x;
                const gint8 *winding = carving->windings + at;
                gboolean is_inner =
                    x > 0 && y > 0 && z > 0 && x + 1 < grid->size[0] && y + 1 < grid->size[1] && z + 1 < grid->size[2];
                gboolean is_near = FALSE;
                for (int i = 0; is_inner && i < 3; i++)
                    is_near |= winding[steps[i]] != *winding || winding[-steps[i]] != *winding;
                MienHit hit;
                is_near =
                    is_near && mien_surface_nearest(carving->surface, mien_grid_point(grid, x, y, z), grid->cell, &hit);
                carving->cavity->distances[at] =
                    (*winding > 0 ? -1.0f : 1) * (is_near ? MAX(hit.distance, 1e-6f) : grid->cell);
            }
}

/* Laplace's equation by over-relaxation, with no slope across the grid's edges. */
static void stretch_film(const Carving *carving)
{
    int width = carving->cavity->grid.size[0], height = carving->cavity->grid.size[1];
    float *parting = carving->cavity->parting;
    for (gsize column = 0; column < carving->columns; column++)
        parting[column] = isfinite(carving->entries[column] + carving->exits[column])
                              ? (carving->entries[column] + carving->exits[column]) / 2
                              : carving->cavity->grid.origin.z;
    for (int round = 0; round < 2 * MAX(width, height); round++)
        for (int y = 0; y < height; y++)
            for (int x = 0; x < width; x++) {
                float *at = parting + y * width + x;
                if (isfinite(carving->entries[at - parting] + carving->exits[at - parting]))
                    continue;
                float round_it = at[-(x > 0)] + at[x + 1 < width] + at[-(y > 0) * width] + at[(y + 1 < height) * width];
                *at += 1.9f * (round_it / 4 - *at);
            }
}

MienCavity *mien_cavity_new(const MienMesh *hull, const MienGrid *grid)
{
    gsize columns = (gsize)grid->size[0] * grid->size[1], count = columns * grid->size[2];
    MienCavity *cavity = g_new(MienCavity, 1);
    *cavity = (MienCavity){*grid, g_new(float, count), g_new(float, columns)};
    g_autofree gint8 *windings = g_new0(gint8, count);
    g_autofree float *entries = g_new(float, columns), *exits = g_new(float, columns);
    g_autoptr(MienSurface) surface = mien_surface_new(hull->topology, hull->points, NULL);
    Carving carving = {cavity, columns, windings, entries, exits, surface};
    for (gsize column = 0; column < columns; column++)
        entries[column] = exits[column] = INFINITY;
    for (int triangle = 0; triangle < hull->topology->triangle_count; triangle++)
        cross_triangle(&carving, hull, hull->topology->triangles[triangle]);
    for (gsize at = columns; at < count; at++)
        windings[at] += windings[at - columns];
    mien_parallel_for(grid->size[2], 4, measure_slices, &carving);
    stretch_film(&carving);
    return cavity;
}

void mien_cavity_free(MienCavity *cavity)
{
    g_free(cavity->distances);
    g_free(cavity->parting);
    g_free(cavity);
}
