#include "core/align/wrapping.h"

#include "core/align/carry.h"
#include "core/align/contact.h"
#include "core/align/outcome.h"
#include "core/align/search.h"
#include "core/align/units.h"

/* Scans whose sizes differ by less than this share are taken to be calibrated alike. */
#define CALIBRATION_TOLERANCE 0.005
/* The diagonals of a small face and of a large bust. */
#define SMALLEST_SCAN_MM 150
#define LARGEST_SCAN_MM 1500
/* Locators further than this from the scan were placed on some other mesh. */
#define OFF_SCAN_MM 10.0f
/* How well the shapes can match another person's expression. Neighbouring vertices miss alike, so each counts less. */
#define SHAPE_MISS_MM 1.5f
#define LOCATOR_MISS_MM 1.0f
/* Another face is not an expression: the neutral uses a shape only on strong evidence, such as shut eyes. */
#define NEUTRAL_SPARSITY 5.0f
#define NEUTRAL_FIRMNESS 0.5f
/* Eyes that look more than half shut are shut, and only smaller than the template's. */
#define SHUT_WEIGHT 0.5f
/* A template's blink may leave a slit, so weights a little over 1 are tried too. */
#define SHUTTING_STEP 0.05f

#define FIRST_POSING_REACH_MM 12.0f
#define LAST_POSING_REACH_MM 4.0f

#define DOUBTFUL_COVERAGE 0.65f

enum { SHUTTING_STEPS = 4, POSING_SAMPLES = 3000, STEPS_WITH_LOCATORS = 6, STEPS_WITHOUT_LOCATORS = 16 };

/* By this round the neutral has the skull's shape, and is still too stiff to follow hair. */
enum { LUMP_ROUND = 5 };

/* Rounds of locking and relaxing. Stiffness and reach fall evenly in ratio from the first round to the last. */
typedef struct {
    int rounds;
    float first_stiffness, last_stiffness;
    float first_reach_mm, last_reach_mm;
    float locator_grip;
} Schedule;

static float between(float first, float last, int step, int steps)
{
    return first * powf(last / first, (float)step / (float)(steps - 1));
}

static gboolean check_locators_on_scan(const MienFit *fit, GError **error)
{
    int near = 0, far = 0;
    for (int i = 0; i < fit->landmarks->count; i++) {
        MienHit hit;
        if (!fit->landmarks->items[i].placed)
            continue;
        gboolean found = mien_surface_nearest(fit->target->surface, fit->landmarks->items[i].on_scan,
                                              OFF_SCAN_MM * (float)fit->target->to_scan.scale, &hit);
        near += found;
        far += !found;
    }
    return near > far ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("Most of the locators are not on the scan. Check that they belong to this scan and "
                       "are in its unit, or place them again."));
}

static gboolean place_by_locators(MienFit *fit, MienLandmarkSpread spread, MienProgress *progress, GError **error)
{
    int paired = mien_landmarks_pair(fit->landmarks, fit->target->scan->locators);
    if (paired < 3)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         ngettext("The scan and the template share %d locator, and at least 3 are needed. Place more, "
                                  "with the same names on both.",
                                  "The scan and the template share %d locators, and at least 3 are needed. Place more, "
                                  "with the same names on both.",
                                  paired),
                         paired);
    MienTransform from_scan;
    if (!mien_landmarks_place(fit->landmarks, fit->posed, &from_scan, progress))
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The locators lie on a line, so they cannot tell which way the head faces. Place one more, "
                           "away from that line."));
    for (int round = 0; round < 2; round++) {
        mien_landmarks_explain(fit->landmarks, fit->posed, spread, fit->expression, &from_scan, progress);
        mien_fit_restart(fit);
    }
    mien_target_place(fit->target, &from_scan);
    mien_target_orient(fit->target, fit->points, fit->normals, fit->skin->count);
    return check_locators_on_scan(fit, error);
}

static void lock_and_relax(MienFit *fit, const Schedule *schedule, int round)
{
    mien_fit_lock(fit, between(schedule->first_reach_mm, schedule->last_reach_mm, round, schedule->rounds), 1);
    mien_fit_relax(fit, between(schedule->first_stiffness, schedule->last_stiffness, round, schedule->rounds),
                   schedule->locator_grip);
}

static MienWrap *finish(MienFit *fit, const Schedule *schedule, const MienTransform *resize, gboolean reseat,
                        MienProgress *progress)
{
    mien_contacts_settle(fit);
    mien_fit_unfold(fit);
    mien_fit_lock(fit, schedule->last_reach_mm, 1);
    g_autofree MienVec3 *whole = mien_fit_whole_posed(fit);
    mien_carry_parts(fit->skin, fit->points, reseat, whole);
    mien_outcome_note_locators(fit, (float)resize->scale, progress);
    float coverage = mien_outcome_coverage(fit);
    if (coverage < DOUBTFUL_COVERAGE)
        mien_progress_warn(progress,
                           _("Only %.0f%% of the face lies on the scan, so the wrap is doubtful. Look at it, and place "
                             "more locators where it strays."),
                           100 * coverage);
    return mien_outcome_wrap(fit, whole, resize, progress);
}

/* The neutral is fitted at the template's size. This gives it the actor's, about the middle of the locators. */
static MienTransform real_size(const MienFit *fit, MienProgress *progress)
{
    double fitted_unit = fit->target->from_scan.scale, unit = mien_unit_from_fit(fitted_unit, 0);
    if (unit == 0) {
        mien_progress_warn(progress, _("The scan is in no usual unit, so the wrap has the template's size. For the "
                                       "actor's real size, export the scans in millimetres."));
        return MIEN_TRANSFORM_IDENTITY;
    }
    MienVec3 centre = {0};
    for (int i = 0; i < fit->landmarks->count; i++)
        centre = mien_lerp(centre, mien_landmark_position(fit->landmarks, i, fit->rest), 1.0f / (float)(i + 1));
    return mien_resize_about(centre, unit / fitted_unit);
}

/* Gives a shape its full weight if it has most of it already, and the rest brings skin together. */
static void finish_shutting(MienFit *fit)
{
    float *weights = fit->expression->weights;
    for (int s = 0; s < fit->expression->count; s++) {
        float best = weights[s];
        if (best < SHUT_WEIGHT)
            continue;
        int most = mien_contacts_count_shut(fit->skin, fit->posed);
        for (int step = 0; step < SHUTTING_STEPS; step++) {
            weights[s] = 1 + SHUTTING_STEP * (float)step;
            mien_fit_restart(fit);
            int shut = mien_contacts_count_shut(fit->skin, fit->posed);
            best = shut > most ? weights[s] : best;
            most = MAX(most, shut);
        }
        weights[s] = best;
        mien_fit_restart(fit);
    }
}

static MienWrap *wrap_neutral(MienFit *fit, float stiffness, MienProgress *progress, GError **error)
{
    const Schedule schedule = {
        .rounds = 12,
        .first_stiffness = 100,
        .last_stiffness = 0.02f * stiffness,
        .first_reach_mm = 70,
        .last_reach_mm = 2,
        .locator_grip = 12,
    };
    fit->expression->sparsity = NEUTRAL_SPARSITY;
    fit->expression->firmness = NEUTRAL_FIRMNESS;
    if (!place_by_locators(fit, (MienLandmarkSpread){.shared_mm = 5, .own_mm = 1}, progress, error))
        return NULL;
    finish_shutting(fit);
    MienTransform resize = real_size(fit, progress);
    mien_fit_look(fit);
    mien_fit_relax(fit, 1, schedule.locator_grip);
    for (int round = 0; round < schedule.rounds; round++) {
        if (!mien_progress_step(progress, (double)round / schedule.rounds, error))
            return NULL;
        lock_and_relax(fit, &schedule, round);
        if (round == LUMP_ROUND) {
            mien_fit_lock(fit, between(schedule.first_reach_mm, schedule.last_reach_mm, round, schedule.rounds), 1);
            mien_fit_exclude_lumps(fit);
        }
    }
    mien_landmarks_bind(fit->landmarks, fit->target->scan->locators, &fit->target->from_scan, fit->points);
    return finish(fit, &schedule, &resize, TRUE, progress);
}

/* One step of the head's place and expression towards the scan and the locators. */
static void improve_pose(MienFit *fit, float reach, MienPosingFreedom freedom)
{
    g_auto(MienPosing) posing = mien_posing_begin(fit->skin, fit->expression);
    mien_fit_lock(fit, reach, fit->skin->count / POSING_SAMPLES + 1);
    for (int v = 0; v < fit->skin->count; v++) {
        const MienLock *lock = &fit->locks[v];
        if (lock->weight > 0)
            mien_posing_add_vertex(&posing, v, fit->points[v], lock->normal,
                                   mien_dot(mien_subtract(lock->point, fit->points[v]), lock->normal),
                                   lock->weight / (SHAPE_MISS_MM * SHAPE_MISS_MM));
    }
    for (int i = 0; i < fit->landmarks->count; i++) {
        const MienLandmark *landmark = &fit->landmarks->items[i];
        if (landmark->trusted)
            mien_posing_add_point(&posing, landmark->at, mien_landmark_position(fit->landmarks, i, fit->points),
                                  mien_transform_point(&fit->target->from_scan, landmark->on_scan),
                                  1 / (LOCATOR_MISS_MM * LOCATOR_MISS_MM));
    }
    MienTransform motion = mien_posing_solve(&posing, freedom);
    mien_fit_move(fit, &motion);
    mien_fit_restart(fit);
}

static void find_pose(MienFit *fit, double neutral_scale, int steps)
{
    MienPosingFreedom freedom = MIEN_POSING_EXPRESS | MIEN_POSING_RESIZE;
    for (int step = 0; step < steps; step++) {
        if (step == steps / 2)
            mien_fit_look(fit);
        if (step == steps - 2) {
            MienTransform resize = MIEN_TRANSFORM_IDENTITY;
            resize.scale =
                mien_unit_from_fit(fit->target->from_scan.scale, neutral_scale) / fit->target->from_scan.scale;
            if (fabs(resize.scale - 1) < CALIBRATION_TOLERANCE) {
                mien_fit_move(fit, &resize);
                mien_fit_restart(fit);
                freedom = MIEN_POSING_EXPRESS;
            }
        }
        improve_pose(fit, between(FIRST_POSING_REACH_MM, LAST_POSING_REACH_MM, step, steps), freedom);
    }
}

/* Without locators the scan's unit is the neutral's, unless its size says that it is another. */
static void place_by_shape(MienFit *fit, const MienWrap *neutral)
{
    MienTransform to_millimetres = MIEN_TRANSFORM_IDENTITY;
    to_millimetres.scale = fit->skin->millimetres;
    MienTransform hint = mien_transform_then(&neutral->from_scan, &to_millimetres);
    MienVec3 low, high;
    mien_mesh_bounds(fit->target->scan, &low, &high);
    double diagonal_mm = mien_distance(low, high) * hint.scale;
    if (diagonal_mm < SMALLEST_SCAN_MM || diagonal_mm > LARGEST_SCAN_MM)
        hint.scale = mien_mesh_millimetres(fit->target->scan);
    mien_search_head(fit, &hint, neutral->seen);
}

static MienWrap *wrap_expression(MienFit *fit, const MienWrap *neutral, float stiffness, MienProgress *progress,
                                 GError **error)
{
    /* Stiffer than the neutral at the end, to leave wrinkles to the maps, and with less faith in the artist's aim. */
    const Schedule schedule = {
        .rounds = 7,
        .first_stiffness = 5,
        .last_stiffness = 0.1f * stiffness,
        .first_reach_mm = 6,
        .last_reach_mm = 2,
        .locator_grip = 2,
    };
    const MienMesh *scan = fit->target->scan;
    double neutral_scale = neutral->from_scan.scale * fit->skin->millimetres;
    if (mien_landmarks_pair(fit->landmarks, scan->locators) >= 3) {
        if (!place_by_locators(fit, (MienLandmarkSpread){.shared_mm = 1.5f, .own_mm = 1}, progress, error))
            return NULL;
        find_pose(fit, neutral_scale, STEPS_WITH_LOCATORS);
    } else {
        place_by_shape(fit, neutral);
        if (!scan->pose)
            mien_search_expression(fit);
        find_pose(fit, neutral_scale, STEPS_WITHOUT_LOCATORS);
    }
    for (int round = 0; round < schedule.rounds; round++) {
        if (!mien_progress_step(progress, (double)round / schedule.rounds, error))
            return NULL;
        lock_and_relax(fit, &schedule, round);
        if (round + 1 < schedule.rounds)
            mien_fit_explain(fit);
        if (round % 3 == 2)
            mien_fit_stabilise(fit);
    }
    return finish(fit, &schedule, &MIEN_TRANSFORM_IDENTITY, FALSE, progress);
}

MienWrap *mien_wrap_scan(const MienRig *template, const MienMesh *scan, const MienWrap *neutral,
                         const MienWrapOptions *options, MienProgress *progress, GError **error)
{
    if (!mien_fit_masks_check(&options->masks, template, error))
        return NULL;
    if (scan->topology->triangle_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The scan has no faces. Export it as a mesh, not as a point cloud."));
        return NULL;
    }
    g_autoptr(MienSkin) skin = mien_skin_new(template, error);
    if (!skin)
        return NULL;
    g_autoptr(MienFit) fit = mien_fit_new(skin, scan, neutral, &options->masks);
    return neutral ? wrap_expression(fit, neutral, options->stiffness, progress, error)
                   : wrap_neutral(fit, options->stiffness, progress, error);
}
