/* The solve by regions. Each region finds all the weights from its own markers alone, so that a brow which the rig
 * cannot follow does not bend the mouth. A shape's weight is then the mean of the regions', each counting for as much
 * of the shape's motion as it sees. */
#include "core/mocap/solver.h"

#include "core/base/parallel.h"

#define CLUSTER_ROUNDS 16

/* In millimetres: a marker this much further from a region's centre than from the nearest is no longer in it. */
#define OVERLAP 20

#define FRAMES_PER_TASK 64

static int nearest_centre(const MienVec3 *centres, int count, MienVec3 point)
{
    int nearest = 0;
    for (int i = 1; i < count; i++)
        nearest = mien_distance(centres[i], point) < mien_distance(centres[nearest], point) ? i : nearest;
    return nearest;
}

/* k-means, started from markers that are far apart. */
static MienVec3 *find_centres(const MienMarkerRig *markers, int count)
{
    MienVec3 *centres = g_new(MienVec3, count);
    centres[0] = markers->rest[0];
    for (int region = 1; region < count; region++) {
        float furthest = -1;
        for (const MienVec3 *point = markers->rest; point < markers->rest + markers->count; point++) {
            float distance = mien_distance(*point, centres[nearest_centre(centres, region, *point)]);
            centres[region] = distance > furthest ? *point : centres[region];
            furthest = fmaxf(furthest, distance);
        }
    }
    for (int round = 0; round < CLUSTER_ROUNDS; round++) {
        g_autofree MienVec3 *before = g_memdup2(centres, count * sizeof *centres);
        g_autofree int *sizes = g_new0(int, count);
        for (const MienVec3 *point = markers->rest; point < markers->rest + markers->count; point++) {
            int region = nearest_centre(before, count, *point);
            centres[region] = mien_lerp(centres[region], *point, 1.0f / (float)++sizes[region]);
        }
    }
    return centres;
}

/* [region][marker] */
static float *find_regions(const MienMarkerRig *markers, int count)
{
    g_autofree MienVec3 *centres = find_centres(markers, count);
    float *emphasis = g_new(float, ((gsize)count * markers->count));
    for (int marker = 0; marker < markers->count; marker++) {
        MienVec3 point = markers->rest[marker];
        float least = mien_distance(point, centres[nearest_centre(centres, count, point)]);
        for (int region = 0; region < count; region++)
            emphasis[region * markers->count + marker] =
                mien_smoothstep(OVERLAP, 0, mien_distance(point, centres[region]) - least);
    }
    return emphasis;
}

/* The same for painted layers, and one more region for what they leave. */
static float *read_regions(const MienMarkerRig *markers, const MienMask *painted)
{
    float *emphasis = g_new0(float, ((gsize)(painted->layer_count + 1) * markers->count));
    for (int marker = 0; marker < markers->count; marker++) {
        MienSurfacePoint at = markers->places[marker];
        float left = 1;
        for (int layer = 0; at.triangle >= 0 && layer < painted->layer_count; layer++) {
            float *share = &emphasis[layer * markers->count + marker];
            for (int corner = 0; corner < 3; corner++)
                *share +=
                    at.weights[corner] *
                    mien_mask_layer(painted, layer)[markers->rig->neutral.topology->triangles[at.triangle][corner]];
            *share = fmaxf(*share, 0);
            left -= *share;
        }
        emphasis[painted->layer_count * markers->count + marker] = fmaxf(left, 0);
    }
    return emphasis;
}

static void solve_frames(int begin, int end, gpointer data)
{
    const MienSolver *solver = data;
    gsize n = solver->markers->shape_count;
    g_autofree double *normal = g_new(double, (n * n)), *right = g_new(double, n);
    for (int frame = begin; frame < end; frame++) {
        mien_solver_believe(solver, (MienBelief){normal, right});
        mien_frame_improve(&solver->frames[frame], &solver->model, (MienBelief){normal, right}, FALSE);
    }
}

gboolean mien_solver_regions(MienSolver *solver, MienProgress *progress, GError **error)
{
    const MienMask *painted = solver->options->painted_regions;
    if (painted && painted->mesh.topology->vertex_count != solver->markers->rig->neutral.topology->vertex_count)
        return mien_fail(error, MIEN_ERROR_INPUT, _("The regions are painted on another mesh. Paint them on the rig."));
    int count = painted ? painted->layer_count + 1 : solver->options->region_count;
    g_autofree float *emphasis =
        painted ? read_regions(solver->markers, painted) : find_regions(solver->markers, count);
    gsize n = solver->markers->shape_count, size = solver->count * n;
    double *weights = solver->frames->weights;
    g_autofree double *whole = g_memdup2(weights, size * sizeof *whole);
    g_autofree double *sums = g_new0(double, size), *sights = g_new0(double, n);
    solver->model.holds_head = TRUE;
    for (int region = 0; region < count; region++) {
        solver->model.emphasis = emphasis + (gsize)region * solver->markers->count;
        mien_frame_model_update(&solver->model);
        memcpy(weights, whole, size * sizeof *whole);
        mien_parallel_for(solver->count, FRAMES_PER_TASK, solve_frames, solver);
        if (!mien_progress_step(progress, 0.4 + 0.5 * region / count, error) ||
            !mien_solver_smooth(solver, progress, error))
            return FALSE;
        for (gsize i = 0; i < size; i++)
            sums[i] += solver->model.gram[i % n * (n + 1)] * weights[i];
        for (gsize shape = 0; shape < n; shape++)
            sights[shape] += solver->model.gram[shape * (n + 1)];
    }
    for (gsize i = 0; i < size; i++)
        weights[i] = sights[i % n] > 0 ? sums[i] / sights[i % n] : whole[i];
    solver->model.emphasis = NULL;
    mien_frame_model_update(&solver->model);
    for (int frame = 0; frame < solver->count; frame++)
        mien_frame_measure(&solver->frames[frame], &solver->model);
    return TRUE;
}
