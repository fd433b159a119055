/* Calibrations and landmark tracks, as other programs write them. */
#include "core/base/file.h"
#include "core/io/camera/camera-file.h"
#include "core/io/camera/colmap.h"
#include "core/io/camera/track-file.h"
#include "tests/support/support.h"

#define MATRIX(name, rows, columns, data)                                                                              \
    name ": !!opencv-matrix\n   rows: " #rows "\n   cols: " #columns "\n   dt: d\n   data: [ " data " ]\n"
#define K_DATA "1000., 0., 320., 0.,\n       1.1e+03, 240., 0., 0., 1."

static MienCameras *read_cameras(const char *relative)
{
    g_autofree char *path = test_path(relative);
    g_autoptr(GError) error = NULL;
    MienCameras *cameras = mien_cameras_read(path, &error);
    g_assert_no_error(error);
    return cameras;
}

/* The camera is turned a quarter about z and stands back by 10, so it sees (2, −1, 0) at (0.1, 0.2) on its plane. With
 * k1 = −0.2, k2 = 0.4, p1 = 0.01 and p2 = 0.02, the radial factor is 0.991, and that goes to (0.1009, 0.2003). */
static void assert_is_the_known_camera(const MienCalibration *camera)
{
    MienVec3 pixel = mien_calibration_project(camera, (MienVec3){2, -1, 0});
    g_assert_cmpfloat_with_epsilon(pixel.x, 420.9, 1e-3);
    g_assert_cmpfloat_with_epsilon(pixel.y, 460.33, 1e-3);
    g_assert_cmpfloat_with_epsilon(pixel.z, 10, 1e-5);
}

static void test_one_camera_reads_alike_from_every_format(void)
{
    g_free(test_write(
        "a/front.yml",
        "%YAML:1.0\n---\ncalibration_time: \"Mon 10:15:00\"\nimage_width: 640\nimage_height: 480\n# a remark\n" MATRIX(
            "camera_matrix", 3, 3, K_DATA) MATRIX("distortion_coefficients", 5, 1, "-0.2, 0.4, 0.01, 0.02, 0.")
            MATRIX("rvec", 3, 1, "0., 0., 1.5707963267948966") MATRIX("tvec", 3, 1, "0., 0., 10.")
                MATRIX("extrinsic_parameters", 1, 6, "1, 2, 3, 4, 5, 6")));
    g_free(test_write(
        "b/front.xml",
        "<?xml version=\"1.0\"?>\n<opencv_storage><CameraMatrix type_id=\"opencv-matrix\"><rows>3</rows>"
        "<cols>4</cols><dt>d</dt><data>0 -1 0 0\n 1 0 0 0 0 0 1 10</data></CameraMatrix><Intrinsics><data>1000. 0. "
        "320. 0. "
        "1100. 240. 0. 0. 1.</data></Intrinsics><Distortion><data>-0.2 0.4 0.01 0.02 0 0 0 0</data></Distortion>"
        "<imageSize>640 480</imageSize></opencv_storage>\n"));
    g_free(test_write("c/intri.yml", "%YAML:1.0\r\nnames:\r\n  - \"front\"\r\nW_front: 640\r\nH_front: 480\r\n" MATRIX(
                                         "K_front", 3, 3, K_DATA) MATRIX("dist_front", 1, 4, "-0.2, 0.4, 0.01, 0.02")));
    g_free(test_write("c/extri.yml",
                      MATRIX("Rot_front", 3, 3, "0, -1, 0, 1, 0, 0, 0, 0, 1") MATRIX("T_front", 3, 1, "0, 0, 10")));
    g_free(test_write("d/cameras.txt",
                      "# Number of cameras: 1\n7 OPENCV 640 480 1000 1100 320.5 240.5 -0.2 0.4 0.01 0.02\n"));
    g_free(test_write("d/images.txt",
                      "# IMAGE_ID, QW\n3 0.70710678 0 0 0.70710678 0 0 10 7 front\\0001.jpg\n1.5 2.5 -1 3 4 12\n"));
    for (const char *const *name = (const char *[]){"a/front.yml", "b", "c", "d", "d/images.txt", NULL}; *name;
         name++) {
        g_autoptr(MienCameras) cameras = read_cameras(*name);
        g_assert_cmpstrv(cameras->names, ((const char *[]){"front", NULL}));
        g_assert_cmpint(cameras->calibrations[0].width, ==, 640);
        g_assert_cmpint(cameras->calibrations[0].height, ==, 480);
        assert_is_the_known_camera(cameras->calibrations);
    }
}

static void test_a_stereo_pair_is_placed_by_r_and_t(void)
{
    g_free(test_write("pair/intrinsics.yml", MATRIX("M1", 3, 3, K_DATA) MATRIX("M2", 3, 3, K_DATA)
                                                 MATRIX("D2", 1, 5, "-0.2, 0.4, 0.01, 0.02, 0")));
    g_free(test_write("pair/extrinsics.yml",
                      MATRIX("R", 3, 3, "0, -1, 0, 1, 0, 0, 0, 0, 1") MATRIX("T", 3, 1, "0, 0, 10") MATRIX(
                          "R1", 3, 3, "0, 1, 0, -1, 0, 0, 0, 0, 1") MATRIX("R2", 3, 3, "0, 1, 0, -1, 0, 0, 0, 0, 1")));
    g_autoptr(MienCameras) cameras = read_cameras("pair");
    g_assert_cmpfloat(cameras->calibrations[mien_cameras_find(cameras, "cam01", NULL)].to_camera.rotation[0][0], ==, 1);
    assert_is_the_known_camera(&cameras->calibrations[mien_cameras_find(cameras, "cam02", NULL)]);
}

static void test_lenses_are_undone_and_survive_writing(void)
{
    g_free(test_write(
        "in/cameras.txt",
        "1 FULL_OPENCV 800 600 500 510 400 300 -0.3 0.1 0.002 -0.003 0.01 0.05 0.01 0\n"
        "2 OPENCV_FISHEYE 800 600 400 400 400 300 0.02 -0.01 0.004 0.001\n3 SIMPLE_RADIAL 800 600 700 400 300 -0.2\n"));
    g_free(test_write("in/images.txt",
                      "1 1 0 0 0 0 0 1 1 a.jpg\n\n2 0.6 0.8 0 0 1 2 3 2 b b.jpg\n3 0 0 1 0 4 5 6 3 c.jpg\n\n"));
    g_autoptr(MienCameras) cameras = read_cameras("in");
    g_autoptr(GBytes) lenses = mien_colmap_encode_lenses(cameras), poses = mien_colmap_encode_poses(cameras);
    g_autofree char *lenses_path = test_path("out/cameras.txt"), *poses_path = test_path("out/images.txt");
    g_assert_true(mien_file_write(lenses_path, lenses, NULL) && mien_file_write(poses_path, poses, NULL));
    g_autoptr(MienCameras) again = read_cameras("out");
    g_assert_cmpstrv(again->names, ((const char *[]){"a", "b b", "c", NULL}));
    for (int i = 0; i < 300; i++) {
        MienVec2 pixel = {g_test_rand_int_range(100, 700), g_test_rand_int_range(80, 520)};
        MienVec3 back = mien_calibration_project(&again->calibrations[i % 3],
                                                 mien_calibration_unproject(&cameras->calibrations[i % 3], pixel, 20));
        g_assert_cmpfloat(hypotf(back.x - pixel.x, back.y - pixel.y), <, 0.01);
    }
    /* Far to the side, a barrel's polynomial would bring a point back into the picture. */
    MienCalibration barrel = cameras->calibrations[2];
    barrel.to_camera = MIEN_TRANSFORM_IDENTITY;
    g_assert_cmpfloat(mien_calibration_project(&barrel, (MienVec3){2.2f, 0, 1}).z, ==, 0);
}

static void test_bad_calibrations_are_named(void)
{
    static const char *const cases[][3] = {
        {"a.yml", "%YAML:1.0\nsize: 3\n", "no camera matrix"},
        {"b.yml", "\n" MATRIX("K", 3, 3, "1000, 0, 320, 0, .Nan, 240, 0, 0, 1"), "b.yml:2: “K” is not a camera matrix"},
        {"c.yml", MATRIX("K", 3, 3, K_DATA) MATRIX("R", 3, 3, "1, 0, 0, 0, 1, 0, 0, 0, -1"), "“R” is not a rotation"},
        {"d.yml", MATRIX("K", 3, 3, K_DATA) MATRIX("D", 1, 3, "1, 2, 3"), "terms of distortion"},
        {"e.yml", MATRIX("K_a", 3, 3, K_DATA) MATRIX("K_b", 3, 3, K_DATA), "stand in one place"},
        {"f.xml", "<opencv_storage>\n<K><data>1", "f.xml:2: the XML is damaged"},
        {"g/cameras.txt", "1 FOV 8 6 5 5 4 3 0.1\n", "“FOV” is no lens model"},
        {"h/cameras.txt", "1 PINHOLE 8 6 5 5 4\n", "4 parameters"},
        {"i/cameras.txt", "2 PINHOLE 8 6 5 5 4 3\n", "images.txt:1: cameras.txt has no camera 1"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = test_write(cases[i][0], cases[i][1]),
                        *poses = g_strdup_printf("%c/images.txt", *cases[i][0]);
        g_free(test_write(poses, "1 1 0 0 0 0 0 1 1 a.jpg\n"));
        g_autoptr(GError) error = NULL;
        g_assert_null(mien_cameras_read(path, &error));
        assert_contains(error->message, cases[i][2]);
    }
}

static void test_tracks_read_alike_from_every_layout(void)
{
    static const char *const layouts[] = {
        "frame, face_id, timestamp, confidence, success, gaze_0_x, gaze_0_y, eye_lmk_x_0, eye_lmk_y_0, pose_Tx, "
        "pose_Ty, x_0, x_1, y_0, y_1, X_0, X_1, Y_0, Y_1, AU01_c\n"
        "1, 0, 0.000, 0.75, 1, 7, 7, 7, 7, 7, 7, 10, 30, 20, 40, 7, 7, 7, 7, 0\n1, 1, 0.000, 0.9, 1, 7, 7, 7, 7, 7, 7, "
        "7, 7, 7, 7, 7, 7, 7, 7, 0\n"
        "3, 0, 0.080, 0.60, 0, 7, 7, 7, 7, 7, 7, 11, 31, 21, 41, 7, 7, 7, 7, 0\n",
        "scorer,net,net,net,net,net,net\nbodyparts,0,0,0,1,1,1\ncoords,x,y,likelihood,x,y,likelihood\n0,10,20,0.75,30,"
        "40,0.75\n2,,,,NaN,NaN,0\n",
        "Frame;Landmark;X;Y;Score\n5;0;10,0;20;0,75\n5;1;30;40;0,75\n7;1;-1;-1;1\n",
        "time\t0.x\t0.y\t0.conf\tx1\ty1\tc1\n0\t10\t20\t0.75\t30\t40\t0.75\n0.08\t0\t0\t1\t0\t0\t1\n",
    };
    for (gsize i = 0; i < G_N_ELEMENTS(layouts); i++) {
        g_autofree char *path = test_write("webcam.csv", layouts[i]);
        g_autoptr(GError) error = NULL;
        g_autoptr(MienTracks) tracks = mien_tracks_read(path, 25, &error);
        g_assert_no_error(error);
        g_assert_cmpstrv(tracks->landmark_names, ((const char *[]){"0", "1", NULL}));
        g_assert_cmpint(tracks->frame_count, ==, 2);
        g_assert_cmpfloat_with_epsilon(tracks->times[1], 0.08, 1e-9);
        const MienSighting expected[] = {{{10, 20}, 0.75f}, {{30, 40}, 0.75f}, {{0, 0}, 0}, {{0, 0}, 0}};
        g_assert_cmpmem(tracks->sightings, sizeof expected, expected, sizeof expected);
    }
}

static void assert_tracks_fail(const char *relative, const char *message)
{
    g_autofree char *path = test_path(relative);
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_tracks_read(path, 30, &error));
    assert_contains(error->message, message);
}

static void test_cameras_meet_by_frame_and_bad_tracks_are_named(void)
{
    g_free(test_write("two/a.csv", "frame,time,nose_x,nose_y\n1,0,1,2\n2,0.5,3,4\n"));
    g_free(test_write("two/b.csv", "frame,time,chin_x,chin_y,nose_x,nose_y\n2,0.5,5,6,7,8\n3,1,5,6,7,8\n"));
    g_autofree char *folder = test_path("two");
    g_autoptr(MienTracks) tracks = mien_tracks_read(folder, 30, NULL);
    g_assert_cmpint(tracks->frame_count, ==, 3);
    g_assert_cmpfloat(mien_tracks_at(tracks, 1, 0)[0].pixel.x, ==, 3);
    g_assert_cmpfloat(mien_tracks_at(tracks, 1, 1)[0].pixel.x, ==, 7);
    g_assert_cmpfloat(mien_tracks_at(tracks, 0, 1)[0].confidence, ==, 0);

    g_free(test_write("two/b.csv", "frame,time,nose_x,nose_y\n1,0,1,2\n2,0.25,3,4\n"));
    assert_tracks_fail("two", "b.csv: the frame rates do not match: it has 4 frames a second");
    g_free(test_write("weights.csv", "frame,jawOpen\n1,0.5\n"));
    assert_tracks_fail("weights.csv", "no columns in it hold landmarks");
    g_free(test_write("word.csv", "x_0,y_0\n1,2\n3,four\n"));
    assert_tracks_fail("word.csv", "word.csv:3: column 2 holds “four”");
    g_free(test_write("cut.csv", "x_0,y_0\n1,2\n3"));
    assert_tracks_fail("cut.csv", "cut.csv:3");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/cameras/every-format", test_one_camera_reads_alike_from_every_format);
    g_test_add_func("/cameras/stereo-pair", test_a_stereo_pair_is_placed_by_r_and_t);
    g_test_add_func("/cameras/lenses", test_lenses_are_undone_and_survive_writing);
    g_test_add_func("/cameras/bad", test_bad_calibrations_are_named);
    g_test_add_func("/tracks/every-layout", test_tracks_read_alike_from_every_layout);
    g_test_add_func("/tracks/cameras-and-bad", test_cameras_meet_by_frame_and_bad_tracks_are_named);
    return g_test_run();
}
