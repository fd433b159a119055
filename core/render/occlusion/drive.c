/* Bakes an opening in the poses that differ most, compresses those by PCA, and ties the weights to a few vertices. */
#include "core/data/rig.h"
#include "core/render/occlusion/baking.h"

#include <lapacke.h>

/* A vertex that moves less than this tells nothing new, and nor does a pose that is this near to another. */
#define LEAST_MOTION_MM 0.3f

/* The first millimetres of an opening change its light most, so poses near the neutral count for more. */
#define NEAR_MM 2.0f

static float distance_between(const MienVec3 *a, const MienVec3 *b, int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += mien_dot(mien_subtract(a[i], b[i]), mien_subtract(a[i], b[i]));
    return sqrtf(sum);
}

void mien_occlusion_weights(const MienOcclusionDrive *drive, const MienVec3 *points, float *weights)
{
    MienVec3 probed[MIEN_MOST_PROBES];
    for (int probe = 0; probe < drive->probe_count; probe++)
        probed[probe] = points[drive->probes[probe]];
    memcpy(weights, drive->constant, sizeof drive->constant);
    for (int key = 0; key < drive->key_count; key++) {
        float distance = distance_between(probed, drive->keys[key], drive->probe_count);
        for (int term = 0; term < MIEN_OCCLUSION_TERMS; term++)
            weights[term] += drive->slopes[key][term] * distance;
    }
}

/* Where the shapes take a vertex in a pose. Correctives are too slight to matter to the choice of poses. */
static MienVec3 offset_in(const MienBaking *baking, int pose, int vertex)
{
    const float *weights = baking->poses + (gsize)pose * baking->shape_count;
    MienVec3 offset = {0};
    for (int shape = 0; shape < baking->shape_count; shape++)
        if (weights[shape] != 0)
            offset =
                mien_add_scaled(offset, mien_rig_shape((const MienRig *)baking->mesh, shape)[vertex], weights[shape]);
    return offset;
}

/* Takes from `row` what lies along `taken`, and returns the square of what is left. */
static float take_away(MienVec3 *row, const MienVec3 *taken, int count)
{
    float along = 0, square = G_MINFLOAT, left = 0;
    for (int i = 0; i < count; i++) {
        along += mien_dot(row[i], taken[i]);
        square += mien_dot(taken[i], taken[i]);
    }
    for (int i = 0; i < count; i++) {
        row[i] = mien_add_scaled(row[i], taken[i], -along / square);
        left += mien_dot(row[i], row[i]);
    }
    return left;
}

/* The vertex that moves most, then the one whose motion that explains least, and so on: the middle of the upper lid or
 * the lower lip, and then the other lid, the other lip and the corners. */
static void choose_probes(const MienBaking *baking, const MienOpening *opening, MienOcclusionDrive *drive)
{
    int poses = baking->pose_count, count = 0;
    g_autofree int *near = g_new(int, baking->result->vertex_count);
    for (int vertex = 0; vertex < baking->result->vertex_count; vertex++)
        if (baking->finishes[vertex] == MIEN_FINISH_SKIN &&
            mien_distance(baking->mesh->points[vertex], opening->centre) < opening->reach)
            near[count++] = vertex;
    g_autofree MienVec3 *motions = g_new(MienVec3, ((gsize)count * poses)), *taken = g_new0(MienVec3, poses);
    for (gsize i = 0; i < (gsize)count * poses; i++)
        motions[i] = offset_in(baking, (int)(i % poses), near[i / poses]);
    while (drive->probe_count < opening->most_probes) {
        float most = powf(LEAST_MOTION_MM / baking->model->millimetres, 2);
        int best = -1;
        for (int i = 0; i < count; i++) {
            float left = take_away(motions + (gsize)i * poses, taken, poses);
            best = left > most ? i : best;
            most = MAX(most, left);
        }
        if (best < 0)
            break;
        memcpy(taken, motions + (gsize)best * poses, poses * sizeof *taken);
        drive->probes[drive->probe_count++] = near[best];
    }
}

/* The neutral, and then always the pose that is furthest from those chosen. Returns how many. */
static int choose_poses(const MienBaking *baking, const MienOpening *opening, const MienOcclusionDrive *drive,
                        int *chosen)
{
    int probes = drive->probe_count, count = 0;
    float millimetres = baking->model->millimetres;
    g_autofree MienVec3 *offsets = g_new0(MienVec3, ((gsize)baking->pose_count * probes + 1));
    g_autofree float *apart = g_new(float, baking->pose_count);
    for (int i = 0; i < baking->pose_count * probes; i++)
        offsets[i] = offset_in(baking, i / probes, drive->probes[i % probes]);
    for (int best = 0; best >= 0 && count < opening->most_keys;) {
        const MienVec3 *last = offsets + (gsize)best * probes;
        chosen[count++] = best;
        float most = 0;
        best = -1;
        for (int pose = 0; pose < baking->pose_count; pose++) {
            const MienVec3 *own = offsets + (gsize)pose * probes;
            float distance = millimetres * distance_between(own, last, probes);
            apart[pose] = count == 1 ? distance : MIN(apart[pose], distance);
            float worth = apart[pose] / sqrtf(NEAR_MM + millimetres * distance_between(own, offsets, probes));
            if (apart[pose] > LEAST_MOTION_MM && worth > most) {
                most = worth;
                best = pose;
            }
        }
    }
    return count;
}

/* `samples` is key after key, and loses its mean. Each key's weights are filled in, term after term. */
static void compress(float *samples, int keys, int count, MienOpeningFit *fit,
                     double (*weights)[MIEN_MOST_KEY_POSES + 1])
{
    double products[MIEN_MOST_KEY_POSES][MIEN_MOST_KEY_POSES] = {0}, values[MIEN_MOST_KEY_POSES],
           work[8 * MIEN_MOST_KEY_POSES];
    for (int i = 0; i < count; i++) {
        for (int key = 0; key < keys; key++)
            fit->terms[i][0] += samples[(gsize)key * count + i] / keys;
        for (int key = 0; key < keys; key++) {
            samples[(gsize)key * count + i] -= fit->terms[i][0];
            for (int other = 0; other <= key; other++)
                products[key][other] += samples[(gsize)key * count + i] * samples[(gsize)other * count + i];
        }
    }
    LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', keys, products[0], MIEN_MOST_KEY_POSES, values, work,
                       G_N_ELEMENTS(work));
    for (int key = 0; key < keys; key++) {
        weights[0][key] = 1;
        for (int term = 1; term < MIN(MIEN_OCCLUSION_TERMS, keys); term++) {
            weights[term][key] = products[keys - term][key];
            for (int i = 0; i < count; i++)
                fit->terms[i][term] += (float)weights[term][key] * samples[(gsize)key * count + i];
        }
    }
}

/* Interpolation by the distances to the keys, with slopes that sum to zero so that it levels out beyond them. */
static void solve_drive(MienOcclusionDrive *drive, double (*weights)[MIEN_MOST_KEY_POSES + 1])
{
    enum { MOST = MIEN_MOST_KEY_POSES + 1 };
    double system[MOST][MOST] = {0};
    int keys = drive->key_count, pivots[MOST];
    for (int key = 0; key < keys; key++) {
        system[key][keys] = system[keys][key] = 1;
        for (int other = 0; other < keys; other++)
            system[key][other] = distance_between(drive->keys[key], drive->keys[other], drive->probe_count);
    }
    drive->constant[0] = 1;
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, keys + 1, MIEN_OCCLUSION_TERMS, system[0], MOST, pivots, weights[0],
                           MOST) != 0)
        return;
    for (int term = 1; term < MIEN_OCCLUSION_TERMS; term++) {
        drive->constant[term] = (float)weights[term][keys];
        for (int key = 0; key < keys; key++)
            drive->slopes[key][term] = (float)weights[term][key];
    }
}

MienOpeningFit mien_opening_fit(const MienBaking *baking, const MienOpening *opening)
{
    int count = opening->sample_count, poses[MIEN_MOST_KEY_POSES];
    MienOpeningFit fit = {g_malloc0_n(count, sizeof *fit.terms)};
    MienOcclusionDrive *drive = &fit.drive;
    choose_probes(baking, opening, drive);
    drive->key_count = choose_poses(baking, opening, drive, poses);
    g_autofree float *samples = g_new(float, ((gsize)drive->key_count * count));
    float least = INFINITY, most = -INFINITY;
    for (int key = 0; key < drive->key_count; key++) {
        g_autofree MienVec3 *points = mien_baking_points(baking, poses[key]);
        for (int probe = 0; probe < drive->probe_count; probe++)
            drive->keys[key][probe] = points[drive->probes[probe]];
        float *own = samples + (gsize)key * count, sum = 0;
        opening->trace(baking, points, own, opening->data);
        for (int i = 0; i < count; i++)
            sum += own[i];
        fit.darkest_pose = sum < least ? poses[key] : fit.darkest_pose;
        fit.brightest_pose = sum > most ? poses[key] : fit.brightest_pose;
        least = MIN(least, sum);
        most = MAX(most, sum);
    }
    double weights[MIEN_OCCLUSION_TERMS][MIEN_MOST_KEY_POSES + 1] = {0};
    compress(samples, drive->key_count, count, &fit, weights);
    solve_drive(drive, weights);
    return fit;
}
