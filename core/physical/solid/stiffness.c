#include "core/physical/solid/stiffness.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/solve/sparse.h"

#include <math.h>
#include <suitesparse/cholmod.h>

/* The matrix is the lower triangle of 3 × 3 blocks, with the nodes in the order of their elimination, which spares
 * CHOLMOD a permuted copy for each factor. */
struct MienStiffness {
    const MienBody *body;
    guint8 *held;
    int size;                         /* nodes that are free in some direction */
    int *ranks;                       /* each node's place in the matrix, or −1 */
    int *nodes;                       /* the node at each place */
    int (*slots)[MIEN_ELEMENT_PAIRS]; /* where each block of an element starts among the values, or −1 */
    cholmod_common common;
    cholmod_sparse *matrix;
    cholmod_factor *factor;
    cholmod_dense *solution, *workspaces[2];
};

/* The lower triangle of the graph that joins the first `per_element` nodes of each element, numbered by `ranks`. */
static cholmod_sparse *join_nodes(MienStiffness *stiffness, int per_element, const int *ranks, int size)
{
    const MienBody *body = stiffness->body;
    cholmod_triplet *pairs = cholmod_allocate_triplet(size, size, (gsize)body->element_count * MIEN_ELEMENT_PAIRS, -1,
                                                      CHOLMOD_PATTERN, &stiffness->common);
    for (int e = 0; pairs && e < body->element_count; e++)
        for (int a = 0; a < per_element; a++)
            for (int b = 0; b <= a; b++) {
                int row = ranks[body->elements[e][a]], column = ranks[body->elements[e][b]];
                if (row < 0 || column < 0)
                    continue;
                ((int *)pairs->i)[pairs->nnz] = MAX(row, column);
                ((int *)pairs->j)[pairs->nnz++] = MIN(row, column);
            }
    cholmod_sparse *graph = pairs ? cholmod_triplet_to_sparse(pairs, 0, &stiffness->common) : NULL;
    cholmod_free_triplet(&pairs, &stiffness->common);
    return graph;
}

/* Nested dissection of the corners alone, a sixth of the nodes. */
static gboolean rank_corners(MienStiffness *stiffness, int *ranks)
{
    /* METIS seeds and draws on one random state for all threads. */
    static GMutex metis;
    int count = stiffness->body->corner_count;
    g_autofree int *order = g_new(int, count);
    for (int corner = 0; corner < count; corner++)
        ranks[corner] = corner;
    cholmod_sparse *graph = join_nodes(stiffness, 4, ranks, count);
    MIEN_LOCK(&metis);
    gboolean ordered = graph && (cholmod_metis(graph, NULL, 0, TRUE, order, &stiffness->common) ||
                                 cholmod_amd(graph, NULL, 0, order, &stiffness->common));
    for (int i = 0; ordered && i < count; i++)
        ranks[order[i]] = i;
    cholmod_free_sparse(&graph, &stiffness->common);
    return ordered;
}

typedef struct {
    const MienBody *body;
    const int *corner_ranks;
} Ranking;

/* An edge's node goes with the earlier of its ends, so what separates the corners separates all nodes. */
static int compare_nodes(gconstpointer a, gconstpointer b, gpointer data)
{
    const Ranking *ranking = data;
    const int *ranks = ranking->corner_ranks;
    const int *first = ranking->body->ends[*(const int *)a], *second = ranking->body->ends[*(const int *)b];
    int earlier = MIN(ranks[first[0]], ranks[first[1]]) - MIN(ranks[second[0]], ranks[second[1]]);
    return earlier ? earlier : MAX(ranks[first[0]], ranks[first[1]]) - MAX(ranks[second[0]], ranks[second[1]]);
}

static gboolean rank_nodes(MienStiffness *stiffness)
{
    const MienBody *body = stiffness->body;
    g_autofree int *corner_ranks = g_new(int, body->corner_count);
    if (!rank_corners(stiffness, corner_ranks))
        return FALSE;
    for (int node = 0; node < body->node_count; node++) {
        const guint8 *held = stiffness->held + 3 * node;
        stiffness->ranks[node] = -1;
        if (!held[0] || !held[1] || !held[2])
            stiffness->nodes[stiffness->size++] = node;
    }
    g_qsort_with_data(stiffness->nodes, stiffness->size, sizeof(int), compare_nodes, &(Ranking){body, corner_ranks});
    for (int rank = 0; rank < stiffness->size; rank++)
        stiffness->ranks[stiffness->nodes[rank]] = rank;
    return TRUE;
}

static void spread_pattern(const cholmod_sparse *graph, cholmod_sparse *matrix)
{
    const int *starts = graph->p, *neighbours = graph->i;
    int *columns = matrix->p, *rows = matrix->i, next = 0;
    for (int column = 0; column < (int)matrix->ncol; column++) {
        for (int k = starts[column / 3]; k < starts[column / 3 + 1]; k++)
            for (int i = 0; i < 3; i++)
                rows[next++] = 3 * neighbours[k] + i;
        columns[column + 1] = next;
    }
}

static void find_slots(MienStiffness *stiffness, const cholmod_sparse *graph)
{
    const MienBody *body = stiffness->body;
    const int *starts = graph->p, *neighbours = graph->i;
    stiffness->slots = g_malloc_n(body->element_count, sizeof *stiffness->slots);
    for (int e = 0; e < body->element_count; e++)
        for (int a = 0, pair = 0; a < MIEN_ELEMENT_NODES; a++)
            for (int b = 0; b <= a; b++, pair++) {
                int first = stiffness->ranks[body->elements[e][a]], second = stiffness->ranks[body->elements[e][b]];
                int column = MIN(first, second), k = 0;
                while (column >= 0 && neighbours[starts[column] + k] != MAX(first, second))
                    k++;
                stiffness->slots[e][pair] = column < 0 ? -1 : 9 * starts[column] + 3 * k;
            }
}

static gboolean analyse(MienStiffness *stiffness)
{
    cholmod_common *common = &stiffness->common;
    cholmod_sparse *graph = join_nodes(stiffness, MIEN_ELEMENT_NODES, stiffness->ranks, stiffness->size);
    if (!graph)
        return FALSE;
    gsize size = 3 * (gsize)stiffness->size, entries = 9 * (gsize)((int *)graph->p)[stiffness->size];
    stiffness->matrix = cholmod_allocate_sparse(size, size, entries, TRUE, TRUE, -1, CHOLMOD_REAL, common);
    if (stiffness->matrix) {
        spread_pattern(graph, stiffness->matrix);
        find_slots(stiffness, graph);
        stiffness->factor = cholmod_analyze(stiffness->matrix, common);
    }
    cholmod_free_sparse(&graph, common);
    /* Takes the factor's memory now, so that a later failure can only mean an indefinite matrix. */
    if (!stiffness->factor || !cholmod_change_factor(CHOLMOD_REAL, TRUE, TRUE, TRUE, TRUE, stiffness->factor, common))
        return FALSE;
    mien_prefer_huge_pages(stiffness->factor->x, stiffness->factor->xsize * sizeof(double));
    mien_prefer_huge_pages(stiffness->matrix->x, entries * sizeof(double));
    return TRUE;
}

MienStiffness *mien_stiffness_new(const MienBody *body, const guint8 *held, GError **error)
{
    g_autoptr(MienStiffness) stiffness = g_new0(MienStiffness, 1);
    stiffness->body = body;
    stiffness->held = g_memdup2(held, 3 * (gsize)body->node_count);
    stiffness->ranks = g_new(int, body->node_count);
    stiffness->nodes = g_new(int, body->node_count);
    cholmod_common *common = &stiffness->common;
    cholmod_start(common);
    common->print = 0;
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_NATURAL;
    common->postorder = FALSE;
    common->supernodal = CHOLMOD_SUPERNODAL;
    common->quick_return_if_not_posdef = TRUE;
    if (rank_nodes(stiffness) && analyse(stiffness))
        return g_steal_pointer(&stiffness);
    mien_fail(error, MIEN_ERROR_FAILED, _("There is not enough memory to simulate %d elements. Use fewer."),
              body->element_count);
    return NULL;
}

void mien_stiffness_free(MienStiffness *stiffness)
{
    if (!stiffness)
        return;
    cholmod_free_sparse(&stiffness->matrix, &stiffness->common);
    cholmod_free_factor(&stiffness->factor, &stiffness->common);
    cholmod_free_dense(&stiffness->solution, &stiffness->common);
    for (int i = 0; i < 2; i++)
        cholmod_free_dense(&stiffness->workspaces[i], &stiffness->common);
    cholmod_finish(&stiffness->common);
    g_free(stiffness->held);
    g_free(stiffness->ranks);
    g_free(stiffness->nodes);
    g_free(stiffness->slots);
    g_free(stiffness);
}

static void add_blocks(MienStiffness *stiffness, int element, const double blocks[MIEN_ELEMENT_PAIRS][3][3])
{
    const int *nodes = stiffness->body->elements[element], *columns = stiffness->matrix->p;
    for (int a = 0, pair = 0; a < MIEN_ELEMENT_NODES; a++)
        for (int b = 0; b <= a; b++, pair++) {
            if (stiffness->slots[element][pair] < 0)
                continue;
            int first = stiffness->ranks[nodes[a]], second = stiffness->ranks[nodes[b]];
            int column = 3 * MIN(first, second), height = columns[column + 1] - columns[column];
            int down = first >= second ? 1 : height, across = first >= second ? height : 1;
            double *values = (double *)stiffness->matrix->x + stiffness->slots[element][pair];
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++)
                    values[i * down + j * across] += blocks[pair][i][j];
        }
}

/* A node that slides along a plane or a line stays in the matrix, with its held coordinates cut off from the rest. */
static void cut_off_held(MienStiffness *stiffness)
{
    const int *columns = stiffness->matrix->p, *rows = stiffness->matrix->i;
    double *values = stiffness->matrix->x;
    g_autofree guint8 *held = g_new(guint8, (3 * stiffness->size));
    for (int rank = 0; rank < stiffness->size; rank++)
        memcpy(held + 3 * rank, stiffness->held + 3 * stiffness->nodes[rank], 3);
    if (stiffness->size == 0 || !memchr(held, TRUE, 3 * (gsize)stiffness->size))
        return;
    for (int column = 0; column < 3 * stiffness->size; column++)
        for (int k = columns[column]; k < columns[column + 1]; k++)
            if (held[column] || held[rows[k]])
                values[k] = rows[k] == column;
}

gboolean mien_stiffness_factor(MienStiffness *stiffness, const MienSolid *solid, const double *displacements,
                               double slack)
{
    memset(stiffness->matrix->x, 0, stiffness->matrix->nzmax * sizeof(double));
    for (int e = 0; e < stiffness->body->element_count; e++) {
        MienElement element;
        double blocks[MIEN_ELEMENT_PAIRS][3][3];
        mien_body_measure(stiffness->body, solid, displacements, e, &element);
        if (isfinite(slack))
            mien_element_convexify(&element, slack * solid->shear);
        mien_element_hessian(&element, blocks);
        add_blocks(stiffness, e, blocks);
    }
    cut_off_held(stiffness);
    mien_sparse_keep_serial();
    return cholmod_factorize(stiffness->matrix, stiffness->factor, &stiffness->common) &&
           stiffness->factor->minor == stiffness->factor->n;
}

void mien_stiffness_solve(MienStiffness *stiffness, double *fields, int count)
{
    gsize size = 3 * (gsize)stiffness->size, length = 3 * (gsize)stiffness->body->node_count;
    g_autofree double *ranked = g_new(double, (size * count + 1));
    for (int field = 0; field < count; field++)
        for (gsize i = 0; i < size; i++) {
            gsize at = 3 * (gsize)stiffness->nodes[i / 3] + i % 3;
            ranked[field * size + i] = stiffness->held[at] ? 0 : fields[field * length + at];
        }
    cholmod_dense forces = {size, count, size * count, size, ranked, NULL, CHOLMOD_REAL, CHOLMOD_DOUBLE};
    gboolean solved = cholmod_solve2(CHOLMOD_A, stiffness->factor, &forces, NULL, &stiffness->solution, NULL,
                                     &stiffness->workspaces[0], &stiffness->workspaces[1], &stiffness->common);
    const double *solution = solved ? stiffness->solution->x : NULL;
    memset(fields, 0, length * count * sizeof *fields);
    for (int field = 0; field < count; field++)
        for (gsize i = 0; i < size; i++)
            fields[field * length + 3 * (gsize)stiffness->nodes[i / 3] + i % 3] =
                solution ? solution[field * size + i] : NAN;
}
