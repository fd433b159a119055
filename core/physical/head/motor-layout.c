/* Motors for given links: a sparse factorisation of the links' motions into settings and paths. */
#include "core/physical/head/layout.h"

#include "core/physical/skin/sheet.h"

#include <cblas.h>
#include <lapacke.h>

#define MOST_PER_LINK 3

/* A link goes with a neighbour's motor if it is this near, and that explains this share of its motion. */
#define NEIGHBOUR_MM 70
#define FOLLOWING 0.15

/* A motor can go this much further than any motion needs. */
#define HEADROOM 1.1

/* No motor is spent on a mean square motion below this, in mm². */
#define NEGLIGIBLE 1e-4

#define RIDGE 1e-3

typedef struct {
    const MienLocators *links;
    int count, link_count, motor_count; /* `count` motions */
    double *scales;                     /* the root of each motion's weight */
    /* These have `count` numbers, times their scales, for each freedom of each link or for each motor. */
    double *wanted, *left, *settings;
    double *paths;  /* for each link and motor, the link's motion at a setting of 1 */
    guint8 *drives; /* for each link and motor */
    int leaders[MIEN_MOST_MOTORS];
} Factoring;

static double *row_of(const Factoring *factoring, double *rows, int link, int freedom)
{
    return rows + (gsize)(link * MIEN_LINK_FREEDOMS + freedom) * factoring->count;
}

static double *path_of(const Factoring *factoring, int link, int motor)
{
    return factoring->paths + (link * MIEN_MOST_MOTORS + motor) * MIEN_LINK_FREEDOMS;
}

/* The rigid motion of the skin round a link. */
static void measure_link(Factoring *factoring, const MienRepertoire *repertoire, int link, float pad_radius_mm)
{
    const MienMesh *sheet = &repertoire->skin->shell->sheet;
    int count = sheet->topology->vertex_count;
    MienVec3 pivot = factoring->links->points[link];
    g_autofree float *weights = mien_sheet_distances(sheet, mien_sheet_nearest_vertex(sheet, pivot));
    g_autofree MienVec3 *moved = g_new(MienVec3, count);
    for (int vertex = 0; vertex < count; vertex++)
        weights[vertex] = weights[vertex] < 4 * pad_radius_mm ? expf(-powf(weights[vertex] / pad_radius_mm, 2) / 2) : 0;
    for (int i = 0; i < factoring->count; i++) {
        const MienVec3 *motion = repertoire->motions->pdata[i];
        for (int vertex = 0; vertex < count; vertex++)
            moved[vertex] = mien_add(sheet->points[vertex], motion[vertex]);
        MienTransform rigid = MIEN_TRANSFORM_IDENTITY;
        MienVec3 shift = mien_transform_fit(sheet->points, moved, weights, count, FALSE, &rigid)
                             ? mien_subtract(mien_transform_point(&rigid, pivot), pivot)
                             : motion[mien_sheet_nearest_vertex(sheet, pivot)];
        double pose[MIEN_LINK_FREEDOMS] = {shift.x, shift.y, shift.z};
        mien_turn_vector(&rigid, pose + 3);
        for (int freedom = 0; freedom < MIEN_LINK_FREEDOMS; freedom++)
            row_of(factoring, factoring->wanted, link, freedom)[i] = pose[freedom] * factoring->scales[i];
    }
}

static double squared_travel(const Factoring *factoring, double *rows, int link)
{
    return cblas_ddot(3 * factoring->count, row_of(factoring, rows, link, 0), 1, row_of(factoring, rows, link, 0), 1);
}

/* Links that move little count for more than their share, or the jaw would take every motor. */
static double importance(const Factoring *factoring, int link)
{
    return 1 / sqrt(squared_travel(factoring, factoring->wanted, link) + 1e-9);
}

static int count_motors(const Factoring *factoring, int link)
{
    int count = 0;
    for (int motor = 0; motor < factoring->motor_count; motor++)
        count += factoring->drives[link * MIEN_MOST_MOTORS + motor];
    return count;
}

/* How much of the squared travel that a link has left these settings would explain. */
static double explained(const Factoring *factoring, int link, const double *settings)
{
    double along[3];
    cblas_dgemv(CblasRowMajor, CblasNoTrans, 3, factoring->count, 1, row_of(factoring, factoring->left, link, 0),
                factoring->count, settings, 1, 0, along, 1);
    return cblas_ddot(3, along, 1, along, 1) / (cblas_ddot(factoring->count, settings, 1, settings, 1) + 1e-30);
}

/* What a link has left, along its principal direction. */
static void lead(const Factoring *factoring, int link, double *settings)
{
    const double *left = row_of(factoring, factoring->left, link, 0);
    double scatter[9], sizes[3];
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, 3, factoring->count, 1, left, factoring->count, 0, scatter, 3);
    LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', 3, scatter, 3, sizes);
    cblas_dgemv(CblasRowMajor, CblasTrans, 3, factoring->count, 1, left, factoring->count, scatter + 6, 1, 0, settings,
                1);
}

static gboolean follows(const Factoring *factoring, int link, int leader, const double *settings)
{
    return count_motors(factoring, link) < MOST_PER_LINK &&
           mien_distance(factoring->links->points[link], factoring->links->points[leader]) < NEIGHBOUR_MM &&
           (link == leader ||
            explained(factoring, link, settings) > FOLLOWING * squared_travel(factoring, factoring->wanted, link));
}

/* The least-squares paths of one link, for the settings as they are. */
static void fit_paths(Factoring *factoring, int link)
{
    int motors[MOST_PER_LINK], size = 0, count = factoring->count;
    double normal[MOST_PER_LINK * MOST_PER_LINK], right[MOST_PER_LINK * MIEN_LINK_FREEDOMS];
    for (int motor = 0; motor < factoring->motor_count; motor++)
        if (factoring->drives[link * MIEN_MOST_MOTORS + motor])
            motors[size++] = motor;
    for (int a = 0; a < size; a++) {
        const double *settings = factoring->settings + motors[a] * count;
        for (int b = 0; b < size; b++)
            normal[a * size + b] = cblas_ddot(count, settings, 1, factoring->settings + motors[b] * count, 1);
        normal[a * size + a] = (1 + RIDGE) * normal[a * size + a] + 1e-12;
        for (int freedom = 0; freedom < MIEN_LINK_FREEDOMS; freedom++)
            right[freedom * size + a] =
                cblas_ddot(count, settings, 1, row_of(factoring, factoring->wanted, link, freedom), 1);
    }
    if (size > 0)
        LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', size, MIEN_LINK_FREEDOMS, normal, size, right, size);
    for (int freedom = 0; freedom < MIEN_LINK_FREEDOMS; freedom++) {
        double *left = row_of(factoring, factoring->left, link, freedom);
        memcpy(left, row_of(factoring, factoring->wanted, link, freedom), count * sizeof *left);
        for (int a = 0; a < size; a++) {
            path_of(factoring, link, motors[a])[freedom] = right[freedom * size + a];
            cblas_daxpy(count, -right[freedom * size + a], factoring->settings + motors[a] * count, 1, left, 1);
        }
    }
}

/* The least-squares settings, for the paths as they are. */
static void fit_settings(Factoring *factoring)
{
    int size = factoring->motor_count, count = factoring->count;
    g_autofree double *normal = g_new0(double, (size * size));
    memset(factoring->settings, 0, (gsize)size * count * sizeof(double));
    for (int link = 0; link < factoring->link_count; link++)
        for (int freedom = 0; freedom < 3; freedom++) {
            const double *path = path_of(factoring, link, 0) + freedom;
            cblas_dsyr(CblasRowMajor, CblasLower, size, importance(factoring, link), path, MIEN_LINK_FREEDOMS, normal,
                       size);
            cblas_dger(CblasRowMajor, size, count, importance(factoring, link), path, MIEN_LINK_FREEDOMS,
                       row_of(factoring, factoring->wanted, link, freedom), 1, factoring->settings, count);
        }
    for (int motor = 0; motor < size; motor++)
        normal[motor * (size + 1)] = (1 + RIDGE) * normal[motor * (size + 1)] + 1e-12;
    LAPACKE_dposv(LAPACK_ROW_MAJOR, 'L', size, count, normal, size, factoring->settings, count);
}

static gboolean add_motor(Factoring *factoring)
{
    int motor = factoring->motor_count, best = -1;
    double *settings = factoring->settings + motor * factoring->count, most = 0;
    for (int leader = 0; leader < factoring->link_count; leader++) {
        double gain = 0;
        lead(factoring, leader, settings);
        if (!follows(factoring, leader, leader, settings) ||
            explained(factoring, leader, settings) < NEGLIGIBLE * factoring->count)
            continue;
        for (int link = 0; link < factoring->link_count; link++)
            gain += follows(factoring, link, leader, settings) * importance(factoring, link) *
                    explained(factoring, link, settings);
        best = gain > most ? leader : best;
        most = MAX(most, gain);
    }
    if (best < 0)
        return FALSE;
    lead(factoring, best, settings);
    for (int link = 0; link < factoring->link_count; link++)
        factoring->drives[link * MIEN_MOST_MOTORS + motor] = follows(factoring, link, best, settings);
    factoring->leaders[factoring->motor_count++] = best;
    for (int link = 0; link < factoring->link_count; link++)
        fit_paths(factoring, link);
    return TRUE;
}

/* Gives a link the motor that serves it best, if it has none or that one is worth having. */
static void join_motor(Factoring *factoring, int link)
{
    int best = -1, own = count_motors(factoring, link);
    double most = own > 0 ? FOLLOWING / 3 * squared_travel(factoring, factoring->wanted, link) : 0;
    for (int motor = 0; own < MOST_PER_LINK && motor < factoring->motor_count; motor++) {
        double gain = explained(factoring, link, factoring->settings + motor * factoring->count);
        float distance =
            mien_distance(factoring->links->points[link], factoring->links->points[factoring->leaders[motor]]);
        if (gain > most && (own == 0 || distance < NEIGHBOUR_MM)) {
            best = motor;
            most = gain;
        }
    }
    if (best >= 0)
        factoring->drives[link * MIEN_MOST_MOTORS + best] = TRUE;
}

/* After its leading link, and the way that this mostly goes. */
static char *name_motor(const Factoring *factoring, const MienFaceAxes *axes, int motor, double sign,
                        char *const *names)
{
    static const char *const words[3][2] = {{"right", "left"}, {"down", "up"}, {"back", "forward"}};
    const double *path = path_of(factoring, factoring->leaders[motor], motor);
    MienVec3 way = mien_scale((MienVec3){(float)path[0], (float)path[1], (float)path[2]}, (float)sign);
    const float along[3] = {mien_dot(way, axes->left), mien_dot(way, axes->up), mien_dot(way, axes->forward)};
    gsize axis = cblas_isamax(3, along, 1);
    g_autofree char *base =
        g_strconcat(factoring->links->names[factoring->leaders[motor]], "_", words[axis][along[axis] > 0], NULL);
    return mien_unused_name(base, names, motor);
}

/* Rest, and each motor by itself at its two limits. */
static MienLinkSamples *sample_head(const Factoring *factoring, const MienFaceAxes *axes)
{
    int size = factoring->motor_count;
    g_auto(GStrv) names = g_new0(char *, size + 1);
    double longer[MIEN_MOST_MOTORS], shorter[MIEN_MOST_MOTORS];
    for (int motor = 0; motor < size; motor++) {
        double low = 0, high = 1e-9;
        for (int i = 0; i < factoring->count; i++) {
            low = MIN(low, HEADROOM * factoring->settings[motor * factoring->count + i] / factoring->scales[i]);
            high = MAX(high, HEADROOM * factoring->settings[motor * factoring->count + i] / factoring->scales[i]);
        }
        longer[motor] = high > -low ? high : low;
        shorter[motor] = high > -low ? low : high;
        names[motor] = name_motor(factoring, axes, motor, longer[motor], names);
    }
    MienLinkSamples *samples =
        mien_link_samples_new(1 + 2 * size, size, names, factoring->link_count, factoring->links->names);
    for (int sample = 0; sample < samples->sample_count; sample++) {
        int motor = (sample - 1) / 2;
        double setting = sample == 0 ? 0 : sample % 2 ? longer[motor] : shorter[motor];
        if (sample > 0)
            samples->settings[sample * size + motor] = setting / longer[motor];
        for (int link = 0; link < factoring->link_count; link++)
            for (int freedom = 0; freedom < MIEN_LINK_FREEDOMS; freedom++)
                mien_link_samples_pose(samples, sample, link)[freedom] =
                    (freedom < 3 ? ((const float *)&factoring->links->points[link])[freedom] : 0) +
                    setting * path_of(factoring, link, motor)[freedom];
    }
    return samples;
}

MienLinkSamples *mien_layout_motors(const MienRepertoire *repertoire, const MienLocators *links, int count,
                                    float pad_radius_mm)
{
    enum { REFITS = 12 };
    int motions = (int)repertoire->motions->len, size = links->count * MIEN_LINK_FREEDOMS;
    g_autofree double *scales = g_new(double, motions), *settings = g_new0(double, (MIEN_MOST_MOTORS * motions));
    g_autofree double *wanted = g_new(double, (size * motions)), *left = g_new(double, (size * motions));
    g_autofree double *paths = g_new0(double, (size * MIEN_MOST_MOTORS));
    g_autofree guint8 *drives = g_new0(guint8, (links->count * MIEN_MOST_MOTORS));
    Factoring factoring = {links, motions, links->count, 0, scales, wanted, left, settings, paths, drives};
    for (int i = 0; i < motions; i++)
        scales[i] = sqrtf(g_array_index(repertoire->weights, float, i));
    for (int link = 0; link < links->count; link++) {
        measure_link(&factoring, repertoire, link, pad_radius_mm);
        fit_paths(&factoring, link);
    }
    while (factoring.motor_count < MIN(count, MIEN_MOST_MOTORS) && add_motor(&factoring))
        continue;
    for (int refit = 0; factoring.motor_count > 0 && refit < REFITS; refit++) {
        fit_settings(&factoring);
        for (int link = 0; link < links->count; link++) {
            fit_paths(&factoring, link);
            join_motor(&factoring, link);
            fit_paths(&factoring, link);
        }
    }
    return sample_head(&factoring, &repertoire->skin->axes);
}
