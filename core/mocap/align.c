#include "core/mocap/align.h"

#include "core/base/parallel.h"
#include "core/geometry/adjacency.h"
#include "core/mocap/sample.h"

#include <lapacke.h>

/* The nearest skin is looked up in a grid about the face, of so many cells a side, each of so many millimetres. */
#define CELLS 64
#define CELL 5.0f

/* First poses: each of the markers' six main directions as the front, turned in so many steps, at three heights. */
#define ROLLS 12
#define HEIGHT_STEP 20
#define STARTS (6 * ROLLS * 3)

#define FIRST_STEPS 10
#define FINALISTS 24
#define FINAL_STEPS 20
#define MOST_MARKERS 96

/* In millimetres: how far from the skin a marker is forgiven at first. */
#define FIRST_MISS 16.0

/* What a marker costs on skin that is not face, and how much faces differ in size. */
#define STILL_COST 0.3
#define USUAL_LOG_SCALE 0.08

/* Poses that put the markers within so many millimetres of each other are the same. */
#define SAME_POSE 3

#define FREEDOMS 7

typedef struct {
    MienVec3 point, normal;
    float liveliness;
} Patch;

typedef struct {
    const MienFace *face;
    GArray *patches;
    int *grid; /* the nearest patch of each cell, or −1 */
    int count;
    MienVec3 points[MOST_MARKERS], pins[MOST_MARKERS];
    MienAlignment *alignments;
    int steps;
    double first_miss;
} Search;

static int cell_along(float offset)
{
    return (int)mien_clamp(offset / CELL + CELLS / 2.0f, 0, CELLS - 1);
}

static int cell_of(const Search *search, MienVec3 point)
{
    MienVec3 offset = mien_subtract(point, search->face->centre);
    return (cell_along(offset.z) * CELLS + cell_along(offset.y)) * CELLS + cell_along(offset.x);
}

static void offer(Search *search, int cell, int patch)
{
    const Patch *patches = (const Patch *)search->patches->data;
    int held = search->grid[cell], x = cell % CELLS, y = cell / CELLS % CELLS, z = cell / (CELLS * CELLS);
    if (patch < 0 || patch == held)
        return;
    float half = (CELLS - 1) / 2.0f;
    MienVec3 middle =
        mien_add_scaled(search->face->centre, (MienVec3){(float)x - half, (float)y - half, (float)z - half}, CELL);
    if (held < 0 || mien_distance(patches[patch].point, middle) < mien_distance(patches[held].point, middle))
        search->grid[cell] = patch;
}

/* Each cell hands its patch on to its neighbours, there and back along each axis. */
static void fill_grid(Search *search)
{
    const MienFace *face = search->face;
    const MienTopology *topology = face->mesh->topology;
    memset(search->grid, -1, sizeof(int) * CELLS * CELLS * CELLS);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        if (!face->outer_triangles[triangle])
            continue;
        const int *corners = topology->triangles[triangle];
        Patch patch = {
            mien_topology_blend(topology, face->points, (MienSurfacePoint){triangle, {1 / 3.0f, 1 / 3.0f, 1 / 3.0f}}),
            mien_normalise(mien_triangle_cross(face->points, corners)), face->liveliness[corners[0]]};
        g_array_append_val(search->patches, patch);
        offer(search, cell_of(search, patch.point), (int)search->patches->len - 1);
    }
    for (int stride = 1; stride < CELLS * CELLS * CELLS; stride *= CELLS) {
        for (int cell = 0; cell < CELLS * CELLS * CELLS; cell++)
            if (cell / stride % CELLS > 0)
                offer(search, cell, search->grid[cell - stride]);
        for (int cell = CELLS * CELLS * CELLS - 1; cell >= 0; cell--)
            if (cell / stride % CELLS < CELLS - 1)
                offer(search, cell, search->grid[cell + stride]);
    }
}

typedef struct {
    double normal[FREEDOMS][FREEDOMS], right[FREEDOMS];
} System;

/* The marker at `arm` from the face's centre should go `gap` along `direction`. */
static void add_pull(System *system, MienVec3 arm, MienVec3 direction, double gap, double weight)
{
    MienVec3 turn = mien_cross(arm, direction);
    const double row[FREEDOMS] = {
        direction.x, direction.y, direction.z, turn.x, turn.y, turn.z, mien_dot(arm, direction)};
    for (int i = 0; i < FREEDOMS; i++) {
        system->right[i] += weight * row[i] * gap;
        for (int j = 0; j < FREEDOMS; j++)
            system->normal[i][j] += weight * row[i] * row[j];
    }
}

/* Adds a marker's pull, by Geman and McClure's cost with the width `miss`, and returns its misfit. */
static double add_marker(const Search *search, int marker, const MienTransform *pose, double miss, System *system)
{
    MienVec3 point = mien_transform_point(pose, search->points[marker]),
             arm = mien_subtract(point, search->face->centre);
    const Patch *patch = &g_array_index(search->patches, Patch, search->grid[cell_of(search, point)]);
    gboolean is_pinned = !isnan(search->pins[marker].x);
    MienVec3 gap = mien_subtract(is_pinned ? search->pins[marker] : patch->point, point);
    if (is_pinned) {
        for (int axis = 0; axis < 3; axis++)
            add_pull(system, arm, (MienVec3){axis == 0, axis == 1, axis == 2}, ((float *)&gap)[axis],
                     1 / (MIEN_USUAL_MISS_MM * (MIEN_USUAL_MISS_MM + mien_length(gap))));
        return mien_length(gap) / (4 * MIEN_USUAL_MISS_MM);
    }
    /* A patch stands for the skin within a cell of it. */
    double height = mien_dot(gap, patch->normal), far = fmax(fabs(height), mien_length(gap) - CELL) / pose->scale;
    add_pull(system, arm, patch->normal, height, pow(miss / (miss * miss + far * far), 2));
    double off = far * far / (MIEN_USUAL_MISS_MM * MIEN_USUAL_MISS_MM + far * far);
    return off + (1 - off) * STILL_COST * (1 - patch->liveliness);
}

/* Measures the misfit, and then takes one damped Gauss-Newton step. */
static void improve(const Search *search, MienAlignment *alignment, double miss)
{
    System system = {0};
    MienTransform *pose = &alignment->onto_face;
    double growth = log(pose->scale) / USUAL_LOG_SCALE, misfit = growth * growth / 4;
    for (int marker = 0; marker < search->count; marker++)
        misfit += add_marker(search, marker, pose, miss, &system);
    alignment->misfit = misfit / search->count;
    for (int i = 0; i < FREEDOMS; i++)
        system.normal[i][i] = 1.05 * system.normal[i][i] + 1e-4;
    system.normal[FREEDOMS - 1][FREEDOMS - 1] += 1 / (4 * USUAL_LOG_SCALE * USUAL_LOG_SCALE);
    system.right[FREEDOMS - 1] -= growth / (4 * USUAL_LOG_SCALE);
    const double *x = system.right;
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', FREEDOMS, 1, system.normal[0], FREEDOMS, system.right, FREEDOMS) != 0)
        return;
    MienTransform step = mien_transform_from_quaternion(
        (MienQuaternion){(float)x[3] / 2, (float)x[4] / 2, (float)x[5] / 2, 1}, (MienVec3){0});
    step.scale = exp(CLAMP(x[FREEDOMS - 1], -USUAL_LOG_SCALE, USUAL_LOG_SCALE));
    MienVec3 back = mien_subtract(search->face->centre, mien_transform_point(&step, search->face->centre));
    for (int axis = 0; axis < 3; axis++)
        step.offset[axis] = x[axis] + ((float *)&back)[axis];
    *pose = mien_transform_then(pose, &step);
}

static void improve_all(int begin, int end, gpointer data)
{
    const Search *search = data;
    for (int i = begin; i < end; i++)
        for (int step = 0; step < search->steps; step++)
            improve(search, &search->alignments[i],
                    fmax(search->first_miss * (1 - (double)step / search->steps), MIEN_USUAL_MISS_MM));
}

/* The markers' middle and main directions, as rows. */
static MienVec3 find_axes(const Search *search, double axes[3][3])
{
    MienVec3 middle = {0};
    for (int marker = 0; marker < search->count; marker++)
        middle = mien_lerp(middle, search->points[marker], 1 / (float)(marker + 1));
    for (int marker = 0; marker < search->count; marker++) {
        MienVec3 arm = mien_normalise(mien_subtract(search->points[marker], middle));
        for (int i = 0; i < 9; i++)
            axes[i / 3][i % 3] += ((float *)&arm)[i / 3] * ((float *)&arm)[i % 3];
    }
    double values[3];
    LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', 3, axes[0], 3, values);
    return middle;
}

static void find_starts(const Search *search)
{
    double axes[3][3] = {{0}};
    MienVec3 middle = find_axes(search, axes), forward = search->face->forward, side = mien_perpendicular(forward);
    for (int start = 0; start < STARTS; start++) {
        int direction = start / (3 * ROLLS), roll = start / 3 % ROLLS, height = start % 3 - 1;
        const double *first = axes[direction / 2], *longest = axes[direction / 2 == 2 ? 1 : 2];
        MienVec3 front =
            mien_scale((MienVec3){(float)first[0], (float)first[1], (float)first[2]}, direction % 2 ? -1 : 1);
        MienVec3 along = {(float)longest[0], (float)longest[1], (float)longest[2]};
        float angle = 2 * (float)G_PI * (float)roll / ROLLS;
        MienVec3 turned = mien_add_scaled(mien_scale(side, cosf(angle)), mien_cross(forward, side), sinf(angle));
        /* Either of the markers' other two directions may be their up, so the heights go along both. */
        MienVec3 shift = roll % 2 ? turned : mien_cross(forward, turned);
        MienVec3 centre = mien_add_scaled(search->face->centre, shift, (float)height * HEIGHT_STEP);
        const MienVec3 from[] = {middle, mien_add(middle, front), mien_add(middle, along)};
        const MienVec3 to[] = {centre, mien_add(centre, forward), mien_add(centre, turned)};
        search->alignments[start].onto_face = MIEN_TRANSFORM_IDENTITY;
        mien_transform_fit(from, to, NULL, 3, FALSE, &search->alignments[start].onto_face);
    }
    mien_pins_fit(search->points, search->pins, search->count, &search->alignments[STARTS - 1].onto_face);
}

static int compare_misfits(gconstpointer first, gconstpointer second)
{
    const MienAlignment *a = first, *b = second;
    return (a->misfit > b->misfit) - (a->misfit < b->misfit);
}

static gboolean are_same(const Search *search, const MienAlignment *a, const MienAlignment *b)
{
    float sum = 0;
    for (int marker = 0; marker < search->count; marker++)
        sum += mien_distance(mien_transform_point(&a->onto_face, search->points[marker]),
                             mien_transform_point(&b->onto_face, search->points[marker]));
    return sum < SAME_POSE * (float)search->count;
}

/* Improves them all, and keeps the best that differ. */
static void run_round(Search *search, GArray *alignments, int steps, double first_miss)
{
    search->steps = steps;
    search->first_miss = first_miss;
    mien_parallel_for((int)alignments->len, ROLLS, improve_all, search);
    g_array_sort(alignments, compare_misfits);
    guint kept = 0;
    for (guint i = 0; i < alignments->len && kept < FINALISTS; i++) {
        guint other = 0;
        while (other < kept && !are_same(search, &search->alignments[i], &search->alignments[other]))
            other++;
        if (other == kept)
            search->alignments[kept++] = search->alignments[i];
    }
    g_array_set_size(alignments, kept);
}

GArray *mien_face_align(const MienFace *face, const MienVec3 *points, const MienVec3 *pins, int count)
{
    g_autoptr(GArray) patches = g_array_new(FALSE, FALSE, sizeof(Patch));
    g_autofree int *grid = g_new(int, ((gsize)CELLS * CELLS * CELLS));
    Search search = {face, patches, grid};
    for (int marker = 0; marker < count && search.count < MOST_MARKERS; marker++)
        if (!isnan(points[marker].x) && (!isnan(pins[marker].x) || marker % (1 + count / MOST_MARKERS) == 0)) {
            search.points[search.count] = points[marker];
            search.pins[search.count++] = pins[marker];
        }
    fill_grid(&search);
    GArray *alignments = g_array_new(FALSE, TRUE, sizeof(MienAlignment));
    if (search.count == 0 || patches->len == 0)
        return alignments;
    search.alignments = (MienAlignment *)g_array_set_size(alignments, STARTS)->data;
    find_starts(&search);
    run_round(&search, alignments, FIRST_STEPS, FIRST_MISS);
    run_round(&search, alignments, FINAL_STEPS, 2 * MIEN_USUAL_MISS_MM);
    return alignments;
}
