/* The skin is a grid of rows and columns round the form, finest on the face, with openings cut for the features. */
#include "core/sample/head/head.h"

#include "core/geometry/adjacency.h"
#include "core/sample/head/anatomy.h"

/* Columns are counted from the middle of the face to the back of the head, and rows from the foot of the neck. */
enum { COLUMNS = 52, ROWS = 73 };

/* Degrees, by column or row. */
static const MienVec2 AZIMUTHS[] = {{0, 0}, {12, 11}, {19, 21}, {28, 42}, {35, 75}, {44, 106}, {COLUMNS, 180}};
static const MienVec2 FACE_ELEVATIONS[] = {{0, -74}, {5, -64},   {9, -50},    {17, -36}, {27, -17.4f}, {29, -15},
                                           {42, -4}, {47, 4.5f}, {57, 20.5f}, {62, 30},  {68, 51},     {ROWS, 83}};
static const MienVec2 SIDE_ELEVATIONS[] = {{0, -66}, {10, -51}, {29, -19}, {49, 23}, {66, 58}, {ROWS, 83}};

/* Half of the tile's width by azimuth, and its height by elevation: the face gets the most. */
static const MienVec2 U_BY_AZIMUTH[] = {{0, 0}, {20, 0.135f}, {50, 0.27f}, {105, 0.41f}, {180, 0.495f}};
static const MienVec2 V_BY_ELEVATION[] = {{-77, 0.005f}, {-50, 0.15f}, {-15, 0.44f},
                                          {25, 0.79f},   {50, 0.91f},  {90, 0.995f}};

typedef struct {
    int first_column, last_column, first_row, last_row; /* of its rim */
    void (*fill)(MienLoft *, const MienForm *, MienRing *, MienVec2, MienVec2);
} Opening;

/* One that starts left of column 0 spans the middle; the others come in pairs. */
static const Opening OPENINGS[] = {
    {-19, 19, 17, 27, mien_add_mouth},
    {9, 27, 47, 57, mien_add_eye},
    {35, 44, 29, 49, mien_add_ear},
};

typedef struct {
    MienLoft *loft;
    const MienForm *form;
    int knots[ROWS + 1][2 * COLUMNS + 1];
    float foot_shifts[COLUMNS + 1]; /* degrees that bring each column's first row to the foot of the neck */
} Grid;

static int *knot_at(Grid *grid, int column, int row)
{
    return &grid->knots[row][COLUMNS + column];
}

static float row_elevation(int row, float azimuth)
{
    return mien_mix(MIEN_CURVE(FACE_ELEVATIONS, row), MIEN_CURVE(SIDE_ELEVATIONS, row),
                    mien_smoothstep(25, 85, azimuth));
}

/* The elevation at which the neck ends, on a plane that slopes down to the front. */
static float foot_elevation(const MienForm *form, float azimuth)
{
    float below = -77, above = -50;
    for (int round = 0; round < 12; round++) {
        float middle = (below + above) / 2;
        MienVec3 point = mien_form_at(form, azimuth * MIEN_DEGREE, middle * MIEN_DEGREE);
        *(point.y < -14.8f - 0.2f * point.z ? &below : &above) = middle;
    }
    return above;
}

static void add_knots(Grid *grid, int column, int row)
{
    /* Columns that crowd on the nose spread out over the scalp and the neck. */
    float evenness = 0.45f * mien_smoothstep(57, ROWS + 4, row) + 0.45f * mien_smoothstep(19, -2, row);
    float azimuth = mien_mix(MIEN_CURVE(AZIMUTHS, column), 180.0f * column / COLUMNS, evenness);
    float elevation = row_elevation(row, azimuth);
    if (row == 0)
        grid->foot_shifts[column] = foot_elevation(grid->form, azimuth) - elevation;
    elevation += grid->foot_shifts[column] * mien_square(MAX(1 - row / 14.0f, 0));
    MienVec3 point = mien_form_at(grid->form, azimuth * MIEN_DEGREE, elevation * MIEN_DEGREE);
    float u = MIEN_CURVE(U_BY_AZIMUTH, azimuth), v = MIEN_CURVE(V_BY_ELEVATION, elevation);
    int left = *knot_at(grid, column, row) = mien_loft_add(grid->loft, point, (MienVec2){0.5f + u, v}, (MienTrait){0});
    if (column == COLUMNS)
        *knot_at(grid, -column, row) = mien_loft_add_seam(grid->loft, left, (MienVec2){0.5f - u, v});
    else if (column > 0)
        *knot_at(grid, -column, row) =
            mien_loft_add(grid->loft, mien_on_side(point, -1), (MienVec2){0.5f - u, v}, (MienTrait){0});
}

static gboolean is_open(int column, int row)
{
    for (const Opening *opening = OPENINGS; opening < OPENINGS + G_N_ELEMENTS(OPENINGS); opening++)
        if (column >= opening->first_column && column < opening->last_column && row >= opening->first_row &&
            row < opening->last_row)
            return TRUE;
    return FALSE;
}

static void add_quads(Grid *grid, int side)
{
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++) {
            int near = side * column, far = side * (column + 1);
            int quad[4] = {*knot_at(grid, near, row), *knot_at(grid, far, row), *knot_at(grid, far, row + 1),
                           *knot_at(grid, near, row + 1)};
            if (!is_open(column, row))
                mien_loft_quad(grid->loft, quad, side, MIEN_STUFF_SKIN);
        }
}

static void close_crown(Grid *grid)
{
    int crown = mien_loft_add(grid->loft, mien_form_at(grid->form, 0, MIEN_TURN / 4), (MienVec2){0}, (MienTrait){0});
    for (int column = -COLUMNS; column < COLUMNS; column += 2) {
        const int *below = knot_at(grid, column, ROWS);
        MienVec2 uv = {mien_loft_knot(grid->loft, below[1])->uv.x, MIEN_CURVE(V_BY_ELEVATION, 90)};
        int pole = mien_loft_add_seam(grid->loft, crown, uv);
        mien_loft_quad(grid->loft, (int[]){pole, below[0], below[1], below[2]}, 1, MIEN_STUFF_SKIN);
    }
}

/* Walks round the opening from the middle of its outer edge. */
static MienRing trace_rim(Grid *grid, const Opening *opening, int side)
{
    int width = opening->last_column - opening->first_column, height = opening->last_row - opening->first_row;
    MienRing rim = {2 * (width + height), side};
    int column = opening->last_column, row = opening->first_row + height / 2;
    for (int spoke = 0; spoke < rim.count; spoke++) {
        rim.knots[spoke] = *knot_at(grid, side * column, row);
        if (column == opening->last_column && row < opening->last_row)
            row++;
        else if (row == opening->last_row && column > opening->first_column)
            column--;
        else if (row > opening->first_row)
            row--;
        else
            column++;
    }
    return rim;
}

static void fill_opening(Grid *grid, const Opening *opening, int side)
{
    MienRing rim = trace_rim(grid, opening, side);
    MienVec2 low = {1, 1}, high = {0, 0};
    for (int spoke = 0; spoke < rim.count; spoke++) {
        MienVec2 uv = mien_loft_knot(grid->loft, rim.knots[spoke])->uv;
        low = (MienVec2){MIN(low.x, uv.x), MIN(low.y, uv.y)};
        high = (MienVec2){MAX(high.x, uv.x), MAX(high.y, uv.y)};
    }
    MienVec2 centre = {(low.x + high.x) / 2, (low.y + high.y) / 2}, radii = {high.x - centre.x, high.y - centre.y};
    for (int spoke = 0; spoke < rim.count; spoke++) {
        /* Both halves share their angles, so that each vertex of a lid or a lip has one opposite to meet. */
        int upper = MIN(spoke, rim.count - spoke);
        MienVec2 uv = mien_loft_knot(grid->loft, rim.knots[upper])->uv;
        float level = mien_loft_knot(grid->loft, rim.knots[upper < rim.count / 4 ? 0 : rim.count / 2])->uv.y;
        float angle = atan2f(fabsf(uv.y - level) / radii.y, side * (uv.x - centre.x) / radii.x);
        rim.angles[spoke] = spoke == upper ? angle : MIEN_TURN - angle;
    }
    opening->fill(grid->loft, grid->form, &rim, centre, radii);
}

/* Evens out the quads where the rings of the mouth meet the grid, by sliding them over the skin, and softens the crease
 * round the nose's wings, which is finer than the grid. */
static void relax(MienHead *head)
{
    const MienTopology *topology = head->mesh->topology;
    MienVec3 *points = head->mesh->points;
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(topology);
    g_autofree MienVec3 *normals = g_new(MienVec3, topology->vertex_count);
    for (int round = 0; round < 4; round++) {
        g_autofree MienVec3 *before = mien_mesh_copy_points(head->mesh);
        mien_vertex_normals(topology, before, normals);
        for (int vertex = 0; vertex < topology->vertex_count; vertex++) {
            MienTrait trait = head->traits[vertex];
            if (trait.part != MIEN_PART_SKIN && (trait.part != MIEN_PART_LIPS || trait.ring > 3))
                continue;
            MienVec3 left = mien_on_left(before[vertex]), step = mien_scale(before[vertex], -1);
            int first = adjacency->starts[vertex], end = adjacency->starts[vertex + 1];
            for (int next = first; next < end; next++)
                step = mien_add_scaled(step, before[adjacency->neighbours[next]], 1.0f / (end - first));
            MienVec3 slide = mien_add_scaled(step, normals[vertex], -mien_dot(step, normals[vertex]));
            float on_cheek = mien_blob(left, (MienVec3){3, -6.8f, 8.3f}, (MienVec3){3, 6, 5});
            float on_wing = mien_blob(left, (MienVec3){1.4f, -3.6f, 9.3f}, (MienVec3){1.9f, 1.9f, 2.4f});
            points[vertex] =
                mien_add_scaled(before[vertex], mien_lerp(mien_scale(slide, on_cheek), step, 0.7f * on_wing), 0.7f);
        }
    }
}

void mien_head_init(MienHead *head)
{
    g_autoptr(MienForm) form = mien_form_new();
    g_autoptr(MienLoft) loft = mien_loft_new();
    Grid grid = {loft, form};
    for (int row = 0; row <= ROWS; row++)
        for (int column = 0; column <= COLUMNS; column++)
            add_knots(&grid, column, row);
    add_quads(&grid, 1);
    add_quads(&grid, -1);
    close_crown(&grid);
    for (const Opening *opening = OPENINGS; opening < OPENINGS + G_N_ELEMENTS(OPENINGS); opening++) {
        fill_opening(&grid, opening, 1);
        if (opening->first_column > 0)
            fill_opening(&grid, opening, -1);
    }
    mien_add_teeth(loft);

    head->mesh = mien_loft_finish(loft, &head->traits);
    for (int vertex = 0; vertex < head->mesh->topology->vertex_count; vertex++) {
        MienTrait trait = head->traits[vertex];
        if (trait.part == MIEN_PART_SKIN || (trait.part <= MIEN_PART_LIPS && trait.ring < 4))
            head->mesh->points[vertex] = mien_form_raise_nose(head->mesh->points[vertex]);
    }
    relax(head);
}

void mien_head_clear(MienHead *head)
{
    mien_value_unref(head->mesh);
    g_free(head->traits);
}

gboolean mien_head_is_exposed(const MienHead *head, int vertex)
{
    MienTrait trait = head->traits[vertex];
    return trait.part == MIEN_PART_SKIN || (trait.part == MIEN_PART_LIDS && trait.ring <= MIEN_RING_LASHES) ||
           (trait.part == MIEN_PART_LIPS && trait.ring < MIEN_RING_CONTACT - 1);
}
