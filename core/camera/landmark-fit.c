#include "core/camera/landmark-fit.h"

#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/camera/fit.h"
#include "core/identity/reshape.h"
#include "core/mocap/face.h"

#include <lapacke.h>

#define MOST_KEY_FRAMES 60
#define FACE_ROUNDS 12
#define LONE_STEPS 4
#define STEADYING_SWEEPS 4

/* No rig follows a face more closely than this. */
#define LEAST_NOISE_MM 0.15f

/* A landmark's noise is at most this many times the usual, and falls to no less than this share in a round. */
#define NOISE_RANGE 3.0f
#define NOISE_FALL 0.6f

/* The median length of a 2D miss, in deviations along one axis. */
#define MEDIAN_MISS 1.18f

/* How far a face's landmarks stray from where the rig's shapes can put them. */
#define OWN_MOTION_MM 1.0f

/* A camera that is missed by more than this does not show the face that the others do. */
#define LARGEST_MISS_MM 2.5f

static void clear_fit(MienTracking *fit)
{
    for (int i = 0; i < fit->landmark_count; i++)
        g_free(fit->landmarks[i].motion);
    for (int frame = 0; frame < fit->tracks->frame_count; frame++)
        g_free(fit->frames[frame].weights);
    g_free(fit->landmarks);
    g_free(fit->frames);
    g_free(fit->cameras);
    g_array_unref(fit->key_frames);
    mien_surface_free(fit->skin);
    mien_value_unref(fit->tracks);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienTracking, clear_fit)

static MienTracking new_fit(const MienRig *rig, const MienTracks *tracks, const MienLandmarkOptions *options)
{
    MienTracking fit = {
        .rig = rig,
        .options = *options,
        .skin = mien_skin_surface_new(&rig->neutral),
        .tracks = mien_tracks_new(tracks->frame_count, tracks->camera_count, tracks->camera_names,
                                  tracks->landmark_count, tracks->landmark_names),
        .cameras = g_new0(MienTrackingCamera, tracks->camera_count),
        .landmarks = g_new0(MienTrackedLandmark, tracks->landmark_count),
        .frames = g_new0(MienTrackedFrame, tracks->frame_count),
        .key_frames = g_array_new(FALSE, FALSE, sizeof(int)),
    };
    for (int frame = 0; frame < tracks->frame_count; frame++) {
        fit.tracks->times[frame] = tracks->times[frame];
        fit.frames[frame].weights = g_new0(float, rig->shape_count);
    }
    return fit;
}

static gboolean choose_key_frames(MienTracking *fit, GError **error)
{
    int seen = 0, neutral = fit->options.neutral_frame, count = fit->tracks->frame_count;
    if (neutral >= 0 && (neutral >= count || !fit->frames[neutral].is_seen))
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The face is not tracked in the neutral frame, %d. Choose another, from 0 to %d."), neutral,
                         count - 1);
    for (int frame = 0; frame < count; frame++)
        seen += fit->frames[frame].is_seen;
    int stride = (seen + MOST_KEY_FRAMES - 1) / MOST_KEY_FRAMES;
    for (int frame = 0, passed = 0; frame < count; frame++)
        if (fit->frames[frame].is_seen && (passed++ % stride == 0 || frame == neutral))
            g_array_append_val(fit->key_frames, frame);
    return TRUE;
}

/* The median miss through the key frames, of one landmark or camera, or of all for -1. */
static float median_miss(const MienTracking *fit, int only_landmark, int only_camera)
{
    g_autoptr(GArray) misses = g_array_new(FALSE, FALSE, sizeof(float));
    for (guint k = 0; k < fit->key_frames->len; k++)
        for (int i = MAX(only_landmark, 0); i < (only_landmark < 0 ? fit->landmark_count : only_landmark + 1); i++) {
            int frame = g_array_index(fit->key_frames, int, k);
            MienVec3 place = mien_tracking_place(fit, &fit->landmarks[i], fit->frames[frame].weights);
            MienVec2 miss;
            for (int camera = 0; camera < fit->tracks->camera_count; camera++)
                if ((only_camera < 0 || camera == only_camera) &&
                    mien_tracking_miss(fit, frame, camera, fit->landmarks[i].track, place, &miss))
                    g_array_append_vals(misses, &(float){hypotf(miss.x, miss.y)}, 1);
        }
    return mien_median((float *)(gpointer)misses->data, (int)misses->len);
}

/* No landmark is trusted beyond the usual, since the weights can hide a miss that only it would show. */
static void measure_noise(MienTracking *fit)
{
    float usual = MAX(median_miss(fit, -1, -1) / MEDIAN_MISS, LEAST_NOISE_MM);
    for (int i = 0; i < fit->landmark_count; i++) {
        float noise = MIN(median_miss(fit, i, -1) / MEDIAN_MISS, NOISE_RANGE * usual);
        fit->landmarks[i].noise = MAX(MAX(noise, usual), NOISE_FALL * fit->landmarks[i].noise);
    }
}

static void step_key_frames(int begin, int end, gpointer data)
{
    MienTracking *fit = data;
    for (int k = begin; k < end; k++)
        for (int step = 0; step < 2; step++)
            mien_tracking_step(fit, g_array_index(fit->key_frames, int, k), FALSE);
}

static gboolean learn_face(MienTracking *fit, MienProgress *progress, double from, double to, GError **error)
{
    for (int round = 0; round < FACE_ROUNDS; round++) {
        if (!mien_progress_step(progress, from + (to - from) * round / FACE_ROUNDS, error))
            return FALSE;
        mien_parallel_for((int)fit->key_frames->len, 4, step_key_frames, fit);
        measure_noise(fit);
        mien_tracking_improve_face(fit);
    }
    mien_parallel_for((int)fit->key_frames->len, 4, step_key_frames, fit);
    return TRUE;
}

/* The rig with the face's proportions, whose shapes the landmarks follow from now on. */
static MienRig *adopt_face(MienTracking *fit)
{
    g_autofree MienVec3 *points = mien_tracking_face_points(fit);
    MienRig *face = mien_rig_reshape(fit->rig, points);
    for (int i = 0; i < fit->landmark_count; i++)
        mien_tracking_take_motion(fit, face, &fit->landmarks[i]);
    return face;
}

static gboolean check_cameras(const MienTracking *fit, MienProgress *progress, GError **error)
{
    int worst = 0;
    for (int camera = 0; camera < fit->tracks->camera_count; camera++) {
        const MienTrackingCamera *own = &fit->cameras[camera];
        float miss = median_miss(fit, -1, camera);
        worst = miss > median_miss(fit, -1, worst) ? camera : worst;
        const char *name = fit->tracks->camera_names[camera];
        if (own->millimetres > 0)
            mien_progress_camera_figure(progress, "reprojection_px", name, miss / own->millimetres * own->pixels);
        else
            mien_progress_warn(progress, _("The camera “%s” never sees enough of the face, and is not used."), name);
        if (!fit->is_calibrated)
            mien_progress_figure(progress, "focal_length_px", own->zoom * own->pixels);
    }
    float miss = median_miss(fit, -1, worst);
    if (miss > LARGEST_MISS_MM && fit->tracks->camera_count > 1)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The tracks of the camera “%s” lie %.1f mm from where the other cameras put the face. Its "
                           "calibration is wrong, or its frames are out of step. Calibrate it again, or leave it out."),
                         fit->tracks->camera_names[worst], miss);
    if (miss > LARGEST_MISS_MM)
        mien_progress_warn(progress,
                           _("The rig misses the tracks by %.1f mm. Check that its locators mark the points that the "
                             "tracker follows, and that the picture is not mirrored."),
                           miss);
    return TRUE;
}

typedef struct {
    MienTracking *fit;
    MienProgress *progress;
    int sweep; /* below 0 while each frame is solved alone */
} Sweep;

/* A sweep moves every other frame, so no frame changes while one beside it leans on it. */
static void sweep_frames(int begin, int end, gpointer data)
{
    const Sweep *sweep = data;
    for (int frame = begin; frame < end && !mien_progress_cancelled(sweep->progress); frame++)
        if (sweep->fit->frames[frame].is_seen && (sweep->sweep < 0 || frame % 2 == sweep->sweep % 2))
            mien_tracking_step(sweep->fit, frame, sweep->sweep >= 0);
}

static gboolean solve_frames(MienTracking *fit, MienProgress *progress, GError **error)
{
    /* A frame starts from the weights of the key frame before it. */
    for (int frame = 0, key = 0; frame < fit->tracks->frame_count; frame++) {
        key += key + 1 < (int)fit->key_frames->len && g_array_index(fit->key_frames, int, key + 1) <= frame;
        int from = g_array_index(fit->key_frames, int, key);
        if (from != frame && frame != fit->options.neutral_frame)
            memcpy(fit->frames[frame].weights, fit->frames[from].weights, fit->rig->shape_count * sizeof(float));
    }
    int last = fit->options.smoothing > 0 ? 2 * STEADYING_SWEEPS : 0;
    for (int sweep = -LONE_STEPS; sweep < last; sweep++) {
        mien_parallel_for(fit->tracks->frame_count, 16, sweep_frames, &(Sweep){fit, progress, sweep});
        if (!mien_progress_step(progress, 0.4 + 0.6 * (sweep + LONE_STEPS) / (last + LONE_STEPS), error))
            return FALSE;
    }
    return TRUE;
}

/* Where the shapes put the landmark, moved towards where the cameras see it. */
static MienVec3 sighted_place(const MienTracking *fit, int frame, const MienTrackedLandmark *landmark)
{
    MienTrackedLandmark loose = *landmark;
    loose.noise = MAX(landmark->noise, OWN_MOTION_MM / 2);
    MienPull pull = mien_tracking_pull(fit, frame, &loose);
    const MienTensor *h = &pull.hold;
    float tie = 1 / (OWN_MOTION_MM * OWN_MOTION_MM);
    float normal[] = {h->xx + tie, h->xy, h->xz, h->xy, h->yy + tie, h->yz, h->xz, h->yz, h->zz + tie};
    float shift[] = {pull.force.x, pull.force.y, pull.force.z};
    gboolean solved = LAPACKE_sposv_work(LAPACK_COL_MAJOR, 'U', 3, 1, normal, 3, shift, 3) == 0;
    return solved ? mien_add(pull.place, (MienVec3){shift[0], shift[1], shift[2]}) : pull.place;
}

static void fill_frame(const MienTracking *fit, const MienTransform *to_rig, int frame, MienTake *take)
{
    const MienTrackedFrame *own = &fit->frames[frame];
    MienTransform head_to_rig = mien_transform_then(&own->to_world, to_rig);
    MienTransform head = mien_transform_then(&fit->to_head, &head_to_rig);
    take->head[frame] = (MienHeadPose){mien_transform_quaternion(&head), mien_transform_point(&head, (MienVec3){0})};
    memcpy(mien_take_weights(take, frame), own->weights, take->channel_count * sizeof(float));
    for (int i = 0; i < fit->landmark_count; i++)
        mien_take_markers(take, frame)[i] =
            mien_transform_point(&head_to_rig, sighted_place(fit, frame, &fit->landmarks[i]));
}

/* A frame in a gap blends the seen frames on either side, and has no markers. */
static void bridge_gaps(const MienTracking *fit, MienTake *take, MienProgress *progress)
{
    int lost = 0;
    for (int frame = 0, before = -1, after = 0; frame < take->frame_count; frame++) {
        before = fit->frames[frame].is_seen ? frame : before;
        while (after < take->frame_count && (after < frame || !fit->frames[after].is_seen))
            after++;
        if (before == frame)
            continue;
        int from = before < 0 ? after : before, to = after < take->frame_count ? after : before;
        float share =
            from == to ? 0 : (float)((take->times[frame] - take->times[from]) / (take->times[to] - take->times[from]));
        for (int shape = 0; shape < take->channel_count; shape++)
            mien_take_weights(take, frame)[shape] =
                (1 - share) * mien_take_weights(take, from)[shape] + share * mien_take_weights(take, to)[shape];
        take->head[frame] =
            (MienHeadPose){mien_quaternion_blend(take->head[from].rotation, take->head[to].rotation, share),
                           mien_lerp(take->head[from].offset, take->head[to].offset, share)};
        for (int i = 0; i < take->marker_count; i++)
            mien_take_markers(take, frame)[i] = (MienVec3){NAN, NAN, NAN};
        lost++;
    }
    if (lost > 0)
        mien_progress_warn(progress,
                           _("The face is lost in %d of %d frames. They are blended from the frames around them."),
                           lost, take->frame_count);
}

static MienTake *make_take(const MienTracking *fit, MienRig *face, MienProgress *progress)
{
    g_autofree char **names = g_new(char *, fit->landmark_count);
    MienTransform from_head = mien_transform_invert(&fit->to_head);
    for (int i = 0; i < fit->landmark_count; i++) {
        names[i] = fit->tracks->landmark_names[fit->landmarks[i].track];
        mien_locators_set(face->neutral.locators, names[i], mien_transform_point(&from_head, fit->landmarks[i].rest));
    }
    MienTake *take =
        mien_take_new(fit->tracks->frame_count, fit->landmark_count, names, face->shape_count, face->shape_names);
    take->head = g_new0(MienHeadPose, take->frame_count);
    take->millimetres = (float)fit->to_head.scale;
    MienTransform to_first = mien_transform_invert(&fit->frames[g_array_index(fit->key_frames, int, 0)].to_world);
    MienTransform to_rig = mien_transform_then(&to_first, &from_head);
    for (int frame = 0; frame < take->frame_count; frame++) {
        take->times[frame] = fit->tracks->times[frame];
        if (fit->frames[frame].is_seen)
            fill_frame(fit, &to_rig, frame, take);
    }
    bridge_gaps(fit, take, progress);
    mien_progress_figure(progress, "landmarks_used", fit->landmark_count);
    return take;
}

MienTake *mien_landmark_fit(const MienRig *rig, const MienTracks *tracks, const MienCameras *cameras,
                            const MienLandmarkOptions *options, MienRig **face, MienProgress *progress, GError **error)
{
    if (rig->shape_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The rig has no shapes to drive. Choose a rig with shapes."));
        return NULL;
    }
    g_auto(MienTracking) fit = new_fit(rig, tracks, options);
    fit.is_calibrated = cameras != NULL;
    if (!mien_tracking_bind_named(&fit, tracks, error) || !mien_tracking_start(&fit, tracks, cameras, error) ||
        !choose_key_frames(&fit, error) || !learn_face(&fit, progress, 0, 0.15, error))
        return NULL;
    mien_tracking_bind_others(&fit);
    mien_value_unref(adopt_face(&fit));
    if (!learn_face(&fit, progress, 0.2, 0.35, error) || !check_cameras(&fit, progress, error))
        return NULL;
    g_autoptr(MienRig) fitted = adopt_face(&fit);
    if (!solve_frames(&fit, progress, error))
        return NULL;
    MienTake *take = make_take(&fit, fitted, progress);
    *face = g_steal_pointer(&fitted);
    return take;
}
