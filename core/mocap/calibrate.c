/* What is the same all through a take: the markers' scale, where they rest, and how well the rig can follow each. */
#include "core/mocap/solver.h"

#include "core/base/statistics.h"

/* Enough frames to learn from, and the rounds in which the noise settles. */
#define CALIBRATION_FRAMES 128
#define NOISE_ROUNDS 3

/* No marker is tracked better than this, in millimetres. */
#define LEAST_NOISE 0.05f

/* If most markers usually sit further than this from their places, in millimetres, the face is not the rig's. */
#define OWN_FACE_OFFSET 0.7f

/* Gives a marker's usual miss, and its median distance from there or, unless `is_centred`, from 0. */
static MienVec3 usual_miss(const MienSolver *solver, int marker, gboolean is_centred, float *spread)
{
    g_autofree MienVec3 *misses = g_new(MienVec3, solver->count);
    g_autofree float *values = g_new(float, solver->count);
    int count = 0;
    for (const MienFrame *frame = solver->frames; frame < solver->frames + solver->count; frame++)
        if (frame->has_pose && !isnan(frame->seen[marker].x))
            misses[count++] = frame->misses[marker];
    MienVec3 usual = {0};
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < count; i++)
            values[i] = ((float *)&misses[i])[axis];
        ((float *)&usual)[axis] = mien_median(values, count);
    }
    for (int i = 0; i < count; i++)
        values[i] = mien_distance(misses[i], is_centred ? usual : (MienVec3){0});
    *spread = count > 0 ? mien_median(values, count) : solver->model.noise[marker];
    return usual;
}

/* A Gaussian error along one axis is 0.65 of its median length in space, and the fit hides about a third of it: so the
 * median miss is the noise. Returns the median of the markers' usual misses. */
static float learn_noise(MienSolver *solver, gboolean moves_rest)
{
    int count = solver->markers->count;
    g_autofree float *reordered = g_new(float, count), *offsets = g_new(float, count);
    for (int marker = 0; marker < count; marker++) {
        MienVec3 usual = usual_miss(solver, marker, moves_rest, &reordered[marker]);
        solver->model.noise[marker] = reordered[marker];
        offsets[marker] = mien_length(usual);
        if (moves_rest)
            solver->markers->rest[marker] = mien_add(solver->markers->rest[marker], usual);
    }
    /* A marker that a shape has to itself is fitted closely however noisy it is, so none counts as better than most. */
    float least = fmaxf(mien_median(reordered, count), LEAST_NOISE);
    for (int marker = 0; marker < count; marker++)
        solver->model.noise[marker] = fmaxf(solver->model.noise[marker], least);
    mien_frame_model_update(&solver->model);
    return mien_median(offsets, count);
}

static gboolean learn_scale(MienSolver *solver, GError **error)
{
    g_autofree float *scales = g_new(float, solver->count);
    int count = 0;
    for (int i = 0; i < solver->count; i++)
        if (solver->frames[i].has_pose)
            scales[count++] = (float)solver->frames[i].to_rig.scale;
    solver->scale = count > 0 ? mien_median(scales, count) : 1;
    return count > 0 || mien_fail(error, MIEN_ERROR_INPUT,
                                  _("The take never shows three markers that are not in a line. Check its labelling."));
}

/* `offset` is set to how far most markers sit from their places. */
static gboolean settle(MienSolver *solver, float *offset, MienProgress *progress, GError **error)
{
    for (int round = 0; round < NOISE_ROUNDS; round++) {
        if (!mien_solver_solve(solver, progress, error) || !learn_scale(solver, error))
            return FALSE;
        *offset = learn_noise(solver, FALSE);
    }
    return TRUE;
}

/* Solves one frame that the sample may lack, and lets the markers rest where they are in it. */
static gboolean rest_at_frame(const MienSolver *sample, int number, GError **error)
{
    g_autoptr(MienSolver) single = mien_solver_new(sample->take, sample->markers, sample->options, 1);
    mien_solver_adopt(single, sample);
    for (int marker = 0; marker < sample->markers->count; marker++)
        single->frames->seen[marker] = mien_take_markers(sample->take, number)[sample->markers->in_take[marker]];
    mien_solver_solve(single, NULL, NULL);
    if (!single->frames->has_pose)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("Frame %d shows too few markers to be the neutral. Choose another."), number);
    g_autofree MienVec3 *places = g_new(MienVec3, sample->markers->count);
    mien_solver_place_markers(single, single->frames, places);
    memcpy(sample->markers->rest, places, sample->markers->count * sizeof *places);
    return TRUE;
}

/* Another's face: only the markers' motion from the neutral frame says anything. */
static gboolean calibrate_performer(MienSolver *sample, int *neutral_frame, MienProgress *progress, GError **error)
{
    /* First the places of rest are brought near, so that hidden markers and spikes can be told. */
    learn_noise(sample, TRUE);
    sample->with_scale = FALSE;
    if (!mien_solver_solve(sample, progress, error))
        return FALSE;
    learn_noise(sample, TRUE);
    if (*neutral_frame < 0)
        *neutral_frame = mien_solver_find_neutral(sample)->number;
    float offset;
    return rest_at_frame(sample, *neutral_frame, error) && settle(sample, &offset, progress, error);
}

gboolean mien_solver_calibrate(MienSolver *solver, gboolean has_true_places, int *neutral_frame, MienProgress *progress,
                               GError **error)
{
    const MienMocapOptions *options = solver->options;
    *neutral_frame = options->has_neutral_frame ? options->neutral_frame : -1;
    if (*neutral_frame >= solver->take->frame_count)
        return mien_fail(error, MIEN_ERROR_INPUT, _("The take's last frame is %d. Choose an earlier neutral frame."),
                         solver->take->frame_count - 1);
    g_autoptr(MienSolver) sample = mien_solver_new(solver->take, solver->markers, options, CALIBRATION_FRAMES);
    sample->with_scale = TRUE;
    float offset;
    if (!settle(sample, &offset, progress, error))
        return FALSE;
    if (*neutral_frame >= 0 || (!options->is_own_face && (offset > OWN_FACE_OFFSET || !has_true_places))) {
        if (!calibrate_performer(sample, neutral_frame, progress, error))
            return FALSE;
    } else {
        /* Only once the noise is known: before that, the pull of the beliefs would be taken for an offset. */
        if (!mien_solver_solve(sample, progress, error) || !learn_scale(sample, error))
            return FALSE;
        learn_noise(sample, TRUE);
    }
    mien_solver_adopt(solver, sample);
    return TRUE;
}
