#include "core/physical/mould/blocks.h"

#include "core/base/parallel.h"
#include "core/geometry/adjacency.h"
#include "core/look/stage.h"
#include "core/physical/mould/cavity.h"
#include "core/physical/skin/sheet.h"

#define OUTLINE_SIDES 96

/* Keys are cones with their tips cut off, and lean by 45° so that a part can be drawn off aslant. In walls. */
#define KEY_RADIUS 0.36f
#define KEY_HEIGHT 0.22f

/* Between a key and its socket. */
#define CLEARANCE_MM 0.15f

#define MOST_CELLS 4e8

typedef struct {
    const MienCavity *cavity;
    MienWedges wedges;
    float back, front;
    /* For each column: */
    float *outline; /* positive outside the mould */
    float *keys;    /* how far they rise over the parting surface; negative beside them */
    float *bores;   /* positive within one */
    MienMesh **meshes;
    MienProgress *progress;
} Carving;

typedef struct {
    const Carving *carving;
    gboolean is_core;
    float *sides, *parting; /* for each column */
} Block;

MienWedges mien_wedges_of(const MienMesh *hull, int count)
{
    MienVec3 low, high;
    mien_mesh_bounds(hull, &low, &high);
    return (MienWedges){{(low.x + high.x) / 2, (low.y + high.y) / 2}, count};
}

MienVec3 mien_wedges_direction(const MienWedges *wedges, float turn)
{
    float angle = 2 * (float)G_PI * turn / wedges->count;
    return (MienVec3){-sinf(angle), cosf(angle), 0};
}

int mien_wedges_find(const MienWedges *wedges, MienVec3 point)
{
    float turns = atan2f(wedges->axis.x - point.x, point.y - wedges->axis.y) / (2 * (float)G_PI);
    return (int)((turns + 1) * wedges->count) % wedges->count;
}

static MienVec3 from_axis(const MienWedges *wedges, MienVec3 point)
{
    return (MienVec3){point.x - wedges->axis.x, point.y - wedges->axis.y, 0};
}

static MienVec3 column_point(const Carving *carving, int column)
{
    const MienGrid *grid = &carving->cavity->grid;
    return mien_grid_point(grid, column % grid->size[0], column / grid->size[0], 0);
}

static int count_columns(const Carving *carving)
{
    return carving->cavity->grid.size[0] * carving->cavity->grid.size[1];
}

/* The skin's convex outline, grown by the wall. */
static void draw_outline(Carving *carving, const MienMesh *hull, float wall_mm)
{
    for (int column = 0; column < count_columns(carving); column++)
        carving->outline[column] = -INFINITY;
    for (int side = 0; side < OUTLINE_SIDES; side++) {
        MienVec3 normal = mien_wedges_direction(&(MienWedges){.count = OUTLINE_SIDES}, (float)side);
        float reach = -INFINITY;
        for (int vertex = 0; vertex < hull->topology->vertex_count; vertex++)
            reach = MAX(reach, mien_dot(hull->points[vertex], normal));
        for (int column = 0; column < count_columns(carving); column++)
            carving->outline[column] =
                MAX(carving->outline[column], mien_dot(column_point(carving, column), normal) - reach - wall_mm);
    }
}

/* Raises `heights` to a cone of slope 1 that is `radius` high over `centre`. */
static void add_cone(const Carving *carving, float *heights, MienVec3 centre, float radius)
{
    for (int column = 0; column < count_columns(carving); column++) {
        MienVec3 offset = mien_subtract(column_point(carving, column), centre);
        heights[column] = MAX(heights[column], radius - sqrtf(offset.x * offset.x + offset.y * offset.y));
    }
}

/* At least two for each outer part and four in all, in the middle of the wall. */
static void draw_keys(Carving *carving, float wall_mm)
{
    const MienGrid *grid = &carving->cavity->grid;
    MienWedges spokes = {carving->wedges.axis, MAX(2 * carving->wedges.count, 4)};
    for (int key = 0; key < spokes.count; key++) {
        MienVec3 at = {spokes.axis.x, spokes.axis.y, 0}, way = mien_wedges_direction(&spokes, key + 0.5f);
        while (carving->outline[lroundf((at.y - grid->origin.y) / grid->cell) * grid->size[0] +
                                lroundf((at.x - grid->origin.x) / grid->cell)] < -wall_mm / 2)
            at = mien_add_scaled(at, way, grid->cell / 4);
        add_cone(carving, carving->keys, at, KEY_RADIUS * wall_mm);
    }
    for (int column = 0; column < count_columns(carving); column++)
        carving->keys[column] = MIN(carving->keys[column], KEY_HEIGHT * wall_mm);
}

static void fill_slice(int z, float *values, gconstpointer data)
{
    const Block *block = data;
    const Carving *carving = block->carving;
    int columns = count_columns(carving);
    const float *distances = carving->cavity->distances + (gsize)z * columns;
    float height = mien_grid_point(&carving->cavity->grid, 0, 0, z).z, sign = block->is_core ? 1 : -1;
    float ends = MAX(carving->back - height, height - carving->front);
    for (int column = 0; column < columns; column++)
        values[column] =
            MAX(MAX(-distances[column], sign * (height - block->parting[column])), MAX(block->sides[column], ends));
}

/* Crumbs that the skin cuts off from a part could not be put into the mould. */
static MienMesh *keep_largest(const MienMesh *mesh)
{
    g_autoptr(MienParts) parts = mien_parts_new(mesh->topology, mesh->points);
    if (parts->count <= 1)
        return mien_value_ref(mesh);
    g_autoptr(GArray) kept = g_array_new(FALSE, FALSE, sizeof(int[3]));
    for (int triangle = 0; triangle < mesh->topology->triangle_count; triangle++)
        if (parts->skin_triangles[triangle])
            g_array_append_vals(kept, mesh->topology->triangles[triangle], 1);
    return mien_sheet_new(mesh->points, mesh->topology->vertex_count, (const int *)kept->data, (int)kept->len, NULL);
}

static void carve_blocks(int begin, int end, gpointer data)
{
    const Carving *carving = data;
    int columns = count_columns(carving);
    g_autofree float *sides = g_new(float, columns), *parting = g_new(float, columns);
    for (int part = begin; part < end && !mien_progress_cancelled(carving->progress); part++) {
        MienVec3 first = mien_wedges_direction(&carving->wedges, (float)part - 1);
        MienVec3 last = mien_wedges_direction(&carving->wedges, (float)part);
        for (int column = 0; column < columns; column++) {
            MienVec3 offset = from_axis(&carving->wedges, column_point(carving, column));
            float beside =
                carving->wedges.count > 1 ? MAX(mien_cross(offset, first).z, mien_cross(last, offset).z) : -INFINITY;
            sides[column] = MAX(carving->outline[column], part == 0 ? carving->bores[column] : beside);
            parting[column] =
                carving->cavity->parting[column] + MAX(carving->keys[column] + (part > 0) * CLEARANCE_MM, 0);
        }
        g_autoptr(MienMesh) mesh =
            mien_contour(&carving->cavity->grid, fill_slice, &(Block){carving, part == 0, sides, parting});
        carving->meshes[part] = keep_largest(mesh);
    }
}

/* The mould's back and the cut through its axis fall midway between the grid's points. */
static gboolean lay_grid(const MienMesh *hull, const MienMouldOptions *options, MienGrid *grid, GError **error)
{
    MienVec3 low, high;
    mien_mesh_bounds(hull, &low, &high);
    MienVec3 half = mien_scale(mien_subtract(high, low), 0.5f), middle = mien_add(low, half);
    double cells = 1;
    grid->cell = options->cell_mm;
    for (int i = 0; i < 3; i++) {
        float steps = ceilf((((const float *)&half)[i] + options->wall_mm) / grid->cell) + 2;
        cells *= 2 * steps;
        grid->size[i] = 2 * (int)MIN(steps, 1e8f);
        ((float *)&grid->origin)[i] = ((const float *)&middle)[i] - (steps - 0.5f) * grid->cell;
    }
    return cells < MOST_CELLS ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("A mould of this size is too large to carve at %g mm. Use a coarser grid."), grid->cell);
}

GPtrArray *mien_mould_carve(const MienMesh *hull, const MienMouldOptions *options, const GArray *gates,
                            MienProgress *progress, GError **error)
{
    MienGrid grid;
    if (!lay_grid(hull, options, &grid, error))
        return NULL;
    g_autoptr(MienCavity) cavity = mien_cavity_new(hull, &grid);
    if (!mien_progress_step(progress, 0.4, error))
        return NULL;
    int columns = grid.size[0] * grid.size[1];
    g_autofree float *outline = g_new(float, columns), *keys = g_new(float, columns), *bores = g_new(float, columns);
    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    g_ptr_array_set_size(meshes, 1 + options->outer_count);
    Carving carving = {cavity,
                       mien_wedges_of(hull, options->outer_count),
                       grid.origin.z + 1.5f * grid.cell,
                       grid.origin.z + (grid.size[2] - 2.5f) * grid.cell,
                       outline,
                       keys,
                       bores,
                       (MienMesh **)meshes->pdata,
                       progress};
    for (int column = 0; column < columns; column++)
        keys[column] = bores[column] = -INFINITY;
    draw_outline(&carving, hull, options->wall_mm);
    draw_keys(&carving, options->wall_mm);
    /* A bore that is narrower than two cells could fall between them. */
    for (guint gate = 0; gate < gates->len; gate++)
        add_cone(&carving, bores, g_array_index(gates, MienVec3, gate),
                 MAX((gate ? options->vent_mm : options->inlet_mm) / 2, grid.cell));
    mien_parallel_for((int)meshes->len, 1, carve_blocks, &carving);
    return mien_progress_step(progress, 0.9, error) ? g_steal_pointer(&meshes) : NULL;
}
