/* The start of a landmark fit: cameras in millimetres, and a first pose for each frame. */
#include "core/base/statistics.h"
#include "core/camera/fit.h"

#include <lapacke.h>

#define FEWEST_SIGHTINGS 6

/* The first guess at an uncalibrated camera: its focal length in spans of the landmarks, which puts it 0.6 m away. */
#define USUAL_FOCAL_SPANS 4.0f

/* Tracks that stay below this are shares of the picture, not pixels. */
#define LARGEST_SHARE 2.0f

/* A head within this factor of the rig's size, in one of the usual units, is taken to be in that unit. */
#define SIZE_RANGE 1.15f

/* A robust span of a camera's sightings in a frame, and their middle. 0 if it has too few. */
static float span_of(const MienTracks *tracks, int frame, int camera, MienVec2 *middle)
{
    g_autofree float *x = g_new(float, tracks->landmark_count), *y = g_new(float, tracks->landmark_count);
    int count = 0;
    for (int i = 0; i < tracks->landmark_count; i++) {
        MienSighting sighting = mien_tracks_at(tracks, frame, camera)[i];
        x[count] = sighting.pixel.x;
        y[count] = sighting.pixel.y;
        count += sighting.confidence > 0;
    }
    *middle = (MienVec2){mien_median(x, count), mien_median(y, count)};
    float width = mien_quantile(x, count, 0.95f) - mien_quantile(x, count, 0.05f);
    return count >= FEWEST_SIGHTINGS ? hypotf(width, mien_quantile(y, count, 0.95f) - mien_quantile(y, count, 0.05f))
                                     : 0;
}

/* The same over all the frames. */
static float usual_span(const MienTracks *tracks, int camera, MienVec2 *middle)
{
    g_autofree float *spans = g_new(float, tracks->frame_count), *x = g_new(float, tracks->frame_count);
    g_autofree float *y = g_new(float, tracks->frame_count);
    int count = 0;
    for (int frame = 0; frame < tracks->frame_count; frame++) {
        spans[count] = span_of(tracks, frame, camera, middle);
        x[count] = middle->x;
        y[count] = middle->y;
        count += spans[count] > 0;
    }
    *middle = (MienVec2){mien_median(x, count), mien_median(y, count)};
    return mien_median(spans, count);
}

static gboolean undo_lens(MienTracking *fit, const MienTracks *tracks, int camera, MienCalibration lens, GError **error)
{
    MienVec2 middle, pixels = {1, 1};
    float span = usual_span(tracks, camera, &middle);
    if (span > 0 && span < LARGEST_SHARE && MAX(middle.x, middle.y) < LARGEST_SHARE) {
        pixels =
            lens.width > 0 ? (MienVec2){lens.width, lens.height} : (MienVec2){fit->options.width, fit->options.height};
        if (pixels.x * pixels.y == 0)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("The tracks of “%s” are shares of the picture, not pixels. Set the picture's width and "
                               "height."),
                             tracks->camera_names[camera]);
    }
    if (!fit->is_calibrated) {
        gboolean has_size = fit->options.width > 0 && fit->options.height > 0;
        lens.focal[0] = lens.focal[1] = MAX(USUAL_FOCAL_SPANS * span * sqrtf(pixels.x * pixels.y), 1);
        lens.centre[0] = has_size ? (fit->options.width - 1) / 2.0 : middle.x;
        lens.centre[1] = has_size ? (fit->options.height - 1) / 2.0 : middle.y;
    }
    fit->cameras[camera] =
        (MienTrackingCamera){lens.to_camera, mien_calibration_eye(&lens), 1, 0, (float)lens.focal[0]};
    for (int frame = 0; frame < tracks->frame_count; frame++)
        for (int i = 0; i < tracks->landmark_count; i++) {
            MienSighting seen = mien_tracks_at(tracks, frame, camera)[i];
            seen.pixel =
                mien_calibration_undistort(&lens, (MienVec2){seen.pixel.x * pixels.x, seen.pixel.y * pixels.y});
            if (seen.confidence >= fit->options.confidence && isfinite(seen.pixel.x + seen.pixel.y))
                mien_tracks_at(fit->tracks, frame, camera)[i] = seen;
        }
    return TRUE;
}

/* The head's pose before one camera, from the affine map that takes the landmarks to their sightings: its two rows are
 * the camera's axes, over the depth. Returns how many sightings there are, or 0 if that tells no pose. */
static int pose_before(const MienTracking *fit, int frame, int camera, MienTransform *pose)
{
    double normal[4][4] = {{0}}, rows[2][4] = {{0}};
    int count = 0;
    for (int i = 0; i < fit->landmark_count; i++) {
        MienSighting seen = mien_tracks_at(fit->tracks, frame, camera)[fit->landmarks[i].track];
        MienVec3 home = fit->landmarks[i].home;
        double terms[4] = {home.x, home.y, home.z, 1};
        count += seen.confidence > 0;
        for (int a = 0; a < 4; a++) {
            for (int b = 0; b < 4; b++)
                normal[a][b] += seen.confidence * terms[a] * terms[b];
            rows[0][a] += seen.confidence * terms[a] * seen.pixel.x;
            rows[1][a] += seen.confidence * terms[a] * seen.pixel.y;
        }
    }
    if (count < FEWEST_SIGHTINGS || LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', 4, 2, normal[0], 4, rows[0], 4) != 0)
        return 0;
    MienVec3 right = {(float)rows[0][0], (float)rows[0][1], (float)rows[0][2]};
    MienVec3 down = {(float)rows[1][0], (float)rows[1][1], (float)rows[1][2]};
    double depth = 2 / (mien_length(right) + mien_length(down));
    MienVec3 axes[] = {{0}, mien_normalise(right), mien_normalise(down)}, seen[] = {{0}, {1, 0, 0}, {0, 1, 0}};
    if (!isfinite(depth) || !mien_transform_fit(axes, seen, NULL, 3, FALSE, pose))
        return 0;
    memcpy(pose->offset, (double[]){rows[0][3] * depth, rows[1][3] * depth, depth}, sizeof pose->offset);
    return count;
}

/* Each camera says how far it is from the head in millimetres, and the calibration how far they are from each other.
 * One camera tells nothing, and needs no unit. */
static float find_unit(const MienTracking *fit)
{
    g_autoptr(GArray) units = g_array_new(FALSE, FALSE, sizeof(float));
    for (int frame = 0; frame < fit->tracks->frame_count; frame++) {
        int before = -1;
        MienVec3 eye_before = {0};
        for (int camera = 0; camera < fit->tracks->camera_count; camera++) {
            MienTransform pose;
            if (!pose_before(fit, frame, camera, &pose))
                continue;
            /* Directions come from the calibration, since the turn of a first pose is rough. */
            MienTransform to_world = mien_transform_invert(&fit->cameras[camera].to_camera);
            MienVec3 eye = mien_transform_direction(&to_world, mien_transform_point(&pose, (MienVec3){0}));
            float apart = before < 0 ? 0 : mien_distance(fit->cameras[before].eye, fit->cameras[camera].eye);
            if (apart > 0)
                g_array_append_vals(units, &(float){mien_distance(eye, eye_before) / apart}, 1);
            before = camera;
            eye_before = eye;
        }
    }
    return units->len > 0 ? mien_median(&g_array_index(units, float, 0), (int)units->len) : 1;
}

static void settle_unit(MienTracking *fit, float stated)
{
    float found = find_unit(fit), usual = mien_nearest_unit(found);
    float unit = stated > 0 ? stated : usual < found * SIZE_RANGE && found < usual * SIZE_RANGE ? usual : found;
    for (int camera = 0; camera < fit->tracks->camera_count; camera++) {
        for (int axis = 0; axis < 3; axis++)
            fit->cameras[camera].to_camera.offset[axis] *= unit;
        fit->cameras[camera].eye = mien_scale(fit->cameras[camera].eye, unit);
    }
}

/* A frame takes its pose from the camera that sees most of it. Returns whether any frame has one. */
static gboolean pose_frames(MienTracking *fit)
{
    g_autofree int *most = g_new0(int, fit->tracks->frame_count);
    g_autofree float *depths = g_new(float, fit->tracks->frame_count);
    gboolean any = FALSE;
    for (int camera = 0; camera < fit->tracks->camera_count; camera++) {
        MienTransform to_world = mien_transform_invert(&fit->cameras[camera].to_camera), pose;
        int posed = 0;
        for (int frame = 0; frame < fit->tracks->frame_count; frame++) {
            int count = pose_before(fit, frame, camera, &pose);
            if (count > 0)
                depths[posed++] = (float)pose.offset[2];
            if (count > most[frame]) {
                most[frame] = count;
                fit->frames[frame].to_world = mien_transform_then(&pose, &to_world);
                fit->frames[frame].is_seen = any = TRUE;
            }
        }
        fit->cameras[camera].millimetres = mien_median(depths, posed);
    }
    return any;
}

gboolean mien_tracking_start(MienTracking *fit, const MienTracks *tracks, const MienCameras *cameras, GError **error)
{
    if (!cameras && tracks->camera_count > 1)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The tracks come from %d cameras, and there is no calibration. Give one, or choose the "
                           "file of one camera."),
                         tracks->camera_count);
    for (int camera = 0; camera < tracks->camera_count; camera++) {
        gboolean is_only = !cameras || (cameras->count == 1 && tracks->camera_count == 1);
        int found = is_only ? 0 : mien_cameras_find(cameras, tracks->camera_names[camera], error);
        if (found < 0 ||
            !undo_lens(fit, tracks, camera, cameras ? cameras->calibrations[found] : MIEN_CALIBRATION_INITIAL, error))
            return FALSE;
    }
    settle_unit(fit, cameras ? cameras->millimetres : 0);
    return pose_frames(fit) ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("No frame shows %d of the rig's landmarks with a confidence of %g or more. Lower the least "
                       "confidence, or track the footage again."),
                     FEWEST_SIGHTINGS, fit->options.confidence);
}
