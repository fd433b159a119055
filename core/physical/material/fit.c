#include "core/physical/material/fit.h"

#include <math.h>

#define LEAST_POISSON 0.0
#define MOST_POISSON 0.499

/* A ratio whose standard error is larger has not been measured. */
#define VAGUE_POISSON 0.02

/* Of the largest force or motion: a fit that is further off is warned of. */
#define POOR_FIT 0.05

/* For differences: in the logarithm of Young's modulus, and in Poisson's ratio. */
#define MODULUS_STEP 1e-4
#define POISSON_STEP 2e-3

typedef struct {
    const MienMeasurements *data;
    MienProgress *progress;
    double *places; /* of tracked points, with `place_of` giving each row's */
    int *place_of, place_count;
    double travel_mm;
    MienPulling *pulling; /* for `pulled_poisson` */
    double pulled_poisson;
    double young, poisson; /* N/mm² */
    double poisson_error;
} Fit;

static void clear_fit(Fit *fit)
{
    g_free(fit->places);
    g_free(fit->place_of);
    mien_pulling_free(fit->pulling);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fit, clear_fit)

/* Two for each row: a curve's force and width, or a point's motion along and across. */
static gboolean find_residuals(Fit *fit, double young, double poisson, double *residuals, GError **error)
{
    const MienSpecimen *specimen = &fit->data->specimen;
    if (fit->data->is_tracked && (!fit->pulling || fit->pulled_poisson != poisson)) {
        mien_pulling_free(fit->pulling);
        fit->pulled_poisson = poisson;
        fit->pulling =
            mien_pulling_new(specimen, poisson, fit->travel_mm, fit->places, fit->place_count, fit->progress, error);
        if (!fit->pulling)
            return FALSE;
    }
    MienSolid solid = mien_solid_of(young, poisson);
    double travel = 0, across;
    for (int i = 0; i < fit->data->count; i++) {
        const MienMeasurement *row = &fit->data->rows[i];
        double *pair = residuals + 2 * i;
        if (fit->data->is_tracked) {
            travel =
                i > 0 && row->force == row[-1].force ? travel : mien_pulling_travel(fit->pulling, row->force / young);
            mien_pulling_motion(fit->pulling, travel, fit->place_of[i], pair);
            pair[0] -= row->motion[0];
            pair[1] -= row->motion[1];
        } else {
            double stress = mien_uniaxial_stress(&solid, 1 + row->displacement / specimen->length, &across);
            pair[0] = stress * specimen->width * specimen->thickness - row->force;
            pair[1] = isnan(row->width) ? 0 : across * specimen->width - row->width;
        }
    }
    return TRUE;
}

/* The mean square of the first or the second residuals. */
static double variance(const Fit *fit, const double *residuals, int second)
{
    double sum = 0;
    int count = 0;
    for (int i = 0; i < fit->data->count; i++) {
        sum += residuals[2 * i + second] * residuals[2 * i + second];
        count += !second || fit->data->is_tracked || !isnan(fit->data->rows[i].width);
    }
    return sum / MAX(count - 1, 1);
}

/* One step of Gauss-Newton. The two kinds of residual are each weighted by their own scatter. Gives its size. */
static gboolean improve(Fit *fit, gboolean fits_poisson, double *size, GError **error)
{
    int count = 2 * fit->data->count;
    g_autofree double *here = g_new(double, count), *stiffer = g_new(double, count), *looser = g_new0(double, count);
    if (!find_residuals(fit, fit->young, fit->poisson, here, error) ||
        !find_residuals(fit, fit->young * exp(MODULUS_STEP), fit->poisson, stiffer, error) ||
        (fits_poisson && !find_residuals(fit, fit->young, fit->poisson - POISSON_STEP, looser, error)))
        return FALSE;
    const double variances[2] = {variance(fit, here, 0) + 1e-18, variance(fit, here, 1) + 1e-18};
    double ee = 1e-30, ep = 0, pp = 0, er = 0, pr = 0;
    for (int i = 0; i < count; i++) {
        double e = (stiffer[i] - here[i]) / MODULUS_STEP, p = (here[i] - looser[i]) / POISSON_STEP;
        ee += e * e / variances[i % 2];
        ep += e * p / variances[i % 2];
        pp += p * p / variances[i % 2];
        er += e * here[i] / variances[i % 2];
        pr += p * here[i] / variances[i % 2];
    }
    double information = MAX(pp - ep * ep / ee, 1e-30), poisson = fit->poisson;
    if (fits_poisson) {
        poisson += CLAMP((ep * er / ee - pr) / information, -0.15, 0.15);
        poisson = CLAMP(poisson, LEAST_POISSON, MOST_POISSON);
        fit->poisson_error = 1 / sqrt(information);
    }
    double growth = -(er + ep * (poisson - fit->poisson)) / ee;
    *size = MAX(fabs(growth), fabs(poisson - fit->poisson));
    fit->young *= exp(CLAMP(growth, -0.5, 0.5));
    fit->poisson = poisson;
    return TRUE;
}

static gboolean converge(Fit *fit, gboolean fits_poisson, GError **error)
{
    enum { MOST_STEPS = 30 };
    double size = INFINITY;
    for (int step = 0; step < MOST_STEPS && size > 2e-4; step++)
        if (!mien_progress_step(fit->progress, (double)step / MOST_STEPS, error) ||
            !improve(fit, fits_poisson, &size, error))
            return FALSE;
    /* A ratio that wanders is one that the test does not fix. */
    fit->poisson_error = size > 2e-4 ? INFINITY : fit->poisson_error;
    return size < 0.01 || fits_poisson ||
           mien_fail(error, MIEN_ERROR_FAILED,
                     _("The material fit does not converge. Check the specimen's size, and the units of the test."));
}

static void gather_places(Fit *fit)
{
    fit->places = g_new(double, (2 * fit->data->count));
    fit->place_of = g_new(int, fit->data->count);
    g_autoptr(GHashTable) known =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    for (int i = 0; i < fit->data->count; i++) {
        const double *place = fit->data->rows[i].place;
        g_autoptr(GBytes) key = g_bytes_new_static(place, 2 * sizeof *place);
        if (!g_hash_table_contains(known, key)) {
            memcpy(fit->places + 2 * fit->place_count, place, 2 * sizeof *place);
            g_hash_table_insert(known, g_bytes_ref(key), GINT_TO_POINTER(fit->place_count++));
        }
        fit->place_of[i] = GPOINTER_TO_INT(g_hash_table_lookup(known, key));
    }
}

/* A first modulus, from an incompressible bar, whose stress is E/3 · (λ − λ⁻²). */
static gboolean begin(Fit *fit, GError **error)
{
    const MienSpecimen *specimen = &fit->data->specimen;
    double product = 0, square = 0, longest = 0;
    for (const MienMeasurement *row = fit->data->rows; row < fit->data->rows + fit->data->count; row++) {
        double base = fit->data->is_tracked ? row->place[0] : specimen->length;
        if (base < specimen->length / 4)
            continue;
        double stretch = MAX(1 + (fit->data->is_tracked ? row->motion[0] : row->displacement) / base, 0.1);
        double force = (stretch - 1 / (stretch * stretch)) / 3 * specimen->width * specimen->thickness;
        product += force * row->force;
        square += force * force;
        longest = MAX(longest, stretch - 1);
    }
    fit->young = product / square;
    fit->travel_mm = 1.05 * longest * specimen->length;
    if (fit->data->is_tracked)
        gather_places(fit);
    return (fit->young > 0 && isfinite(fit->young) && (!fit->data->is_tracked || longest > 0)) ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("The material is impossible: the force does not grow as the specimen stretches. Count both as "
                       "positive when pulling, and track points towards the moving grip too."));
}

static int compare_points(gconstpointer a, gconstpointer b, gpointer data)
{
    double first = ((const MienTestPoint *)a)->displacement_mm, second = ((const MienTestPoint *)b)->displacement_mm;
    return (first > second) - (first < second);
}

/* For the rows from `first` that share a force: the travel of the grip that their points show. Returns the next row. */
static int add_load(const Fit *fit, const double *residuals, int first, MienSilicone *silicone)
{
    const MienMeasurement *rows = fit->data->rows;
    double travel = mien_pulling_travel(fit->pulling, rows[first].force / fit->young), product = 0, square = 1e-30;
    int i = first;
    for (; i < fit->data->count && rows[i].force == rows[first].force; i++) {
        double share = rows[i].place[0] / fit->data->specimen.length;
        product += share * residuals[2 * i];
        square += share * share;
    }
    travel -= product / square;
    silicone->points[silicone->point_count++] =
        (MienTestPoint){travel, rows[first].force, NAN, fit->young * mien_pulling_force(fit->pulling, travel), NAN};
    return i;
}

static void describe(const Fit *fit, const double *residuals, MienSilicone *silicone)
{
    const MienMeasurements *data = fit->data;
    double largest = 0, scatter = sqrt(variance(fit, residuals, 0));
    silicone->points = g_new(MienTestPoint, data->count);
    for (int i = 0; data->is_tracked && i < data->count;)
        i = add_load(fit, residuals, i, silicone);
    for (int i = 0; i < data->count; i++) {
        const MienMeasurement *row = &data->rows[i];
        largest = MAX(largest, fabs(data->is_tracked ? row->motion[0] : row->force));
        if (!data->is_tracked)
            silicone->points[silicone->point_count++] =
                (MienTestPoint){row->displacement, row->force, row->width, row->force + residuals[2 * i],
                                row->width + residuals[2 * i + 1]};
    }
    g_qsort_with_data(silicone->points, silicone->point_count, sizeof *silicone->points, compare_points, NULL);
    mien_progress_figure(fit->progress, "young_modulus_kpa", silicone->young_kpa);
    mien_progress_figure(fit->progress, "poisson_ratio", silicone->poisson);
    mien_progress_figure(fit->progress, "fit_error_percent", 100 * scatter / largest);
    if (scatter > POOR_FIT * largest)
        mien_progress_warn(fit->progress,
                           _("The fitted material is %.0f%% off the test. Check the specimen's size, and leave out "
                             "rows where it slipped, buckled or tore."),
                           100 * scatter / largest);
}

MienSilicone *mien_silicone_fit(const MienMeasurements *measurements, double poisson, double density,
                                MienProgress *progress, GError **error)
{
    g_autoptr(MienSilicone) assumed = mien_silicone_new(1, poisson, density, error);
    g_auto(Fit) fit = {measurements, progress, .poisson = CLAMP(poisson, LEAST_POISSON, MOST_POISSON)};
    if (!assumed || !begin(&fit, error) || !converge(&fit, TRUE, error))
        return NULL;
    if (fit.poisson_error > VAGUE_POISSON) {
        mien_progress_warn(progress,
                           _("The test does not show Poisson's ratio, so %g is assumed. Measure the specimen's width "
                             "too, or track points on it."),
                           poisson);
        fit.poisson = poisson;
        if (!converge(&fit, FALSE, error))
            return NULL;
    } else if (fit.poisson == LEAST_POISSON || fit.poisson == MOST_POISSON) {
        mien_progress_warn(progress, _("Poisson's ratio came out at its limit of %g. Check the specimen's width."),
                           fit.poisson);
    }
    g_autofree double *residuals = g_new0(double, (2 * measurements->count));
    if (!find_residuals(&fit, fit.young, fit.poisson, residuals, error))
        return NULL;
    MienSilicone *silicone = mien_silicone_new(1000 * fit.young, fit.poisson, density, error);
    if (silicone)
        describe(&fit, residuals, silicone);
    return silicone;
}
