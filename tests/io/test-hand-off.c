/* Rigs with their logic, joints, colour and takes, through every format. */
#include "core/io/image/image-file.h"
#include "core/io/mesh/obj.h"
#include "core/io/mesh/texture.h"
#include "tests/io/acting.h"
#include "tests/support/program.h"
#include "tests/support/sheet.h"

/* In millimetres, on a sheet that the take moves by its own width. */
#define TOLERANCE 1e-3f

static MienImage *new_picture(guint8 shade)
{
    MienImage *image = mien_image_new(4, 4, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        ((guint8 *)image->pixels)[i] = (guint8)(shade + i);
    return image;
}

/* The sheet's UVs span two tiles. Its last row of faces is of a second material, in a third tile. */
static MienMesh *new_sheet(void)
{
    MienMesh *sheet = test_sheet_new(6);
    MienTopology *topology = sheet->topology;
    for (int uv = 0; uv < topology->uv_count; uv++)
        topology->uvs[uv] = (MienVec2){2 * topology->uvs[uv].x, 1.2f * topology->uvs[uv].y};
    topology->material_count = 2;
    g_strfreev(topology->material_names);
    topology->material_names = g_strsplit("skin,\"hat\" <b>", ",", -1);
    topology->material_colours = g_memdup2((MienVec3[]){{0.9f, 0.6f, 0.5f}, {0.1f, 0.2f, 0.3f}}, 2 * sizeof(MienVec3));
    topology->face_materials = g_new(guint16, topology->face_count);
    for (int face = 0; face < topology->face_count; face++)
        topology->face_materials[face] = face >= 30;
    mien_locators_set(sheet->locators, "chin", (MienVec3){1, 2, 0});
    return sheet;
}

static MienAsset new_asset(void)
{
    g_autoptr(MienMesh) sheet = new_sheet();
    static const char *const names[] = {"wide::open", "still", "../../a \"b\"\\"};
    MienRig *rig = mien_rig_new(sheet, 3, (char **)names);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++) {
        mien_rig_shape(rig, 0)[vertex] = (MienVec3){0, 3, 10 * sinf(vertex)};
        mien_rig_shape(rig, 2)[vertex].x = vertex % 5 == 0 ? 7 : 0;
    }
    acting_add_logic(rig, 0, 2);
    acting_add_joints(rig, TEST_SHEET_MM);
    g_autoptr(MienImage) first = new_picture(10), second = new_picture(90), hat = new_picture(170);
    g_autoptr(GBytes) file = mien_image_encode(hat, "hat.jpg", NULL);
    mien_rig_set_textures(rig, (GBytes *[]){NULL, file}, 2);
    MienMap *colour = mien_map_new(1001, first);
    mien_map_add_tile(colour, 1002, second);
    return (MienAsset){&rig->neutral, colour, acting_take(rig, 0, 2, TEST_SHEET_MM)};
}

static void assert_same_asset(const MienAsset *read, const MienAsset *written)
{
    const MienTopology *s = read->mesh->topology, *t = written->mesh->topology;
    assert_same_acting(read, written, TOLERANCE);
    assert_same_mesh(read->mesh, written->mesh);
    g_assert_cmpmem(s->corner_uvs, s->corner_count * sizeof(int), t->corner_uvs, t->corner_count * sizeof(int));
    g_assert_cmpstrv(s->material_names, t->material_names);
    g_assert_cmpmem(s->material_colours, 2 * sizeof(MienVec3), t->material_colours, 2 * sizeof(MienVec3));
    g_assert_cmpmem(s->face_materials, s->face_count * sizeof(guint16), t->face_materials,
                    t->face_count * sizeof(guint16));
    g_assert_null(mien_mesh_texture(read->mesh, 0));
    g_assert_true(g_bytes_equal(mien_mesh_texture(read->mesh, 1), mien_mesh_texture(written->mesh, 1)));
    g_assert_cmpint(read->colour->tile_count, ==, 2);
    for (int udim = 1001; udim <= 1002; udim++)
        g_assert_cmpmem(mien_map_tile(read->colour, udim)->pixels, 48, mien_map_tile(written->colour, udim)->pixels,
                        48);
}

static void test_round_trips(void)
{
    static const char *const names[] = {"顔 ä/rig", "顔 ä/顔 1.glb", "顔 ä/顔 2.gltf", "顔 ä/顔 3.fbx",
                                        "顔 ä/nested.fbx"};
    g_auto(MienAsset) asset = new_asset();
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        asset.nests_in_betweens = strstr(names[i], "nested") != NULL;
        write_asset(&asset, names[i]);
        g_auto(MienAsset) read = read_asset(names[i]);
        assert_same_asset(&read, &asset);
    }
    g_autofree char *top = test_path("");
    g_auto(GStrv) written = mien_folder_list(top, NULL);
    g_assert_cmpstrv(written, ((const char *[]){"顔 ä", NULL}));
}

static void test_commands(void)
{
    g_auto(MienAsset) asset = new_asset();
    write_asset(&asset, "first");
    assert_runs("mien-cli convert first a.fbx --nest-in-betweens");
    assert_runs("mien-cli convert a.fbx b.glb");
    g_free(test_write(
        "g.miengraph",
        "{\"format\": \"miengraph\", \"version\": 1, \"nodes\": ["
        "{\"name\": \"in\", \"type\": \"performance-import\", \"parameters\": {\"path\": \"b.glb\"}},"
        "{\"name\": \"fbx\", \"type\": \"export-fbx\", \"parameters\": {\"file\": \"maya/c.fbx\"}},"
        "{\"name\": \"usd\", \"type\": \"export-usd\", \"parameters\": {\"file\": \"usd/c.usda\"}}], \"wires\": ["
        "{\"from\": \"in.performance\", \"to\": \"fbx.performance\"},"
        "{\"from\": \"in.performance\", \"to\": \"usd.performance\"}]}"));
    assert_runs("mien-cli run g.miengraph --out out");
    assert_runs("mien-cli convert out/maya/c.fbx last");
    g_auto(MienAsset) read = read_asset("last");
    assert_same_asset(&read, &asset);
    g_autofree char *texture = test_path("out/usd/c_texture1.png");
    g_assert_true(mien_file_check(texture, NULL));

    g_autoptr(TestOutcome) facts = test_succeeded(test_run("mien-cli info a.fbx --json"));
    g_assert_cmpfloat(test_number(facts, "frames"), ==, ACTING_FRAMES);
    g_autoptr(TestOutcome) flattened = test_succeeded(test_run("mien-cli convert b.glb b.obj"));
    assert_contains(flattened->err, "Only the mesh at rest");
    g_autoptr(TestOutcome) escape = test_run("mien-cli run g.miengraph --out out --set usd.file=../c.usda");
    assert_contains(escape->err, "not inside the output folder");
}

static void test_german_locale(void)
{
    g_auto(MienAsset) asset = new_asset();
    write_asset(&asset, "rig");
    assert_runs("localedef -i de_DE -f ISO-8859-1 ./de_DE");
    g_autofree char *locales = test_path(".");
    static const char *const steps[][2] = {{"rig", "a.fbx"},
                                           {"plain/a.fbx", "a.gltf"},
                                           {"plain/a.gltf", "a.usda"},
                                           {"plain/a.gltf", "rig"},
                                           {"rig/neutral.obj", "a.ply"}};
    for (gsize i = 0; i < G_N_ELEMENTS(steps); i++) {
        assert_runs("mien-cli convert %s plain/%s", steps[i][0], steps[i][1]);
        assert_runs("env LOCPATH='%s' LC_ALL=de_DE mien-cli convert %s german/%s", locales, steps[i][0], steps[i][1]);
    }
    assert_runs("diff -r plain german");
}

/* What a program with no rig logic plays: every target as a plain shape, with the file's own weights. */
static void test_plays_without_logic(void)
{
    g_auto(MienAsset) asset = new_asset();
    write_asset(&asset, "a.gltf");
    g_autofree char *path = test_path("a.gltf"), *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_autoptr(GString) plain = g_string_new(text);
    g_assert_cmpint(g_string_replace(plain, "\"correctives\"", "\"unknown\"", 0), ==, 1);
    g_free(test_write("a.gltf", plain->str));
    g_auto(MienAsset) read = read_asset("a.gltf");
    g_assert_cmpint(((MienRig *)read.mesh)->shape_count, ==, 6);
    for (int frame = 0; frame < ACTING_FRAMES; frame++) {
        g_autofree MienVec3 *points = acting_pose(&read, frame), *wanted = acting_pose(&asset, frame);
        for (int vertex = 0; vertex < asset.mesh->topology->vertex_count; vertex++)
            g_assert_cmpfloat(mien_distance(points[vertex], wanted[vertex]), <, TOLERANCE);
    }
}

static void test_usd(void)
{
    g_auto(MienAsset) asset = new_asset();
    write_asset(&asset, "a@b.usda");
    g_autofree char *path = test_path("a@b.usda"), *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    static const char *const parts[] = {
        "metersPerUnit = 0.001",
        "timeCodesPerSecond = 30",
        "endTimeCode = 5",
        "skel:blendShapes = [\"wide::open\", \"still\", \"../../a \\\"b\\\"\\\\\", \"both\"]",
        "def BlendShape \"wide__open\"",
        "inbetweens:a_little = [",
        "(weight = 0.3)",
        "\"head/jaw/lip/Zunge___\"",
        "elementSize = 5",
        "@./a_b_texture1.png@",
    };
    for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
        assert_contains(text, parts[i]);
}

/* A corrective is sculpted as the whole pose, and may lie among the shapes. */
static void test_sculpted_correctives(void)
{
    static const char *const files[][2] = {
        {"neutral", "0"}, {"shapes/a", "1"}, {"shapes/b", "2"}, {"shapes/half", "0.75"}, {"correctives/ab", "10"}};
    for (gsize i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autofree char *name = g_strdup_printf("rig/%s.obj", files[i][0]);
        g_autofree char *text = g_strdup_printf("v 0 0 %s\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", files[i][1]);
        g_free(test_write(name, text));
    }
    static const char logic[] =
        "{\"ranges\": {\"a\": [-1, 1]}, \"correctives\": [{\"name\": \"ab\", \"drivers\": [\"a\", \"b\"]},"
        "{\"name\": \"half\", \"drivers\": [\"a\"], \"peak\": 0.5}]}";
    g_free(test_write("rig/rig.json", logic));
    g_autofree char *folder = test_path("rig");
    g_autoptr(MienRig) rig = read_path(folder, NULL);
    g_assert_cmpint(rig->shape_count, ==, 2);
    assert_near(mien_rig_shape(rig, 2)[0], 0, 0, 7);
    assert_near(mien_rig_shape(rig, 3)[0], 0, 0, 0.25f);

    static const char *const faults[][3] = {
        {"\"b\"", "\"c\"", "names “c”"},
        {"0.5", "50", "“peak” above 0"},
        {"[-1, 1]", "[1]", "range of “a”"},
        {"\"b\"", "\"a\"", "different"},
        {"[\"a\"]", "[\"b\", \"a\"]", "one pose"},
        {"\"half\"", "\"ab\"", "twice"},
        {"{", "{\"joints\": [{\"name\": \"j\", \"pivot\": [0, 0, 0], \"vertices\": [3], \"shares\": [1]}],",
         "joint “j”"},
        {"{", "{\"format\": \"mien-rig\", \"version\": 2,", "newer Mien"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(GString) faulty = g_string_new(logic);
        g_string_replace(faulty, faults[i][0], faults[i][1], 1);
        g_free(test_write("rig/rig.json", faulty->str));
        assert_path_refused(folder, faults[i][2]);
    }
}

static void test_facekit_layout(void)
{
    static const char *const names[] = {"generic_neutral_mesh", "identity000", "identity099", "jawOpen",
                                        "PupilDilate_L"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *name = g_strdup_printf("kit/FaceXModel/%s.obj", names[i]);
        g_free(test_write(name, "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"));
    }
    g_free(test_write("kit/FaceXModel/vertex_indices.json", "{}"));
    static const char *const choices[] = {"kit", "kit/FaceXModel"};
    for (gsize i = 0; i < G_N_ELEMENTS(choices); i++) {
        g_auto(MienAsset) read = read_asset(choices[i]);
        g_assert_cmpstrv(((MienRig *)read.mesh)->shape_names, ((const char *[]){"PupilDilate_L", "jawOpen", NULL}));
        g_assert_cmpint(read.mesh->locators->count, ==, 0);
    }
}

/* As Maya writes one: a pivot, a turned joint, a nested in-between and curves of two keyframes. */
static const char foreign_fbx[] =
    "FBXHeaderExtension: {\n FBXVersion: 7500\n}\nObjects: {\n"
    "Geometry: 9007199254740993, \"Geometry::\", \"Mesh\" {\n Vertices: *12 {\n a: 0,0,0,1,0,0,0,1,0,9,9,9\n }\n"
    " PolygonVertexIndex: *3 {\n a: 0,1,-3\n }\n}\n"
    "Model: 9007199254740992, \"Model::face\", \"Mesh\" {\n}\n"
    "Model: 3, \"Model::jaw\", \"LimbNode\" {\n Properties70: {\n P: \"Lcl Translation\", \"\", \"\", \"A\",0,1,0\n"
    " P: \"PreRotation\", \"\", \"\", \"\",0,90,0\n }\n}\n"
    "Deformer: 4, \"Deformer::\", \"Skin\" {\n}\n"
    "Deformer: 5, \"SubDeformer::\", \"Cluster\" {\n Indexes: *1 {\n a: 1\n }\n Weights: *1 {\n a: 1\n }\n"
    " Transform: *16 {\n a: 0,0,1,0,0,1,0,0,-1,0,0,0,0,-1,0,1\n }\n"
    " TransformLink: *16 {\n a: 0,0,-1,0,0,1,0,0,1,0,0,0,0,1,0,1\n }\n}\n"
    "Deformer: 6, \"Deformer::bs\", \"BlendShape\" {\n}\n"
    "Deformer: 7, \"SubDeformer::bs.open\", \"BlendShapeChannel\" {\n FullWeights: *2 {\n a: 25,100\n }\n}\n"
    "Geometry: 8, \"Geometry::open\", \"Shape\" {\n Indexes: *1 {\n a: 2\n }\n Vertices: *3 {\n a: 1,0,1\n }\n}\n"
    "Geometry: 9, \"Geometry::open\", \"Shape\" {\n Indexes: *1 {\n a: 2\n }\n Vertices: *3 {\n a: 0,0,4\n }\n}\n"
    "AnimationStack: 10, \"AnimStack::a\", \"\" {\n}\nAnimationLayer: 11, \"AnimLayer::a\", \"\" {\n}\n"
    "AnimationCurveNode: 12, \"AnimCurveNode::R\", \"\" {\n}\n"
    "AnimationCurve: 13, \"AnimCurve::\", \"\" {\n KeyTime: *2 {\n a: 46186158000,92372316000\n }\n"
    " KeyValueFloat: *2 {\n a: 0,90\n }\n KeyAttrFlags: *1 {\n a: 24840\n }\n KeyAttrRefCount: *1 {\n a: 2\n }\n}\n}\n"
    "Connections: {\n C: \"OO\",9007199254740992,0\n C: \"OO\",9007199254740993,9007199254740992\n C: \"OO\",3,0\n"
    " C: \"OO\",4,9007199254740993\n C: \"OO\",5,4\n C: \"OO\",3,5\n C: \"OO\",6,9007199254740993\n C: \"OO\",7,6\n"
    " C: \"OO\",8,7\n C: \"OO\",9,7\n C: \"OO\",11,10\n C: \"OO\",12,11\n C: \"OP\",12,3, \"Lcl Rotation\"\n"
    " C: \"OP\",13,12, \"d|X\"\n}\n";

static void test_foreign_fbx(void)
{
    g_free(test_write("a.fbx", foreign_fbx));
    g_auto(MienAsset) read = read_asset("a.fbx");
    const MienRig *rig = (MienRig *)read.mesh;
    assert_near(rig->neutral.points[3], 9, 9, 9);
    g_assert_cmpstrv(rig->corrective_names, ((const char *[]){"open_25", NULL}));
    MienVec3 points[4];
    mien_rig_evaluate(rig, &(float){0.25f}, points);
    assert_near(points[2], 1, 1, 1);
    assert_near(rig->joints->pivots[0], 0, 1, 0);
    /* The joint's own x is the world's −z. Half way, an eased curve is at half its angle. */
    g_assert_cmpint(read.take->frame_count, ==, 31);
    g_autofree MienVec3 *half = acting_pose(&read, 15), *last = acting_pose(&read, 30);
    assert_near(half[1], 0, 1 - (float)G_SQRT2, 0);
    assert_near(last[1], -1, 0, 0);
    assert_near(last[0], 0, 0, 0);

    static const char *const faults[][3] = {
        {"7500", "6100", "2011 or later"},
        {"0,1,-3", "0,7,-3", "PolygonVertexIndex"},
        {"0,1,-3", "0,1,2", "PolygonVertexIndex"},
        {"9,9,9", "9,nan,9", "Vertices"},
        {"*12", "*2000000000", "limit"},
        {"a: 2\n }\n Vertices", "a: 4\n }\n Vertices", "Shape"},
        {"46186158000,", "946186158000,", "AnimationCurve"},
        {"92372316000", "9237231600000000000", "frames"},
        {"C: \"OO\",3,0", "C: \"OO\",3,0\nC: \"OO\",3,3", "twice"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(GString) faulty = g_string_new(foreign_fbx);
        g_assert_cmpint(g_string_replace(faulty, faults[i][0], faults[i][1], 1), ==, 1);
        assert_refused("b.fbx", faulty->str, faults[i][2]);
    }
    assert_stumps_refused("a.fbx");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/hand-off/round-trips", test_round_trips);
    g_test_add_func("/hand-off/commands", test_commands);
    g_test_add_func("/hand-off/german-locale", test_german_locale);
    g_test_add_func("/hand-off/plays-without-logic", test_plays_without_logic);
    g_test_add_func("/hand-off/usd", test_usd);
    g_test_add_func("/hand-off/sculpted-correctives", test_sculpted_correctives);
    g_test_add_func("/hand-off/facekit-layout", test_facekit_layout);
    g_test_add_func("/hand-off/foreign-fbx", test_foreign_fbx);
    return g_test_run();
}
