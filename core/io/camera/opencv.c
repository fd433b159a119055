#include "core/io/camera/opencv.h"

#include "core/base/file.h"
#include "core/io/camera/storage.h"
#include "core/io/text.h"

typedef enum { MATRIX, DISTORTION, ROTATION, TRANSLATION, POSE, WIDTH, HEIGHT, SIZE, MODEL, FIELD_COUNT } Field;

/* In lower case and without underscores. */
static const char *const field_keys[FIELD_COUNT] = {
    [MATRIX] = "cameramatrix cameramat intrinsicmatrix intrinsics intrinsic mtx k m",
    [DISTORTION] = "distortioncoefficients distortioncoeffs distcoeffs distcoeff distortion dist d",
    [ROTATION] = "rotationmatrix rotationvector rotation rvec rot r",
    [TRANSLATION] = "translationvector translation tvec t",
    [POSE] = "extrinsicmatrix extrinsics extrinsic rt",
    [WIDTH] = "imagewidth width w",
    [HEIGHT] = "imageheight height h",
    [SIZE] = "imagesize resolution size",
    [MODEL] = "distortionmodel fisheyemodel fisheye",
};

typedef struct {
    const MienStored *stored;
    const char *path;
} Source;

/* All that the files say of one camera. */
typedef struct {
    char *name;
    Source fields[FIELD_COUNT];
} Draft;

static void clear_draft(gpointer draft)
{
    g_free(((Draft *)draft)->name);
}

/* What follows `word` in `key`, or NULL if the key does not start with it. */
static const char *after_word(const char *key, const char *word)
{
    for (; *word; key++)
        if (*key != '_' && g_ascii_tolower(*key) != *word++)
            return NULL;
    return key;
}

/* A key may end in its camera's name, as K_left and M2 do. The longest word wins: image_width is no "image" of "width".
 */
static gboolean recognise(const char *key, Field *field, const char **suffix)
{
    *suffix = NULL;
    for (Field candidate = 0; candidate < FIELD_COUNT; candidate++) {
        g_auto(GStrv) words = g_strsplit(field_keys[candidate], " ", -1);
        for (int i = 0; words[i]; i++) {
            const char *rest = after_word(key, words[i]);
            if (rest && (!*rest || *rest == '_' || g_ascii_isdigit(*rest)) && (!*suffix || rest > *suffix)) {
                *field = candidate;
                *suffix = rest;
            }
        }
    }
    if (*suffix && **suffix == '_')
        (*suffix)++;
    return *suffix != NULL;
}

static Draft *draft_named(GArray *drafts, const char *name)
{
    for (guint i = 0; i < drafts->len; i++)
        if (g_str_equal(g_array_index(drafts, Draft, i).name, name))
            return &g_array_index(drafts, Draft, i);
    g_array_append_vals(drafts, &(Draft){g_strdup(name)}, 1);
    return &g_array_index(drafts, Draft, drafts->len - 1);
}

static void gather(GArray *drafts, const GArray *file, const char *path)
{
    g_autofree char *stem = mien_path_stem(path);
    for (guint i = 0; i < file->len; i++) {
        const MienStored *stored = &g_array_index(file, MienStored, i);
        Field field;
        const char *suffix;
        if (!recognise(stored->key, &field, &suffix))
            continue;
        /* OpenPose calls a camera's pose its CameraMatrix. */
        field = field == MATRIX && stored->numbers->len == 12 ? POSE : field;
        const char *name = *suffix ? suffix : stored->group ? stored->group : stem;
        draft_named(drafts, name)->fields[field] = (Source){stored, path};
    }
}

static gboolean has_place(const Source *fields)
{
    return fields[TRANSLATION].stored || fields[POSE].stored;
}

/* Drafts without a matrix are no cameras, and hold what the cameras share: the size of the pictures, or the one pose
 * of a stereo pair, which is its second camera's as seen from the first. The pair's R1 and R2 only rectify. */
static void share_out(GArray *drafts)
{
    Draft shared = {0};
    for (guint i = drafts->len; i-- > 0;) {
        const Draft *draft = &g_array_index(drafts, Draft, i);
        if (draft->fields[MATRIX].stored)
            continue;
        for (Field field = 0; field < FIELD_COUNT; field++)
            shared.fields[field] = draft->fields[field].stored ? draft->fields[field] : shared.fields[field];
        g_array_remove_index(drafts, i);
    }
    for (guint i = 0; i < drafts->len; i++) {
        Source *fields = g_array_index(drafts, Draft, i).fields;
        for (Field field = WIDTH; field < FIELD_COUNT; field++)
            fields[field] = fields[field].stored ? fields[field] : shared.fields[field];
        if (drafts->len > 2 || has_place(fields) || !has_place(shared.fields))
            continue;
        for (Field field = ROTATION; field <= POSE; field++)
            fields[field] = i + 1 == drafts->len ? shared.fields[field] : (Source){0};
    }
}

static int count_of(Source source)
{
    return source.stored ? (int)source.stored->numbers->len : 0;
}

static const double *numbers_of(Source source)
{
    return (const double *)(gconstpointer)source.stored->numbers->data;
}

static gboolean refuse(Source source, const char *expected, GError **error)
{
    /* Translators: the last %s is "a camera matrix of 3 × 3 numbers" or the like. */
    return mien_fail_at(error, source.path, source.stored->line, _("“%s” is not %s. Save the calibration again."),
                        source.stored->key, expected);
}

static gboolean read_lens(const Source *fields, MienCalibration *calibration, GError **error)
{
    const double *k = numbers_of(fields[MATRIX]);
    if (count_of(fields[MATRIX]) != 9 || k[0] <= 0 || k[4] <= 0 || k[6] != 0 || k[7] != 0 || k[8] != 1)
        return refuse(fields[MATRIX], _("a camera matrix: fx 0 cx, 0 fy cy, 0 0 1"), error);
    calibration->focal[0] = k[0];
    calibration->focal[1] = k[4];
    calibration->centre[0] = k[2];
    calibration->centre[1] = k[5];
    calibration->skew = k[1];

    const char *model = fields[MODEL].stored ? fields[MODEL].stored->text : "";
    calibration->is_fisheye = strstr(model, "fisheye") || strstr(model, "equidistant") || g_str_equal(model, "1") ||
                              g_str_equal(model, "true");
    if (!fields[DISTORTION].stored)
        return TRUE;
    int count = count_of(fields[DISTORTION]);
    const double *d = numbers_of(fields[DISTORTION]);
    gboolean is_level = count == 14 && d[12] == 0 && d[13] == 0;
    if (calibration->is_fisheye ? count != 4 : count != 4 && count != 5 && count != 8 && count != 12 && !is_level)
        return refuse(fields[DISTORTION], _("4, 5, 8 or 12 terms of distortion (4 for a fisheye), with no tilt"),
                      error);
    if (calibration->is_fisheye)
        calibration->distortion = (MienDistortion){.k1 = d[0], .k2 = d[1], .k3 = d[2], .k4 = d[3]};
    else
        memcpy(&calibration->distortion, d, MIN(count * sizeof *d, sizeof calibration->distortion));
    return TRUE;
}

/* Takes three rows of `stride` numbers. Files round them, so they need only be near a rotation. */
static gboolean read_rotation(const double *rows, gsize stride, MienTransform *transform)
{
    MienVec3 axes[3];
    for (gsize row = 0; row < 3; row++) {
        memcpy(transform->rotation[row], rows + row * stride, sizeof transform->rotation[row]);
        const double *axis = transform->rotation[row];
        axes[row] = (MienVec3){(float)axis[0], (float)axis[1], (float)axis[2]};
    }
    const float tolerance = 0.01f;
    return fabsf(mien_length(axes[0]) - 1) < tolerance && fabsf(mien_length(axes[1]) - 1) < tolerance &&
           fabsf(mien_dot(axes[0], axes[1])) < tolerance &&
           mien_distance(mien_cross(axes[0], axes[1]), axes[2]) < tolerance;
}

static gboolean read_pose(const Source *fields, MienTransform *to_camera, GError **error)
{
    if (fields[POSE].stored) {
        const double *rows = numbers_of(fields[POSE]);
        if ((count_of(fields[POSE]) != 12 && count_of(fields[POSE]) != 16) || !read_rotation(rows, 4, to_camera))
            return refuse(fields[POSE], _("a rotation beside a translation, in 3 or 4 rows"), error);
        for (int axis = 0; axis < 3; axis++)
            to_camera->offset[axis] = rows[4 * axis + 3];
        return TRUE;
    }
    const double *r = fields[ROTATION].stored ? numbers_of(fields[ROTATION]) : NULL;
    if (count_of(fields[ROTATION]) == 3)
        *to_camera = mien_transform_from_turn(r);
    else if (fields[ROTATION].stored && (count_of(fields[ROTATION]) != 9 || !read_rotation(r, 3, to_camera)))
        return refuse(fields[ROTATION], _("a rotation, as a vector or as a matrix"), error);
    if (fields[TRANSLATION].stored && count_of(fields[TRANSLATION]) != 3)
        return refuse(fields[TRANSLATION], _("a translation of 3 numbers"), error);
    if (fields[TRANSLATION].stored)
        memcpy(to_camera->offset, numbers_of(fields[TRANSLATION]), sizeof to_camera->offset);
    return TRUE;
}

static int read_side(const Source *fields, Field own)
{
    double side = count_of(fields[own]) == 1    ? numbers_of(fields[own])[0]
                  : count_of(fields[SIZE]) == 2 ? numbers_of(fields[SIZE])[own - WIDTH]
                                                : 0;
    return side >= 1 && side <= G_MAXUINT16 ? (int)side : 0;
}

static gboolean add_camera(MienCameras *cameras, const Draft *draft, GError **error)
{
    MienCalibration calibration = MIEN_CALIBRATION_INITIAL;
    if (!read_lens(draft->fields, &calibration, error) || !read_pose(draft->fields, &calibration.to_camera, error))
        return FALSE;
    calibration.width = read_side(draft->fields, WIDTH);
    calibration.height = read_side(draft->fields, HEIGHT);
    for (int other = 0; other < cameras->count; other++)
        if (mien_distance(mien_calibration_eye(&cameras->calibrations[other]), mien_calibration_eye(&calibration)) == 0)
            return mien_fail_at(error, draft->fields[MATRIX].path, 0,
                                _("the cameras “%s” and “%s” stand in one place. Give each its R and T."),
                                cameras->names[other], draft->name);
    mien_cameras_add(cameras, draft->name, &calibration);
    return TRUE;
}

MienCameras *mien_opencv_read(const GPtrArray *paths, GError **error)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_autoptr(GArray) drafts = g_array_new(FALSE, FALSE, sizeof(Draft));
    g_array_set_clear_func(drafts, clear_draft);
    for (guint i = 0; i < paths->len; i++) {
        GArray *file = mien_storage_read(paths->pdata[i], error);
        if (!file)
            return NULL;
        g_ptr_array_add(files, file);
        gather(drafts, file, paths->pdata[i]);
    }
    share_out(drafts);
    if (drafts->len == 0) {
        mien_fail_at(error, paths->pdata[0], 0,
                     _("there is no camera matrix in it. Name it camera_matrix or K, as OpenCV's programs do."));
        return NULL;
    }
    g_autoptr(MienCameras) cameras = mien_cameras_new();
    for (guint i = 0; i < drafts->len; i++)
        if (!add_camera(cameras, &g_array_index(drafts, Draft, i), error))
            return NULL;
    return g_steal_pointer(&cameras);
}
