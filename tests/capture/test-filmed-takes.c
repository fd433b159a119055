/* Marker takes and footage to textured frames, against the sample's truth. */
#include "core/capture/bones.h"
#include "core/capture/lips.h"
#include "core/capture/matching.h"
#include "core/capture/projection.h"
#include "core/geometry/adjacency.h"
#include "core/io/camera/footage-folder.h"
#include "core/mocap/face.h"
#include "core/sample/sample.h"
#include "tests/support/program.h"
#include "tests/support/support.h"
#include "tests/support/wraps.h"

#define MILLIMETRES 10
#define MARKER_MM 2.5f

/* The clip that moves the most, and its peak. */
enum { SURPRISE = 3, PEAK = 8 };

static const char *const NAMES[] = {"surprise", NULL};

/* The sample at its usual size, ready to be projected. */
static struct {
    MienSample *sample;
    MienStudio *studio;
    MienRig *actor, *rig;
    MienTake *take;
    MienFootage *footage[2]; /* at rest, and at the peak */
    MienImage *truth[2];
    MienCameras *cameras;
} shoot;

/* Takes `markers`. */
static MienRig *make_bones(MienTake *markers, double frame_rate, MienTake **take)
{
    g_autoptr(GPtrArray) takes = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    g_ptr_array_add(takes, markers);
    g_autoptr(GError) error = NULL;
    MienRig *rig =
        mien_marker_bones(&shoot.actor->neutral, takes, NAMES, &(MienBoneOptions){"", 0, frame_rate, 60}, NULL, &error);
    g_assert_no_error(error);
    *take = mien_value_ref(takes->pdata[0]);
    return rig;
}

static MienCameras *match(const MienCameras *cameras, GError **error)
{
    return mien_match_cameras(cameras, shoot.footage[0], shoot.rig, shoot.take,
                              &(MienMatchOptions){MARKER_MM, TRUE, ""}, NULL, error);
}

static void set_up(void)
{
    shoot.sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_DEFAULT);
    shoot.studio = mien_sample_studio(shoot.sample);
    shoot.actor = mien_sample_true_rig(shoot.sample);
    shoot.rig = make_bones(mien_studio_markers(shoot.studio, SURPRISE), 0, &shoot.take);
    for (int i = 0; i < 2; i++)
        shoot.footage[i] = mien_studio_film(shoot.studio, SURPRISE, i * PEAK, &shoot.truth[i]);
    shoot.cameras = match(mien_studio_cameras(shoot.studio), NULL);
}

static MienCapturedFrame *pose(int index)
{
    return mien_captured_frame_new(shoot.rig, shoot.take, shoot.footage[index], shoot.cameras, NULL);
}

static void test_bones_carry_the_skin_and_the_teeth(void)
{
    g_assert_cmpint(shoot.rig->joints->count, ==, 71 + 1);
    g_autoptr(MienCapturedFrame) frame = pose(1);
    int count = frame->mesh.topology->vertex_count;
    g_autoptr(MienParts) parts = mien_parts_new(frame->mesh.topology, frame->mesh.points);
    g_autofree MienVec3 *truth = g_new(MienVec3, count);
    mien_rig_evaluate(shoot.actor, mien_take_weights(mien_studio_true_weights(shoot.studio, SURPRISE), PEAK), truth);
    float missed = 0, moved = 0;
    for (int v = 0; v < count; v++) {
        missed += mien_distance(frame->mesh.points[v], truth[v]);
        moved += mien_distance(shoot.actor->neutral.points[v], truth[v]);
        if (parts->of_vertex[v] != parts->skin)
            g_assert_cmpfloat(MILLIMETRES * mien_distance(frame->mesh.points[v], truth[v]), <, 2.5);
    }
    g_test_message("the head is missed by %.3f mm, of %.3f", MILLIMETRES * missed / count, MILLIMETRES * moved / count);
    g_assert_cmpfloat(missed, <, moved / 3);
}

static void test_takes_may_be_nameless_and_at_another_rate(void)
{
    MienTake *markers = mien_studio_markers(shoot.studio, SURPRISE);
    markers->millimetres = 0;
    for (int i = 0; i < markers->marker_count; i++) {
        g_free(markers->marker_names[i]);
        markers->marker_names[i] = g_strdup_printf("M%03d", i);
    }
    /* In metres, with Z up. */
    for (MienVec3 *point = markers->markers; point < mien_take_markers(markers, markers->frame_count); point++)
        *point = mien_scale((MienVec3){point->x, -point->z, point->y + 1600}, 0.001f);
    g_autoptr(MienTake) take = NULL;
    g_autoptr(MienRig) rig = make_bones(markers, 10, &take);
    g_assert_cmpint(take->frame_count, ==, shoot.take->frame_count / 2);
    for (int i = 0; i < rig->joints->count; i++) {
        g_assert_cmpfloat(MILLIMETRES * mien_distance(rig->joints->pivots[i], shoot.rig->joints->pivots[i]), <, 0.5);
        g_assert_cmpfloat(MILLIMETRES * mien_distance(mien_take_joint_poses(take, PEAK / 2)[i].offset,
                                                      mien_take_joint_poses(shoot.take, PEAK)[i].offset),
                          <, 0.5);
    }
}

/* Where a camera sees. */
static double psnr(const MienMap *map, const MienImage *truth)
{
    double squares = 0;
    int count = 0;
    for (gsize texel = 0; texel < (gsize)truth->width * truth->height; texel++)
        for (int c = 0; c < 3 && mien_image_get(truth, 4 * texel + 3) > 0; c++, count++)
            squares +=
                pow(mien_image_get(map->tiles[0].image, 3 * texel + c) - mien_image_get(truth, 4 * texel + c), 2);
    g_assert_cmpint(count, >, truth->width * truth->height);
    g_test_message("%.2f dB", -10 * log10(squares / count));
    return -10 * log10(squares / count);
}

/* How many markers show as a spot that is whiter than the true skin is there. White differs most from skin in blue. */
static int count_visible_markers(const MienMap *map, const MienImage *truth)
{
    const MienTopology *topology = shoot.rig->neutral.topology;
    g_autoptr(MienSurface) skin = mien_skin_surface_new(&shoot.rig->neutral);
    int visible = 0;
    for (int i = 0; i < shoot.take->marker_count; i++) {
        MienHit hit;
        mien_surface_nearest(skin, shoot.rig->joints->pivots[i], INFINITY, &hit);
        MienVec2 uv = topology->uvs[topology->triangle_uvs[hit.at.triangle][hit.at.weights[1] > 0.5f   ? 1
                                                                            : hit.at.weights[2] > 0.5f ? 2
                                                                                                       : 0]];
        int middle_x = (int)(uv.x * truth->width), middle_y = (int)((1 - uv.y) * truth->height);
        float own = 0, wanted = 0;
        for (int y = middle_y - 6; y <= middle_y + 6; y++)
            for (int x = middle_x - 6; x <= middle_x + 6; x++) {
                own = MAX(own, mien_image_get(map->tiles[0].image, mien_image_index(map->tiles[0].image, x, y) + 2));
                wanted = MAX(wanted, mien_image_get(truth, mien_image_index(truth, x, y) + 2));
            }
        visible += own > wanted + 0.08f;
    }
    return visible;
}

static void test_textures_reach_35_db_without_markers(void)
{
    g_autoptr(MienCapturedFrame) rest = pose(0), peak = pose(1);
    MienProjectionOptions options = {shoot.truth[0]->width, TRUE};
    g_autoptr(MienMap) first_seen = NULL, seen = NULL, swimming_seen = NULL, spotted_seen = NULL;
    g_autoptr(MienMap) first = mien_project_footage(rest, shoot.footage[0], &options, &first_seen, NULL, NULL);
    g_assert_cmpfloat(psnr(first, shoot.truth[0]), >=, 35);
    g_assert_cmpint(count_visible_markers(first, shoot.truth[0]), ==, 0);

    rest->cameras->marker_mm = 0;
    g_autoptr(MienMap) spotted = mien_project_footage(rest, shoot.footage[0], &options, &spotted_seen, NULL, NULL);
    g_assert_cmpint(count_visible_markers(spotted, shoot.truth[0]), >, 60);

    options.first = first;
    options.first_seen = first_seen;
    g_autoptr(MienMap) map = mien_project_footage(peak, shoot.footage[1], &options, &seen, NULL, NULL);
    g_assert_cmpfloat(psnr(map, shoot.truth[1]), >=, 35);
    g_assert_cmpint(count_visible_markers(map, shoot.truth[1]), ==, 0);
    options.steady = FALSE;
    g_autoptr(MienMap) swimming = mien_project_footage(peak, shoot.footage[1], &options, &swimming_seen, NULL, NULL);
    g_assert_cmpfloat(psnr(swimming, shoot.truth[1]), <, psnr(map, shoot.truth[1]) - 2);
}

static void test_keyed_bones_move_one_lip_and_no_marker(void)
{
    g_autoptr(MienCapturedFrame) plain = pose(1), keyed = pose(1);
    const MienMesh *neutral = &shoot.rig->neutral;
    g_autoptr(MienSurface) skin = mien_skin_surface_new(neutral);
    MienHit lower, upper, marker;
    mien_surface_nearest(skin, (MienVec3){0.6f, -7.1f, 10.1f}, INFINITY, &lower);
    mien_surface_nearest(skin, (MienVec3){0.6f, -6.5f, 10.1f}, INFINITY, &upper);
    mien_surface_nearest(skin, shoot.rig->joints->pivots[mien_names_find(shoot.rig->joints->names, 71, "lip_lower")],
                         INFINITY, &marker);
    g_autoptr(JsonObject) bones = json_object_new();
    g_autofree char *name = mien_lips_add_bone(bones, lower.position);
    mien_lips_set_key(bones, name, "surprise", PEAK / 2, &(MienVec3){0, -0.3f, 0});
    mien_lips_set_key(bones, name, "surprise", 3 * PEAK / 2, &(MienVec3){0, -0.1f, 0});
    mien_lips_set_key(bones, name, "smile", PEAK, &(MienVec3){5, 5, 5});
    g_assert_cmpfloat(mien_length(mien_lip_offset(bones, name, shoot.footage[0])), ==, 0);
    g_assert_true(mien_lips_apply(keyed, shoot.rig, shoot.footage[1], bones, 25, NULL));
    const MienHit *hits[] = {&lower, &upper, &marker};
    for (int i = 0; i < 3; i++)
        g_assert_cmpfloat_with_epsilon(
            mien_topology_blend(neutral->topology, keyed->mesh.points, hits[i]->at).y,
            mien_topology_blend(neutral->topology, plain->mesh.points, hits[i]->at).y - (i == 0 ? 0.2 : 0), 0.02);

    g_free(mien_lips_add_bone(bones, (MienVec3){0, 100, 0}));
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_lips_apply(keyed, shoot.rig, shoot.footage[1], bones, 25, &error));
    assert_contains(error->message, "“lip_2” is damaged");
}

/* The studio's cameras in metres, to be spoilt. */
static MienCameras *copy_cameras(void)
{
    const MienCameras *right = mien_studio_cameras(shoot.studio);
    MienCameras *cameras = mien_cameras_new();
    MienTransform to_millimetres = MIEN_TRANSFORM_IDENTITY;
    to_millimetres.scale = 1000;
    for (int i = 0; i < right->count; i++) {
        MienCalibration moved = mien_calibration_moved(&right->calibrations[i], &to_millimetres);
        mien_cameras_add(cameras, right->names[i], &moved);
    }
    return cameras;
}

static void test_a_wrong_calibration_is_named(void)
{
    g_autoptr(MienCameras) sound = copy_cameras(), matched = match(sound, NULL);
    g_assert_cmpfloat_with_epsilon(matched->calibrations[1].gain[2], 1 / 0.78, 0.02);
    for (int fault = 0; fault < 5; fault++) {
        g_autoptr(MienCameras) cameras = copy_cameras();
        MienCalibration *left = &cameras->calibrations[1];
        left->to_camera.offset[0] += fault == 0 ? 0.002 : fault == 1 ? 0.5 : 0;
        left->focal[0] = left->focal[1] *= fault == 2 ? 1.05 : 1;
        left->to_camera = fault == 3 ? cameras->calibrations[2].to_camera : left->to_camera;
        left->width *= fault == 4 ? 2 : 1;
        g_autoptr(GError) error = NULL;
        g_assert_null(match(cameras, &error));
        assert_contains(error->message, "The calibration of the camera “left” is");
    }
}

/* Empty pictures of the frames from `first` to `last` but `missing`. Returns the error of listing the folder so far. */
static GError *add_sequence(const char *folder, int first, int last, int missing)
{
    for (int frame = first; frame <= last; frame++) {
        g_autofree char *name = g_strdup_printf("%s/cam2_%04d.png", folder, frame);
        if (frame != missing)
            g_free(test_write(name, ""));
    }
    g_autofree char *root = g_strndup(folder, 1), *path = test_path(root);
    GError *error = NULL;
    g_autoptr(GArray) takes = mien_footage_folder_list(path, &error);
    g_assert_true(error || takes->len == 1);
    return error;
}

static void assert_says(GError *error, const char *message)
{
    g_assert_nonnull(error);
    assert_contains(error->message, message);
    g_error_free(error);
}

static GError *check_length(int frame_count)
{
    g_autoptr(MienFootage) footage = mien_footage_new("surprise", 0, frame_count, shoot.cameras->names);
    GError *error = NULL;
    mien_footage_check_take(footage, shoot.take, &error);
    return error;
}

static void test_missing_frames_and_mismatched_rates_are_named(void)
{
    assert_says(add_sequence("a/smile/left", 1001, 1012, 1007), "smile/left: frame 1007 is missing");
    g_assert_null(add_sequence("b/smile/left", 1, 12, -1));
    assert_says(add_sequence("b/smile/right", 1, 11, -1), "smile/right: frame 12 is missing");
    g_assert_null(add_sequence("c/left", 1, 12, -1));
    assert_says(add_sequence("c/right", 2, 12, -1), "right: frame 1 is missing");
    g_assert_null(add_sequence("d/smile/left", 1, 12, -1));
    assert_says(add_sequence("d/smile/right", 1, 6, -1), "The frame rates do not match");

    g_assert_null(check_length(18));
    assert_says(check_length(17), "A frame is missing at the start or the end of “surprise”");
    assert_says(check_length(9), "18 frames at 20 a second, and its footage has 9, which makes 10 a second");

    g_autoptr(GPtrArray) takes = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    g_ptr_array_add(takes, mien_value_ref(shoot.take));
    g_ptr_array_add(takes, mien_sample_take(shoot.sample));
    GError *error = NULL;
    g_assert_null(mien_marker_bones(&shoot.actor->neutral, takes, (const char *[]){"a", "b"}, &(MienBoneOptions){""},
                                    NULL, &error));
    assert_says(error, "the take “b” has 30 frames a second, and “a” has 20");
}

static void test_the_templates_run_on_the_sample(void)
{
    test_copy_sample("job");
    assert_runs("mien-cli run job/edit-identity.miengraph --node edit");
    assert_runs("mien-cli run job/rig-to-head.miengraph --node transfer");
    assert_runs("mien-cli run job/fit-landmarks.miengraph --set expressions.count=1 --node export-expressions");
    assert_runs("ls out/expressions/neutral.obj out/expressions/expression_001.obj");
    g_autoptr(TestOutcome) run = test_succeeded(test_run("mien-cli run job/performance-clips.miengraph --json"));
    g_assert_cmpfloat(test_number(run, "nodes.clips.figures.geometry_error_mm"), <=, 0.1);
    g_assert_cmpfloat(test_number(run, "nodes.motion.figures.states"), ==, 4);
    assert_runs("ls out/report.html out/weights.csv out/game/face.bin out/maps/smile.00002.diffuse.1001.png");

    assert_runs("rm job/footage/idle/left/00003.jpg");
    g_autoptr(TestOutcome) broken = test_run("mien-cli run job/performance-clips.miengraph --node footage");
    g_assert_cmpint(broken->status, ==, 1);
    assert_contains(broken->err, "idle/left: frame 3 is missing");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    set_up();
    g_test_add_func("/capture/bones", test_bones_carry_the_skin_and_the_teeth);
    g_test_add_func("/capture/nameless-takes", test_takes_may_be_nameless_and_at_another_rate);
    g_test_add_func("/capture/textures", test_textures_reach_35_db_without_markers);
    g_test_add_func("/capture/keyed-bones", test_keyed_bones_move_one_lip_and_no_marker);
    g_test_add_func("/capture/wrong-calibration", test_a_wrong_calibration_is_named);
    g_test_add_func("/capture/frames-and-rates", test_missing_frames_and_mismatched_rates_are_named);
    g_test_add_func("/capture/templates", test_the_templates_run_on_the_sample);
    return g_test_run();
}
