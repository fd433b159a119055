#include "core/physical/skin/remesh.h"

#include "core/geometry/adjacency.h"
#include "core/physical/skin/fans.h"
#include "core/physical/skin/sheet.h"

/* In the sides of equal triangles that would cover the sheet: edges that are longer are split, and straying this far
 * from the sheet costs as much as one side's length does. */
#define LONGEST_EDGE 1.3f
#define STRAY 0.08

/* In the same: shorter edges go first, whatever detail is lost, since tiny elements make a simulation slow to settle.
 */
#define SHORTEST_EDGE 0.4f

/* A triangle may turn by no more than the angles of these cosines. */
#define COLLAPSE_COSINE 0.6f
#define FLIP_COSINE 0.85f

/* As shape_of() measures it. */
#define POOR_SHAPE 0.35f

/* Garland and Heckbert's: the weighted sum of squared distances from planes. */
typedef struct {
    double terms[4][4], weight;
} Quadric;

typedef struct {
    int from, to;
    float cost;
} Edge;

static int compare_edges(gconstpointer a, gconstpointer b)
{
    float first = ((const Edge *)a)->cost, second = ((const Edge *)b)->cost;
    return (first > second) - (first < second);
}

static MienVec3 normal_of(const MienFans *fans, int a, int b, int c)
{
    return mien_normalise(mien_triangle_cross(mien_fans_points(fans), (int[]){a, b, c}));
}

static float length_of(const MienFans *fans, int a, int b)
{
    return mien_distance(mien_fans_points(fans)[a], mien_fans_points(fans)[b]);
}

/* 1 for an equilateral triangle, 0 for a flat one. */
static float shape_of(const MienFans *fans, int a, int b, int c)
{
    MienVec3 sides = {length_of(fans, a, b), length_of(fans, b, c), length_of(fans, c, a)};
    return 2 * sqrtf(3) * mien_length(mien_triangle_cross(mien_fans_points(fans), (int[]){a, b, c})) /
           MAX(mien_dot(sides, sides), 1e-20f);
}

/* Each edge once, the longest first. */
static GArray *list_edges(const MienFans *fans)
{
    GArray *edges = g_array_new(FALSE, FALSE, sizeof(Edge));
    for (int vertex = 0; vertex < (int)fans->points->len; vertex++)
        for (int index = 0, others[2]; index < mien_fans_size(fans, vertex); index++) {
            mien_fans_blade(fans, vertex, index, others);
            if (vertex < others[0] || mien_fans_apex(fans, others[0], vertex) < 0)
                g_array_append_vals(edges, &(Edge){vertex, others[0], -length_of(fans, vertex, others[0])}, 1);
        }
    g_array_sort(edges, compare_edges);
    return edges;
}

static void split_long_edges(MienFans *fans, float longest)
{
    for (gboolean has_split = TRUE; has_split;) {
        g_autoptr(GArray) edges = list_edges(fans);
        has_split = FALSE;
        for (const Edge *edge = (Edge *)edges->data; edge < (Edge *)edges->data + edges->len && -edge->cost > longest;
             edge++) {
            mien_fans_split(fans, edge->from, edge->to);
            has_split = TRUE;
        }
    }
}

static gboolean is_better_flipped(const MienFans *fans, int a, int b)
{
    int c = mien_fans_apex(fans, a, b), d = mien_fans_apex(fans, b, a);
    if (c < 0 || d < 0 || c == d || mien_fans_apex(fans, c, d) >= 0 || mien_fans_apex(fans, d, c) >= 0)
        return FALSE;
    float before = MIN(shape_of(fans, a, b, c), shape_of(fans, b, a, d));
    if (MIN(shape_of(fans, c, a, d), shape_of(fans, d, b, c)) < before + 0.02f)
        return FALSE;
    float fold = mien_dot(normal_of(fans, a, b, c), normal_of(fans, b, a, d));
    float new_fold = mien_dot(normal_of(fans, c, a, d), normal_of(fans, d, b, c));
    /* A sliver's normal means little, so it may go even if that seems to flatten a crease. */
    return new_fold > MIN(fold, FLIP_COSINE) && (fold > FLIP_COSINE || before < POOR_SHAPE);
}

static void flip_edges(MienFans *fans)
{
    g_autoptr(GArray) edges = list_edges(fans);
    for (const Edge *edge = (Edge *)edges->data; edge < (Edge *)edges->data + edges->len; edge++)
        if (is_better_flipped(fans, edge->from, edge->to))
            mien_fans_flip(fans, edge->from, edge->to);
}

static void add_plane(Quadric *quadric, MienVec3 point, MienVec3 normal, double weight)
{
    const double plane[4] = {normal.x, normal.y, normal.z, -mien_dot(normal, point)};
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            quadric->terms[i][j] += weight * plane[i] * plane[j];
    quadric->weight += weight;
}

static Quadric *find_quadrics(const MienFans *fans)
{
    const MienVec3 *points = mien_fans_points(fans);
    Quadric *quadrics = g_new0(Quadric, fans->points->len);
    for (int vertex = 0; vertex < (int)fans->points->len; vertex++)
        for (int index = 0, others[2]; index < mien_fans_size(fans, vertex); index++) {
            MienVec3 cross =
                mien_triangle_cross(points, mien_fans_corners(fans, mien_fans_blade(fans, vertex, index, others)));
            add_plane(&quadrics[vertex], points[vertex], mien_normalise(cross), mien_length(cross));
            if (mien_fans_apex(fans, others[0], vertex) >= 0)
                continue;
            MienVec3 side = mien_subtract(points[others[0]], points[vertex]);
            for (int end = 0; end < 2; end++)
                add_plane(&quadrics[end ? others[0] : vertex], points[vertex], mien_normalise(mien_cross(side, cross)),
                          2 * mien_dot(side, side));
        }
    return quadrics;
}

static double squared_stray(const Quadric *quadric, MienVec3 point)
{
    const double at[4] = {point.x, point.y, point.z, 1};
    double sum = 0;
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            sum += quadric->terms[i][j] * at[i] * at[j];
    return sum / MAX(quadric->weight, 1e-20);
}

/* In mm²; infinite if the collapse would fold the sheet or spoil its triangles. */
static float collapse_cost(const MienFans *fans, const Quadric *quadrics, float side, int from, int to)
{
    if (!mien_fans_can_collapse(fans, from, to))
        return INFINITY;
    float before = 1, after = 1, longest = 0, length = length_of(fans, from, to);
    MienVec3 facing = {0};
    for (int index = 0, others[2]; index < mien_fans_size(fans, from); index++) {
        int triangle = mien_fans_blade(fans, from, index, others);
        facing = mien_add(facing, mien_triangle_cross(mien_fans_points(fans), mien_fans_corners(fans, triangle)));
        before = MIN(before, shape_of(fans, from, others[0], others[1]));
    }
    for (int index = 0, others[2]; index < mien_fans_size(fans, from); index++) {
        mien_fans_blade(fans, from, index, others);
        if (others[0] == to || others[1] == to)
            continue;
        MienVec3 normal = normal_of(fans, to, others[0], others[1]);
        if (MAX(mien_dot(normal, normal_of(fans, from, others[0], others[1])),
                mien_dot(normal, mien_normalise(facing))) < COLLAPSE_COSINE * MIN(length / (SHORTEST_EDGE * side), 1))
            return INFINITY;
        after = MIN(after, shape_of(fans, to, others[0], others[1]));
        longest = MAX(longest, MAX(length_of(fans, to, others[0]), length_of(fans, to, others[1])));
    }
    if (after < MIN(0.8f * before, POOR_SHAPE))
        return INFINITY;
    double stray = squared_stray(&quadrics[from], mien_fans_points(fans)[to]) / (STRAY * STRAY);
    stray *= length < SHORTEST_EDGE * side ? 0.01 : 1;
    /* Getting rid of a sliver is worth some straying. */
    return (float)(length * length + longest * longest / 8 + stray) * (before < POOR_SHAPE ? before / POOR_SHAPE : 1);
}

/* Collapses the cheapest edges that do not touch. FALSE if none can be. */
static gboolean collapse_edges(MienFans *fans, Quadric *quadrics, float side, int triangle_count)
{
    g_autoptr(GArray) list = list_edges(fans);
    Edge *edges = (Edge *)list->data;
    for (Edge *edge = edges; edge < edges + list->len; edge++) {
        float forth = collapse_cost(fans, quadrics, side, edge->from, edge->to);
        float back = collapse_cost(fans, quadrics, side, edge->to, edge->from);
        *edge = forth <= back ? (Edge){edge->from, edge->to, forth} : (Edge){edge->to, edge->from, back};
    }
    g_array_sort(list, compare_edges);
    g_autofree guint8 *touched = g_new0(guint8, fans->points->len);
    int before = fans->triangle_count;
    for (Edge *edge = edges; edge <= edges + list->len / 6 && fans->triangle_count > triangle_count; edge++) {
        if (touched[edge->from] || touched[edge->to] || isinf(edge->cost) ||
            !(collapse_cost(fans, quadrics, side, edge->from, edge->to) <= 1.2f * edge->cost))
            continue;
        touched[edge->from] = touched[edge->to] = TRUE;
        mien_fans_collapse(fans, edge->from, edge->to);
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                quadrics[edge->to].terms[i][j] += quadrics[edge->from].terms[i][j];
        quadrics[edge->to].weight += quadrics[edge->from].weight;
    }
    return fans->triangle_count < before;
}

/* The side of equal triangles that would cover the sheet. */
static float find_side(const MienMesh *sheet, int triangle_count)
{
    g_autofree float *areas = mien_sheet_areas(sheet);
    float area = 0;
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        area += areas[vertex];
    return MAX(sqrtf(4 / sqrtf(3) * area / triangle_count), 1e-3f);
}

static MienMesh *coarsen(MienFans *fans, float side, int triangle_count, int **kept)
{
    g_autofree Quadric *quadrics = find_quadrics(fans);
    while (fans->triangle_count > triangle_count && collapse_edges(fans, quadrics, side, triangle_count))
        flip_edges(fans);
    flip_edges(fans);
    return mien_fans_finish(fans, kept);
}

MienMesh *mien_remesh(const MienMesh *sheet, int triangle_count)
{
    g_autoptr(MienFans) fans = mien_fans_new(sheet);
    float side = find_side(sheet, triangle_count);
    split_long_edges(fans, LONGEST_EDGE * side);
    return coarsen(fans, side, triangle_count, NULL);
}

MienMesh *mien_remesh_coarser(const MienMesh *sheet, int triangle_count, int **kept)
{
    g_autoptr(MienFans) fans = mien_fans_new(sheet);
    return coarsen(fans, find_side(sheet, triangle_count), triangle_count, kept);
}
