/* Which way a shell's fibres run, and how deep they may go. */
#include "core/geometry/adjacency.h"
#include "core/physical/skin/crossings.h"
#include "core/physical/skin/fans.h"
#include "core/physical/skin/shell.h"

/* Cosines between a fibre and the normal of a triangle beside it: the least that is aimed for, and that will do. */
#define GOOD_COSINE 0.35f
#define LEAST_COSINE 0.01f

/* Where no direction has this cosine, the sheet is folded. */
#define FOLDED_COSINE 0.25f

/* A slanting fibre is made longer, by up to this factor, so that the shell is as thick as it says. */
#define MOST_SLANT 1.5f

/* An element keeps this share of the volume that it would have if the fibres were parallel. */
#define LEAST_VOLUME 0.1f

#define SHRINK 0.93f

/* Millimetres of thickness for each millimetre along the sheet. */
#define STEEPEST 1.5f

/* The least cosine with the triangles round a vertex, and the normal that has it. */
static float worst_cosine(const MienFans *fans, int vertex, MienVec3 direction, MienVec3 *worst)
{
    float least = INFINITY;
    for (int index = 0, others[2]; index < mien_fans_size(fans, vertex); index++) {
        const int *corners = mien_fans_corners(fans, mien_fans_blade(fans, vertex, index, others));
        MienVec3 normal = mien_normalise(mien_triangle_cross(mien_fans_points(fans), corners));
        if (mien_dot(normal, direction) < least) {
            least = mien_dot(normal, direction);
            *worst = normal;
        }
    }
    return least;
}

/* Turns `direction` just enough to come out of all the triangles round a vertex, or as well as it can. */
static MienVec3 keep_outside(const MienFans *fans, int vertex, MienVec3 direction)
{
    MienVec3 best = direction, worst = {0};
    float best_cosine = -INFINITY;
    for (int round = 0; round < 100 && best_cosine < GOOD_COSINE; round++) {
        float cosine = worst_cosine(fans, vertex, direction, &worst);
        if (cosine > best_cosine) {
            best = direction;
            best_cosine = cosine;
        }
        direction = mien_normalise(mien_add_scaled(direction, worst, 0.04f));
    }
    return best;
}

static void smooth(const MienAdjacency *adjacency, MienVec3 *values)
{
    g_autofree MienVec3 *before = g_memdup2(values, adjacency->vertex_count * sizeof *values);
    for (int vertex = 0; vertex < adjacency->vertex_count; vertex++) {
        for (int edge = adjacency->starts[vertex]; edge < adjacency->starts[vertex + 1]; edge++)
            values[vertex] = mien_add(values[vertex], before[adjacency->neighbours[edge]]);
        values[vertex] = mien_normalise(values[vertex]);
    }
}

/* Each round of averaging spreads over about half a triangle's area. */
static int count_rounds(const MienMesh *sheet, float smoothing_mm)
{
    float area = 0;
    for (int triangle = 0; triangle < sheet->topology->triangle_count; triangle++)
        area += mien_length(mien_triangle_cross(sheet->points, sheet->topology->triangles[triangle])) / 2;
    return (int)mien_clamp(2 * smoothing_mm * smoothing_mm * sheet->topology->triangle_count / area, 1, 200);
}

/* Wraps often have a small fold in a corner of the mouth or an eye. Its vertices are drawn towards their neighbours. */
static void iron_folds(MienMesh *sheet, MienFans *fans, const MienAdjacency *adjacency)
{
    enum { MOST_ROUNDS = 40 };
    MienVec3 *points = mien_fans_points(fans), worst;
    g_autofree MienVec3 *normals = g_new(MienVec3, adjacency->vertex_count);
    gboolean has_moved = TRUE;
    for (int round = 0; has_moved && round < MOST_ROUNDS; round++) {
        mien_vertex_normals(sheet->topology, points, normals);
        g_autofree float *shares = g_new0(float, adjacency->vertex_count);
        has_moved = FALSE;
        for (int vertex = 0; vertex < adjacency->vertex_count; vertex++) {
            if (worst_cosine(fans, vertex, keep_outside(fans, vertex, normals[vertex]), &worst) >= FOLDED_COSINE)
                continue;
            has_moved = TRUE;
            shares[vertex] = 0.4f;
            for (int edge = adjacency->starts[vertex]; edge < adjacency->starts[vertex + 1]; edge++)
                shares[adjacency->neighbours[edge]] = MAX(shares[adjacency->neighbours[edge]], 0.1f);
        }
        for (int vertex = 0; vertex < adjacency->vertex_count; vertex++) {
            MienVec3 mean = {0};
            for (int edge = adjacency->starts[vertex], taken = 1; edge < adjacency->starts[vertex + 1]; edge++)
                mean = mien_lerp(mean, points[adjacency->neighbours[edge]], 1.0f / taken++);
            points[vertex] = mien_lerp(points[vertex], mean, shares[vertex]);
        }
    }
    memcpy(sheet->points, points, adjacency->vertex_count * sizeof *points);
}

MienShell *mien_shell_new(const MienMesh *sheet, int layer_count, float smoothing_mm, GError **error)
{
    int count = sheet->topology->vertex_count;
    g_autoptr(MienShell) shell = mien_value_new(&mien_shell_type);
    mien_mesh_init(&shell->sheet, sheet->topology, mien_mesh_copy_points(sheet));
    shell->layer_count = layer_count;
    shell->thickness = g_new0(float, count);
    shell->deepest = g_new0(float, count);
    MienVec3 *fibres = shell->fibres = g_new(MienVec3, count), worst;

    g_autoptr(MienFans) fans = mien_fans_new(sheet);
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(sheet->topology);
    iron_folds(&shell->sheet, fans, adjacency);
    mien_vertex_normals(sheet->topology, shell->sheet.points, fibres);
    g_autofree MienVec3 *normals = g_memdup2(fibres, count * sizeof *fibres);
    smooth(adjacency, normals);
    for (int round = count_rounds(sheet, smoothing_mm); round > 0; round--) {
        smooth(adjacency, fibres);
        for (int vertex = 0; vertex < count; vertex++)
            fibres[vertex] = keep_outside(fans, vertex, fibres[vertex]);
    }
    for (int vertex = 0; vertex < count; vertex++) {
        MienVec3 at = sheet->points[vertex];
        if (!(worst_cosine(fans, vertex, fibres[vertex], &worst) >= LEAST_COSINE)) {
            mien_fail(error, MIEN_ERROR_INPUT,
                      _("The neutral folds back on itself at (%.0f, %.0f, %.0f) mm, so no skin fits under it. Mend the "
                        "wrap, or paint an area without that place."),
                      at.x, at.y, at.z);
            return NULL;
        }
        fibres[vertex] =
            mien_scale(fibres[vertex], -1 / MAX(mien_dot(fibres[vertex], normals[vertex]), 1 / MOST_SLANT));
    }
    return g_steal_pointer(&shell);
}

/* An element's volume is its own fibre's length times a bilinear function of the depths on the other two, so it is
 * least where each of those is zero or deepest. */
static gboolean is_prism_sound(const MienShell *shell, const int *triangle)
{
    const MienVec3 *points = shell->sheet.points;
    for (int own = 0; own < 3; own++) {
        int a = triangle[own], b = triangle[(own + 1) % 3], c = triangle[(own + 2) % 3];
        float parallel = -mien_dot(shell->fibres[a], mien_triangle_cross(points, triangle));
        for (int deep = 1; deep < 4; deep++) {
            MienVec3 ends[3] = {points[a],
                                mien_add_scaled(points[b], shell->fibres[b], deep & 1 ? shell->deepest[b] : 0),
                                mien_add_scaled(points[c], shell->fibres[c], deep & 2 ? shell->deepest[c] : 0)};
            if (-mien_dot(shell->fibres[a], mien_triangle_cross(ends, (int[]){0, 1, 2})) < LEAST_VOLUME * parallel)
                return FALSE;
        }
    }
    return TRUE;
}

static void shrink(MienShell *shell, const guint8 *flagged, float factor)
{
    const MienTopology *topology = shell->sheet.topology;
    const MienVec3 *points = shell->sheet.points;
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        shell->deepest[vertex] *= flagged[vertex] ? factor : 1;
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        for (int corner = 0; corner < 3; corner++) {
            int a = topology->triangles[triangle][corner], b = topology->triangles[triangle][(corner + 1) % 3];
            shell->deepest[a] =
                MIN(shell->deepest[a], shell->deepest[b] + STEEPEST * mien_distance(points[a], points[b]));
        }
}

/* Shrinks only the deepest fibres of a prism, since the shallower ones may be sound already. */
static void flag_deepest(const MienShell *shell, const int *triangle, guint8 *flagged)
{
    int count = shell->sheet.topology->vertex_count;
    float most = 0;
    for (int corner = 0; corner < 3; corner++)
        most = MAX(most, shell->deepest[triangle[corner] % count]);
    for (int corner = 0; corner < 3; corner++)
        flagged[triangle[corner] % count] |= shell->deepest[triangle[corner] % count] > SHRINK * most;
}

int mien_shell_limit_depth(MienShell *shell)
{
    enum { MOST_SHRINKS = 200, MOST_CROSSING_ROUNDS = 16 };
    const MienTopology *topology = shell->sheet.topology;
    g_autoptr(MienTopology) hull = mien_shell_hull(shell);
    int crossing = 0;
    for (int round = 0, crossing_rounds = 0; round < MOST_SHRINKS; round++) {
        g_autofree guint8 *flagged = g_new0(guint8, topology->vertex_count);
        for (int triangle = 0; triangle < topology->triangle_count; triangle++)
            if (!is_prism_sound(shell, topology->triangles[triangle]))
                flag_deepest(shell, topology->triangles[triangle], flagged);
        if (memchr(flagged, TRUE, topology->vertex_count)) {
            shrink(shell, flagged, SHRINK);
            continue;
        }
        g_autofree MienVec3 *points = mien_shell_hull_points(shell, shell->deepest);
        g_autofree guint8 *crosses = mien_find_crossings(hull, points);
        crossing = 0;
        for (int triangle = 0; triangle < hull->triangle_count; triangle++) {
            crossing += crosses[triangle];
            if (crosses[triangle] && triangle >= topology->triangle_count)
                flag_deepest(shell, hull->triangles[triangle], flagged);
        }
        if (!memchr(flagged, TRUE, topology->vertex_count) || ++crossing_rounds > MOST_CROSSING_ROUNDS)
            break;
        shrink(shell, flagged, SHRINK * SHRINK);
    }
    return crossing;
}
