/* The direction and magnitude optimisation. At each vertex, the offset of every target is a magnitude times a
 * direction, and together they minimise
 *
 *     Σ scans |rig − scan|² / noise²  +  Σ frames of the range |rig − target rig|² / (spread · size)²
 *                                     +  Σ targets (magnitude − start)² / (magnitude's spread · size)²
 *
 * A target's size is how much it moves the skin nearby. Where that is nothing it cannot change, so a blink never moves
 * the mouth. The last term holds only the magnitude, which is why it moves slowly while the direction moves freely. */
#include "core/base/parallel.h"
#include "core/rig/fitting.h"

#include <lapacke.h>

/* What is left to learn of a target, as a share of its size. */
#define DIRECTION_SPREAD 0.1
#define MAGNITUDE_SPREAD 0.05

/* How far the range of motion's frames stand in for each target alone: the rest keeps the problem well posed. */
#define RANGE_SHARE 0.3

/* A magnitude stays within this many times the template's size. */
#define LARGEST_GAIN 2.5f

#define VERTICES_IN_A_RANGE 256

typedef struct {
    const MienRig *transferred, *target;
    MienRig *rig;
    const MienEvidence *evidence;
    const double *together; /* how the targets go together in the range of motion; 1 on the diagonal */
    const float *sizes;
    const MienVec3 *pulls;
    double direction_stiffness, magnitude_stiffness; /* (noise / spread)² */
    MienFreedom freedom;
    MienProgress *progress;
} Optimising;

/* The targets that move one vertex, and room to work. */
typedef struct {
    int count;
    gsize *places; /* in the rigs' offsets */
    int *targets;
    double *inverse, *system, *stretches;
    MienVec3 *offsets, *directions;
} Vertex;

static double *relate_targets(const MienCoefficients *coefficients)
{
    int count = coefficients->range->channel_count;
    g_autofree double *overlaps = mien_coefficients_range_overlaps(coefficients);
    double *together = g_new(double, (count * count));
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++) {
            double scale = sqrt(overlaps[a * count + a] * overlaps[b * count + b]);
            together[a * count + b] = a == b ? 1 : scale > 0 ? RANGE_SHARE * overlaps[a * count + b] / scale : 0;
        }
    return together;
}

/* Sets the offsets to the minimum of the first two terms, and `inverse` to the inverse of their normal matrix. */
static gboolean move_freely(const Optimising *optimising, Vertex *vertex)
{
    int count = vertex->count, total = optimising->evidence->target_count;
    for (int i = 0; i < count; i++) {
        double stiffness = optimising->direction_stiffness / optimising->sizes[vertex->places[i]];
        for (int j = i; j < count; j++) {
            int pair = vertex->targets[i] * total + vertex->targets[j];
            vertex->inverse[i * count + j] =
                optimising->evidence->overlaps[pair] +
                stiffness * optimising->together[pair] / optimising->sizes[vertex->places[j]];
        }
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', count, vertex->inverse, count) != 0 ||
        LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', count, vertex->inverse, count) != 0)
        return FALSE;
    for (int i = 0; i < count; i++) {
        double change[3] = {0};
        for (int j = 0; j < count; j++) {
            double entry = vertex->inverse[i * count + j] = vertex->inverse[MIN(i, j) * count + MAX(i, j)];
            MienVec3 pull = optimising->pulls[vertex->places[j]];
            change[0] += entry * pull.x;
            change[1] += entry * pull.y;
            change[2] += entry * pull.z;
        }
        vertex->offsets[i] = mien_add(optimising->target->offsets[vertex->places[i]],
                                      (MienVec3){(float)change[0], (float)change[1], (float)change[2]});
    }
    return TRUE;
}

/* Adds the last term, as a spring along each offset's direction. The springs' forces come from a system of their own
 * (Woodbury's identity), and the other targets give way to them through `inverse`. */
static void hold_magnitudes(const Optimising *optimising, Vertex *vertex)
{
    int count = vertex->count;
    for (int i = 0; i < count; i++) {
        gsize at = vertex->places[i];
        vertex->directions[i] = mien_normalise(vertex->offsets[i]);
        vertex->stretches[i] = mien_length(vertex->offsets[i]) - mien_length(optimising->target->offsets[at]);
        for (int j = 0; j <= i; j++)
            vertex->system[j * count + i] =
                vertex->inverse[j * count + i] * mien_dot(vertex->directions[i], vertex->directions[j]);
        vertex->system[i * count + i] += pow(optimising->sizes[at], 2) / optimising->magnitude_stiffness;
    }
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', count, 1, vertex->system, count, vertex->stretches, count) != 0)
        return;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            vertex->offsets[i] = mien_add_scaled(vertex->offsets[i], vertex->directions[j],
                                                 (float)(-vertex->inverse[i * count + j] * vertex->stretches[j]));
}

/* Goes from the template's direction and magnitude towards those of `learnt`, each as far as it is free to. */
static MienVec3 combine(MienVec3 template, MienVec3 learnt, float size, MienFreedom freedom)
{
    float start = mien_length(template), end = MIN(mien_length(learnt), MAX(LARGEST_GAIN * size, start));
    MienVec3 direction = mien_lerp(mien_normalise(template), mien_normalise(learnt), freedom.direction);
    return mien_scale(mien_normalise(direction), start + freedom.magnitude * (end - start));
}

static void optimise_vertices(int begin, int end, gpointer data)
{
    const Optimising *optimising = data;
    int total = optimising->evidence->target_count;
    g_autofree gsize *places = g_new(gsize, total);
    g_autofree int *targets = g_new(int, total);
    g_autofree double *inverse = g_new(double, (total * total)), *system = g_new(double, (total * total));
    g_autofree double *stretches = g_new(double, total);
    g_autofree MienVec3 *offsets = g_new(MienVec3, total), *directions = g_new(MienVec3, total);
    for (int v = begin; v < end && !mien_progress_cancelled(optimising->progress); v++) {
        Vertex vertex = {0, places, targets, inverse, system, stretches, offsets, directions};
        for (int target = 0; target < total; target++) {
            places[vertex.count] = (gsize)target * optimising->evidence->vertex_count + v;
            targets[vertex.count] = target;
            vertex.count += optimising->sizes[places[vertex.count]] > 0;
        }
        if (vertex.count == 0 || !move_freely(optimising, &vertex))
            continue;
        hold_magnitudes(optimising, &vertex);
        for (int i = 0; i < vertex.count; i++)
            optimising->rig->offsets[places[i]] = combine(optimising->transferred->offsets[places[i]], offsets[i],
                                                          optimising->sizes[places[i]], optimising->freedom);
    }
}

MienRig *mien_optimise_shapes(const MienStageInputs *inputs, MienFreedom freedom, MienProgress *progress,
                              GError **error)
{
    const MienRig *target = inputs->rig, *transferred = inputs->transferred;
    const MienCoefficients *coefficients = inputs->coefficients;
    g_autoptr(MienBands) filter =
        mien_fit_check_stage(inputs, error) ? mien_fit_filter(target, coefficients->cut_off_mm, error) : NULL;
    if (!filter)
        return NULL;
    g_auto(MienEvidence) evidence = mien_evidence_gather(target, inputs->sequence, coefficients->poses);
    g_autofree MienVec3 *misses = mien_evidence_misses(&evidence, &inputs->sequence->components, target);
    g_autofree MienVec3 *pulls = mien_evidence_pulls(&evidence, misses);
    g_autofree double *together = relate_targets(coefficients);
    g_autofree float *sizes = mien_fit_sizes(transferred, filter);
    MienNoise bands = mien_fit_noise(target, inputs->sequence, coefficients->poses, filter);
    double noise = hypotf(bands.low, bands.high);
    g_autoptr(MienRig) rig = mien_rig_copy(transferred);
    Optimising optimising = {transferred,
                             target,
                             rig,
                             &evidence,
                             together,
                             sizes,
                             pulls,
                             pow(noise / DIRECTION_SPREAD, 2),
                             pow(noise / MAGNITUDE_SPREAD, 2),
                             freedom,
                             progress};
    if (!mien_progress_step(progress, 0.3, error))
        return NULL;
    mien_parallel_for(evidence.vertex_count, VERTICES_IN_A_RANGE, optimise_vertices, &optimising);
    return mien_progress_step(progress, 0, error) ? g_steal_pointer(&rig) : NULL;
}
