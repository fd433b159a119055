#include "core/solve/elastic.h"

enum { MOST_LEVELS = 12, MOST_ITERATIONS = 20 };

#define TOLERANCE 0.02
/* An edge joins vertices into one coarse vertex only if it has this share of the strongest edge's weight. */
#define STRONG_SHARE 0.3f
/* The share of a vertex's interpolation that comes through its neighbours. */
#define INTERPOLATION_SPREAD 0.75f
/* Keeps a vertex that nothing holds, and rounding in the coarsest levels, from making a block singular. */
#define LEAST_HOLD 1e-4f

/* x, y, z and a spare: one register. */
typedef float Lanes __attribute__((vector_size(16)));

/* Compressed rows. */
typedef struct {
    int rows;
    int *starts, *columns;
    float *values;
} Matrix;

typedef struct {
    Matrix stiffness;     /* each row's columns: those below the diagonal, the diagonal, those above */
    int *diagonals;       /* where each row's diagonal is */
    Matrix interpolation; /* from the next level; its rows sum to 1 */
} Level;

struct MienElastic {
    int level_count;
    Level levels[MOST_LEVELS];
};

static Matrix matrix_new(int rows, gsize capacity)
{
    return (Matrix){rows, g_new0(int, rows + 1), g_new(int, capacity), g_new(float, capacity)};
}

static void matrix_clear(Matrix *matrix)
{
    g_free(matrix->starts);
    g_free(matrix->columns);
    g_free(matrix->values);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Matrix, matrix_clear)

static Matrix transpose(const Matrix *matrix, int column_count)
{
    int count = matrix->starts[matrix->rows];
    Matrix result = matrix_new(column_count, count);
    for (int e = 0; e < count; e++)
        result.starts[matrix->columns[e]]++;
    for (int c = 0; c < column_count; c++)
        result.starts[c + 1] += result.starts[c];
    for (int r = matrix->rows - 1; r >= 0; r--) {
        for (int e = matrix->starts[r]; e < matrix->starts[r + 1]; e++) {
            int place = --result.starts[matrix->columns[e]];
            result.columns[place] = r;
            result.values[place] = matrix->values[e];
        }
    }
    return result;
}

static Matrix multiply(const Matrix *a, const Matrix *b, int column_count)
{
    gsize capacity = 0;
    for (int e = 0; e < a->starts[a->rows]; e++)
        capacity += b->starts[a->columns[e] + 1] - b->starts[a->columns[e]];
    Matrix result = matrix_new(a->rows, capacity);
    g_autofree int *ends = g_new0(int, column_count); /* one past where each column was last put */
    int count = 0;
    for (int r = 0; r < a->rows; r++) {
        for (int e = a->starts[r]; e < a->starts[r + 1]; e++) {
            for (int f = b->starts[a->columns[e]]; f < b->starts[a->columns[e] + 1]; f++) {
                int column = b->columns[f];
                if (ends[column] <= result.starts[r]) {
                    result.columns[count] = column;
                    result.values[count] = 0;
                    ends[column] = ++count;
                }
                result.values[ends[column] - 1] += a->values[e] * b->values[f];
            }
        }
        result.starts[r + 1] = count;
    }
    return result;
}

/* K = L · (I + bending · D⁻¹·L) */
static Matrix finest_stiffness(int count, const int *starts, const int *neighbours, const float *weights, float bending)
{
    g_auto(Matrix) laplacian = matrix_new(count, starts[count] + count);
    g_auto(Matrix) factor = matrix_new(count, starts[count] + count);
    for (int v = 0, next = 0; v < count; v++) {
        float degree = 0;
        for (int e = starts[v]; e < starts[v + 1]; e++)
            degree += weights[e];
        for (int e = starts[v]; e <= starts[v + 1]; e++, next++) {
            gboolean diagonal = e == starts[v + 1];
            laplacian.columns[next] = factor.columns[next] = diagonal ? v : neighbours[e];
            laplacian.values[next] = diagonal ? degree : -weights[e];
            factor.values[next] = diagonal ? 1 + bending : -bending * weights[e] / degree;
        }
        laplacian.starts[v + 1] = factor.starts[v + 1] = next;
    }
    return multiply(&laplacian, &factor, count);
}

/* Gathers each vertex that is still free, with its free strong neighbours, into one vertex of the next level. */
static int gather_vertices(const Matrix *stiffness, int *groups)
{
    int count = 0;
    for (int v = 0; v < stiffness->rows; v++)
        groups[v] = -1;
    for (int pass = 0; pass < 2; pass++) {
        for (int v = 0; v < stiffness->rows; v++) {
            if (groups[v] >= 0)
                continue;
            int first = stiffness->starts[v], end = stiffness->starts[v + 1], nearest_group = -1;
            float strongest = 0, nearest = 0;
            for (int e = first; e < end; e++)
                strongest = MIN(strongest, stiffness->values[e]);
            for (int e = first; e < end; e++) {
                if (groups[stiffness->columns[e]] >= 0 &&
                    stiffness->values[e] < MIN(nearest, STRONG_SHARE * strongest)) {
                    nearest = stiffness->values[e];
                    nearest_group = groups[stiffness->columns[e]];
                }
            }
            if (nearest_group >= 0) {
                groups[v] = pass == 1 ? nearest_group : -1;
                continue;
            }
            for (int e = first; e < end; e++)
                if (stiffness->values[e] < STRONG_SHARE * strongest)
                    groups[stiffness->columns[e]] = count;
            groups[v] = count++;
        }
    }
    return count;
}

/* Smoothed aggregation, with positive weights only, so that holds can be lumped through it. */
static Matrix make_interpolation(const Matrix *stiffness, int *coarse_count)
{
    int count = stiffness->rows, next = 0;
    g_auto(Matrix) groups = matrix_new(count, count);
    g_auto(Matrix) smoothing = matrix_new(count, stiffness->starts[count] + count);
    *coarse_count = gather_vertices(stiffness, groups.columns);
    for (int v = 0; v < count; v++) {
        groups.starts[v + 1] = v + 1;
        groups.values[v] = 1;
        float total = 0;
        for (int e = stiffness->starts[v]; e < stiffness->starts[v + 1]; e++)
            total += MIN(stiffness->values[e], 0);
        for (int e = stiffness->starts[v]; e < stiffness->starts[v + 1]; e++) {
            if (stiffness->values[e] < 0) {
                smoothing.columns[next] = stiffness->columns[e];
                smoothing.values[next++] = INTERPOLATION_SPREAD * stiffness->values[e] / total;
            }
        }
        smoothing.columns[next] = v;
        smoothing.values[next++] = total < 0 ? 1 - INTERPOLATION_SPREAD : 1;
        smoothing.starts[v + 1] = next;
    }
    return multiply(&smoothing, &groups, *coarse_count);
}

/* Transposing a symmetric matrix sorts its rows. */
static void set_stiffness(Level *level, const Matrix *stiffness)
{
    level->stiffness = transpose(stiffness, stiffness->rows);
    level->diagonals = g_new(int, stiffness->rows);
    for (int v = 0; v < stiffness->rows; v++) {
        int e = level->stiffness.starts[v];
        while (level->stiffness.columns[e] != v)
            e++;
        level->diagonals[v] = e;
        level->stiffness.values[e] = MAX(level->stiffness.values[e], 0);
    }
}

MienElastic *mien_elastic_new(int vertex_count, const int *starts, const int *neighbours, const float *weights,
                              float bending)
{
    MienElastic *elastic = g_new0(MienElastic, 1);
    g_auto(Matrix) finest = finest_stiffness(vertex_count, starts, neighbours, weights, bending);
    Level *level = elastic->levels;
    set_stiffness(level, &finest);
    for (elastic->level_count = 1; level->stiffness.rows > 1 && elastic->level_count < MOST_LEVELS; level++) {
        int count;
        level->interpolation = make_interpolation(&level->stiffness, &count);
        g_auto(Matrix) restriction = transpose(&level->interpolation, count);
        g_auto(Matrix) half = multiply(&level->stiffness, &level->interpolation, count);
        g_auto(Matrix) coarse = multiply(&restriction, &half, count);
        set_stiffness(&elastic->levels[elastic->level_count++], &coarse);
    }
    return elastic;
}

void mien_elastic_free(MienElastic *elastic)
{
    if (!elastic)
        return;
    for (int l = 0; l < elastic->level_count; l++) {
        matrix_clear(&elastic->levels[l].stiffness);
        matrix_clear(&elastic->levels[l].interpolation);
        g_free(elastic->levels[l].diagonals);
    }
    g_free(elastic);
}

/* Differences from the row's own vertex, so that a large common displacement rounds to no tension. */
void mien_elastic_tension(const MienElastic *elastic, const MienVec3 *displacement, MienVec3 *tension)
{
    const Matrix *k = &elastic->levels[0].stiffness;
    for (int v = 0; v < k->rows; v++) {
        MienVec3 sum = {0};
        for (int e = k->starts[v]; e < k->starts[v + 1]; e++)
            sum = mien_add_scaled(sum, mien_subtract(displacement[k->columns[e]], displacement[v]), k->values[e]);
        tension[v] = sum;
    }
}

/* A 3 × 3 matrix by columns. */
typedef struct {
    Lanes x, y, z;
} Block;

/* One level's share of a solve, with the equations divided by the stiffness. */
typedef struct {
    Block *holds, *inverses; /* the second, of the whole diagonal block */
    Lanes *forces, *step;
} Work;

static inline Lanes apply_block(const Block *block, Lanes v)
{
    return block->x * v[0] + block->y * v[1] + block->z * v[2];
}

static Block invert_block(const Block *hold, float diagonal)
{
    double extra = diagonal + 1e-5 * (hold->x[0] + hold->y[1] + hold->z[2]);
    double a = hold->x[0] + extra, b = hold->x[1], c = hold->x[2];
    double d = hold->y[1] + extra, e = hold->y[2], f = hold->z[2] + extra;
    double scale = 1 / (a * (d * f - e * e) + b * (c * e - b * f) + c * (b * e - c * d));
    float xy = (float)((c * e - b * f) * scale), xz = (float)((b * e - c * d) * scale);
    float yz = (float)((b * c - a * e) * scale);
    return (Block){{(float)((d * f - e * e) * scale), xy, xz},
                   {xy, (float)((a * f - c * c) * scale), yz},
                   {xz, yz, (float)((a * d - b * b) * scale)}};
}

static inline Lanes row_sum(const Matrix *matrix, int first, int end, const Lanes *values)
{
    Lanes sum = {0};
    for (int e = first; e < end; e++)
        sum += matrix->values[e] * values[matrix->columns[e]];
    return sum;
}

static void prepare_work(const MienElastic *elastic, float stiffness, const MienTensor *holds, Work *work)
{
    for (int l = 0; l < elastic->level_count; l++) {
        int count = elastic->levels[l].stiffness.rows;
        work[l] = (Work){g_new0(Block, count), g_new(Block, count), g_new(Lanes, count), g_new(Lanes, count)};
    }
    for (int v = 0; v < elastic->levels[0].stiffness.rows; v++) {
        MienTensor t = {.xx = LEAST_HOLD, .yy = LEAST_HOLD, .zz = LEAST_HOLD};
        mien_tensor_add(&t, &holds[v], 1 / stiffness);
        work->holds[v] = (Block){{t.xx, t.xy, t.xz}, {t.xy, t.yy, t.yz}, {t.xz, t.yz, t.zz}};
    }
    for (int l = 0; l < elastic->level_count; l++) {
        const Level *level = &elastic->levels[l];
        const Matrix *p = &level->interpolation;
        for (int v = 0; v < level->stiffness.rows; v++)
            work[l].inverses[v] = invert_block(&work[l].holds[v], level->stiffness.values[level->diagonals[v]]);
        for (int v = 0; v < p->rows; v++) {
            for (int e = p->starts[v]; e < p->starts[v + 1]; e++) {
                Block *coarse = &work[l + 1].holds[p->columns[e]];
                coarse->x += p->values[e] * work[l].holds[v].x;
                coarse->y += p->values[e] * work[l].holds[v].y;
                coarse->z += p->values[e] * work[l].holds[v].z;
            }
        }
    }
}

/* A V-cycle from zero: Gauss-Seidel forwards, the coarser levels, Gauss-Seidel backwards. */
static void cycle(const Level *level, Work *work, int levels_left)
{
    const Matrix *k = &level->stiffness, *p = &level->interpolation;
    for (int v = 0; v < k->rows; v++)
        work->step[v] = apply_block(&work->inverses[v],
                                    work->forces[v] - row_sum(k, k->starts[v], level->diagonals[v], work->step));
    if (levels_left > 1) {
        memset(work[1].forces, 0, level[1].stiffness.rows * sizeof(Lanes));
        for (int v = 0; v < k->rows; v++) {
            /* The sweep has left only what the later vertices have since added. */
            Lanes left = row_sum(k, level->diagonals[v] + 1, k->starts[v + 1], work->step);
            for (int e = p->starts[v]; e < p->starts[v + 1]; e++)
                work[1].forces[p->columns[e]] -= p->values[e] * left;
        }
        cycle(level + 1, work + 1, levels_left - 1);
        for (int v = 0; v < k->rows; v++)
            work->step[v] += row_sum(p, p->starts[v], p->starts[v + 1], work[1].step);
    }
    for (int v = k->rows - 1; v >= 0; v--) {
        Lanes others = row_sum(k, k->starts[v], level->diagonals[v], work->step) +
                       row_sum(k, level->diagonals[v] + 1, k->starts[v + 1], work->step);
        work->step[v] = apply_block(&work->inverses[v], work->forces[v] - others);
    }
}

static double dot(const Lanes *a, const Lanes *b, int count)
{
    double sum = 0;
    for (int v = 0; v < count; v++) {
        Lanes product = a[v] * b[v];
        sum += product[0] + product[1] + product[2];
    }
    return sum;
}

void mien_elastic_solve(const MienElastic *elastic, float stiffness, const MienTensor *holds, const MienVec3 *forces,
                        MienVec3 *step)
{
    const Matrix *k = &elastic->levels[0].stiffness;
    int count = k->rows;
    Work work[MOST_LEVELS];
    prepare_work(elastic, stiffness, holds, work);
    g_autofree Lanes *direction = g_new0(Lanes, count), *response = g_new(Lanes, count);
    for (int v = 0; v < count; v++) {
        work->forces[v] = (Lanes){forces[v].x, forces[v].y, forces[v].z} / stiffness;
        step[v] = (MienVec3){0};
    }

    double first_energy = 0, last_energy = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        cycle(elastic->levels, work, elastic->level_count);
        double energy = dot(work->forces, work->step, count);
        first_energy = MAX(first_energy, energy);
        if (!(energy > TOLERANCE * TOLERANCE * first_energy))
            break;
        float keep = (float)(energy / last_energy);
        for (int v = 0; v < count; v++)
            direction[v] = work->step[v] + keep * direction[v];
        for (int v = 0; v < count; v++)
            response[v] =
                row_sum(k, k->starts[v], k->starts[v + 1], direction) + apply_block(&work->holds[v], direction[v]);
        float length = (float)(energy / dot(direction, response, count));
        for (int v = 0; v < count; v++) {
            step[v] = mien_add_scaled(step[v], (MienVec3){direction[v][0], direction[v][1], direction[v][2]}, length);
            work->forces[v] -= length * response[v];
        }
        last_energy = energy;
    }
    for (int l = 0; l < elastic->level_count; l++) {
        g_free(work[l].holds);
        g_free(work[l].inverses);
        g_free(work[l].forces);
        g_free(work[l].step);
    }
}
