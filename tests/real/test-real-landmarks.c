/* A real performance on the shoot's true rig, tracked as OpenFace would, and fitted with the production template. */
#include "core/base/file.h"
#include "core/camera/cameras.h"
#include "core/io/any-file.h"
#include "core/io/camera/colmap.h"
#include "core/io/number.h"
#include "core/io/rig-folder.h"
#include "core/io/take/take-file.h"
#include "core/mocap/retarget.h"
#include "core/sample/shaping.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#define FRAME_COUNT 300
#define FRAME_STRIDE 3
#define NOISE_PIXELS 1.0f

/* The vertices that the ICT-FaceKit names as the 68 landmarks. */
static const int POINTS[] = {1225, 1888, 1052, 367,  1719, 1722, 2199, 1447, 966,  3661, 4390, 3927, 3924, 2608,
                             3272, 4088, 3443, 268,  493,  1914, 2044, 1401, 3615, 4240, 4114, 2734, 2509, 978,
                             4527, 4942, 4857, 1140, 2075, 1147, 4269, 3360, 1507, 1542, 1537, 1528, 1518, 1511,
                             3742, 3751, 3756, 3721, 3725, 3732, 5708, 5695, 2081, 0,    4275, 6200, 6213, 6346,
                             6461, 5518, 5957, 5841, 5702, 5711, 5533, 6216, 6207, 6470, 5517, 5966};

enum { POINT_COUNT = G_N_ELEMENTS(POINTS) };

/* A metre from the face, with about 3 pixels to a millimetre. */
static MienCalibration camera_at(double yaw)
{
    MienTransform turn = mien_transform_from_turn((double[]){0, yaw, 0}),
                  flip = mien_transform_from_turn((double[]){G_PI, 0, 0});
    MienCalibration camera = {
        mien_transform_then(&turn, &flip), {2800, 2800}, {959.5, 539.5}, .distortion = {-0.1}, 1920, 1080};
    camera.to_camera.offset[2] = 100;
    return camera;
}

static void write_tracks(const char *name, const MienCalibration *camera, const MienVec3 *points)
{
    g_autoptr(GString) csv = g_string_new("frame, timestamp, confidence, success");
    for (int i = 0; i < 2 * POINT_COUNT; i++)
        g_string_append_printf(csv, ", %c_%d", i < POINT_COUNT ? 'x' : 'y', i % POINT_COUNT);
    for (int frame = 0; frame < FRAME_COUNT; frame++) {
        g_string_append_printf(csv, "\n%d, ", frame + 1);
        mien_append_seconds(csv, frame * FRAME_STRIDE / 30.0);
        g_string_append(csv, ", 0.98, 1");
        MienTransform head = mien_transform_from_turn((double[]){0.1 * sin(frame / 13.0), 0.25 * sin(frame / 20.0), 0});
        for (int i = 0; i < 2 * POINT_COUNT; i++) {
            MienVec3 pixel = mien_calibration_project(
                camera, mien_transform_point(&head, points[frame * POINT_COUNT + i % POINT_COUNT]));
            pixel = mien_add_scaled(pixel, mien_random_normal(g_str_hash(name) + frame, i), NOISE_PIXELS);
            mien_append_floats(csv, ',', i < POINT_COUNT ? &pixel.x : &pixel.y, 1);
        }
    }
    g_autofree char *file = g_strdup_printf("tracks/%s.csv", name);
    g_free(test_write(file, g_string_append_c(csv, '\n')->str));
}

static void write_shoot(const MienRig *truth, const MienTake *take)
{
    g_autofree MienVec3 *posed = g_new(MienVec3, truth->neutral.topology->vertex_count);
    g_autofree MienVec3 *points = g_new(MienVec3, ((gsize)FRAME_COUNT * POINT_COUNT));
    for (int frame = 0; frame < FRAME_COUNT; frame++) {
        mien_rig_evaluate(truth, mien_take_weights(take, frame * FRAME_STRIDE), posed);
        for (int i = 0; i < POINT_COUNT; i++)
            points[frame * POINT_COUNT + i] = posed[POINTS[i]];
    }
    g_autoptr(MienCameras) cameras = mien_cameras_new();
    for (int i = 0; i < 3; i++) {
        MienCalibration camera = camera_at(0.5 * (i - 1));
        mien_cameras_add(cameras, (const char *[]){"left", "front", "right"}[i], &camera);
        write_tracks(cameras->names[i], &camera, points);
    }
    g_autoptr(GBytes) lenses = mien_colmap_encode_lenses(cameras), poses = mien_colmap_encode_poses(cameras);
    g_autofree char *lenses_path = test_path("cameras/cameras.txt"), *poses_path = test_path("cameras/images.txt");
    g_assert_true(mien_file_write(lenses_path, lenses, NULL) && mien_file_write(poses_path, poses, NULL));
}

/* The mean miss of the motion of the vertices that the truth moves by over a millimetre. Both rigs are in centimetres.
 */
static float fit_and_score(const char *arguments, const MienRig *truth, const MienTake *performed)
{
    g_autofree char *template = test_data_path("template"), *folder = test_path("out/rig"),
                    *weights = test_path("out/weights.csv");
    g_autoptr(TestOutcome) run = test_succeeded(test_run(
        "mien-cli run fit-landmarks --set template='%s' --set expressions.count=10 %s --json", template, arguments));
    g_assert_cmpfloat(test_number(run, "nodes.fit.figures.landmarks_used"), >=, 48);
    g_autoptr(MienRig) rig = mien_rig_read(folder, NULL, NULL);
    g_autoptr(MienTake) solved = mien_take_read(weights, NULL);
    g_assert_cmpstrv(solved->channel_names, rig->shape_names);
    int count = truth->neutral.topology->vertex_count;
    g_autofree MienVec3 *own = g_new(MienVec3, count), *wanted = g_new(MienVec3, count);
    double missed = 0, moved = 0, moving = 0;
    for (int frame = 0; frame < FRAME_COUNT; frame += 10) {
        mien_rig_evaluate(rig, mien_take_weights(solved, frame), own);
        mien_rig_evaluate(truth, mien_take_weights(performed, frame * FRAME_STRIDE), wanted);
        for (int v = 0; v < count; v++) {
            MienVec3 motion = mien_subtract(wanted[v], truth->neutral.points[v]);
            gboolean moves = mien_length(motion) > 0.1f;
            missed += 10 * moves * mien_distance(mien_subtract(own[v], rig->neutral.points[v]), motion);
            moved += 10 * moves * mien_length(motion);
            moving += moves;
        }
    }
    g_test_message("%s: missed by %.2f mm, of %.2f", arguments, missed / moving, moved / moving);
    return (float)(missed / moving);
}

/* The true rig is in millimetres, somewhere on a stage. This stands it where the template is. */
static MienRig *read_truth(const char *path)
{
    g_autofree char *template_path = test_data_path("template/neutral.obj");
    g_autoptr(MienMesh) template = mien_any_file_read(template_path, NULL, NULL);
    MienRig *truth = mien_rig_read(path, NULL, NULL);
    int count = template->topology->vertex_count;
    for (int v = 0; v < count; v++)
        truth->neutral.points[v] = mien_scale(truth->neutral.points[v], 0.1f);
    MienTransform onto = MIEN_TRANSFORM_IDENTITY;
    mien_transform_fit(truth->neutral.points, template->points, NULL, count, FALSE, &onto);
    for (int v = 0; v < count; v++)
        truth->neutral.points[v] = mien_transform_point(&onto, truth->neutral.points[v]);
    for (MienVec3 *offset = truth->offsets; offset < mien_rig_shape(truth, truth->shape_count); offset++)
        *offset = mien_scale(mien_transform_direction(&onto, *offset), 0.1f);
    return truth;
}

static void test_openface_tracks(void)
{
    g_autofree char *rig_path = test_data_path("shoot/truth/rig"),
                    *take_path = test_data_path("takes/live-link-face.csv");
    if (!rig_path)
        return;
    g_autoptr(MienRig) truth = read_truth(rig_path);
    g_autoptr(MienTake) source = mien_take_read(take_path, NULL);
    g_autoptr(MienTake) performed = mien_take_retarget(source, truth, &MIEN_TRANSFORM_IDENTITY, 1, NULL, NULL);
    /* The take is never at rest, so the actor is asked for one frame that is. */
    memset(performed->weights, 0, performed->channel_count * sizeof(float));
    write_shoot(truth, performed);
    g_assert_cmpfloat(
        fit_and_score("--set tracks=tracks --set cameras=cameras --set fit.neutral_frame=0", truth, performed), <=,
        0.88);
    g_assert_cmpfloat(fit_and_score("--set tracks=tracks/front.csv --set fit.neutral_frame=0", truth, performed), <=,
                      1.12);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/real/landmarks/openface", test_openface_tracks);
    return g_test_run();
}
