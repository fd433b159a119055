/* Ties each track of a landmark fit to a point of the rig's skin. */
#include "core/camera/face-points.h"
#include "core/camera/fit.h"
#include "core/mocap/names.h"

#define FEWEST_LANDMARKS 6

/* A dense tracker's hundreds of points tell little more than this many, and the face's solve grows with their cube. */
#define MOST_LANDMARKS 120

/* Until the fit has measured it. */
#define FIRST_NOISE_MM 3.0f

/* A track without a locator is looked for this far around where it seems to be: lips that touch look like one place. */
#define SEARCH_MM 4.0f

/* What it costs a place to lie aside from the track, against the same miss in its motion. */
#define ASIDE_SHARE 0.05f

void mien_tracking_take_motion(const MienTracking *fit, const MienRig *rig, MienTrackedLandmark *landmark)
{
    landmark->motion = g_renew(MienVec3, landmark->motion, mien_rig_target_count(rig));
    for (int target = 0; target < mien_rig_target_count(rig); target++)
        landmark->motion[target] =
            mien_scale(mien_topology_blend(rig->neutral.topology, mien_rig_shape(rig, target), landmark->at),
                       (float)fit->to_head.scale);
}

/* `place` is in the rig's coordinates. Free the landmark's motion. */
static MienTrackedLandmark landmark_at(const MienTracking *fit, int track, MienVec3 place)
{
    MienHit hit = {0};
    mien_surface_nearest(fit->skin, place, INFINITY, &hit);
    MienVec3 home = mien_transform_point(&fit->to_head, place);
    MienTrackedLandmark landmark = {track, hit.at, home, home, NULL, FIRST_NOISE_MM};
    mien_tracking_take_motion(fit, fit->rig, &landmark);
    return landmark;
}

gboolean mien_tracking_bind_named(MienTracking *fit, const MienTracks *tracks, GError **error)
{
    const MienLocators *locators = fit->rig->neutral.locators;
    g_autoptr(GArray) locator_names = mien_plain_names(locators->names, locators->count);
    g_autoptr(GArray) track_names = mien_plain_names(tracks->landmark_names, tracks->landmark_count);
    g_autofree int *found = mien_face_points_recognise(tracks->landmark_names, tracks->landmark_count);
    MienVec3 middle = {0};
    int count = 0;
    for (int track = 0; track < tracks->landmark_count; track++) {
        const MienPlainName *plain = &g_array_index(track_names, MienPlainName, track);
        int locator = mien_locators_find(locators, tracks->landmark_names[track]);
        locator = locator < 0 ? mien_plain_names_find(locator_names, plain->stem, plain->side) : locator;
        found[track] = locator < 0 ? mien_face_point_locator(locators, found[track]) : locator;
        if (found[track] >= 0)
            middle = mien_lerp(middle, locators->points[found[track]], 1.0f / ++count);
    }
    if (count < FEWEST_LANDMARKS)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("Only %d of the %d tracked landmarks have a locator on the rig, and %d are needed. Place "
                           "locators on the rig, named as the tracks are, such as “%s”."),
                         count, tracks->landmark_count, FEWEST_LANDMARKS, tracks->landmark_names[0]);
    float millimetres = mien_mesh_millimetres(&fit->rig->neutral);
    fit->to_head = mien_transform_from_quaternion((MienQuaternion){.w = 1}, mien_scale(middle, -millimetres));
    fit->to_head.scale = millimetres;
    for (int track = 0; track < tracks->landmark_count; track++)
        if (found[track] >= 0)
            fit->landmarks[fit->landmark_count++] = landmark_at(fit, track, locators->points[found[track]]);
    return TRUE;
}

/* The face as it has been fitted so far, in its calmest key frame. */
typedef struct {
    int frame;
    MienVec3 *rest, *posed; /* in the rig's coordinates */
    MienSurface *surface;
} Sitting;

static int calmest_frame(const MienTracking *fit)
{
    int calmest = 0;
    float least = INFINITY;
    for (guint k = 0; k < fit->key_frames->len; k++) {
        int frame = g_array_index(fit->key_frames, int, k);
        float motion = 0;
        for (int i = 0; i < fit->landmark_count; i++)
            motion += mien_distance(mien_tracking_place(fit, &fit->landmarks[i], fit->frames[frame].weights),
                                    fit->landmarks[i].rest);
        if (k == 0 || motion < least) {
            least = motion;
            calmest = frame;
        }
    }
    return calmest;
}

/* Where the track meets the face, as told by the camera that faces it best. */
static gboolean cast_track(const MienTracking *fit, const Sitting *sitting, int track, MienVec3 *place)
{
    MienTransform to_rig = mien_transform_invert(&fit->to_head);
    MienTransform to_head = mien_transform_invert(&fit->frames[sitting->frame].to_world);
    MienTransform world_to_rig = mien_transform_then(&to_head, &to_rig);
    float best = 0;
    for (int c = 0; c < fit->tracks->camera_count; c++) {
        const MienTrackingCamera *camera = &fit->cameras[c];
        MienSighting seen = mien_tracks_at(fit->tracks, sitting->frame, c)[track];
        MienTransform to_world = mien_transform_invert(&camera->to_camera);
        MienVec3 ray = mien_normalise((MienVec3){seen.pixel.x, seen.pixel.y, camera->zoom});
        ray = mien_transform_direction(&world_to_rig, mien_transform_direction(&to_world, ray));
        MienHit hit;
        if (seen.confidence > 0 &&
            mien_surface_cast(sitting->surface, mien_transform_point(&world_to_rig, camera->eye), ray, INFINITY,
                              &hit) &&
            fabsf(mien_dot(hit.normal, ray)) > best) {
            best = fabsf(mien_dot(hit.normal, ray));
            *place = hit.position;
        }
    }
    return best > 0;
}

/* The mean square by which the landmark's motion misses the track's, through the key frames. */
static float cost_of(const MienTracking *fit, const MienTrackedLandmark *landmark)
{
    float total = 0;
    for (int camera = 0; camera < fit->tracks->camera_count; camera++) {
        float x = 0, y = 0, squares = 0, count = 0;
        for (guint k = 0; k < fit->key_frames->len; k++) {
            int frame = g_array_index(fit->key_frames, int, k);
            MienVec2 miss;
            if (!mien_tracking_miss(fit, frame, camera, landmark->track,
                                    mien_tracking_place(fit, landmark, fit->frames[frame].weights), &miss))
                continue;
            x += miss.x;
            y += miss.y;
            squares += miss.x * miss.x + miss.y * miss.y;
            count++;
        }
        total += count > 0 ? (squares - (1 - ASIDE_SHARE) * (x * x + y * y) / count) / count : 0;
    }
    return total;
}

static void bind_by_motion(MienTracking *fit, const Sitting *sitting, int track, MienVec3 place)
{
    const MienMesh *neutral = &fit->rig->neutral;
    MienTrackedLandmark best = {0};
    float least = INFINITY, reach = SEARCH_MM / (float)fit->to_head.scale;
    for (int v = 0; v < neutral->topology->vertex_count; v++) {
        if (mien_distance(sitting->posed[v], place) > reach ||
            !mien_surface_nearest(fit->skin, neutral->points[v], reach / 100, &(MienHit){0}))
            continue;
        MienTrackedLandmark candidate = landmark_at(fit, track, neutral->points[v]);
        candidate.rest = mien_transform_point(&fit->to_head, sitting->rest[v]);
        float cost = cost_of(fit, &candidate);
        g_free(cost < least ? best.motion : candidate.motion);
        best = cost < least ? candidate : best;
        least = MIN(least, cost);
    }
    if (best.motion)
        fit->landmarks[fit->landmark_count++] = best;
}

void mien_tracking_bind_others(MienTracking *fit)
{
    const MienTracks *tracks = fit->tracks;
    const MienMesh *neutral = &fit->rig->neutral;
    g_autofree int *points = mien_face_points_recognise(tracks->landmark_names, tracks->landmark_count);
    g_autofree guint8 *is_bound = g_new0(guint8, tracks->landmark_count);
    for (int i = 0; i < fit->landmark_count; i++)
        is_bound[fit->landmarks[i].track] = TRUE;
    g_autoptr(GArray) others = g_array_new(FALSE, FALSE, sizeof(int));
    for (int track = 0; track < tracks->landmark_count; track++)
        if (!is_bound[track] && !mien_face_point_slides(points[track]))
            g_array_append_val(others, track);
    int room = MIN(MOST_LANDMARKS - fit->landmark_count, (int)others->len), frame = calmest_frame(fit);
    if (room <= 0)
        return;

    g_autofree MienVec3 *rest = mien_tracking_face_points(fit),
                        *posed = g_new(MienVec3, neutral->topology->vertex_count);
    mien_rig_evaluate(fit->rig, fit->frames[frame].weights, posed);
    for (int v = 0; v < neutral->topology->vertex_count; v++)
        posed[v] = mien_add(posed[v], mien_subtract(rest[v], neutral->points[v]));
    g_autoptr(MienSurface) surface = mien_surface_new(neutral->topology, posed, NULL);
    Sitting sitting = {frame, rest, posed, surface};
    for (int i = 0; i < room; i++) {
        int track = g_array_index(others, int, (gsize)i * others->len / room);
        MienVec3 place = {0};
        if (cast_track(fit, &sitting, track, &place))
            bind_by_motion(fit, &sitting, track, place);
    }
}
