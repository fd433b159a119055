/* Rigs from 2D tracks, and rigs with another neutral, against the sample's truth. */
#include "core/camera/key-expressions.h"
#include "core/camera/landmark-fit.h"
#include "core/data/archive.h"
#include "core/geometry/adjacency.h"
#include "core/identity/rehead.h"
#include "core/identity/reshape.h"
#include "core/mocap/face.h"
#include "core/sample/sample.h"
#include "tests/support/support.h"
#include "tests/support/wraps.h"

/* The sample is in centimetres. */
#define MILLIMETRES 10

static MienSample *sample;

/* Every third frame of some of the sample's cameras. */
static MienTracks *thin_tracks(int camera_count)
{
    g_autoptr(MienTracks) all = mien_sample_tracks(sample);
    MienTracks *tracks = mien_tracks_new(all->frame_count / 3, camera_count, all->camera_names, all->landmark_count,
                                         all->landmark_names);
    for (int frame = 0; frame < tracks->frame_count; frame++) {
        tracks->times[frame] = all->times[(gsize)3 * frame];
        memcpy(mien_tracks_at(tracks, frame, 0), mien_tracks_at(all, 3 * frame, 0),
               sizeof(MienSighting) * camera_count * all->landmark_count);
    }
    return tracks;
}

/* The mean miss, in millimetres, of the motion of the vertices that `truth` moves. */
static float motion_error(const MienVec3 *points, const MienRig *rig, const MienRig *truth, const float *weights)
{
    int count = truth->neutral.topology->vertex_count, moving = 0;
    g_autofree MienVec3 *wanted = g_new(MienVec3, count);
    mien_rig_evaluate(truth, weights, wanted);
    float sum = 0;
    for (int v = 0; v < count; v++) {
        MienVec3 motion = mien_subtract(wanted[v], truth->neutral.points[v]);
        if (mien_length(motion) > 0) {
            sum += mien_distance(mien_subtract(points[v], rig->neutral.points[v]), motion);
            moving++;
        }
    }
    return MILLIMETRES * sum / MAX(moving, 1);
}

static float take_error(const MienRig *face, const MienTake *take)
{
    g_autoptr(MienRig) truth = mien_sample_true_rig(sample);
    g_autoptr(MienTake) performed = mien_sample_true_weights(sample);
    g_autofree MienVec3 *points = g_new(MienVec3, truth->neutral.topology->vertex_count);
    float sum = 0;
    int count = 0;
    for (int frame = 5; frame < take->frame_count; frame += 6, count++) {
        mien_rig_evaluate(face, mien_take_weights(take, frame), points);
        sum += motion_error(points, face, truth, mien_take_weights(performed, 3 * frame));
    }
    g_test_message("the take is missed by %.3f mm", sum / count);
    return sum / count;
}

/* The mean distance between the locators of two heads, once they are laid on each other. */
static float likeness_error(const MienLocators *own, const MienLocators *truth)
{
    MienTransform onto = MIEN_TRANSFORM_IDENTITY;
    mien_transform_fit(own->points, truth->points, NULL, own->count, FALSE, &onto);
    float sum = 0;
    for (int i = 0; i < own->count; i++)
        sum += mien_distance(mien_transform_point(&onto, own->points[i]), truth->points[i]);
    g_test_message("the face is missed by %.3f mm", MILLIMETRES * sum / own->count);
    return MILLIMETRES * sum / own->count;
}

static void test_three_cameras_give_the_face_and_its_expressions(void)
{
    g_autoptr(MienRig) template = mien_sample_template(sample), truth = mien_sample_true_rig(sample), face = NULL;
    g_autoptr(MienTracks) tracks = thin_tracks(3);
    /* The face is lost for a frame, and one landmark jumps. */
    memset(mien_tracks_at(tracks, 40, 0), 0, sizeof(MienSighting) * 3 * tracks->landmark_count);
    mien_tracks_at(tracks, 11, 0)[4].pixel.y += 30;
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienTake) take = mien_landmark_fit(template, tracks, mien_studio_cameras(mien_sample_studio(sample)),
                                                 &MIEN_LANDMARK_OPTIONS_DEFAULT, &face, progress, NULL);
    g_assert_cmpfloat(likeness_error(face->neutral.locators, truth->neutral.locators), <,
                      likeness_error(template->neutral.locators, truth->neutral.locators) / 4);
    g_assert_cmpfloat(take_error(face, take), <, 0.6);
    g_assert_true(isnan(mien_take_markers(take, 40)->x));

    g_autoptr(MienTake) performed = mien_sample_true_weights(sample);
    for (int frame = 0; frame < take->frame_count; frame++)
        g_assert_cmpfloat_with_epsilon(take->head[frame].rotation.y, performed->head[(gsize)3 * frame].rotation.y,
                                       0.006);
    for (int index = 1; index <= 3; index++) {
        int frame;
        g_autoptr(MienWrap) expression = mien_key_expression(face, take, index, &frame, NULL);
        g_autofree MienVec3 *plain = g_new(MienVec3, face->neutral.topology->vertex_count);
        mien_rig_evaluate(face, expression->mesh.pose->weights, plain);
        const float *weights = mien_take_weights(performed, 3 * frame);
        float error = motion_error(expression->mesh.points, face, truth, weights);
        g_test_message("frame %d is missed by %.3f mm, and by %.3f with shapes alone", frame, error,
                       motion_error(plain, face, truth, weights));
        g_assert_cmpfloat(error, <, motion_error(face->neutral.points, face, truth, weights) / 3);
    }
}

static void test_one_camera_needs_no_calibration(void)
{
    g_autoptr(MienRig) rig = mien_sample_true_rig(sample), face = NULL;
    g_autoptr(MienTracks) tracks = thin_tracks(1);
    /* A track that the rig has no locator for is bound where it lies. */
    tracks->landmark_names[4][0] = '?';
    MienLandmarkOptions options = MIEN_LANDMARK_OPTIONS_DEFAULT;
    options.likeness = 0;
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienTake) take = mien_landmark_fit(rig, tracks, NULL, &options, &face, progress, NULL);
    g_assert_cmpfloat(take_error(face, take), <, 0.6);
    double focal = mien_studio_cameras(mien_sample_studio(sample))->calibrations[0].focal[0];
    g_assert_cmpfloat_with_epsilon(test_figure(progress, "focal_length_px") / focal, 1, 0.2);
    const MienLocators *bound = face->neutral.locators;
    g_assert_cmpfloat(MILLIMETRES * mien_distance(bound->points[mien_locators_find(bound, tracks->landmark_names[4])],
                                                  bound->points[4]),
                      <, 1.5);
}

static void test_one_camera_keeps_the_templates_size(void)
{
    g_autoptr(MienRig) template = mien_sample_template(sample), face = NULL;
    g_autoptr(MienTracks) tracks = thin_tracks(1);
    g_autoptr(MienTake) take =
        mien_landmark_fit(template, tracks, NULL, &MIEN_LANDMARK_OPTIONS_DEFAULT, &face, NULL, NULL);
    const MienLocators *own = face->neutral.locators;
    MienTransform onto = MIEN_TRANSFORM_IDENTITY;
    mien_transform_fit(own->points, template->neutral.locators->points, NULL, own->count, TRUE, &onto);
    g_assert_cmpfloat_with_epsilon(onto.scale, 1, 0.005);
    g_assert_cmpfloat(take_error(face, take), <, 0.7);
}

static void assert_fit_fails(const MienTracks *tracks, const MienCameras *cameras, const char *message)
{
    g_autoptr(MienRig) rig = mien_sample_template(sample), face = NULL;
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_landmark_fit(rig, tracks, cameras, &MIEN_LANDMARK_OPTIONS_DEFAULT, &face, NULL, &error));
    assert_contains(error->message, message);
}

static void test_tracks_that_cannot_be_fitted_are_named(void)
{
    g_autoptr(MienTracks) tracks = thin_tracks(3);
    tracks->frame_count = 8;
    assert_fit_fails(tracks, NULL, "come from 3 cameras, and there is no calibration");
    const MienCameras *right = mien_studio_cameras(mien_sample_studio(sample));
    g_autoptr(MienCameras) cameras = mien_cameras_new();
    for (int i = 0; i < 2; i++)
        mien_cameras_add(cameras, right->names[i], &right->calibrations[i]);
    assert_fit_fails(tracks, cameras, "has no camera “right”");
    mien_cameras_add(cameras, right->names[2], &right->calibrations[2]);
    cameras->calibrations[2].to_camera.offset[1] += 8;
    assert_fit_fails(tracks, cameras, "the camera “right” lie");
}

static int shape_of(const MienRig *rig, const char *name)
{
    return mien_names_find(rig->shape_names, rig->shape_count, name);
}

/* The actor's rig with a corrective, and a joint on the tip of the nose. */
static MienRig *rig_with_logic(void)
{
    g_autoptr(MienRig) actor = mien_sample_true_rig(sample);
    MienRig *rig = mien_rig_copy(actor);
    int count = rig->neutral.topology->vertex_count, sneer = shape_of(rig, "noseSneerLeft");
    int corrective = mien_rig_add_corrective(rig, "snarl", (MienCorrective){2, {sneer, shape_of(rig, "jawOpen")}});
    memcpy(mien_rig_shape(rig, corrective), mien_rig_shape(rig, sneer), count * sizeof(MienVec3));
    rig->joints = mien_joints_new(1, (char *[]){(char *)"nose"}, count);
    rig->joints->pivots[0] = rig->neutral.locators->points[1];
    for (int v = 0; v < count; v++)
        rig->joints->influences[v].shares[0] =
            mien_smoothstep(2, 0, mien_distance(rig->neutral.points[v], rig->joints->pivots[0]));
    return rig;
}

static float largest_gap(const MienVec3 *a, const MienVec3 *b, int count)
{
    float largest = 0;
    for (int v = 0; v < count; v++)
        largest = MAX(largest, mien_distance(a[v], b[v]));
    return MILLIMETRES * largest;
}

static void test_a_sculpt_carries_to_the_whole_rig(void)
{
    g_autoptr(MienRig) rig = rig_with_logic();
    g_autoptr(MienMesh) sculpt = mien_sample_sculpt(sample), moved = mien_sample_sculpt(sample);
    int count = rig->neutral.topology->vertex_count, sneer = shape_of(rig, "noseSneerLeft"),
        brow = shape_of(rig, "browInnerUp");
    /* It comes back in metres, lying on its back. */
    for (int v = 0; v < count; v++)
        moved->points[v] =
            mien_scale((MienVec3){sculpt->points[v].x + 5, -sculpt->points[v].z, sculpt->points[v].y}, 0.01f);
    g_autoptr(MienRig) edited = mien_rig_edit_identity(rig, moved, &(MienIdentityEdit){1, NULL, TRUE}, NULL, NULL);
    g_assert_cmpfloat(largest_gap(edited->neutral.points, sculpt->points, count), <, 0.02);
    g_assert_cmpfloat(largest_gap(mien_rig_shape(edited, brow), mien_rig_shape(rig, brow), count), <, 0.1);
    g_assert_cmpfloat(largest_gap(mien_rig_shape(edited, sneer), mien_rig_shape(rig, sneer), count), >, 0.01);
    g_assert_cmpfloat(largest_gap(mien_rig_shape(edited, sneer), mien_rig_shape(edited, rig->shape_count), count), <,
                      0.01);
    g_assert_cmpint(edited->corrective_count, ==, 1);
    MienVec3 tip = edited->neutral.locators->points[1];
    g_assert_cmpfloat(largest_gap(&tip, &rig->joints->pivots[0], 1), >, 4);
    g_assert_cmpfloat(largest_gap(&tip, &edited->joints->pivots[0], 1), <, 2);

    g_autoptr(MienMask) mask = mien_mask_new(&rig->neutral, 1);
    g_autoptr(MienRig) masked = mien_rig_edit_identity(rig, sculpt, &(MienIdentityEdit){1, mask, TRUE}, NULL, NULL);
    g_assert_cmpfloat(largest_gap(masked->neutral.points, rig->neutral.points, count), ==, 0);

    for (int v = 0; v < count; v++)
        moved->points[v] = sculpt->points[v * 7 % count];
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_rig_edit_identity(rig, moved, &(MienIdentityEdit){1}, NULL, &error));
    assert_contains(error->message, "another order");
}

static void test_eyeballs_follow_lids_that_are_sculpted_apart(void)
{
    g_autoptr(MienRig) rig = mien_sample_true_rig(sample);
    const MienTopology *topology = rig->neutral.topology;
    g_autoptr(MienParts) parts = mien_parts_new(topology, rig->neutral.points);
    g_autoptr(MienMesh) sculpt = mien_mesh_new(topology, mien_mesh_copy_points(&rig->neutral));
    const MienVec3 eye = {3.15f, 0, 6.92f};
    int on_ball = 0;
    for (int v = 0; v < topology->vertex_count; v++)
        if (parts->of_vertex[v] == parts->skin)
            sculpt->points[v].x += 0.2f * mien_smoothstep(4, 2.2f, mien_distance(sculpt->points[v], eye));
        else if (mien_distance(sculpt->points[v], eye) < 2)
            on_ball = v;
    g_autoptr(MienRig) edited = mien_rig_edit_identity(rig, sculpt, &(MienIdentityEdit){1, NULL, TRUE}, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(edited->neutral.points[on_ball].x - rig->neutral.points[on_ball].x, 0.2, 0.01);
}

static void test_a_rig_moves_a_head_of_another_topology(void)
{
    g_autoptr(MienRig) rig = rig_with_logic();
    g_autoptr(MienScan) scan = mien_sample_scan(sample, 0);
    g_autoptr(MienWrap) wrap = mien_sample_true_wrap(sample, 0);
    g_autoptr(MienRig) head = mien_rig_resample(rig, wrap, &scan->mesh, NULL, NULL);
    g_assert_true(head->neutral.topology == scan->mesh.topology);
    g_assert_cmpint(head->corrective_count, ==, 1);
    g_autoptr(MienSurface) skin = mien_skin_surface_new(&rig->neutral),
                           own_skin = mien_skin_surface_new(&head->neutral);
    int jaw = shape_of(rig, "jawOpen");
    for (int i = 0; i < rig->neutral.locators->count; i++) {
        MienHit hit, own;
        mien_surface_nearest(skin, rig->neutral.locators->points[i], INFINITY, &hit);
        MienTransform to_scan = mien_transform_invert(&wrap->from_scan);
        mien_surface_nearest(own_skin, mien_transform_point(&to_scan, hit.position), INFINITY, &own);
        MienVec3 wanted =
            mien_scale(mien_topology_blend(rig->neutral.topology, mien_rig_shape(rig, jaw), hit.at), MILLIMETRES);
        MienVec3 motion = mien_topology_blend(scan->mesh.topology, mien_rig_shape(head, jaw), own.at);
        g_assert_cmpfloat(mien_distance(motion, mien_transform_direction(&to_scan, wanted)), <, 1.5);
    }
    g_assert_cmpfloat(mien_distance(head->joints->pivots[0], scan->mesh.locators->points[1]), <, 1.5);
}

static void test_teeth_are_not_stretched_between_the_jaws(void)
{
    g_autoptr(MienRig) rig = mien_sample_true_rig(sample);
    const MienTopology *topology = rig->neutral.topology;
    int count = topology->vertex_count, jaw = shape_of(rig, "jawOpen");
    /* The same head with one vertex more, and its teeth 2 mm lower. */
    g_autoptr(GBytes) saved = mien_archive_save(topology);
    g_autoptr(MienTopology) other = mien_archive_load(&mien_topology_type, saved);
    other->vertex_count++;
    g_autoptr(MienMesh) head = mien_mesh_new(other, g_new0(MienVec3, count + 1));
    g_autoptr(MienParts) parts = mien_parts_new(topology, rig->neutral.points);
    for (int v = 0; v < count; v++)
        head->points[v] =
            mien_add(rig->neutral.points[v], (MienVec3){0, parts->of_vertex[v] == parts->skin ? 0 : -0.2f, 0});
    g_autoptr(MienWrap) wrap = mien_wrap_new(topology, mien_mesh_copy_points(&rig->neutral), &MIEN_TRANSFORM_IDENTITY);
    g_autoptr(MienRig) result = mien_rig_resample(rig, wrap, head, NULL, NULL);
    for (int t = 0; t < topology->triangle_count; t++)
        if (!parts->skin_triangles[t])
            g_assert_cmpfloat(largest_gap(mien_rig_shape(result, jaw) + topology->triangles[t][0],
                                          mien_rig_shape(result, jaw) + topology->triangles[t][1], 1),
                              <, 8);
}

static void test_a_head_of_the_same_topology_is_not_wrapped(void)
{
    g_autoptr(MienRig) rig = mien_sample_true_rig(sample), template = mien_sample_template(sample);
    int count = rig->neutral.topology->vertex_count, jaw = shape_of(rig, "jawOpen");
    g_autoptr(MienMesh) head = mien_mesh_new(template->neutral.topology, mien_mesh_copy_points(&template->neutral));
    for (int v = 0; v < count; v++)
        head->points[v] = mien_scale(head->points[v], MILLIMETRES);
    g_autoptr(MienWrap) wrap = mien_rig_lay_on_head(rig, head, NULL, NULL);
    g_autoptr(MienRig) fitted = mien_rig_reshape(rig, wrap->mesh.points),
                       result = mien_rig_resample(fitted, wrap, head, NULL, NULL);
    g_assert_cmpfloat(largest_gap(result->neutral.points, head->points, count), ==, 0);
    for (int v = 0; v < count; v++)
        g_assert_cmpfloat(
            mien_distance(mien_rig_shape(result, jaw)[v], mien_scale(mien_rig_shape(rig, jaw)[v], MILLIMETRES)), <, 4);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_autoptr(MienSample) owned = sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
    g_test_add_func("/landmarks/three-cameras", test_three_cameras_give_the_face_and_its_expressions);
    g_test_add_func("/landmarks/one-camera", test_one_camera_needs_no_calibration);
    g_test_add_func("/landmarks/one-camera-size", test_one_camera_keeps_the_templates_size);
    g_test_add_func("/landmarks/bad", test_tracks_that_cannot_be_fitted_are_named);
    g_test_add_func("/identity/sculpt", test_a_sculpt_carries_to_the_whole_rig);
    g_test_add_func("/identity/parts", test_eyeballs_follow_lids_that_are_sculpted_apart);
    g_test_add_func("/identity/another-topology", test_a_rig_moves_a_head_of_another_topology);
    g_test_add_func("/identity/teeth", test_teeth_are_not_stretched_between_the_jaws);
    g_test_add_func("/identity/same-topology", test_a_head_of_the_same_topology_is_not_wrapped);
    return g_test_run();
}
