#include "core/io/take/poses-csv.h"
#include "core/io/take/weights-csv.h"
#include "tests/io/checks.h"

#define TRC_HEAD                                                                                                       \
    "PathFileType\t4\t(X/Y/Z)\ta.trc\nDataRate\tNumFrames\tNumMarkers\tUnits\n30\t2\t2\tcm\n"                          \
    "Frame#\tTime\tleft brow\t\t\tchin\t\t\n\t\tX1\tY1\tZ1\tX2\tY2\tZ2\n\n1\t0.00\t1\t2\t3\t4\t5\t6\n"

static void test_trc(void)
{
    g_autoptr(MienTake) take = read_text("a.trc", TRC_HEAD "2\t0.03\t\t\t\t4,5\t5\t6");
    g_autoptr(MienTake) again = write_and_read(take, "b.trc");
    g_assert_cmpstrv(again->marker_names, ((const char *[]){"left brow", "chin", NULL}));
    g_assert_cmpfloat(again->millimetres, ==, 10);
    g_assert_cmpfloat_with_epsilon(again->times[1], 1 / 30.0, 1e-9);
    g_assert_true(isnan(mien_take_markers(again, 1)[0].x));
    assert_near(mien_take_markers(again, 1)[1], 4.5f, 5, 6);
    assert_stumps_refused("b.trc");
    assert_refused("a.trc", TRC_HEAD, "1 frames of 2");
    assert_refused("a.trc", TRC_HEAD "2\t0.03\t1\t2\t3", "a.trc:8: the file is truncated");
    assert_refused("a.trc", TRC_HEAD "2\t0.03\t1\tx\t3\n", "a.trc:8: column 4");
}

static void test_spreadsheet_forms(void)
{
    static const char *const forms[] = {
        "scan,jawOpen,smile\nneutral,0,0\ngrin,0.5,1\n",
        "Shoot of Monday;;\n\nScan;jawOpen;smile\r\nneutral;;\r\n;;\r\n grin ;0,5;1",
        "sep=,\n\"scan\",\"jawOpen\",smile,by\nneutral,0,0,\ngrin,\"0,5\",100%,\"wide,\n\"\"very\"\"\"\n",
        "jawOpen\tscan\tsmile\n0\tneutral\t0\n5e-1\tgrin\t1\n",
    };
    for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_autofree char *path = test_write("poses.csv", forms[i]);
        g_auto(GStrv) scans = NULL;
        g_autoptr(MienTake) poses = mien_poses_read(path, &scans, NULL);
        g_assert_nonnull(poses);
        g_autoptr(GBytes) clean = mien_poses_encode(poses, scans);
        g_assert_cmpstr(g_bytes_get_data(clean, NULL), ==, forms[0]);
    }
    assert_refused("poses.csv", "scan,a\ngrin,0,5\n", "poses.csv:2: this row has 3 cells");
    assert_refused("poses.csv", "scan,a\ngrin,50\n", "from 0 to 1");
    assert_refused("poses.csv", "scan,a\ngrin,x\n", "not a number");
    assert_refused("poses.csv", "scan,a\ngrin,1\ngrin,0\n", "has a row already");
    assert_refused("poses.csv", "scan,a,a\ngrin,1,1\n", "two columns");
}

static void test_weights(void)
{
    g_autoptr(MienTake) take = mien_take_new(2, 0, NULL, 2, (char *[]){(char *)"=SUM(A1)", (char *)"a,\"b\""});
    take->times[1] = 3600.016667;
    take->weights[3] = 0.123456789f;
    take->head =
        g_memdup2((MienHeadPose[]){{{0, 0, 0, 1}}, {{0, 0.6f, 0, 0.8f}, {1, 2, -3}}}, 2 * sizeof(MienHeadPose));
    g_autoptr(GBytes) text = mien_weights_encode(take, NULL);
    g_assert_true(g_str_has_prefix(g_bytes_get_data(text, NULL), "frame,time,'=SUM(A1),\"a,\"\"b\"\"\",head_x"));
    g_autoptr(MienTake) read = write_and_read(take, "weights.csv");
    g_assert_cmpstrv(read->channel_names, take->channel_names);
    g_assert_cmpfloat_with_epsilon(read->times[1], take->times[1], 1e-7);
    g_assert_cmpmem(read->weights, 4 * sizeof(float), take->weights, 4 * sizeof(float));
    assert_near(read->head[1].offset, 1, 2, -3);
    g_assert_cmpfloat_with_epsilon(read->head[1].rotation.y, 0.6, 1e-6);
}

#define LIVE_LINK_HEAD "Timecode,BlendShapeCount,JawOpen,HeadYaw,HeadPitch,HeadRoll\n"

static void test_live_link(void)
{
    /* Base 30, over midnight, with a dropped frame, a repeated row and a row without a face. */
    g_autoptr(MienTake) take =
        read_text("a.csv", LIVE_LINK_HEAD "23:59:59:28.5,4,0.1,0,0,0\n23:59:59:29.5,4,0.2,0,0,0\n"
                                          "23:59:59:29.5,4,0.2,0,0,0\n00:00:00:00.5,0\n00:00:00:01.5,4,1.05,0,0.4,0\n");
    g_assert_cmpstrv(take->channel_names, ((const char *[]){"JawOpen", NULL}));
    g_assert_cmpint(take->frame_count, ==, 3);
    g_assert_cmpfloat_with_epsilon(take->times[2], 3 / 30.0, 1e-9);
    g_assert_cmpfloat(take->weights[2], ==, 1.05f);
    g_assert_cmpfloat_with_epsilon(take->head[2].rotation.x, sin(0.2), 1e-6);
    g_autoptr(MienTake) ntsc = read_text("a.csv", LIVE_LINK_HEAD "00:00:59;29,4,0,0,0,0\n00:01:00;02,4,0,0,0,0\n");
    g_assert_cmpfloat_with_epsilon(ntsc->times[1], 1.001 / 30, 1e-9);
    assert_refused("a.csv", LIVE_LINK_HEAD "04:31.7,4,0,0,0,0\n", "a.csv:2: “04:31.7” is not a timecode");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/takes/trc", test_trc);
    g_test_add_func("/takes/spreadsheet-forms", test_spreadsheet_forms);
    g_test_add_func("/takes/weights", test_weights);
    g_test_add_func("/takes/live-link", test_live_link);
    return g_test_run();
}
