#include "core/physical/design/attempt.h"

#include "core/physical/skin/sheet.h"

#include <cblas.h>

#define TOLERANCE_MM 0.01

/* A step of the motors is not worth a simulation unless it promises to take this share off the miss. */
#define WORTHWHILE 0.01

MienAttempt *mien_attempt_new(const MienMount *mount, const MienVec3 *target, GError **error)
{
    MienStatics *statics = mien_statics_new(mount->body, &mount->solid, mount->held, error);
    if (!statics)
        return NULL;
    statics->tolerance_mm = TOLERANCE_MM;
    if (mount->animatronic.most_factors > 0)
        statics->most_factors = mount->animatronic.most_factors;
    MienAttempt *attempt = g_new(MienAttempt, 1);
    *attempt = (MienAttempt){mount, target, mien_linkage_rest(mount->linkage), statics};
    return attempt;
}

void mien_attempt_free(MienAttempt *attempt)
{
    if (!attempt)
        return;
    mien_statics_free(attempt->statics);
    g_free(attempt->motors);
    g_free(attempt);
}

void mien_attempt_guess_motors(MienAttempt *attempt)
{
    const MienAnimatronic *animatronic = &attempt->mount->animatronic;
    const MienLinkage *linkage = attempt->mount->linkage;
    int size = mien_linkage_freedoms(linkage);
    g_autofree double *normal = g_new0(double, (size * size)), *right = g_new0(double, size);
    for (int link = 0; link < linkage->link_count; link++) {
        int vertex =
            mien_sheet_nearest_vertex(&animatronic->skin->shell->sheet, animatronic->actuators->pads->points[link]);
        for (int i = 0; i < 3; i++) {
            normal[(link * MIEN_LINK_FREEDOMS + i) * (size + 1)] = 1;
            right[link * MIEN_LINK_FREEDOMS + i] = ((const float *)&attempt->target[vertex])[i];
        }
    }
    mien_linkage_fit(linkage, normal, right, attempt->motors);
}

static double *find_motions(const MienAttempt *attempt)
{
    double *motions = g_new(double, mien_linkage_freedoms(attempt->mount->linkage));
    mien_linkage_move(attempt->mount->linkage, attempt->motors, motions);
    return motions;
}

gboolean mien_attempt_move(MienAttempt *attempt, MienProgress *progress, GError **error)
{
    g_autofree double *motions = find_motions(attempt), *wanted = mien_mount_place(attempt->mount, motions);
    return mien_statics_move(attempt->statics, wanted, progress, error);
}

gboolean mien_attempt_take_over(MienAttempt *attempt, const MienAttempt *draft, MienProgress *progress, GError **error)
{
    for (int motor = 0; motor < attempt->mount->linkage->motor_count; motor++)
        attempt->motors[motor] = draft->motors[motor];
    g_autofree double *motions = find_motions(attempt), *wanted = mien_mount_place(attempt->mount, motions);
    g_autofree double *guess = mien_mount_refine(draft->mount, draft->statics->displacements, attempt->mount);
    if (mien_statics_settle(attempt->statics, guess, wanted, progress, NULL))
        return TRUE;
    mien_statics_reset(attempt->statics);
    return mien_statics_move(attempt->statics, wanted, progress, error);
}

void mien_attempt_weigh(const MienAttempt *attempt, const double *fields, int count, double *rows)
{
    const MienMount *mount = attempt->mount;
    gsize width = 3 * (gsize)mount->vertex_count, length = 3 * (gsize)mount->body->node_count;
    for (int field = 0; field < count; field++)
        for (gsize i = 0; i < width; i++)
            rows[field * width + i] = sqrt(mount->weights[i / 3]) * fields[field * length + i];
}

double *mien_attempt_residuals(const MienAttempt *attempt)
{
    const MienMount *mount = attempt->mount;
    double *residuals = g_new(double, (3 * mount->vertex_count));
    for (int i = 0; i < 3 * mount->vertex_count; i++)
        residuals[i] =
            attempt->statics->displacements[i] - ((const float *)&attempt->target[mount->vertices[i / 3]])[i % 3];
    mien_attempt_weigh(attempt, residuals, 1, residuals);
    return residuals;
}

double mien_attempt_miss(const MienAttempt *attempt)
{
    g_autofree double *residuals = mien_attempt_residuals(attempt);
    return cblas_ddot(3 * attempt->mount->vertex_count, residuals, 1, residuals, 1);
}

double *mien_attempt_motor_slopes(MienAttempt *attempt)
{
    const MienMount *mount = attempt->mount;
    int count = mount->linkage->motor_count;
    gsize length = 3 * (gsize)mount->body->node_count;
    g_autofree double *motions = find_motions(attempt), *slopes = g_new(double, mien_linkage_freedoms(mount->linkage));
    g_autofree double *fields = g_new0(double, (count * length));
    for (int motor = 0; motor < count; motor++) {
        mien_linkage_slope(mount->linkage, attempt->motors, motor, slopes);
        mien_mount_add_slope(mount, motions, slopes, fields + motor * length);
    }
    if (count > 0)
        mien_statics_follow(attempt->statics, fields, count);
    double *rows = g_new(double, ((gsize)count * 3 * mount->vertex_count));
    mien_attempt_weigh(attempt, fields, count, rows);
    return rows;
}

void mien_keepsake_clear(MienKeepsake *keepsake)
{
    g_clear_pointer(&keepsake->motors, g_free);
    g_clear_pointer(&keepsake->displacements, g_free);
}

void mien_attempt_keep(const MienAttempt *attempt, MienKeepsake *keepsake)
{
    mien_keepsake_clear(keepsake);
    keepsake->motors = g_memdup2(attempt->motors, attempt->mount->linkage->motor_count * sizeof(double));
    keepsake->displacements =
        g_memdup2(attempt->statics->displacements, 3 * sizeof(double) * attempt->mount->body->node_count);
}

void mien_attempt_restore(MienAttempt *attempt, const MienKeepsake *keepsake)
{
    for (int motor = 0; motor < attempt->mount->linkage->motor_count; motor++)
        attempt->motors[motor] = keepsake->motors[motor];
    memcpy(attempt->statics->displacements, keepsake->displacements,
           3 * sizeof(double) * attempt->mount->body->node_count);
    attempt->statics->is_factored = FALSE;
}

/* The step, and how far it promises to lower the miss. */
static double propose(MienAttempt *attempt, double *step)
{
    const MienLinkage *linkage = attempt->mount->linkage;
    int count = linkage->motor_count, width = 3 * attempt->mount->vertex_count;
    g_autofree double *slopes = mien_attempt_motor_slopes(attempt), *residuals = mien_attempt_residuals(attempt);
    g_autofree double *normal = g_new(double, (count * count));
    double gradient[MIEN_MOST_MOTORS];
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, count, count, width, 2, slopes, width, slopes, width, 0,
                normal, count);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, count, width, 2, slopes, width, residuals, 1, 0, gradient, 1);
    return mien_linkage_step(linkage, normal, gradient, attempt->motors, 1e-4, step);
}

gboolean mien_attempt_improve(MienAttempt *attempt, int rounds, MienProgress *progress, GError **error)
{
    enum { MOST_HALVINGS = 2 };
    int count = attempt->mount->linkage->motor_count;
    g_auto(MienKeepsake) keepsake = {0};
    gboolean is_better = count > 0;
    for (int round = 0; is_better && round < rounds; round++) {
        double step[MIEN_MOST_MOTORS], miss = mien_attempt_miss(attempt);
        if (propose(attempt, step) < WORTHWHILE * miss + TOLERANCE_MM * TOLERANCE_MM / 100)
            break;
        mien_attempt_keep(attempt, &keepsake);
        is_better = FALSE;
        /* A step to where there is no equilibrium is only a bad step. */
        for (int halving = 0; !is_better && halving <= MOST_HALVINGS; halving++) {
            cblas_daxpy(count, ldexp(1, -halving), step, 1, attempt->motors, 1);
            is_better = mien_attempt_move(attempt, progress, NULL) && mien_attempt_miss(attempt) < miss;
            if (!is_better)
                mien_attempt_restore(attempt, &keepsake);
        }
    }
    return !mien_progress_cancelled(progress) || mien_fail_cancelled(error);
}
