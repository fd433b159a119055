#include "core/align/landmarks.h"

#include "core/base/spelling.h"
#include "core/geometry/surface.h"

#include <cblas.h>
#include <lapacke.h>

/* Two locators are opposites if one is this near to the other's mirror image. */
#define SYMMETRY_TOLERANCE_MM 6.0f
/* Beyond this a locator says nothing about a placement: faces and expressions differ by less. */
#define AGREEMENT_MM 20.0f
/* What it costs to read a locator as its opposite, so that names win a tie. */
#define SWAP_COST_MM 1.5f
/* The distance over which neighbouring locators stray together. */
#define SHARED_REACH_MM 25.0
/* Standard deviations that are as good as no belief: of a turn or a change of scale, a shift, a shape's weight. */
#define FREE_TURN 0.2
#define FREE_SHIFT_MM 30.0
#define FREE_WEIGHT 0.5
/* A locator is contradicted when it is this many standard deviations from where the others put it. */
#define CONTRADICTION 5.5f

enum { PLACEMENT_TRIALS = 300, LEAST_TRUSTED = 4 };

static void find_opposites(MienLandmarks *landmarks)
{
    const MienSkin *skin = landmarks->skin;
    MienVec3 low, high, axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    mien_mesh_bounds(&skin->rig->neutral, &low, &high);
    MienVec3 centre = mien_scale(mien_add(low, high), skin->millimetres / 2);
    g_autofree int *opposites = g_new(int, landmarks->count);
    for (int axis = 0, most = 0; axis < 3; axis++) {
        int found = 0;
        for (int i = 0; i < landmarks->count; i++) {
            MienVec3 point = mien_landmark_position(landmarks, i, skin->points);
            point = mien_add_scaled(point, axes[axis], 2 * mien_dot(mien_subtract(centre, point), axes[axis]));
            float nearest = SYMMETRY_TOLERANCE_MM;
            opposites[i] = i;
            for (int j = 0; j < landmarks->count; j++) {
                float distance = mien_distance(point, mien_landmark_position(landmarks, j, skin->points));
                opposites[i] = distance < nearest ? j : opposites[i];
                nearest = MIN(nearest, distance);
            }
            found += nearest < SYMMETRY_TOLERANCE_MM;
        }
        for (int i = 0; found > most && i < landmarks->count; i++)
            landmarks->items[i].opposite = opposites[opposites[i]] == i ? opposites[i] : i;
        most = MAX(most, found);
    }
}

MienLandmarks *mien_landmarks_new(const MienSkin *skin)
{
    MienLandmarks *landmarks = g_new0(MienLandmarks, 1);
    landmarks->skin = skin;
    MienTransform to_skin = MIEN_TRANSFORM_IDENTITY;
    to_skin.scale = skin->millimetres;
    mien_landmarks_bind(landmarks, skin->rig->neutral.locators, &to_skin, skin->points);
    find_opposites(landmarks);
    return landmarks;
}

void mien_landmarks_free(MienLandmarks *landmarks)
{
    if (!landmarks)
        return;
    g_free(landmarks->items);
    g_free(landmarks);
}

static gboolean has_landmark(const MienLandmarks *landmarks, int count, const char *name)
{
    for (int i = 0; i < count; i++)
        if (mien_spelt_alike(landmarks->items[i].name, name))
            return TRUE;
    return FALSE;
}

void mien_landmarks_bind(MienLandmarks *landmarks, const MienLocators *locators, const MienTransform *to_skin,
                         const MienVec3 *points)
{
    g_autoptr(MienSurface) surface = mien_surface_new(landmarks->skin->topology, points, NULL);
    int known = landmarks->count;
    landmarks->items = g_renew(MienLandmark, landmarks->items, landmarks->count + locators->count);
    for (int i = 0; i < locators->count; i++) {
        MienVec3 point = mien_transform_point(to_skin, locators->points[i]);
        MienHit hit;
        if (has_landmark(landmarks, known, locators->names[i]) || !mien_surface_nearest(surface, point, INFINITY, &hit))
            continue;
        landmarks->items[landmarks->count] =
            (MienLandmark){locators->names[i], hit.at, mien_subtract(point, hit.position), landmarks->count};
        landmarks->count++;
    }
}

int mien_landmarks_pair(MienLandmarks *landmarks, const MienLocators *on_scan)
{
    int paired = 0;
    for (int i = 0; i < landmarks->count; i++) {
        MienLandmark *landmark = &landmarks->items[i];
        int found = mien_spelling_find(on_scan->names, on_scan->count, landmark->name);
        landmark->placed = landmark->trusted = found >= 0;
        if (landmark->placed)
            landmark->on_scan = on_scan->points[found];
        paired += landmark->placed;
    }
    return paired;
}

/* The placed locators, and where the skin has each by its name and by its opposite's. */
typedef struct {
    int count;
    int *landmarks;
    MienVec3 *on_scan, *named, *opposite;
} Pairs;

static void pairs_clear(Pairs *pairs)
{
    g_free(pairs->landmarks);
    g_free(pairs->on_scan);
    g_free(pairs->named);
    g_free(pairs->opposite);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pairs, pairs_clear)

static Pairs trusted_pairs(const MienLandmarks *landmarks, const MienVec3 *points)
{
    int most = landmarks->count;
    Pairs pairs = {0, g_new(int, most), g_new(MienVec3, most), g_new(MienVec3, most), g_new(MienVec3, most)};
    for (int i = 0; i < most; i++) {
        if (!landmarks->items[i].trusted)
            continue;
        pairs.landmarks[pairs.count] = i;
        pairs.on_scan[pairs.count] = landmarks->items[i].on_scan;
        pairs.named[pairs.count] = mien_landmark_position(landmarks, i, points);
        pairs.opposite[pairs.count++] = mien_landmark_position(landmarks, landmarks->items[i].opposite, points);
    }
    return pairs;
}

/* Fits again to the locators that agree with `from_scan`, each under the name that suits it. Returns the disagreement.
 * The fit runs from the skin to the scan, since the other way would gain by shrinking the scan. */
static float refine_placement(const Pairs *pairs, MienTransform *to_scan)
{
    g_autofree MienVec3 *on_skin = g_new(MienVec3, pairs->count);
    g_autofree float *weights = g_new(float, pairs->count);
    MienTransform from_scan = mien_transform_invert(to_scan);
    float cost = 0;
    for (int i = 0; i < pairs->count; i++) {
        MienVec3 point = mien_transform_point(&from_scan, pairs->on_scan[i]);
        float named = mien_distance(point, pairs->named[i]);
        float opposite = mien_distance(point, pairs->opposite[i]) + SWAP_COST_MM;
        on_skin[i] = named <= opposite ? pairs->named[i] : pairs->opposite[i];
        weights[i] = mien_smoothstep(AGREEMENT_MM, 0, MIN(named, opposite));
        cost += fminf(MIN(named, opposite), AGREEMENT_MM);
    }
    mien_transform_fit(on_skin, pairs->on_scan, weights, pairs->count, TRUE, to_scan);
    return cost;
}

static void undo_swaps(MienLandmarks *landmarks, const Pairs *pairs, const MienTransform *from_scan,
                       MienProgress *progress)
{
    g_autoptr(GString) names = g_string_new(NULL);
    g_autofree guint8 *swapped = g_new0(guint8, pairs->count);
    for (int i = 0; i < pairs->count; i++) {
        MienVec3 point = mien_transform_point(from_scan, pairs->on_scan[i]);
        float named = mien_distance(point, pairs->named[i]), opposite = mien_distance(point, pairs->opposite[i]);
        MienLandmark *landmark = &landmarks->items[pairs->landmarks[i]];
        swapped[i] = named > MAX(AGREEMENT_MM, 2 * opposite) && opposite < AGREEMENT_MM;
        if (swapped[i]) {
            landmark->placed = landmark->trusted = FALSE;
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", landmark->name);
        }
    }
    for (int i = 0; i < pairs->count; i++) {
        MienLandmark *opposite = &landmarks->items[landmarks->items[pairs->landmarks[i]].opposite];
        if (swapped[i] && !opposite->placed) {
            opposite->placed = opposite->trusted = TRUE;
            opposite->on_scan = pairs->on_scan[i];
        }
    }
    if (names->len)
        mien_progress_warn(progress,
                           _("Left and right look swapped, so these locators were read as their opposites: %s. Rename "
                             "them, or check that the scan is not mirrored."),
                           names->str);
}

gboolean mien_landmarks_place(MienLandmarks *landmarks, const MienVec3 *points, MienTransform *from_scan,
                              MienProgress *progress)
{
    g_auto(Pairs) pairs = trusted_pairs(landmarks, points);
    MienTransform best;
    if (!mien_transform_fit(pairs.named, pairs.on_scan, NULL, pairs.count, TRUE, &best) || !(best.scale > 0))
        return FALSE;

    float least = refine_placement(&pairs, &best);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < PLACEMENT_TRIALS; trial++) {
        MienVec3 on_skin[3], on_scan[3];
        for (int k = 0; k < 3; k++) {
            int i = g_rand_int_range(random, 0, pairs.count);
            on_skin[k] = trial % 2 ? pairs.opposite[i] : pairs.named[i];
            on_scan[k] = pairs.on_scan[i];
        }
        MienTransform to_scan;
        if (!mien_transform_fit(on_skin, on_scan, NULL, 3, TRUE, &to_scan))
            continue;
        refine_placement(&pairs, &to_scan);
        float cost = refine_placement(&pairs, &to_scan);
        best = cost < least ? to_scan : best;
        least = MIN(least, cost);
    }
    *from_scan = mien_transform_invert(&best);
    undo_swaps(landmarks, &pairs, from_scan, progress);
    return TRUE;
}

static void observe_pairs(MienPosing *posing, const MienLandmarks *landmarks, const Pairs *pairs,
                          const MienTransform *from_scan)
{
    for (int i = 0; i < pairs->count; i++)
        mien_posing_add_point(posing, landmarks->items[pairs->landmarks[i]].at, pairs->named[i],
                              mien_transform_point(from_scan, pairs->on_scan[i]), 1);
}

static double covariance_of(const Pairs *pairs, MienLandmarkSpread spread, int i, int j)
{
    double apart = mien_distance(pairs->named[i], pairs->named[j]) / SHARED_REACH_MM * sqrt(3);
    return spread.shared_mm * spread.shared_mm * (1 + apart) * exp(-apart) +
           (i == j ? spread.own_mm * spread.own_mm : 0);
}

/* The inverse covariance of all the locators' coordinates, when the head may also move and pull any face. */
static double *joint_precision(const MienPosing *posing, const Pairs *pairs, MienLandmarkSpread spread)
{
    int size = 3 * pairs->count, unknowns = posing->columns - 1;
    g_autofree double *rows = g_memdup2(posing->rows->data, posing->rows->len * sizeof(double));
    for (int c = 0; c < unknowns; c++) {
        double freedom = c >= MIEN_POSING_SHAPES ? FREE_WEIGHT : c / 3 == 1 ? FREE_SHIFT_MM : FREE_TURN;
        cblas_dscal(size, freedom, rows + c, posing->columns);
    }
    double *matrix = g_new(double, ((gsize)size * size));
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, size, size, unknowns, 1, rows, posing->columns, rows,
                posing->columns, 0, matrix, size);
    for (int i = 0; i < size; i++)
        for (int j = i % 3; j < size; j += 3)
            matrix[(gsize)i * size + j] += covariance_of(pairs, spread, i / 3, j / 3);
    LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', size, matrix, size);
    LAPACKE_dpotri(LAPACK_COL_MAJOR, 'U', size, matrix, size);
    return matrix; /* by rows, the lower triangle */
}

/* Leaves each locator out in turn, in closed form: with precision P and residuals r, the others miss locator i by
 * Pᵢᵢ⁻¹·(P·r)ᵢ. Returns the pair that is contradicted most, or −1. */
static int most_contradicted(const MienPosing *posing, const Pairs *pairs, MienLandmarkSpread spread, float *miss_mm)
{
    int size = 3 * pairs->count, worst = -1;
    g_autofree double *precision = joint_precision(posing, pairs, spread), *pulls = g_new(double, size);
    cblas_dsymv(CblasRowMajor, CblasLower, size, 1, precision, size,
                &g_array_index(posing->rows, double, posing->columns - 1), posing->columns, 0, pulls, 1);
    double highest = CONTRADICTION * CONTRADICTION;
    for (int i = 0; i < pairs->count; i++) {
        double *block = precision + (gsize)3 * i * (size + 1), miss[3];
        memcpy(miss, pulls + 3 * i, sizeof miss);
        LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', 3, 1, block, size, miss, 3);
        double surprise = cblas_ddot(3, miss, 1, pulls + 3 * i, 1);
        if (surprise > highest) {
            highest = surprise;
            worst = i;
            *miss_mm = (float)cblas_dnrm2(3, miss, 1);
        }
    }
    return worst;
}

/* Generalised least squares: rows are whitened by the covariance, so what neighbours share counts once. */
static void fit_pairs(MienPosing *posing, const Pairs *pairs, MienLandmarkSpread spread, MienTransform *from_scan)
{
    int count = pairs->count;
    g_autofree double *root = g_new(double, ((gsize)count * count));
    for (int i = 0; i < count * count; i++)
        root[i] = covariance_of(pairs, spread, i / count, i % count);
    LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', count, root, count);
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, count, 3 * posing->columns, 1, root,
                count, &g_array_index(posing->rows, double, 0), 3 * posing->columns);
    MienTransform step = mien_posing_solve(posing, MIEN_POSING_RESIZE | MIEN_POSING_EXPRESS);
    *from_scan = mien_transform_then(from_scan, &step);
}

void mien_landmarks_explain(MienLandmarks *landmarks, const MienVec3 *points, MienLandmarkSpread spread,
                            MienShapeWeights *expression, MienTransform *from_scan, MienProgress *progress)
{
    for (;;) {
        g_auto(Pairs) pairs = trusted_pairs(landmarks, points);
        g_auto(MienPosing) posing = mien_posing_begin(landmarks->skin, expression);
        if (pairs.count < 3)
            return;
        observe_pairs(&posing, landmarks, &pairs, from_scan);
        float miss_mm = 0;
        int worst = pairs.count > LEAST_TRUSTED ? most_contradicted(&posing, &pairs, spread, &miss_mm) : -1;
        if (worst < 0) {
            fit_pairs(&posing, &pairs, spread, from_scan);
            return;
        }
        MienLandmark *landmark = &landmarks->items[pairs.landmarks[worst]];
        landmark->trusted = FALSE;
        mien_progress_warn(progress,
                           _("The locator “%s” is %.0f mm from where the others put it, so it was left out. Check "
                             "where it is placed."),
                           landmark->name, miss_mm);
    }
}
