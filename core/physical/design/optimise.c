#include "core/physical/design/optimise.h"

#include "core/base/parallel.h"
#include "core/physical/design/sensitivity.h"
#include "core/physical/skin/sheet.h"

#include <cblas.h>

/* At a smoothness of 1, what a unit of ∫ |∇w|² costs, as a share of the first miss. */
#define ROUGHNESS_COST 4e-5

/* The furthest that one step may change a sample, at first. */
#define FIRST_REACH 0.5
#define LEAST_REACH 0.01

/* A step is not taken unless it promises to take this share off the cost. */
#define WORTHWHILE 0.003

#define POLISH_STEPS 3

/* The draft's part of the work. */
#define SEARCH_SHARE 0.5

typedef struct {
    MienAttempt *attempt;
    MienKeepsake keepsake;
    double *gradient, *normal; /* over the samples and then its own motors */
    GError *error;
} Pose;

typedef struct {
    const MienThicknessField *field;
    const MienThicknessOptions *options;
    MienProgress *progress;
    MienMount *mount;
    gboolean is_polishing;
    int pose_count, motor_count, size; /* the unknowns are the samples, and then pose after pose's motors */
    Pose *poses;
    double *values, *slopes;
    double roughness_cost, reach;
} Optimiser;

static void reshape(Optimiser *optimiser)
{
    g_autofree double *thickness =
        mien_thickness_field_evaluate(optimiser->field, optimiser->mount, optimiser->values, optimiser->slopes);
    g_autofree double *corners = mien_shell_corners(optimiser->mount->shell, thickness);
    mien_body_reshape(optimiser->mount->body, corners);
}

static double *motors_of(const Optimiser *optimiser, double *unknowns, int pose)
{
    return unknowns + optimiser->field->sample_count + pose * optimiser->motor_count;
}

static void move_poses(int begin, int end, gpointer data)
{
    Optimiser *optimiser = data;
    for (int i = begin; i < end; i++) {
        Pose *pose = &optimiser->poses[i];
        cblas_dcopy(optimiser->motor_count, motors_of(optimiser, optimiser->values, i), 1, pose->attempt->motors, 1);
        mien_attempt_move(pose->attempt, optimiser->progress, &pose->error);
    }
}

/* Runs `func` on the poses side by side, and hands on the first one's error. */
static gboolean for_poses(Optimiser *optimiser, MienRangeFunc func, GError **error)
{
    mien_parallel_for(optimiser->pose_count, 1, func, optimiser);
    gboolean succeeded = TRUE;
    for (Pose *pose = optimiser->poses; pose < optimiser->poses + optimiser->pose_count; pose++) {
        if (succeeded && pose->error)
            succeeded = mien_fail_with(error, pose->error);
        g_clear_error(&pose->error);
    }
    return succeeded;
}

static double find_miss(const Optimiser *optimiser)
{
    double miss = 0;
    for (int i = 0; i < optimiser->pose_count; i++)
        miss += mien_attempt_miss(optimiser->poses[i].attempt);
    return miss;
}

static double find_cost(const Optimiser *optimiser)
{
    int count = optimiser->field->sample_count;
    double roughness = 0;
    for (int i = 0; i < count; i++)
        roughness +=
            optimiser->values[i] * cblas_ddot(count, optimiser->field->roughness + i * count, 1, optimiser->values, 1);
    return find_miss(optimiser) + optimiser->roughness_cost * roughness;
}

static void linearise_poses(int begin, int end, gpointer data)
{
    const Optimiser *optimiser = data;
    int samples = optimiser->field->sample_count, motors = optimiser->motor_count, size = samples + motors;
    int width = 3 * optimiser->mount->vertex_count;
    for (Pose *pose = optimiser->poses + begin; pose < optimiser->poses + end; pose++) {
        mien_attempt_keep(pose->attempt, &pose->keepsake);
        mien_thickness_gradient(pose->attempt, optimiser->field, optimiser->slopes, pose->gradient);
        if (optimiser->is_polishing)
            continue;
        g_autofree double *residuals = mien_attempt_residuals(pose->attempt);
        g_autofree double *by_motors = motors > 0 ? mien_attempt_motor_slopes(pose->attempt) : NULL;
        cblas_dgemv(CblasRowMajor, CblasNoTrans, motors, width, 2, by_motors, width, residuals, 1, 0,
                    pose->gradient + samples, 1);
        g_autofree double *rows = g_new(double, ((gsize)size * width));
        mien_thickness_rows(pose->attempt, optimiser->field, optimiser->slopes, rows);
        cblas_dcopy(motors * width, by_motors, 1, rows + (gsize)samples * width, 1);
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, size, width, 2, rows, width, 0, pose->normal, size);
    }
}

static void sum_poses(const Optimiser *optimiser, double *normal, double *gradient)
{
    int samples = optimiser->field->sample_count, own = samples + optimiser->motor_count, size = optimiser->size;
    for (int a = 0; a < samples; a++) {
        cblas_daxpy(samples, 2 * optimiser->roughness_cost, optimiser->field->roughness + a * samples, 1,
                    normal + a * size, 1);
        gradient[a] = cblas_ddot(samples, normal + a * size, 1, optimiser->values, 1);
    }
    for (int i = 0; i < optimiser->pose_count; i++)
        for (int a = 0; a < own; a++) {
            int row = a < samples ? a : a + i * optimiser->motor_count;
            gradient[row] += optimiser->poses[i].gradient[a];
            for (int b = 0; b < own; b++)
                normal[row * size + (b < samples ? b : b + i * optimiser->motor_count)] +=
                    optimiser->poses[i].normal[MAX(a, b) * own + MIN(a, b)];
        }
}

/* The best step within the reach, and how far it promises to lower the cost. */
static double propose(const Optimiser *optimiser, double *step)
{
    const MienThicknessField *field = optimiser->field;
    int size = optimiser->size;
    g_autofree double *normal = g_new0(double, (size * size)), *gradient = g_new0(double, size);
    g_autofree double *lows = g_new(double, size), *highs = g_new(double, size);
    sum_poses(optimiser, normal, gradient);
    for (int i = 0; i < size; i++) {
        int motor = i - field->sample_count;
        MienMotorRange range = motor < 0 ? (MienMotorRange){field->lows[i], 0, field->highs[i]}
                                         : optimiser->mount->linkage->ranges[motor % optimiser->motor_count];
        double reach = optimiser->reach * (motor < 0 ? 1 : optimiser->is_polishing ? 0 : (range.high - range.low) / 4);
        lows[i] = MAX(range.low, optimiser->values[i] - reach);
        highs[i] = MIN(range.high, optimiser->values[i] + reach);
    }
    return mien_bounded_step(size, normal, gradient, optimiser->values, lows, highs, 1e-6, step);
}

/* Takes the step if it lowers the cost, and sets the reach by how well the promise was kept. */
static gboolean try_step(Optimiser *optimiser, const double *step, double promise)
{
    double cost = find_cost(optimiser);
    g_autofree double *before = g_memdup2(optimiser->values, optimiser->size * sizeof *before);
    cblas_daxpy(optimiser->size, 1, step, 1, optimiser->values, 1);
    reshape(optimiser);
    double kept = for_poses(optimiser, move_poses, NULL) ? (cost - find_cost(optimiser)) / promise : -1;
    double longest = fabs(step[cblas_idamax(optimiser->field->sample_count, step, 1)]);
    optimiser->reach = kept > 0.7   ? MIN(1.5 * optimiser->reach, FIRST_REACH)
                       : kept > 0.3 ? optimiser->reach
                                    : longest / 2.5;
    if (kept > 0)
        return TRUE;
    memcpy(optimiser->values, before, optimiser->size * sizeof *before);
    reshape(optimiser);
    for (int i = 0; i < optimiser->pose_count; i++)
        mien_attempt_restore(optimiser->poses[i].attempt, &optimiser->poses[i].keepsake);
    return FALSE;
}

static gboolean descend(Optimiser *optimiser, int steps, double from, double to, GError **error)
{
    g_autofree double *step = g_new(double, optimiser->size);
    gboolean has_moved = TRUE;
    for (int i = 0; i < steps && optimiser->reach > LEAST_REACH; i++) {
        if (!mien_progress_step(optimiser->progress, from + (to - from) * i / steps, error))
            return FALSE;
        if (has_moved)
            for_poses(optimiser, linearise_poses, NULL);
        double promise = propose(optimiser, step);
        if (!(promise > WORTHWHILE * find_cost(optimiser)))
            break;
        has_moved = try_step(optimiser, step, promise);
    }
    return mien_progress_step(optimiser->progress, to, error);
}

static void take_over_poses(int begin, int end, gpointer data)
{
    const Optimiser *optimiser = data;
    for (Pose *pose = optimiser->poses + begin; pose < optimiser->poses + end; pose++) {
        g_autoptr(MienAttempt) draft = pose->attempt;
        pose->attempt = mien_attempt_new(optimiser->mount, draft->target, &pose->error);
        if (pose->attempt)
            mien_attempt_take_over(pose->attempt, draft, optimiser->progress, &pose->error);
    }
}

static gboolean optimise(Optimiser *optimiser, const MienSkinPose *const *poses, MienMount *own, GError **error)
{
    int size = optimiser->field->sample_count + optimiser->motor_count;
    for (int i = 0; i < optimiser->pose_count; i++) {
        Pose *pose = &optimiser->poses[i];
        pose->gradient = g_new0(double, size);
        pose->normal = g_new0(double, (size * size));
        if (!(pose->attempt = mien_attempt_new(optimiser->mount, poses[i]->target, error)))
            return FALSE;
        cblas_dcopy(poses[i]->motor_count, poses[i]->motors, 1, pose->attempt->motors, 1);
        cblas_dcopy(optimiser->motor_count, poses[i]->motors, 1, motors_of(optimiser, optimiser->values, i), 1);
    }
    reshape(optimiser);
    if (!for_poses(optimiser, move_poses, error))
        return FALSE;
    optimiser->roughness_cost = ROUGHNESS_COST * optimiser->options->smoothness * find_miss(optimiser);
    gboolean has_draft = optimiser->mount != own;
    if (!descend(optimiser, optimiser->options->iterations, 0, has_draft ? SEARCH_SHARE : 1, error))
        return FALSE;
    if (!has_draft)
        return TRUE;
    optimiser->mount = own;
    optimiser->is_polishing = TRUE;
    optimiser->reach = FIRST_REACH / 2;
    reshape(optimiser);
    return for_poses(optimiser, take_over_poses, error) && descend(optimiser, POLISH_STEPS, SEARCH_SHARE, 1, error);
}

static MienSkinVolume *conclude(const Optimiser *optimiser, const MienSkinPose *const *poses)
{
    const MienMount *mount = optimiser->mount;
    double before = 0, after = sqrt(find_miss(optimiser) / optimiser->pose_count);
    for (int i = 0; i < optimiser->pose_count; i++)
        before = hypot(before, poses[i]->miss_mm / sqrt(optimiser->pose_count));
    g_autofree double *found = mien_thickness_field_evaluate(optimiser->field, mount, optimiser->values, NULL);
    g_autofree float *thickness = g_new(float, mount->vertex_count);
    for (int vertex = 0; vertex < mount->vertex_count; vertex++)
        thickness[vertex] = after < before ? (float)found[vertex] : mount->shell->thickness[vertex];
    if (after >= before)
        mien_progress_warn(optimiser->progress,
                           _("No thickness was found that misses less, so the skin is unchanged."));
    MienSkinVolume *skin = mien_skin_volume_with_thickness(mount->animatronic.skin, thickness);
    mien_progress_figure(optimiser->progress, "miss_before_mm", before);
    mien_progress_figure(optimiser->progress, "miss_after_mm", MIN(after, before));
    mien_progress_figure(optimiser->progress, "miss_lowered_percent", after < before ? 100 * (1 - after / before) : 0);
    mien_skin_volume_measure(skin, optimiser->progress);
    return skin;
}

MienSkinVolume *mien_thickness_optimise(const MienAnimatronic *animatronic, const MienSkinPose *const *poses, int count,
                                        const MienThicknessOptions *options, MienProgress *progress, GError **error)
{
    const MienSkinVolume *skin = animatronic->skin;
    if (options->density && !mien_skin_volume_check(skin, &options->density->mesh, error))
        return NULL;
    g_autoptr(MienMount) own = mien_mount_new(animatronic, FALSE, error);
    g_autoptr(MienMount) draft = own && skin->draft ? mien_mount_new(animatronic, TRUE, error) : NULL;
    if (!own)
        return NULL;
    g_autofree float *density = mien_skin_volume_carry_mask(skin, options->density);
    g_autoptr(MienThicknessField) field =
        mien_thickness_field_new(own, options->sample_count, density, options->least_mm, options->most_mm);
    if (field->sample_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("All of the skin is attached, so no thickness may change. Use less glue."));
        return NULL;
    }
    int motor_count = options->keeps_motors ? 0 : own->linkage->motor_count,
        size = field->sample_count + count * motor_count;
    g_autofree Pose *states = g_new0(Pose, count);
    g_autofree double *values = g_new0(double, size), *slopes = g_new(double, own->vertex_count);
    Optimiser optimiser = {field,  options, progress, draft ? draft : own, FALSE, count, motor_count, size,
                           states, values,  slopes,   .reach = FIRST_REACH};
    MienSkinVolume *optimised = optimise(&optimiser, poses, own, error) ? conclude(&optimiser, poses) : NULL;
    for (Pose *pose = states; pose < states + count; pose++) {
        mien_attempt_free(pose->attempt);
        mien_keepsake_clear(&pose->keepsake);
        g_free(pose->gradient);
        g_free(pose->normal);
    }
    return optimised;
}

/* Gram-Schmidt with pivoting, on the poses' fields of misses. */
int mien_thickness_choose_poses(const MienSkinVolume *skin, const MienSkinPose *const *poses, int count, int wanted,
                                int *chosen)
{
    const MienMesh *sheet = &skin->shell->sheet;
    int vertices = sheet->topology->vertex_count, width = 3 * vertices, found = 0;
    g_autofree float *areas = mien_sheet_areas(sheet), *misses = g_new(float, ((gsize)count * width));
    for (int i = 0; i < count; i++)
        for (int vertex = 0; vertex < vertices; vertex++) {
            MienVec3 moved = mien_subtract(poses[i]->heat.mesh.points[vertex], sheet->points[vertex]);
            ((MienVec3 *)misses)[(gsize)i * vertices + vertex] =
                mien_scale(mien_subtract(moved, poses[i]->target[vertex]), sqrtf(areas[vertex]));
        }
    for (; found < MIN(wanted, count); found++) {
        float most = 0;
        for (int i = 0; i < count; i++) {
            float size = cblas_snrm2(width, misses + (gsize)i * width, 1);
            chosen[found] = size > most ? i : chosen[found];
            most = MAX(most, size);
        }
        if (most == 0)
            break;
        float *best = misses + (gsize)chosen[found] * width;
        for (float *other = misses; other < misses + (gsize)count * width; other += width)
            if (other != best)
                cblas_saxpy(width, -cblas_sdot(width, best, 1, other, 1) / (most * most), best, 1, other, 1);
        memset(best, 0, width * sizeof *best);
    }
    return found;
}
