#include "core/sample/studio.h"

#include "core/base/parallel.h"
#include "core/geometry/texels.h"
#include "core/io/image/jpeg.h"
#include "core/sample/filming.h"
#include "core/sample/script.h"
#include "core/sample/skin.h"
#include "core/sample/wrinkles.h"

/* Each looks at the face from its side, with its own exposure and white balance. */
static const struct {
    const char *name;
    float yaw, pitch, roll; /* degrees */
    float distance_mm;
    MienVec3 light;
    MienDistortion distortion;
} CAMERAS[] = {
    {"centre", 0, -6, 0.5f, 700, {1, 1, 1}, {-0.25, 0.1, 0.002, -0.001}},
    {"left", 46, 3, -1, 720, {0.86f, 0.84f, 0.78f}, {-0.3, 0.2, -0.001, 0.002}},
    {"right", -44, 2, 1.5f, 690, {1.05f, 1.1f, 1.18f}, {0.2, -0.1, 0.001, 0.001}},
};

enum { CAMERA_COUNT = G_N_ELEMENTS(CAMERAS) };

static const MienVec3 LOOKED_AT_MM = {0, -22, 45};
static const float FRAMED_MM = 255, MARKER_MM = 2.5f, MARKER_HEIGHT_MM = 0.6f, MARKER_NOISE_MM = 0.08f;

/* A tracker errs by this much on the face. */
static const float TRACKER_NOISE_MM = 0.35f;

struct MienStudio {
    const MienHead *head;
    const MienRig *actor;
    int map_size;
    MienCameras *cameras;
    GArray *markers;
    MienTake *clips[MIEN_SAMPLE_CLIP_COUNT];
    /* Painted when first needed. */
    GMutex paint_lock;
    MienImage *skin;
    MienWrinkles *wrinkles;
    MienTexels *texels;
};

int mien_studio_map_size(int texture_size)
{
    return CLAMP(texture_size / 2, 64, 1024);
}

int mien_studio_frame_rate(int texture_size)
{
    return texture_size > 256 ? 20 : 5;
}

static MienCalibration set_up_camera(int camera, int map_size)
{
    MienCalibration calibration = MIEN_CALIBRATION_INITIAL;
    calibration.width = MAX(map_size * 9 / 8, 216);
    calibration.height = calibration.width * 4 / 3;
    calibration.focal[0] = calibration.focal[1] =
        round((double)calibration.height * CAMERAS[camera].distance_mm / FRAMED_MM);
    calibration.centre[0] = calibration.width / 2.0 + 2 * camera - 2;
    calibration.centre[1] = calibration.height / 2.0 - camera;
    calibration.distortion = CAMERAS[camera].distortion;
    MienTransform steps[] = {
        mien_transform_from_quaternion((MienQuaternion){.w = 1}, mien_scale(LOOKED_AT_MM, -1)),
        mien_transform_from_turn((double[]){0, -CAMERAS[camera].yaw * MIEN_DEGREE, 0}),
        mien_transform_from_turn((double[]){G_PI + CAMERAS[camera].pitch * MIEN_DEGREE, 0, 0}),
        mien_transform_from_turn((double[]){0, 0, CAMERAS[camera].roll * MIEN_DEGREE}),
    };
    for (gsize i = 0; i < G_N_ELEMENTS(steps); i++)
        calibration.to_camera = mien_transform_then(&calibration.to_camera, &steps[i]);
    calibration.to_camera.offset[2] += CAMERAS[camera].distance_mm;
    return calibration;
}

MienStudio *mien_studio_new(const MienHead *head, const MienRig *actor, int texture_size)
{
    MienStudio *studio = g_new(MienStudio, 1);
    *studio =
        (MienStudio){head, actor, mien_studio_map_size(texture_size), mien_cameras_new(), mien_cast_markers(head)};
    for (int camera = 0; camera < CAMERA_COUNT; camera++) {
        MienCalibration calibration = set_up_camera(camera, studio->map_size);
        mien_cameras_add(studio->cameras, CAMERAS[camera].name, &calibration);
    }
    for (int clip = 0; clip < MIEN_SAMPLE_CLIP_COUNT; clip++)
        studio->clips[clip] = mien_script_clip(actor, clip, mien_studio_frame_rate(texture_size));
    g_mutex_init(&studio->paint_lock);
    return studio;
}

void mien_studio_free(MienStudio *studio)
{
    mien_texels_free(studio->texels);
    g_clear_pointer(&studio->wrinkles, mien_wrinkles_free);
    mien_value_unref(studio->skin);
    g_mutex_clear(&studio->paint_lock);
    for (int clip = 0; clip < MIEN_SAMPLE_CLIP_COUNT; clip++)
        mien_value_unref(studio->clips[clip]);
    g_array_unref(studio->markers);
    mien_value_unref(studio->cameras);
    g_free(studio);
}

const MienCameras *mien_studio_cameras(const MienStudio *studio)
{
    return studio->cameras;
}

const MienTake *mien_studio_true_weights(const MienStudio *studio, int clip)
{
    return studio->clips[clip];
}

/* The actor on the stage, in millimetres, with the markers as locators. */
static MienMesh *pose_actor(const MienStudio *studio, int clip, int frame)
{
    const MienTake *take = studio->clips[clip];
    const MienTopology *topology = studio->actor->neutral.topology;
    MienMesh *mesh = mien_mesh_new(topology, g_new(MienVec3, topology->vertex_count));
    mien_rig_evaluate(studio->actor, mien_take_weights(take, frame), mesh->points);
    for (int v = 0; v < topology->vertex_count; v++)
        mesh->points[v] = mien_scale(
            mien_add(mien_rotate(take->head[frame].rotation, mesh->points[v]), take->head[frame].offset), 10);
    g_autofree MienVec3 *normals = g_new(MienVec3, topology->vertex_count);
    mien_vertex_normals(topology, mesh->points, normals);
    for (guint i = 0; i < studio->markers->len; i++) {
        const MienMark *mark = &g_array_index(studio->markers, MienMark, i);
        mien_locators_set(mesh->locators, mark->name,
                          mien_add_scaled(mesh->points[mark->vertex], normals[mark->vertex], MARKER_HEIGHT_MM));
    }
    return mesh;
}

MienTake *mien_studio_markers(const MienStudio *studio, int clip)
{
    const MienTake *performance = studio->clips[clip];
    MienTake *take = NULL;
    for (int frame = 0; frame < performance->frame_count; frame++) {
        g_autoptr(MienMesh) mesh = pose_actor(studio, clip, frame);
        const MienLocators *markers = mesh->locators;
        take = take ? take : mien_take_new(performance->frame_count, markers->count, markers->names, 0, NULL);
        take->millimetres = 1;
        take->times[frame] = performance->times[frame];
        for (int i = 0; i < markers->count; i++)
            mien_take_markers(take, frame)[i] =
                mien_add_scaled(markers->points[i], mien_random_normal(100 * clip + i, frame), MARKER_NOISE_MM);
        if (frame == performance->frame_count / 2)
            mien_take_markers(take, frame)[9 + 11 * clip] = (MienVec3){NAN, NAN, NAN};
    }
    return take;
}

static void ensure_painted(MienStudio *studio)
{
    MIEN_LOCK(&studio->paint_lock);
    if (studio->skin)
        return;
    studio->skin = mien_skin_paint(studio->head, studio->markers, studio->map_size);
    studio->wrinkles = mien_wrinkles_new(studio->head, studio->map_size);
    studio->texels = mien_texels_new(studio->actor->neutral.topology, NULL, 1001, studio->map_size);
}

static MienImage *mark_seen(const MienStudio *studio, const MienImage *skin, const guint8 *seen)
{
    MienImage *truth = mien_image_new(skin->width, skin->height, 4, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (gsize texel = 0; texel < (gsize)skin->width * skin->height; texel++) {
        guint8 *pixel = (guint8 *)truth->pixels + 4 * texel;
        memcpy(pixel, (const guint8 *)skin->pixels + 3 * texel, 3);
        pixel[3] = studio->texels->triangles[texel] >= 0 && seen[studio->texels->triangles[texel]] ? 255 : 0;
    }
    return truth;
}

MienFootage *mien_studio_film(MienStudio *studio, int clip, int frame, MienImage **truth)
{
    ensure_painted(studio);
    const MienTake *take = studio->clips[clip];
    g_autoptr(MienPose) pose = mien_pose_new(take->channel_count, take->channel_names, mien_take_weights(take, frame));
    g_autoptr(MienImage) wrinkles = mien_wrinkles_pose(studio->wrinkles, pose);
    g_autoptr(MienImage) skin = mien_wrinkles_tint(wrinkles, studio->skin);
    g_autoptr(MienMesh) mesh = pose_actor(studio, clip, frame);
    g_autofree guint8 *seen = truth ? g_new0(guint8, mesh->topology->triangle_count) : NULL;
    MienFootage *footage =
        mien_footage_new(mien_script_clip_name(clip), frame, take->frame_count, studio->cameras->names);
    for (int camera = 0; camera < CAMERA_COUNT; camera++) {
        MienScene scene = {mesh, skin, MARKER_MM, &studio->cameras->calibrations[camera], CAMERAS[camera].light};
        g_autoptr(MienImage) picture = mien_film_scene(&scene, seen);
        footage->pictures[camera] = mien_jpeg_encode(picture, NULL);
    }
    if (truth)
        *truth = mark_seen(studio, skin, seen);
    return footage;
}

MienTracks *mien_studio_track(const MienStudio *studio, const MienTake *take, const GArray *marks)
{
    const MienMesh *neutral = &studio->actor->neutral;
    int count = 0;
    while (!g_array_index(marks, MienMark, count).painted)
        count++;
    MienTracks *tracks =
        mien_tracks_new(take->frame_count, CAMERA_COUNT, studio->cameras->names, count, take->marker_names);
    memcpy(tracks->times, take->times, take->frame_count * sizeof *take->times);
    g_autofree MienVec3 *normals = g_new(MienVec3, neutral->topology->vertex_count);
    mien_vertex_normals(neutral->topology, neutral->points, normals);
    for (int camera = 0; camera < CAMERA_COUNT; camera++) {
        const MienCalibration *calibration = &studio->cameras->calibrations[camera];
        MienVec3 towards = mien_normalise(mien_subtract(mien_calibration_eye(calibration), LOOKED_AT_MM));
        for (int i = 0; i < count; i++) {
            /* What is on the far side of the face is lost. */
            int vertex = g_array_index(marks, MienMark, i).vertex;
            gboolean is_far = neutral->points[vertex].x * towards.x < 0 && mien_dot(normals[vertex], towards) < 0.1f;
            for (int frame = 0; !is_far && frame < take->frame_count; frame++) {
                MienVec3 place = mien_add_scaled(mien_take_markers(take, frame)[i],
                                                 mien_random_normal(1000 * (camera + 1) + i, frame), TRACKER_NOISE_MM);
                MienVec3 pixel = mien_calibration_project(calibration, place);
                if (pixel.z > 0)
                    mien_tracks_at(tracks, frame, camera)[i] =
                        (MienSighting){{roundf(10 * pixel.x) / 10, roundf(10 * pixel.y) / 10}, 0.95f};
            }
        }
    }
    return tracks;
}
