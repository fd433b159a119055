#include "core/rig/grid.h"

#include "core/data/archive.h"
#include "core/data/extend.h"
#include "core/geometry/adjacency.h"

#define COLOURS 4

/* In overlaps: cells whose centres are closer than this share a region. */
#define LEAST_SPACING 0.6f

/* In overlaps: the radius of a region's core where there is no cell to give it. */
#define LOOSE_RADIUS 0.8f

/* In overlaps: skin this far apart is not one patch, though its UVs share a cell, as mirrored UVs do. */
#define PATCH_GAP 1.0f

/* A vertex is covered by a region if it is within this share of its reach, where the region's weight is still firm. */
#define FIRM_SHARE 0.7f

#define MOVING_MM 0.02f

/* UDIM tiles are ten to a row. UVs beyond them count as missing. */
#define UDIM_COLUMNS 10
#define UDIM_ROWS 100

typedef struct {
    int cell, vertex;
} Member;

typedef struct {
    MienGrid *grid;
    const MienVec3 *points;
    int vertex_count, divisions;
    float overlap;
    guint8 *moving;
} Building;

static guint8 *find_moving(const MienRig *rig)
{
    int count = rig->neutral.topology->vertex_count;
    float least = MOVING_MM / mien_mesh_millimetres(&rig->neutral);
    guint8 *moving = g_new0(guint8, count);
    for (int target = 0; target < mien_rig_target_count(rig); target++)
        for (int v = 0; v < count; v++)
            moving[v] |= mien_dot(mien_rig_shape(rig, target)[v], mien_rig_shape(rig, target)[v]) > least * least;
    return moving;
}

static int compare_members(gconstpointer a, gconstpointer b)
{
    const Member *first = a, *second = b;
    return first->cell != second->cell ? first->cell - second->cell : first->vertex - second->vertex;
}

/* The moving skin, cell after cell. Cells are numbered along the rows of all the tiles together. A vertex on a seam
 * goes with its first UV. */
static GArray *list_members(const Building *building, const MienTopology *topology)
{
    GArray *members = g_array_new(FALSE, FALSE, sizeof(Member));
    g_autoptr(MienParts) parts = mien_parts_new(topology, building->points);
    g_autofree guint8 *listed = g_new0(guint8, topology->vertex_count);
    int divisions = building->divisions;
    for (int corner = 0; topology->corner_uvs && corner < topology->corner_count; corner++) {
        int v = topology->corner_vertices[corner];
        MienVec2 uv = topology->uvs[topology->corner_uvs[corner]];
        if (listed[v] || !building->moving[v] || parts->of_vertex[v] != parts->skin ||
            !(uv.x >= 0 && uv.x < UDIM_COLUMNS && uv.y >= 0 && uv.y < UDIM_ROWS))
            continue;
        listed[v] = TRUE;
        Member member = {(int)((double)uv.y * divisions) * UDIM_COLUMNS * divisions + (int)((double)uv.x * divisions),
                         v};
        g_array_append_val(members, member);
    }
    g_array_sort(members, compare_members);
    return members;
}

/* Returns the region that stands for this core: a new one, or a near one that is widened to take it in. */
static int add_region(Building *building, MienCell cell, MienVec3 centre, float radius)
{
    MienGrid *grid = building->grid;
    for (int r = 0; r < grid->count; r++) {
        float distance = mien_distance(grid->centres[r], centre);
        if (distance < LEAST_SPACING * building->overlap) {
            grid->reaches[r] = MAX(grid->reaches[r], radius + building->overlap);
            return r;
        }
    }
    grid->cells = g_renew(MienCell, grid->cells, grid->count + 1);
    grid->centres = g_renew(MienVec3, grid->centres, grid->count + 1);
    grid->reaches = g_renew(float, grid->reaches, grid->count + 1);
    grid->cells[grid->count] = cell;
    grid->centres[grid->count] = centre;
    grid->reaches[grid->count] = radius + building->overlap;
    return grid->count++;
}

/* Moves to the front the members that hang together with the first, and counts them. */
static int gather_patch(const Building *building, Member *members, int count)
{
    int size = 1;
    for (int i = 0; i < size; i++)
        for (int j = size; j < count; j++)
            if (mien_distance(building->points[members[i].vertex], building->points[members[j].vertex]) <
                PATCH_GAP * building->overlap) {
                Member joined = members[j];
                members[j] = members[size];
                members[size++] = joined;
            }
    return size;
}

static void add_patch(Building *building, const Member *members, int count)
{
    int divisions = building->divisions;
    int column = members->cell % (UDIM_COLUMNS * divisions), row = members->cell / (UDIM_COLUMNS * divisions);
    MienVec3 centre = {0};
    float radius = 0;
    for (int i = 0; i < count; i++)
        centre = mien_lerp(centre, building->points[members[i].vertex], 1.0f / (i + 1));
    for (int i = 0; i < count; i++) {
        radius = MAX(radius, mien_distance(centre, building->points[members[i].vertex]));
        mien_mask_layer(&building->grid->cells_shown, column % 2 + 2 * (row % 2))[members[i].vertex] = 1;
    }
    MienCell cell = {1001 + column / divisions + UDIM_COLUMNS * (row / divisions), column % divisions, row % divisions};
    add_region(building, cell, centre, radius);
}

static void add_cells(Building *building, GArray *members)
{
    Member *all = (Member *)members->data;
    for (guint first = 0, end = 0; first < members->len;) {
        while (end < members->len && all[end].cell == all[first].cell)
            end++;
        int size = gather_patch(building, all + first, (int)(end - first));
        add_patch(building, all + first, size);
        first += size;
    }
}

/* What moves and has no cell near it: a tongue, or everything on a mesh without UVs. */
static void cover_the_rest(Building *building, gboolean show)
{
    MienGrid *grid = building->grid;
    for (int v = 0; v < building->vertex_count; v++) {
        int region = building->moving[v] ? 0 : -1;
        while (region >= 0 && region < grid->count &&
               mien_distance(grid->centres[region], building->points[v]) > FIRM_SHARE * grid->reaches[region])
            region++;
        if (region == grid->count)
            region = add_region(building, (MienCell){0}, building->points[v], LOOSE_RADIUS * building->overlap);
        if (show && region >= 0)
            mien_mask_layer(&grid->cells_shown, region % COLOURS)[v] = 1;
    }
}

static void derive_regions(MienGrid *grid)
{
    const MienMesh *mesh = &grid->cells_shown.mesh;
    grid->regions =
        mien_regions_around(mesh->points, mesh->topology->vertex_count, grid->centres, grid->reaches, grid->count);
}

MienGrid *mien_grid_new(const MienRig *rig, int divisions, float overlap_mm)
{
    const MienMesh *neutral = &rig->neutral;
    g_autofree guint8 *moving = find_moving(rig);
    Building building = {mien_value_extend(mien_mask_new(neutral, COLOURS), &mien_grid_type),
                         neutral->points,
                         neutral->topology->vertex_count,
                         divisions,
                         overlap_mm / mien_mesh_millimetres(neutral),
                         moving};
    g_autoptr(GArray) members = list_members(&building, neutral->topology);
    add_cells(&building, members);
    cover_the_rest(&building, members->len == 0);
    derive_regions(building.grid);
    return building.grid;
}

static void archive_grid(gpointer value, MienArchive *archive)
{
    MienGrid *grid = value;
    mien_archive_count(archive, &grid->count);
    mien_archive_array(archive, &grid->cells, grid->count);
    mien_archive_array(archive, &grid->centres, grid->count);
    mien_archive_array(archive, &grid->reaches, grid->count);
    if (mien_archive_loaded(archive))
        derive_regions(grid);
}

static void clear_grid(gpointer value)
{
    MienGrid *grid = value;
    g_free(grid->cells);
    g_free(grid->centres);
    g_free(grid->reaches);
    g_clear_pointer(&grid->regions, g_array_unref);
}

const MienType mien_grid_type = {"region-grid",    N_("region grid"), &mien_mask_type,
                                 sizeof(MienGrid), clear_grid,        archive_grid};
