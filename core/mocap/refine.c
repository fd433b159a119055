#include "core/mocap/refine.h"

#include "core/base/parallel.h"

#include <cblas.h>
#include <lapacke.h>

/* The usual size of a weight's change, and of what steadying has left of the head's travel (mm) and turning. */
#define USUAL_WEIGHT 0.15
#define USUAL_TRAVEL 1.0
#define USUAL_TURN 0.01
#define HEAD_FREEDOMS 6

/* In millimetres: what the shapes miss of a marker's motion, at first and at least. */
#define FIRST_NOISE 0.7
#define LEAST_NOISE 0.15

/* In millimetres: how far a feature is from where it is on another face, and how far such differences reach. */
#define USUAL_SHIFT 3.0f
#define SHIFT_REACH 20.0f

/* A take's frames are much alike, and the rig is not the performer: its motion counts as this many frames. */
#define MOTION_WEIGHT 3

/* Each round tries a square of places, so many to either side and so many millimetres apart. */
#define SIDE_STEPS 4
static const float spacings[] = {3, 2.5f, 2, 0.7f};

/* The rows of J and the markers' moves, both over the noise: three rows a marker, zeros for one that is not used. */
typedef struct {
    const MienMarkerLayout *layout;
    int size, frames; /* of z, and of the sample */
    double noise;
    double *rows, *moves;
    double *normal, *right; /* I + JᵀJ, and Jᵀ · moves */
    float spacing;
    MienMarkerGuess *next;
} Model;

static void clear_model(Model *model)
{
    g_free(model->rows);
    g_free(model->moves);
    g_free(model->normal);
    g_free(model->right);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Model, clear_model)

static void fill_rows(const Model *model, const MienMarkerGuess *guess, double *rows)
{
    const MienRig *rig = model->layout->rig;
    const MienFace *face = model->layout->face;
    for (int column = 0; column < model->size; column++) {
        int freedom = column - rig->shape_count;
        MienVec3 move = {freedom % 3 == 0, freedom % 3 == 1, freedom % 3 == 2};
        double size = freedom < 3 ? USUAL_TRAVEL : USUAL_TURN;
        if (freedom >= 3) {
            move = mien_cross(move, mien_subtract(guess->seen, face->centre));
        } else if (freedom < 0) {
            size = guess->hold == MIEN_HOLD_HEAD ? 0 : USUAL_WEIGHT * face->millimetres;
            move = size > 0 ? mien_topology_blend(rig->neutral.topology, mien_rig_shape(rig, column), guess->place.at)
                            : move;
        }
        for (int axis = 0; axis < 3; axis++)
            rows[axis * model->size + column] = size / model->noise * ((float *)&move)[axis];
    }
}

static Model build_model(const MienMarkerLayout *layout, double noise)
{
    const MienMarkerSample *sample = layout->sample;
    int size = layout->rig->shape_count + HEAD_FREEDOMS, frames = sample->frame_count, rows = 3 * sample->count;
    Model model = {layout,
                   size,
                   frames,
                   noise,
                   g_new0(double, ((gsize)rows * size)),
                   g_new0(double, ((gsize)rows * frames)),
                   g_new0(double, ((gsize)size * size)),
                   g_new(double, ((gsize)size * frames))};
    for (gsize marker = 0; marker < (gsize)sample->count; marker++) {
        if (layout->guesses[marker].hold == MIEN_HOLD_NONE)
            continue;
        fill_rows(&model, &layout->guesses[marker], model.rows + 3 * marker * size);
        for (gsize frame = 0; frame < (gsize)frames; frame++) {
            MienVec3 move = mien_transform_direction(&layout->onto_face, sample->moves[frame * sample->count + marker]);
            for (int axis = 0; axis < 3; axis++)
                model.moves[(3 * marker + axis) * frames + frame] =
                    ((float *)&move)[axis] * layout->onto_face.scale / noise;
        }
    }
    for (int i = 0; i < size; i++)
        model.normal[i * size + i] = 1;
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, size, rows, 1, model.rows, size, model.rows, size, 1,
                model.normal, size);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, frames, rows, 1, model.rows, size, model.moves, frames,
                0, model.right, frames);
    return model;
}

/* Replaces `normal` by its Cholesky factor L, and the `columns` of `right` by L⁻¹ · right. Returns log det normal. */
static double whiten(double *normal, int size, double *right, int columns)
{
    LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', size, normal, size);
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, size, columns, 1, normal, size, right,
                columns);
    double logarithm = 0;
    for (int i = 0; i < size; i++)
        logarithm += 2 * log(normal[i * size + i]);
    return logarithm;
}

static double square_sum(const double *values, int count)
{
    return cblas_ddot(count, values, 1, values, 1);
}

static int used_count(const MienMarkerLayout *layout)
{
    int used = 0;
    for (int marker = 0; marker < layout->sample->count; marker++)
        used += layout->guesses[marker].hold != MIEN_HOLD_NONE;
    return MAX(used, 1);
}

/* The mean of movesᵀ · C⁻¹ · moves for C = I + J·Jᵀ, and log det C; both for each marker. */
static double measure(const MienMarkerLayout *layout, double noise, double *logarithm)
{
    g_auto(Model) model = build_model(layout, noise);
    *logarithm = whiten(model.normal, model.size, model.right, model.frames) / used_count(layout);
    return (square_sum(model.moves, 3 * layout->sample->count * model.frames) -
            square_sum(model.right, model.size * model.frames)) /
           model.frames / used_count(layout);
}

/* Under the right noise, that mean is 1 for each axis. */
static double better_noise(const MienMarkerLayout *layout, double noise)
{
    double logarithm;
    return fmax(noise * sqrt(fmax(measure(layout, noise, &logarithm), 0) / 3), LEAST_NOISE);
}

double mien_layout_surprise(const MienMarkerLayout *layout)
{
    double logarithm, noise = better_noise(layout, better_noise(layout, FIRST_NOISE));
    return measure(layout, noise, &logarithm) + logarithm + 6 * log(noise / layout->onto_face.scale);
}

/* Where a marker would be on the rig's neutral, but for how the faces differ. */
static MienVec3 at_rest(const MienMarkerLayout *layout, const MienMarkerGuess *guess)
{
    MienVec3 point = guess->seen;
    for (int shape = 0; layout->expression && shape < layout->rig->shape_count; shape++)
        point = mien_add_scaled(
            point,
            mien_topology_blend(layout->rig->neutral.topology, mien_rig_shape(layout->rig, shape), guess->place.at),
            -layout->expression[shape] * layout->face->millimetres);
    return point;
}

/* A marker is expected to be shifted as its neighbours are. */
static MienVec3 expected_place(const MienMarkerLayout *layout, const MienMarkerGuess *guess)
{
    MienVec3 shift = {0};
    float total = 1;
    for (const MienMarkerGuess *other = layout->guesses; other < layout->guesses + layout->sample->count; other++) {
        if (other == guess || other->hold < MIEN_HOLD_FREE)
            continue;
        float weight = expf(-powf(mien_distance(other->seen, guess->seen) / SHIFT_REACH, 2) / 2);
        shift = mien_add_scaled(shift, mien_subtract(other->place.position, at_rest(layout, other)), weight);
        total += weight;
    }
    return mien_add_scaled(at_rest(layout, guess), shift, 1 / total);
}

/* The surprise of a marker's `moves` if it were at `guess`. `factor` and `whitened` are what the others tell of z. */
static double surprise_at(const Model *model, const MienMarkerGuess *guess, const double *factor,
                          const double *whitened, const double *moves)
{
    int size = model->size, frames = model->frames;
    g_autofree double *rows = g_new(double, 3 * (gsize)size), *misses = g_memdup2(moves, sizeof *moves * 3 * frames);
    fill_rows(model, guess, rows);
    for (gsize axis = 0; axis < 3; axis++)
        cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, size, factor, size, rows + axis * size, 1);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, 3, frames, size, -1, rows, size, whitened, frames, 1, misses,
                frames);
    double spread[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, 3, 3, size, 1, rows, size, rows, size, 1, spread, 3);
    double logarithm = whiten(spread, 3, misses, frames);
    /* Student's t, in effect: a motion that no place explains must not drag the marker far. */
    return logarithm + 8 * log1p(square_sum(misses, 3 * frames) / frames / 5);
}

static void place_marker(const Model *model, int marker, MienMarkerGuess *best)
{
    const MienMarkerLayout *layout = model->layout;
    int size = model->size, frames = model->frames;
    const double *rows = model->rows + (gsize)3 * marker * size, *moves = model->moves + (gsize)3 * marker * frames;
    g_autofree double *factor = g_memdup2(model->normal, sizeof *factor * size * size);
    g_autofree double *whitened = g_memdup2(model->right, sizeof *whitened * size * frames);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, size, 3, -1, rows, size, rows, size, 1, factor, size);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, frames, 3, -1, rows, size, moves, frames, 1, whitened,
                frames);
    whiten(factor, size, whitened, frames);

    MienMarkerGuess guess = layout->guesses[marker];
    MienVec3 expected = expected_place(layout, &layout->guesses[marker]), from = guess.place.position;
    /* The square faces between the skin and the front, so that from one lip it reaches the other. */
    MienVec3 normal =
        mien_scale(guess.place.normal, mien_dot(guess.place.normal, layout->face->forward) < -0.5f ? -1 : 1);
    normal = mien_normalise(mien_add(normal, layout->face->forward));
    MienVec3 across = mien_perpendicular(normal), up = mien_cross(normal, across);
    double least = INFINITY;
    for (int i = -SIDE_STEPS; i <= SIDE_STEPS; i++)
        for (int j = -SIDE_STEPS; j <= SIDE_STEPS; j++) {
            MienVec3 point = mien_add_scaled(mien_add_scaled(from, across, (float)i * model->spacing), up,
                                             (float)j * model->spacing);
            if (i * i + j * j > SIDE_STEPS * (SIDE_STEPS + 1) ||
                !mien_surface_nearest(layout->face->outer, point, SHIFT_REACH, &guess.place))
                continue;
            double cost = pow(mien_distance(guess.place.position, expected) / USUAL_SHIFT, 2) +
                          MOTION_WEIGHT * surprise_at(model, &guess, factor, whitened, moves);
            if (cost < least) {
                least = cost;
                *best = guess;
            }
        }
}

static void place_markers(int begin, int end, gpointer data)
{
    const Model *model = data;
    for (int marker = begin; marker < end; marker++)
        if (model->layout->guesses[marker].hold == MIEN_HOLD_FREE)
            place_marker(model, marker, &model->next[marker]);
}

gboolean mien_layout_refine(MienMarkerLayout *layout, MienProgress *progress, GError **error)
{
    gsize bytes = layout->sample->count * sizeof *layout->guesses, rounds = G_N_ELEMENTS(spacings);
    g_autofree MienMarkerGuess *next = g_memdup2(layout->guesses, bytes);
    double noise = FIRST_NOISE;
    for (gsize round = 0; round < rounds; round++) {
        if (!mien_progress_step(progress, (double)(round + 2) / (double)(rounds + 2), error))
            return FALSE;
        noise = better_noise(layout, noise);
        g_auto(Model) model = build_model(layout, noise);
        model.spacing = spacings[round];
        model.next = next;
        mien_parallel_for(layout->sample->count, 4, place_markers, &model);
        memcpy(layout->guesses, next, bytes);
    }
    return TRUE;
}
