#include "core/mocap/sample.h"

#include "core/base/statistics.h"
#include "core/data/mesh.h"
#include "core/mocap/labels.h"

#define MOST_FRAMES 160
#define STEADYING_ROUNDS 4

/* A marker that fewer of the frames show is a reflection. */
#define LEAST_SEEN 0.1f

/* In millimetres: the median distance of a face's markers from their middle, and the furthest that any is. */
#define USUAL_RADIUS 55.0f
#define HEAD_REACH 220

/* Where markers are densest, the eighth nearest lies between these many millimetres away, or the stated unit is wrong.
 */
#define CROWD 8
#define CLOSEST_CROWD 6
#define WIDEST_CROWD 2000

/* In millimetres: a marker that moves this little counts as half rigid. */
#define STEADY 0.5f

/* A move of this many times what a marker rarely exceeds, and 2 mm more, is a spike. */
#define RARELY 0.95f
#define SPIKE 2.5f

static const MienVec3 nowhere = {NAN, NAN, NAN};

int mien_pins_fit(const MienVec3 *points, const MienVec3 *pins, int count, MienTransform *onto_pins)
{
    g_autofree float *weights = g_new(float, count);
    int pinned = 0;
    for (int marker = 0; marker < count; marker++) {
        weights[marker] = !isnan(points[marker].x + pins[marker].x);
        pinned += weights[marker] > 0;
    }
    return mien_transform_fit(points, pins, weights, count, TRUE, onto_pins) ? pinned : 0;
}

static MienVec3 *frame_of(const MienMarkerSample *sample, int frame)
{
    return sample->moves + (gsize)frame * sample->count;
}

static const MienVec3 *fullest_frame(const MienMarkerSample *sample)
{
    int fullest = 0, most = 0;
    for (int frame = 0; frame < sample->frame_count; frame++) {
        int seen = 0;
        for (int marker = 0; marker < sample->count; marker++)
            seen += !isnan(frame_of(sample, frame)[marker].x);
        fullest = seen > most ? frame : fullest;
        most = MAX(most, seen);
    }
    return frame_of(sample, fullest);
}

/* Of `count` points `stride` apart that are not NaN, the median along each axis. NaN if there are fewer than `least`.
 */
static MienVec3 median_point(const MienVec3 *points, int count, gsize stride, int least)
{
    g_autofree float *values = g_new(float, count);
    MienVec3 median;
    for (int axis = 0; axis < 3; axis++) {
        int seen = 0;
        for (int i = 0; i < count; i++)
            if (!isnan(points[i * stride].x))
                values[seen++] = ((const float *)&points[i * stride])[axis];
        ((float *)&median)[axis] = seen >= least ? mien_median(values, seen) : NAN;
    }
    return median;
}

/* The distance from `centre` that `share` of such points lie within. */
static float distance_quantile(const MienVec3 *points, int count, gsize stride, MienVec3 centre, float share)
{
    g_autofree float *distances = g_new(float, count);
    int seen = 0;
    for (int i = 0; i < count; i++)
        if (!isnan(points[i * stride].x + centre.x))
            distances[seen++] = mien_distance(points[i * stride], centre);
    return mien_quantile(distances, seen, share);
}

/* In a take of a whole body, the face is where the markers are densest. Gives the distance to that one's crowd. */
static MienVec3 densest_point(const MienVec3 *points, int count, float *radius)
{
    MienVec3 densest = nowhere;
    *radius = INFINITY;
    for (int marker = 0; marker < count; marker += 1 + count / 1000) {
        float crowd = distance_quantile(points, count, 1, points[marker], fminf((float)CROWD / (float)count, 0.9f));
        if (crowd > 0 && crowd < *radius) {
            *radius = crowd;
            densest = points[marker];
        }
    }
    return densest;
}

/* The millimetres in one unit of the take, and a point of the face. */
static float find_face(const MienTake *take, const MienVec3 *points, const MienVec3 *pins, MienVec3 *centre)
{
    MienTransform onto_pins;
    if (mien_pins_fit(points, pins, take->marker_count, &onto_pins) >= MIEN_TRUSTED_PINS) {
        MienTransform back = mien_transform_invert(&onto_pins);
        *centre = mien_transform_point(&back, median_point(pins, take->marker_count, 1, 1));
        return (float)onto_pins.scale;
    }
    float crowd;
    *centre = densest_point(points, take->marker_count, &crowd);
    if (crowd * take->millimetres > CLOSEST_CROWD && crowd * take->millimetres < WIDEST_CROWD)
        return take->millimetres;
    float radius =
        distance_quantile(points, take->marker_count, 1, median_point(points, take->marker_count, 1, 1), 0.5f);
    float guess = radius > 0 ? USUAL_RADIUS / radius : 1, unit = mien_nearest_unit(guess);
    return fabsf(logf(guess / unit)) < 0.3f ? unit : guess;
}

/* Lays each frame on the typical one, by the markers that move least. */
static void steady(MienMarkerSample *sample, const float *rigidity)
{
    g_autofree float *weights = g_new(float, sample->count);
    for (int frame = 0; frame < sample->frame_count; frame++) {
        MienVec3 *points = frame_of(sample, frame);
        for (int round = 0; round < 2; round++) {
            for (int marker = 0; marker < sample->count; marker++) {
                float miss = mien_distance(points[marker], sample->typical[marker]);
                weights[marker] = isnan(miss) ? 0 : rigidity[marker] / (round > 0 ? STEADY + miss : 1);
            }
            MienTransform fit;
            gboolean has_pose = mien_transform_fit(points, sample->typical, weights, sample->count, FALSE, &fit);
            for (int marker = 0; marker < sample->count; marker++)
                points[marker] = has_pose ? mien_transform_point(&fit, points[marker]) : nowhere;
        }
        mien_labels_repair(points, &MIEN_TRANSFORM_IDENTITY, sample->typical, sample->count);
    }
}

static void find_typical(MienMarkerSample *sample, MienVec3 centre)
{
    g_autofree float *rigidity = g_new(float, sample->count);
    for (int round = 0; round < STEADYING_ROUNDS; round++) {
        for (int marker = 0; marker < sample->count; marker++) {
            if (mien_distance(sample->typical[marker], centre) > HEAD_REACH)
                sample->typical[marker] = nowhere;
            float spread = distance_quantile(sample->moves + marker, sample->frame_count, sample->count,
                                             sample->typical[marker], 0.75f);
            rigidity[marker] = round > 0 ? 1 / (STEADY + spread) : 1;
        }
        steady(sample, rigidity);
        for (int marker = 0; marker < sample->count; marker++)
            sample->typical[marker] = median_point(sample->moves + marker, sample->frame_count, sample->count,
                                                   (int)ceilf(LEAST_SEEN * (float)sample->frame_count));
    }
}

MienMarkerSample *mien_marker_sample_new(const MienTake *take, const MienVec3 *pins)
{
    int count = take->marker_count, frame_count = MIN(take->frame_count, MOST_FRAMES);
    MienMarkerSample *sample = g_new(MienMarkerSample, 1);
    *sample = (MienMarkerSample){count, frame_count, .moves = g_new(MienVec3, (gsize)frame_count * count)};
    for (int frame = 0; frame < frame_count; frame++)
        memcpy(frame_of(sample, frame), mien_take_markers(take, (int)((gint64)frame * take->frame_count / frame_count)),
               count * sizeof(MienVec3));
    const MienVec3 *fullest = fullest_frame(sample);
    MienVec3 centre;
    float scale = find_face(take, fullest, pins, &centre);
    for (MienVec3 *point = sample->moves; point < frame_of(sample, frame_count); point++)
        *point = mien_scale(mien_subtract(*point, centre), scale);
    sample->typical = g_memdup2(fullest, count * sizeof *fullest);
    find_typical(sample, (MienVec3){0});
    for (int marker = 0; marker < count; marker++) {
        if (mien_length(sample->typical[marker]) > HEAD_REACH)
            sample->typical[marker] = nowhere;
        float rare = distance_quantile(sample->moves + marker, frame_count, count, sample->typical[marker], RARELY);
        for (int frame = 0; frame < frame_count; frame++) {
            MienVec3 *move = &frame_of(sample, frame)[marker];
            *move = mien_subtract(*move, sample->typical[marker]);
            *move = mien_length(*move) < SPIKE * rare + 2 ? *move : (MienVec3){0};
        }
    }
    return sample;
}

void mien_marker_sample_free(MienMarkerSample *sample)
{
    g_free(sample->typical);
    g_free(sample->moves);
    g_free(sample);
}
