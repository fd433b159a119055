/* One frame of a landmark fit: its misses, its pulls, and a Gauss-Newton step with bounds on the weights. */
#include "core/base/bounded.h"
#include "core/camera/fit.h"

#include <cblas.h>
#include <lapacke.h>

/* A miss of this many times a landmark's noise counts half. */
#define OUTLIER_NOISES 3.0f

/* Weights are believed to follow an exponential law of this mean, and a wide normal one. */
#define USUAL_WEIGHT 0.5
#define WEIGHT_SPREAD 0.7

/* How fast things usually change, in a second. Anything much faster is believed as it is, so that a blink stays sharp.
 */
#define WEIGHT_SPEED 1.0
#define TURN_SPEED 0.3
#define SHIFT_SPEED_MM 30.0

/* Keeps a pose solvable where the landmarks are few. */
#define POSE_DAMPING 1e-4

MienVec3 mien_tracking_place(const MienTracking *fit, const MienTrackedLandmark *landmark, const float *weights)
{
    const MienRig *rig = fit->rig;
    MienVec3 place = landmark->rest;
    for (int shape = 0; shape < rig->shape_count; shape++)
        place = mien_add_scaled(place, landmark->motion[shape], weights[shape]);
    for (int i = 0; i < rig->corrective_count; i++)
        if (mien_length(landmark->motion[rig->shape_count + i]) > 0)
            place = mien_add_scaled(place, landmark->motion[rig->shape_count + i],
                                    mien_rig_corrective_weight(rig, i, weights));
    return place;
}

static MienVec2 miss_of(const MienTrackingCamera *camera, MienVec3 seen, MienVec2 sighted)
{
    return (MienVec2){camera->millimetres * (sighted.x - camera->zoom * seen.x / seen.z),
                      camera->millimetres * (sighted.y - camera->zoom * seen.y / seen.z)};
}

gboolean mien_tracking_miss(const MienTracking *fit, int frame, int camera, int track, MienVec3 place, MienVec2 *miss)
{
    MienSighting sighting = mien_tracks_at(fit->tracks, frame, camera)[track];
    MienVec3 seen = mien_transform_point(&fit->cameras[camera].to_camera,
                                         mien_transform_point(&fit->frames[frame].to_world, place));
    if (sighting.confidence == 0 || !(seen.z > 0))
        return FALSE;
    *miss = miss_of(&fit->cameras[camera], seen, sighting.pixel);
    return isfinite(miss->x * miss->x + miss->y * miss->y);
}

MienPull mien_tracking_pull(const MienTracking *fit, int frame, const MienTrackedLandmark *landmark)
{
    MienPull pull = {mien_tracking_place(fit, landmark, fit->frames[frame].weights)};
    for (int c = 0; c < fit->tracks->camera_count; c++) {
        MienVec2 miss;
        if (!mien_tracking_miss(fit, frame, c, landmark->track, pull.place, &miss))
            continue;
        const MienTrackingCamera *camera = &fit->cameras[c];
        MienTransform to_camera = mien_transform_then(&fit->frames[frame].to_world, &camera->to_camera);
        MienTransform to_head = mien_transform_invert(&to_camera);
        MienVec3 seen = mien_transform_point(&to_camera, pull.place);
        float variance = landmark->noise * landmark->noise, rate = camera->millimetres * camera->zoom / seen.z;
        float trust = mien_tracks_at(fit->tracks, frame, c)[landmark->track].confidence /
                      (variance + (miss.x * miss.x + miss.y * miss.y) / (OUTLIER_NOISES * OUTLIER_NOISES));
        MienVec3 rows[2] = {{rate, 0, -rate * seen.x / seen.z}, {0, rate, -rate * seen.y / seen.z}};
        for (int axis = 0; axis < 2; axis++) {
            MienVec3 row = mien_transform_direction(&to_head, rows[axis]);
            MienTensor hold = mien_tensor_along(row);
            mien_tensor_add(&pull.hold, &hold, trust);
            pull.force = mien_add_scaled(pull.force, row, trust * (axis == 0 ? miss.x : miss.y));
        }
    }
    return pull;
}

void mien_tracking_slopes(const MienTracking *fit, const MienTrackedLandmark *landmark, MienVec3 place,
                          const float *weights, MienVec3 *slopes)
{
    static const MienVec3 axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const MienRig *rig = fit->rig;
    for (int axis = 0; axis < 3; axis++) {
        slopes[axis] = mien_cross(axes[axis], place);
        slopes[3 + axis] = axes[axis];
    }
    slopes += MIEN_POSE_TERMS;
    memcpy(slopes, landmark->motion, rig->shape_count * sizeof *slopes);
    g_autofree float *nudged = rig->corrective_count ? g_memdup2(weights, rig->shape_count * sizeof *weights) : NULL;
    for (int i = 0; i < rig->corrective_count; i++)
        for (int d = 0; d < rig->correctives[i].driver_count; d++) {
            const float nudge = -1e-3f;
            int driver = rig->correctives[i].drivers[d];
            nudged[driver] += nudge;
            float change = mien_rig_corrective_weight(rig, i, nudged) - mien_rig_corrective_weight(rig, i, weights);
            nudged[driver] = weights[driver];
            slopes[driver] = mien_add_scaled(slopes[driver], landmark->motion[rig->shape_count + i], change / nudge);
        }
}

void mien_tracking_add_pull(const MienPull *pull, const MienVec3 *slopes, int count, gsize stride, double *normal,
                            double *right)
{
    for (int row = 0; row < count; row++) {
        MienVec3 held = mien_tensor_apply(&pull->hold, slopes[row]);
        if (mien_dot(held, held) == 0)
            continue;
        right[row] += mien_dot(slopes[row], pull->force);
        for (int column = 0; column <= row; column++)
            normal[row * stride + column] += (double)held.x * slopes[column].x + (double)held.y * slopes[column].y +
                                             (double)held.z * slopes[column].z;
    }
}

void mien_tracking_believe(const MienTracking *fit, int shape, float weight, double *diagonal, double *right)
{
    /* A shape that goes both ways is believed to be small, but not to be rare. */
    double rarity = fit->rig->ranges[shape].low < 0 ? 0 : fit->options.sparsity / USUAL_WEIGHT;
    *diagonal += 1 / (WEIGHT_SPREAD * WEIGHT_SPREAD);
    *right -= weight / (WEIGHT_SPREAD * WEIGHT_SPREAD) + rarity;
}

/* Believes that each unknown is near its value in frame `other`. */
static void lean_on(const MienTracking *fit, int frame, int other, double *normal, double *right)
{
    if (other < 0 || other >= fit->tracks->frame_count || !fit->frames[other].is_seen)
        return;
    const MienTrackedFrame *own = &fit->frames[frame], *beside = &fit->frames[other];
    double seconds = fabs(fit->tracks->times[other] - fit->tracks->times[frame]);
    MienTransform to_head = mien_transform_invert(&own->to_world);
    MienTransform change = mien_transform_then(&beside->to_world, &to_head);
    MienQuaternion q = mien_transform_quaternion(&change);
    double turn = q.w < 0 ? -2 : 2;
    double pose[] = {turn * q.x, turn * q.y, turn * q.z, change.offset[0], change.offset[1], change.offset[2]};
    gsize count = MIEN_POSE_TERMS + fit->rig->shape_count;
    for (gsize i = 0; i < count; i++) {
        gboolean is_pose = i < MIEN_POSE_TERMS;
        double gap = is_pose ? pose[i] : beside->weights[i - MIEN_POSE_TERMS] - own->weights[i - MIEN_POSE_TERMS];
        double usual = seconds * (i < 3 ? TURN_SPEED : is_pose ? SHIFT_SPEED_MM : WEIGHT_SPEED);
        double hold = fit->options.smoothing / (usual * usual + gap * gap);
        normal[i * count + i] += hold;
        right[i] += hold * gap;
    }
}

/* The pose has no bounds, so it is solved in terms of the weights, which leaves a bounded problem in those alone. */
static void take_step(const MienTracking *fit, int frame, double *normal, const double *right)
{
    MienTrackedFrame *own = &fit->frames[frame];
    gsize shapes = fit->rig->shape_count, count = MIEN_POSE_TERMS + shapes;
    g_autofree double *poses = g_new(double, (MIEN_POSE_TERMS * (shapes + 1)));
    for (gsize s = 0; s <= shapes; s++)
        memcpy(poses + s * MIEN_POSE_TERMS, s < shapes ? normal + (MIEN_POSE_TERMS + s) * count : right,
               MIEN_POSE_TERMS * sizeof *poses);
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', MIEN_POSE_TERMS, (int)shapes + 1, normal, (int)count, poses,
                           MIEN_POSE_TERMS) != 0)
        return;
    double *pose = poses + shapes * MIEN_POSE_TERMS;
    g_autofree double *reduced = g_new(double, (shapes * shapes)), *wanted = g_new(double, shapes);
    g_autofree double *weights = g_new(double, shapes), *bounds = g_new(double, (2 * shapes));
    for (gsize a = 0; a < shapes; a++) {
        const double *row = normal + (MIEN_POSE_TERMS + a) * count;
        for (gsize b = 0; b <= a; b++)
            reduced[a * shapes + b] = reduced[b * shapes + a] =
                row[MIEN_POSE_TERMS + b] - cblas_ddot(MIEN_POSE_TERMS, row, 1, poses + b * MIEN_POSE_TERMS, 1);
        wanted[a] = right[MIEN_POSE_TERMS + a] - cblas_ddot(MIEN_POSE_TERMS, row, 1, pose, 1);
        weights[a] = own->weights[a];
        bounds[a] = fit->rig->ranges[a].low;
        bounds[shapes + a] = fit->rig->ranges[a].high;
    }
    for (gsize a = 0; a < shapes; a++)
        wanted[a] += cblas_ddot((int)shapes, reduced + a * shapes, 1, weights, 1);
    if (frame != fit->options.neutral_frame)
        mien_bounded_solve_within((int)shapes, reduced, wanted, bounds, bounds + shapes, weights);
    for (gsize s = 0; s < shapes; s++) {
        cblas_daxpy(MIEN_POSE_TERMS, own->weights[s] - weights[s], poses + s * MIEN_POSE_TERMS, 1, pose, 1);
        own->weights[s] = (float)weights[s];
    }
    MienTransform step = mien_transform_from_turn(pose);
    memcpy(step.offset, pose + 3, sizeof step.offset);
    if (isfinite(cblas_dasum(MIEN_POSE_TERMS, pose, 1)))
        own->to_world = mien_transform_then(&step, &own->to_world);
}

void mien_tracking_step(MienTracking *fit, int frame, gboolean is_steadied)
{
    const float *weights = fit->frames[frame].weights;
    gsize count = MIEN_POSE_TERMS + fit->rig->shape_count;
    g_autofree double *normal = g_new0(double, (count * count)), *right = g_new0(double, count);
    g_autofree MienVec3 *slopes = g_new(MienVec3, count);
    for (int i = 0; i < fit->landmark_count; i++) {
        MienPull pull = mien_tracking_pull(fit, frame, &fit->landmarks[i]);
        mien_tracking_slopes(fit, &fit->landmarks[i], pull.place, weights, slopes);
        mien_tracking_add_pull(&pull, slopes, (int)count, count, normal, right);
    }
    for (gsize i = 0; i < count; i++)
        if (i < MIEN_POSE_TERMS)
            normal[i * count + i] += POSE_DAMPING;
        else
            mien_tracking_believe(fit, (int)i - MIEN_POSE_TERMS, weights[i - MIEN_POSE_TERMS], &normal[i * count + i],
                                  &right[i]);
    for (int side = -1; is_steadied && side <= 1; side += 2)
        lean_on(fit, frame, frame + side, normal, right);
    take_step(fit, frame, normal, right);
}
