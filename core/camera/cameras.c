#include "core/camera/cameras.h"

#include "core/data/archive.h"

#define UNDISTORTING_STEPS 20

MienCameras *mien_cameras_new(void)
{
    MienCameras *cameras = mien_value_new(&mien_cameras_type);
    cameras->names = g_new0(char *, 1);
    return cameras;
}

void mien_cameras_add(MienCameras *cameras, const char *name, const MienCalibration *calibration)
{
    cameras->names = g_renew(char *, cameras->names, cameras->count + 2);
    cameras->calibrations = g_renew(MienCalibration, cameras->calibrations, cameras->count + 1);
    cameras->calibrations[cameras->count] = *calibration;
    cameras->names[cameras->count++] = g_utf8_make_valid(name, -1);
    cameras->names[cameras->count] = NULL;
}

/* -1 for a name that does not end in one. */
static gint64 final_number(const char *name)
{
    const char *end = name + strlen(name), *digits = end;
    while (digits > name && g_ascii_isdigit(digits[-1]))
        digits--;
    return digits < end ? g_ascii_strtoll(digits, NULL, 10) : -1;
}

int mien_cameras_find(const MienCameras *cameras, const char *name, GError **error)
{
    int found = mien_names_find(cameras->names, cameras->count, name), numbered = -1, numbered_count = 0;
    for (int i = 0; found < 0 && i < cameras->count; i++) {
        if (g_ascii_strcasecmp(cameras->names[i], name) == 0)
            found = i;
        if (final_number(name) >= 0 && final_number(cameras->names[i]) == final_number(name)) {
            numbered = i;
            numbered_count++;
        }
    }
    if (found >= 0 || numbered_count == 1)
        return found >= 0 ? found : numbered;
    g_autofree char *known = g_strjoinv(", ", cameras->names);
    mien_fail(error, MIEN_ERROR_INPUT,
              _("The calibration has no camera “%s”; its cameras are %s. Name each camera's files as it does."), name,
              known);
    return -1;
}

MienCalibration mien_calibration_moved(const MienCalibration *calibration, const MienTransform *to_world)
{
    MienCalibration moved = *calibration;
    moved.to_camera = mien_transform_then(to_world, &calibration->to_camera);
    for (int axis = 0; axis < 3; axis++)
        moved.to_camera.offset[axis] /= moved.to_camera.scale;
    moved.to_camera.scale = 1;
    return moved;
}

MienVec3 mien_calibration_eye(const MienCalibration *calibration)
{
    return mien_calibration_unproject(calibration, (MienVec2){0}, 0);
}

/* Bends `place` as the lens does, but for a fisheye's first step. Returns the slope of the radius that comes out
 * against the one that goes in, or some number of its sign. */
static double distort(const MienCalibration *calibration, const double place[2], double bent[2])
{
    const MienDistortion *d = &calibration->distortion;
    double x = place[0], y = place[1], r2 = x * x + y * y, radial;
    if (calibration->is_fisheye)
        radial = 1 + r2 * (d->k1 + r2 * (d->k2 + r2 * (d->k3 + r2 * d->k4)));
    else
        radial = (1 + r2 * (d->k1 + r2 * (d->k2 + r2 * d->k3))) / (1 + r2 * (d->k4 + r2 * (d->k5 + r2 * d->k6)));
    bent[0] = x * radial + 2 * d->p1 * x * y + d->p2 * (r2 + 2 * x * x) + r2 * (d->s1 + r2 * d->s2);
    bent[1] = y * radial + 2 * d->p2 * x * y + d->p1 * (r2 + 2 * y * y) + r2 * (d->s3 + r2 * d->s4);
    gboolean is_rational = !calibration->is_fisheye && d->k4 != 0;
    return is_rational ? radial : 1 + r2 * (3 * d->k1 + r2 * (5 * d->k2 + r2 * 7 * d->k3));
}

MienVec3 mien_calibration_project(const MienCalibration *calibration, MienVec3 point)
{
    MienVec3 seen = mien_transform_point(&calibration->to_camera, point);
    if (!(seen.z > 0))
        return (MienVec3){0};
    double place[2] = {(double)seen.x / seen.z, (double)seen.y / seen.z}, bent[2];
    double radius = calibration->is_fisheye ? hypot(place[0], place[1]) : 0;
    for (int axis = 0; axis < 2 && radius > 0; axis++)
        place[axis] *= atan(radius) / radius;
    if (!(distort(calibration, place, bent) > 0))
        return (MienVec3){0};
    return (MienVec3){(float)(calibration->focal[0] * bent[0] + calibration->skew * bent[1] + calibration->centre[0]),
                      (float)(calibration->focal[1] * bent[1] + calibration->centre[1]), seen.z};
}

/* Newton's method, with slopes by differences. */
MienVec2 mien_calibration_undistort(const MienCalibration *calibration, MienVec2 pixel)
{
    const double nudge = 1e-6, close_enough = 1e-9;
    double wanted[2] = {0, (pixel.y - calibration->centre[1]) / calibration->focal[1]};
    wanted[0] = (pixel.x - calibration->centre[0] - calibration->skew * wanted[1]) / calibration->focal[0];
    double place[2] = {wanted[0], wanted[1]};
    for (int step = 0; step < UNDISTORTING_STEPS; step++) {
        double here[2], right[2], below[2];
        distort(calibration, place, here);
        double miss[2] = {wanted[0] - here[0], wanted[1] - here[1]};
        if (fabs(miss[0]) + fabs(miss[1]) < close_enough)
            break;
        distort(calibration, (double[]){place[0] + nudge, place[1]}, right);
        distort(calibration, (double[]){place[0], place[1] + nudge}, below);
        double a = right[0] - here[0], b = below[0] - here[0], c = right[1] - here[1], d = below[1] - here[1];
        double determinant = (a * d - b * c) / nudge;
        if (!(determinant > 0))
            break;
        place[0] += (d * miss[0] - b * miss[1]) / determinant;
        place[1] += (a * miss[1] - c * miss[0]) / determinant;
    }
    double angle = calibration->is_fisheye ? hypot(place[0], place[1]) : 0, scale = angle > 0 ? tan(angle) / angle : 1;
    return (MienVec2){(float)(place[0] * scale), (float)(place[1] * scale)};
}

MienVec3 mien_calibration_unproject(const MienCalibration *calibration, MienVec2 pixel, float depth)
{
    MienVec2 place = depth != 0 ? mien_calibration_undistort(calibration, pixel) : (MienVec2){0};
    MienTransform to_world = mien_transform_invert(&calibration->to_camera);
    return mien_transform_point(&to_world, (MienVec3){place.x * depth, place.y * depth, depth});
}

void mien_progress_camera_figure(MienProgress *progress, const char *figure, const char *camera, double value)
{
    g_autofree char *name = g_strconcat(figure, ":", camera, NULL);
    mien_progress_figure(progress, name, value);
}

static void archive_cameras(gpointer value, MienArchive *archive)
{
    MienCameras *cameras = value;
    mien_archive_count(archive, &cameras->count);
    mien_archive_names(archive, &cameras->names, cameras->count);
    mien_archive_array(archive, &cameras->calibrations, cameras->count);
    mien_archive_field(archive, &cameras->millimetres);
    mien_archive_field(archive, &cameras->marker_mm);
}

static void clear_cameras(gpointer value)
{
    MienCameras *cameras = value;
    g_strfreev(cameras->names);
    g_free(cameras->calibrations);
}

const MienType mien_cameras_type = {"cameras",           N_("cameras"), NULL,
                                    sizeof(MienCameras), clear_cameras, archive_cameras};
