#include "core/physical/mould/contour.h"

#include "core/physical/skin/sheet.h"

/* Vertices keep this share of an edge away from its ends, so that no two fall together. */
#define MARGIN 0.02f

/* Bits 0, 1 and 2 of a cell's corner are its x, y and z. Each face is counter-clockwise from outside the cell. */
static const int faces[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};

typedef struct {
    const MienGrid *grid;
    float *values[2];      /* the slices below and above */
    int (*vertices[2])[3]; /* on the edges that start in them, plus one; 0 for none yet */
    GArray *points, *triangles;
} March;

/* An edge is 3 · its lower corner + its axis. */
static int edge_between(int a, int b)
{
    return 3 * (a & b) + ((a ^ b) >> 1);
}

static int column_of(const March *march, int x, int y, int corner)
{
    return (y + (corner >> 1 & 1)) * march->grid->size[0] + x + (corner & 1);
}

static int vertex_on(March *march, const int cell[3], const float values[8], int edge)
{
    int corner = edge / 3, axis = edge % 3;
    int *vertex = &march->vertices[corner >> 2][column_of(march, cell[0], cell[1], corner)][axis];
    if (!*vertex) {
        MienVec3 point =
            mien_grid_point(march->grid, cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1), cell[2] + (corner >> 2));
        float share = values[corner] / (values[corner] - values[corner | 1 << axis]);
        ((float *)&point)[axis] += march->grid->cell * mien_clamp(share, MARGIN, 1 - MARGIN);
        g_array_append_val(march->points, point);
        *vertex = (int)march->points->len;
    }
    return *vertex - 1;
}

/* A long loop may cross one face twice. A diagonal in that face could be its neighbour's too, so it gets a hub. */
static void fill_loop(March *march, const int *loop, int size)
{
    if (size < 6) {
        for (int i = 2; i < size; i++)
            g_array_append_vals(march->triangles, (int[]){loop[0], loop[i - 1], loop[i]}, 1);
        return;
    }
    MienVec3 hub = {0};
    for (int i = 0; i < size; i++) {
        hub = mien_lerp(hub, g_array_index(march->points, MienVec3, loop[i]), 1.0f / (i + 1));
        g_array_append_vals(march->triangles, (int[]){(int)march->points->len, loop[i], loop[(i + 1) % size]}, 1);
    }
    g_array_append_val(march->points, hub);
}

/* On each face the surface runs from where the face's outline enters the solid to where it next leaves it. The cell
 * across that face sees the same, so the pieces join. */
static void cut_cell(March *march, const int cell[3], const float values[8])
{
    int next[24];
    memset(next, -1, sizeof next);
    for (const int(*face)[4] = faces; face < faces + 6; face++)
        for (int side = 0; side < 4; side++) {
            int inside = (side + 1) % 4;
            if (values[(*face)[side]] < 0 || values[(*face)[inside]] >= 0)
                continue;
            int enters = edge_between((*face)[side], (*face)[inside]);
            while (values[(*face)[(inside + 1) % 4]] < 0)
                inside = (inside + 1) % 4;
            next[enters] = edge_between((*face)[inside], (*face)[(inside + 1) % 4]);
        }
    for (int first = 0; first < 24; first++) {
        int loop[12], size = 0;
        for (int edge = first, following; (following = next[edge]) >= 0; edge = following) {
            loop[size++] = vertex_on(march, cell, values, edge);
            next[edge] = -1;
        }
        fill_loop(march, loop, size);
    }
}

static void cut_layer(March *march, int z)
{
    for (int y = 0; y + 1 < march->grid->size[1]; y++)
        for (int x = 0; x + 1 < march->grid->size[0]; x++) {
            float values[8];
            int inside = 0;
            for (int corner = 0; corner < 8; corner++) {
                values[corner] = march->values[corner >> 2][column_of(march, x, y, corner)];
                inside += values[corner] < 0;
            }
            if (inside % 8 != 0)
                cut_cell(march, (int[]){x, y, z}, values);
        }
}

MienMesh *mien_contour(const MienGrid *grid, MienSliceFunc func, gconstpointer data)
{
    gsize columns = (gsize)grid->size[0] * grid->size[1];
    g_autofree float *values = g_new(float, (2 * columns));
    g_autofree int(*vertices)[3] = g_malloc0_n(2 * columns, sizeof *vertices);
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    g_autoptr(GArray) triangles = g_array_new(FALSE, FALSE, sizeof(int[3]));
    func(0, values, data);
    for (int z = 0; z + 1 < grid->size[2]; z++) {
        gsize below = z % 2 * columns, above = columns - below;
        func(z + 1, values + above, data);
        memset(vertices + above, 0, columns * sizeof *vertices);
        cut_layer(
            &(March){grid, {values + below, values + above}, {vertices + below, vertices + above}, points, triangles},
            z);
    }
    return mien_sheet_new((const MienVec3 *)points->data, (int)points->len, (const int *)triangles->data,
                          (int)triangles->len, NULL);
}
