#include "core/io/camera/colmap.h"

#include "core/base/file.h"
#include "core/base/json.h"
#include "core/io/number.h"
#include "core/io/text.h"

/* COLMAP puts the centre of the first pixel at (0.5, 0.5). */
#define HALF_PIXEL 0.5

/* The words of a line of images.txt before the name: its number, a quaternion, a translation and its lens. */
#define POSE_WORDS 9

/* `terms` lists what follows the focal lengths and the centre, each by its place in a MienDistortion, in hexadecimal.
 */
typedef struct {
    const char *name;
    int focal_count;
    const char *terms;
    gboolean is_fisheye;
} Model;

/* The two that are written. */
enum { FULL_OPENCV, OPENCV_FISHEYE };

static const Model models[] = {
    [FULL_OPENCV] = {"FULL_OPENCV", 2, "01234567"},
    [OPENCV_FISHEYE] = {"OPENCV_FISHEYE", 2, "0145", TRUE},
    {"SIMPLE_PINHOLE", 1, ""},
    {"PINHOLE", 2, ""},
    {"SIMPLE_RADIAL", 1, "0"},
    {"RADIAL", 1, "01"},
    {"OPENCV", 2, "0123"},
    {"SIMPLE_RADIAL_FISHEYE", 1, "0", TRUE},
    {"RADIAL_FISHEYE", 1, "01", TRUE},
    {"THIN_PRISM_FISHEYE", 2, "0123458a", TRUE},
};

static const Model *find_model(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(models); i++)
        if (g_str_equal(models[i].name, name))
            return &models[i];
    return NULL;
}

static double *term_of(MienCalibration *calibration, char term)
{
    return (double *)&calibration->distortion + g_ascii_xdigit_value(term);
}

/* None for a comment. */
static GStrv words_of(const char *line)
{
    GStrv words = g_strsplit_set(line[strspn(line, " \t")] == '#' ? "" : line, " \t", -1);
    int count = 0;
    for (int i = 0; words[i]; i++)
        if (*words[i])
            words[count++] = words[i];
        else
            g_free(words[i]);
    words[count] = NULL;
    return words;
}

static gboolean parse_numbers(char *const *words, int count, double *numbers)
{
    for (int i = 0; i < count; i++)
        if (!words[i] || !mien_number_parse(words[i], &numbers[i]))
            return FALSE;
    return TRUE;
}

static gboolean read_lens(GStrv words, const char *path, int line, MienCalibration *lens, GError **error)
{
    const Model *model = words[1] ? find_model(words[1]) : NULL;
    if (!model)
        return mien_fail_at(error, path, line,
                            _("“%s” is no lens model that Mien knows. Calibrate with OPENCV or OPENCV_FISHEYE."),
                            words[1] ? words[1] : "");
    double numbers[16];
    int count = 4 + model->focal_count + (int)strlen(model->terms);
    const double *focal = numbers + 2, *centre = focal + model->focal_count;
    if (!parse_numbers(words + 2, count, numbers) || words[2 + count] || MIN(numbers[0], numbers[1]) < 1 ||
        MAX(numbers[0], numbers[1]) > G_MAXUINT16 || MIN(focal[0], centre[-1]) <= 0)
        return mien_fail_at(error, path, line,
                            _("a %s camera needs a width, a height and %d parameters, with a focal length above 0. "
                              "Export the model again."),
                            model->name, count - 2);
    *lens = MIEN_CALIBRATION_INITIAL;
    lens->width = (int)numbers[0];
    lens->height = (int)numbers[1];
    lens->is_fisheye = model->is_fisheye;
    for (int axis = 0; axis < 2; axis++) {
        lens->focal[axis] = focal[MIN(axis, model->focal_count - 1)];
        lens->centre[axis] = centre[axis] - HALF_PIXEL;
    }
    for (int i = 0; model->terms[i]; i++)
        *term_of(lens, model->terms[i]) = centre[2 + i];
    return TRUE;
}

/* Named by their numbers. */
static MienCameras *read_lenses(const char *path, GError **error)
{
    g_autofree char *text = mien_text_read(path, error);
    if (!text)
        return NULL;
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autoptr(MienCameras) lenses = mien_cameras_new();
    for (int i = 0; lines[i]; i++) {
        g_auto(GStrv) words = words_of(lines[i]);
        MienCalibration lens;
        if (!words[0])
            continue;
        if (!read_lens(words, path, i + 1, &lens, error))
            return NULL;
        mien_cameras_add(lenses, words[0], &lens);
    }
    return g_steal_pointer(&lenses);
}

static gboolean add_picture(MienCameras *pictures, const MienCameras *lenses, GStrv words, const char *path, int line,
                            GError **error)
{
    double numbers[POSE_WORDS] = {0};
    const double *q = numbers + 1;
    gboolean is_whole = parse_numbers(words, POSE_WORDS, numbers) && words[POSE_WORDS];
    double length = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    if (!is_whole || fabs(length - 1) > 0.01)
        return mien_fail_at(error, path, line,
                            _("a picture needs its number, a unit quaternion, a translation, its camera and its name. "
                              "Export the model again."));
    int lens = mien_names_find(lenses->names, lenses->count, words[POSE_WORDS - 1]);
    if (lens < 0)
        return mien_fail_at(error, path, line, _("%s has no camera %s. Export both files from one model."),
                            MIEN_COLMAP_LENSES, words[POSE_WORDS - 1]);
    MienCalibration calibration = lenses->calibrations[lens];
    MienQuaternion rotation = {(float)(q[1] / length), (float)(q[2] / length), (float)(q[3] / length),
                               (float)(q[0] / length)};
    calibration.to_camera = mien_transform_from_quaternion(rotation, (MienVec3){0});
    memcpy(calibration.to_camera.offset, q + 4, sizeof calibration.to_camera.offset);
    g_autofree char *name = g_strdelimit(g_strjoinv(" ", words + POSE_WORDS), "\\", '/');
    mien_cameras_add(pictures, name, &calibration);
    return TRUE;
}

/* The line after a picture's lists its points, three numbers each. Files written by hand may leave it out. */
static gboolean lists_points(GStrv words)
{
    guint count = g_strv_length(words);
    return count % 3 == 0 && mien_number_parse(words[count - 1], &(double){0});
}

/* Named by their files. */
static MienCameras *read_pictures(const char *path, const MienCameras *lenses, GError **error)
{
    g_autofree char *text = mien_text_read(path, error);
    if (!text)
        return NULL;
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autoptr(MienCameras) pictures = mien_cameras_new();
    gboolean follows_picture = FALSE;
    for (int i = 0; lines[i]; i++) {
        g_auto(GStrv) words = words_of(lines[i]);
        follows_picture = words[0] && !(follows_picture && lists_points(words));
        if (follows_picture && !add_picture(pictures, lenses, words, path, i + 1, error))
            return NULL;
    }
    if (pictures->count > 0)
        return g_steal_pointer(&pictures);
    mien_fail_at(error, path, 0, _("it lists no picture, so no camera has a place. Export the model again."));
    return NULL;
}

static char *folder_name(const char *picture)
{
    g_autofree char *folder = g_path_get_dirname(picture);
    return g_path_get_basename(folder);
}

MienCameras *mien_colmap_read(const char *lenses_path, const char *poses_path, GError **error)
{
    g_autoptr(MienCameras) lenses = read_lenses(lenses_path, error);
    g_autoptr(MienCameras) pictures = lenses ? read_pictures(poses_path, lenses, error) : NULL;
    if (!pictures)
        return NULL;
    g_autofree char *first = folder_name(pictures->names[0]);
    gboolean by_folder = pictures->count == 1 && strchr(pictures->names[0], '/');
    for (int i = 1; i < pictures->count; i++) {
        g_autofree char *folder = folder_name(pictures->names[i]);
        by_folder |= !g_str_equal(folder, first);
    }
    MienCameras *cameras = mien_cameras_new();
    for (int i = 0; i < pictures->count; i++) {
        g_autofree char *name = by_folder ? folder_name(pictures->names[i]) : mien_path_stem(pictures->names[i]);
        if (mien_names_find(cameras->names, cameras->count, name) < 0)
            mien_cameras_add(cameras, name, &pictures->calibrations[i]);
    }
    return cameras;
}

static void append_numbers(GString *text, const double *numbers, int count)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, " %s", mien_format_number(buffer, numbers[i]));
}

GBytes *mien_colmap_encode_lenses(const MienCameras *cameras)
{
    GString *text = g_string_new("# CAMERA_ID MODEL WIDTH HEIGHT PARAMS[]\n");
    for (int i = 0; i < cameras->count; i++) {
        MienCalibration lens = cameras->calibrations[i];
        const Model *model = &models[lens.is_fisheye ? OPENCV_FISHEYE : FULL_OPENCV];
        g_string_append_printf(text, "%d %s %d %d", i + 1, model->name, lens.width, lens.height);
        append_numbers(text, lens.focal, 2);
        append_numbers(text, (double[]){lens.centre[0] + HALF_PIXEL, lens.centre[1] + HALF_PIXEL}, 2);
        for (const char *term = model->terms; *term; term++)
            append_numbers(text, term_of(&lens, *term), 1);
        g_string_append_c(text, '\n');
    }
    return g_string_free_to_bytes(text);
}

GBytes *mien_colmap_encode_poses(const MienCameras *cameras)
{
    GString *text = g_string_new("# IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME, and a line of points\n");
    for (int i = 0; i < cameras->count; i++) {
        MienQuaternion q = mien_transform_quaternion(&cameras->calibrations[i].to_camera);
        mien_append_integer(text, i + 1);
        mien_append_floats(text, ' ', (float[]){q.w, q.x, q.y, q.z}, 4);
        append_numbers(text, cameras->calibrations[i].to_camera.offset, 3);
        g_string_append_printf(text, " %d %s.jpg\n\n", i + 1, cameras->names[i]);
    }
    return g_string_free_to_bytes(text);
}
