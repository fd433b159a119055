#include "core/capture/matching.h"

#include "core/base/srgb.h"
#include "core/base/statistics.h"
#include "core/capture/view.h"

/* Two cameras' colours are compared at vertices that both see this well, and that neither shows black or burnt out. */
#define COMPARED_WEIGHT 0.08f
#define DARKEST 0.08f
#define BRIGHTEST 0.98f
#define FEWEST_COMPARED 20

/* The same cameras with `unit` millimetres in each unit of their world, in the take's unit. */
static MienCameras *in_unit(const MienCameras *cameras, float unit, const MienTake *take)
{
    MienCameras *scaled = mien_cameras_new();
    MienTransform to_world = MIEN_TRANSFORM_IDENTITY;
    to_world.scale = (double)take->millimetres / unit;
    for (int i = 0; i < cameras->count; i++) {
        MienCalibration moved = mien_calibration_moved(&cameras->calibrations[i], &to_world);
        mien_cameras_add(scaled, cameras->names[i], &moved);
    }
    scaled->millimetres = take->millimetres;
    return scaled;
}

static int count_in_picture(MienCalibration calibration, const MienVec3 *markers, int count)
{
    if (calibration.width == 0) {
        calibration.width = (int)CLAMP(2 * calibration.centre[0], 0, G_MAXUINT16);
        calibration.height = (int)CLAMP(2 * calibration.centre[1], 0, G_MAXUINT16);
    }
    int inside = 0;
    for (int i = 0; i < count; i++)
        inside += mien_calibration_margin(&calibration, mien_calibration_project(&calibration, markers[i])) >= 0;
    return inside;
}

/* From far enough away, any head is in the picture. So it is the smallest unit in which most cameras see most markers.
 */
static float find_unit(const MienCameras *cameras, const MienTake *take, int frame)
{
    static const float units[] = {1, 10, 25.4f, 100, 1000};
    for (gsize u = 0; cameras->millimetres == 0 && u < G_N_ELEMENTS(units); u++) {
        g_autoptr(MienCameras) scaled = in_unit(cameras, units[u], take);
        int seeing = 0;
        for (int i = 0; i < scaled->count; i++)
            seeing +=
                2 * count_in_picture(scaled->calibrations[i], mien_take_markers(take, frame), take->marker_count) >
                take->marker_count;
        if (2 * seeing >= scaled->count)
            return units[u];
    }
    return cameras->millimetres > 0 ? cameras->millimetres : 1;
}

/* The median ratio of `known`'s light, with its gain, to `view`'s. Returns how many vertices tell it. */
static int compare_colour(const MienView *view, const MienView *known, float gain[3])
{
    gsize vertex_count = view->head->frame->mesh.topology->vertex_count;
    g_autofree float *ratios = g_new(float, (3 * vertex_count));
    int count = 0;
    for (gsize v = 0; v < vertex_count; v++) {
        if (MIN(view->weights[v], known->weights[v]) < COMPARED_WEIGHT)
            continue;
        float own[3], other[3];
        mien_image_sample(view->picture, view->pixels[v].x, view->pixels[v].y, own);
        mien_image_sample(known->picture, known->pixels[v].x, known->pixels[v].y, other);
        gboolean is_usable = TRUE;
        for (int c = 0; c < 3; c++) {
            is_usable &= MIN(own[c], other[c]) > DARKEST && MAX(own[c], other[c]) < BRIGHTEST;
            ratios[c * vertex_count + count] =
                mien_srgb_to_linear(other[c]) / mien_srgb_to_linear(MAX(own[c], DARKEST));
        }
        count += is_usable;
    }
    for (int c = 0; c < 3; c++)
        gain[c] = known->calibration.gain[c] * mien_median(ratios + c * vertex_count, count);
    return count;
}

/* Outwards from the key camera, always along the widest overlap. */
static void match_colours(GPtrArray *views, guint key, MienProgress *progress)
{
    g_autofree guint8 *is_matched = g_new0(guint8, views->len);
    is_matched[key] = TRUE;
    for (guint round = 1; round < views->len; round++) {
        int most = FEWEST_COMPARED, next = -1;
        float best[3], gain[3];
        for (guint i = 0; i < views->len; i++)
            for (guint known = 0; !is_matched[i] && known < views->len; known++) {
                int count = is_matched[known] ? compare_colour(views->pdata[i], views->pdata[known], gain) : 0;
                if (count > most) {
                    most = count;
                    next = (int)i;
                    memcpy(best, gain, sizeof best);
                }
            }
        if (next < 0)
            break;
        is_matched[next] = TRUE;
        memcpy(((MienView *)views->pdata[next])->calibration.gain, best, sizeof best);
    }
    for (guint i = 0; i < views->len; i++)
        if (!is_matched[i])
            mien_progress_warn(progress,
                               _("The camera “%s” shares no skin with the others, so its colour is not matched."),
                               ((MienView *)views->pdata[i])->name);
}

static gboolean check_view(MienView *view, MienProgress *progress, int *plain_markers, GError **error)
{
    const MienLocators *markers = view->head->frame->markers;
    if (4 * count_in_picture(view->calibration, markers->points, markers->count) < markers->count)
        return mien_fail(
            error, MIEN_ERROR_INPUT,
            _("The calibration of the camera “%s” is wrong for this take: it puts the face outside the "
              "picture. Calibrate it to the markers' origin and axes, and check the unit in Camera Import."),
            view->name);
    MienSpotting spotting = mien_view_find_markers(view);
    *plain_markers = 0;
    for (int i = 0; i < markers->count; i++)
        *plain_markers += !mien_view_is_blocked(view, markers->points[i], 2);
    if (spotting.found > 0)
        mien_progress_camera_figure(progress, "reprojection_px", view->name, spotting.miss_px);
    else if (view->head->frame->cameras->marker_mm > 0 && spotting.expected == 0)
        mien_progress_warn(progress, _("The markers are too small in the pictures of “%s” to check its calibration."),
                           view->name);
    return mien_view_check_spotting(view, spotting, error);
}

MienCameras *mien_match_cameras(const MienCameras *cameras, const MienFootage *footage, const MienRig *rig,
                                const MienTake *take, const MienMatchOptions *options, MienProgress *progress,
                                GError **error)
{
    g_autoptr(MienCameras) matched = in_unit(cameras, find_unit(cameras, take, footage->frame), take);
    matched->marker_mm = options->marker_mm;
    g_autoptr(MienCapturedFrame) frame = mien_captured_frame_new(rig, take, footage, matched, error);
    int key = frame && *options->key_camera ? mien_cameras_find(frame->cameras, options->key_camera, error) : 0;
    if (!frame || key < 0)
        return NULL;
    g_autoptr(MienFilmedHead) head = mien_filmed_head_new(frame);
    g_autoptr(GPtrArray) views = g_ptr_array_new_with_free_func((GDestroyNotify)mien_view_free);
    for (int i = 0, most = 0, plain_markers = 0; i < footage->camera_count; i++) {
        MienView *view = mien_view_new(head, footage, i, error);
        if (view)
            g_ptr_array_add(views, view);
        if (!view || !check_view(view, progress, &plain_markers, error))
            return NULL;
        key = !*options->key_camera && plain_markers > most ? i : key;
        most = MAX(most, plain_markers);
    }
    if (options->match_colour)
        match_colours(views, key, progress);
    for (guint i = 0; i < views->len; i++) {
        const MienView *view = views->pdata[i];
        MienCalibration *own = &matched->calibrations[mien_cameras_find(matched, view->name, NULL)];
        memcpy(own->gain, view->calibration.gain, sizeof own->gain);
        own->width = view->calibration.width;
        own->height = view->calibration.height;
        mien_progress_camera_figure(progress, "exposure_gain", view->name, own->gain[1]);
    }
    return g_steal_pointer(&matched);
}
