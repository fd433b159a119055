#include "core/io/take/c3d.h"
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

#define LIVE_LINK_HEAD "Timecode,Blend Shape Count,JawOpen,HeadYaw,head_pitch,HeadRoll\n"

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
    g_assert_cmpfloat_with_epsilon(take->head[2].rotation.x, -sin(0.2), 1e-6);
    g_autoptr(MienTake) ntsc = read_text("a.csv", LIVE_LINK_HEAD "00:00:59;29,4,0,0,0,0\n00:01:00;02,4,0,0,0,0\n");
    g_assert_cmpfloat_with_epsilon(ntsc->times[1], 1.001 / 30, 1e-9);
    assert_refused("a.csv", LIVE_LINK_HEAD "04:31.7,4,0,0,0,0\n", "a.csv:2: “04:31.7” is not a timecode");

    /* The left eye looks to the actor's right, and the right eye down. The columns are named as in a mirror. */
    g_autoptr(MienTake) eyes = read_text(
        "a.csv", "Timecode,JawOpen,RightEyeYaw,RightEyePitch,LeftEyeYaw,LeftEyePitch\n00:00:00:00,0,0.5,0,0,0.5\n");
    g_assert_cmpstrv(eyes->joint_names, ((const char *[]){MIEN_LEFT_EYE, MIEN_RIGHT_EYE, NULL}));
    assert_near(mien_rotate(eyes->joint_poses[0].rotation, (MienVec3){0, 0, 1}), -sinf(0.5f), 0, cosf(0.5f));
    assert_near(mien_rotate(eyes->joint_poses[1].rotation, (MienVec3){0, 0, 1}), 0, -sinf(0.5f), cosf(0.5f));
}

static void append_word(GString *bytes, MienC3dProcessor processor, guint word)
{
    guint16 ordered = processor == MIEN_C3D_MIPS ? GUINT16_TO_BE((guint16)word) : GUINT16_TO_LE((guint16)word);
    g_string_append_len(bytes, (const char *)&ordered, 2);
}

/* A DEC float is the IEEE float of four times the number, with its high word first. */
static void append_float(GString *bytes, MienC3dProcessor processor, float number)
{
    guint32 bits;
    number *= processor == MIEN_C3D_DEC ? 4 : 1;
    memcpy(&bits, &number, sizeof bits);
    append_word(bytes, processor, processor == MIEN_C3D_INTEL ? bits : bits >> 16);
    append_word(bytes, processor, processor == MIEN_C3D_INTEL ? bits >> 16 : bits);
}

static void fill_up(GString *bytes)
{
    while (bytes->len % MIEN_C3D_BLOCK != 0)
        g_string_append_c(bytes, '\0');
}

typedef struct {
    MienC3dProcessor processor;
    float scale;
    int frame_count;
    const char *records; /* of the parameter section */
    gsize records_size;
} C3d;

/* Two markers and one analogue value a frame. The second marker is hidden in odd frames. */
static MienTake *read_c3d(C3d c3d)
{
    g_autoptr(GString) bytes = g_string_new_len("\2\x50", 2);
    const guint counts[] = {2, 1, 1, MIN(c3d.frame_count, G_MAXUINT16), 0};
    for (gsize i = 0; i < G_N_ELEMENTS(counts); i++)
        append_word(bytes, c3d.processor, counts[i]);
    append_float(bytes, c3d.processor, c3d.scale);
    append_word(bytes, c3d.processor, 3);
    append_word(bytes, c3d.processor, 1);
    append_float(bytes, c3d.processor, 50);
    fill_up(bytes);
    g_string_append_c(g_string_append(bytes, "\1\x50\1"), (char)c3d.processor);
    fill_up(g_string_append_len(bytes, c3d.records ? c3d.records : "", (gssize)c3d.records_size));
    for (int frame = 0; frame < c3d.frame_count; frame++) {
        const int values[] = {2, -4, frame % 100, 0, 6, 8, -10, frame % 2 ? -1 : 3, 77};
        for (gsize i = 0; i < G_N_ELEMENTS(values); i++)
            if (c3d.scale < 0)
                append_float(bytes, c3d.processor, (float)values[i] / 2);
            else
                append_word(bytes, c3d.processor, (guint)values[i]);
    }
    fill_up(bytes);
    g_autofree char *path = write_bytes("a.c3d", bytes->str, bytes->len);
    return read_path(path, NULL);
}

static void test_c3d_encodings(void)
{
    for (MienC3dProcessor processor = MIEN_C3D_INTEL; processor <= MIEN_C3D_MIPS; processor++)
        for (int sign = -1; sign <= 1; sign += 2) {
            g_autoptr(MienTake) take = read_c3d((C3d){processor, 0.5f * (float)sign, 4});
            g_assert_cmpint(take->frame_count, ==, 4);
            g_assert_cmpstrv(take->marker_names, ((const char *[]){"1", "2", NULL}));
            g_assert_cmpfloat(take->times[3], ==, 3 / 50.0);
            assert_near(mien_take_markers(take, 3)[0], 1, -2, 1.5f);
            assert_near(mien_take_markers(take, 2)[1], 3, 4, -5);
            g_assert_true(isnan(mien_take_markers(take, 3)[1].x));
        }
    /* The group's link is in Intel's order, and a label is there twice. */
    static const char turned[] = "\5\377POINT\3\0\0\6\1LABELS\0\0\377\2\4\2lip lip \0";
    g_autoptr(MienTake) labelled = read_c3d((C3d){MIEN_C3D_MIPS, 1, 1, turned, sizeof turned});
    g_assert_cmpstrv(labelled->marker_names, ((const char *[]){"lip", "lip 2", NULL}));
    assert_refused("a.c3d", "PathFileType", "not a C3D file");
}

/* Each way says 66,000 frames, of the 66,010 that the file holds; with none, all of them are read. */
static void test_c3d_long_takes(void)
{
    static const char as_float[] = "\5\377POINT\3\0\0\6\1FRAMES\0\0\4\0\0\350\200\107\0";
    static const char as_long[] = "\5\377POINT\3\0\0\13\1LONG_FRAMES\0\0\4\0\0\350\200\107\0";
    static const char as_fields[] = "\5\377TRIAL\3\0\0\22\1ACTUAL_START_FIELD\12\0\2\1\2\13\0\0\0\0"
                                    "\20\1ACTUAL_END_FIELD\0\0\2\1\2\332\1\1\0\0";
    const C3d ways[] = {{MIEN_C3D_INTEL, 1, 66010, as_float, sizeof as_float},
                        {MIEN_C3D_INTEL, 1, 66010, as_long, sizeof as_long},
                        {MIEN_C3D_INTEL, 1, 66010, as_fields, sizeof as_fields},
                        {MIEN_C3D_INTEL, 1, 66010}};
    for (gsize i = 0; i < G_N_ELEMENTS(ways); i++) {
        g_autoptr(MienTake) take = read_c3d(ways[i]);
        g_assert_cmpint(take->frame_count, ==, ways[i].records ? 66000 : 66010);
        assert_near(mien_take_markers(take, 65999)[0], 2, -4, 99);
    }
}

/* 600 markers need three parameters of labels. The third frame was dropped. */
static void test_markers_through_every_format(void)
{
    g_auto(GStrv) names = g_new0(char *, 601);
    for (int marker = 0; marker < 600; marker++)
        names[marker] = g_strdup_printf("точка%d", marker);
    g_autoptr(MienTake) take = mien_take_new(3, 600, names, 0, NULL);
    memcpy(take->times, (double[]){0, 0.04, 0.12}, 3 * sizeof(double));
    take->millimetres = 10;
    for (int i = 0; i < 3 * 600; i++)
        take->markers[i] = (MienVec3){(float)i, 0.25f, -3};
    g_autoptr(MienTake) c3d = write_and_read(take, "a b ü.c3d"), bvh = write_and_read(take, "a.bvh");
    g_assert_cmpstrv(c3d->marker_names, names);
    g_assert_cmpstrv(bvh->marker_names, names);
    g_assert_cmpfloat(c3d->millimetres, ==, 10);
    g_assert_cmpfloat_with_epsilon(c3d->times[3], 0.12, 1e-9);
    g_assert_cmpfloat_with_epsilon(bvh->times[3], 0.12, 1e-6);
    g_assert_true(isnan(mien_take_markers(c3d, 2)[0].x));
    assert_near(mien_take_markers(bvh, 2)[7], 607, 0.25f, -3);
    assert_near(mien_take_markers(c3d, 3)[599], 1799, 0.25f, -3);
    assert_near(mien_take_markers(bvh, 3)[599], 1799, 0.25f, -3);
    assert_stumps_refused("a b ü.c3d");
    assert_stumps_refused("a.bvh");
}

#define BVH_HEAD                                                                                                       \
    "HIERARCHY\nROOT head\n{\nOFFSET 9 9 9\nCHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation\n"  \
    "joint lower jaw {\nOFFSET 0 0 2\nCHANNELS 1 yrotation\nEnd Site\n{\nOFFSET 0 0 1\n}\n}\n}\nMOTION\n"

static void test_bvh(void)
{
    g_autoptr(MienTake) take =
        read_text("a.bvh", BVH_HEAD "Frames: 2\nFrame Time: .5\n1 2 3 0 0 0 0\n0 0 0 90 90 0 90");
    g_assert_cmpstrv(take->marker_names, ((const char *[]){"head", "lower jaw", "lower jaw_end", NULL}));
    g_assert_cmpfloat(take->times[1], ==, 0.5);
    assert_near(mien_take_markers(take, 0)[2], 1, 2, 6);
    /* X turns +z to −y, and Z then turns that to +x. */
    assert_near(mien_take_markers(take, 1)[1], 2, 0, 0);
    assert_near(mien_take_markers(take, 1)[2], 2, 1, 0);
    assert_refused("a.bvh", BVH_HEAD "Frames: 2\nFrame Time: 1\n1 2 3 0 0 0 0 0\n0 0 0 90 90 0\n",
                   "a.bvh:18: each frame needs a line of 7");
    assert_refused("a.bvh", BVH_HEAD "Frames: 1\nFrame Time: 1\n1 2 3 0 0 0 0\n0 0 0 90 90 0 0\n",
                   "more than the 1 frames");
    assert_refused("a.bvh", BVH_HEAD "Frames: 2000000000\nFrame Time: 1\n1 2 3 0 0 0 0\n", "truncated");
}

/* A small file must not ask for a take of gigabytes. */
static void test_limits(void)
{
    g_autoptr(GString) csv = g_string_new("time");
    for (int column = 0; column < 9000; column++)
        g_string_append_printf(csv, ",%d", column);
    for (int row = 0; row < 20000; row++)
        g_string_append_printf(csv, "\n%d", row);
    assert_refused("a.csv", g_string_append_c(csv, '\n')->str, "beyond the limit");
    g_autoptr(GString) bvh = g_string_new("HIERARCHY ROOT a {");
    for (int depth = 0; depth < 20000; depth++)
        g_string_append(bvh, "JOINT a {");
    assert_refused("a.bvh", bvh->str, "the limit is 10000");
    g_autofree char *huge = test_write("huge.trc", "");
    g_assert_cmpint(truncate(huge, (off_t)MIEN_MOST_TEXT_BYTES + 1), ==, 0);
    assert_path_refused(huge, "larger than the 1024 MB");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/takes/trc", test_trc);
    g_test_add_func("/takes/spreadsheet-forms", test_spreadsheet_forms);
    g_test_add_func("/takes/weights", test_weights);
    g_test_add_func("/takes/live-link", test_live_link);
    g_test_add_func("/takes/c3d-encodings", test_c3d_encodings);
    g_test_add_func("/takes/c3d-long-takes", test_c3d_long_takes);
    g_test_add_func("/takes/markers-through-every-format", test_markers_through_every_format);
    g_test_add_func("/takes/bvh", test_bvh);
    g_test_add_func("/takes/limits", test_limits);
    return g_test_run();
}
