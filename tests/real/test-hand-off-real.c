/* The production template, acting, as other programs see it. */
#include "core/io/json-file.h"
#include "core/io/mesh/mesh-file.h"
#include "tests/io/acting.h"
#include "tests/support/program.h"

#include <unistd.h>

#define TOLERANCE_MM 0.01
#define HEAD_CENTIMETRES 20

/* A few of its shapes, since Blender takes seconds for each dozen, and one that moves nothing. */
static gboolean make_asset(MienAsset *asset)
{
    static const char *const names[] = {"jawOpen", "mouthSmile_L", "eyeBlink_R", "still"};
    g_autofree char *path = test_data_path("template/neutral.obj");
    if (!path)
        return FALSE;
    g_autoptr(MienMesh) neutral = read_path(path, NULL);
    MienRig *rig = mien_rig_new(neutral, G_N_ELEMENTS(names), (char **)names);
    for (int shape = 0; shape + 1 < rig->shape_count; shape++) {
        g_autofree char *name = g_strdup_printf("template/shapes/%s.obj", names[shape]), *file = test_data_path(name);
        g_autoptr(MienMesh) posed = read_path(file, NULL);
        for (int vertex = 0; vertex < neutral->topology->vertex_count; vertex++)
            mien_rig_shape(rig, shape)[vertex] = mien_subtract(posed->points[vertex], neutral->points[vertex]);
    }
    acting_add_logic(rig, 0, 1);
    acting_add_joints(rig, HEAD_CENTIMETRES);
    g_autoptr(MienImage) tile = mien_image_new(8, 8, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    *asset = (MienAsset){&rig->neutral, mien_map_new(1001, tile), acting_take(rig, 0, 1, HEAD_CENTIMETRES)};
    return TRUE;
}

/* Writes the file "poses" with lengths times `scale`, and returns their times as arguments, times `rate`. */
static char *write_poses(const MienAsset *asset, float scale, double rate)
{
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    GString *times = g_string_new(NULL);
    for (int frame = 0; frame < asset->take->frame_count; frame++) {
        g_autofree MienVec3 *points = acting_pose(asset, frame);
        for (int vertex = 0; vertex < asset->mesh->topology->vertex_count; vertex++)
            g_array_append_val(all, (MienVec3[]){mien_scale(points[vertex], scale)}[0]);
        g_string_append_printf(times, " %f", asset->take->times[frame] * rate);
    }
    g_free(write_bytes("poses", all->data, all->len * sizeof(MienVec3)));
    return g_string_free(times, FALSE);
}

static gboolean has_node_module(const char *name)
{
    g_autofree char *path = g_build_filename(g_getenv("NODE_PATH") ? g_getenv("NODE_PATH") : "", name, NULL);
    gboolean is_there = g_file_test(path, G_FILE_TEST_IS_DIR);
    if (!is_there)
        g_test_skip_printf("%s is not in NODE_PATH; ./bootstrap test installs it", name);
    return is_there;
}

/* Blender joins no vertices again, so each of those that come back is looked for among the rig's by its place at rest.
 */
static double error_after_blender(const MienAsset *read, const MienAsset *written, float centimetres)
{
    int count = written->mesh->topology->vertex_count;
    g_autofree MienVec3 *points = acting_pose(read, read->take->frame_count - 1);
    g_autofree MienVec3 *wanted = acting_pose(written, ACTING_FRAMES - 1);
    float largest = 0;
    for (int vertex = 0; vertex < read->mesh->topology->vertex_count; vertex += 97) {
        float least = INFINITY;
        for (int other = 0; other < count; other++)
            least = MIN(least, MAX(mien_distance(mien_scale(read->mesh->points[vertex], centimetres),
                                                 written->mesh->points[other]),
                                   mien_distance(mien_scale(points[vertex], centimetres), wanted[other])));
        largest = MAX(largest, least);
    }
    return 10 * largest;
}

static void test_blender(gconstpointer extension)
{
    g_auto(MienAsset) asset = {0};
    if (!make_asset(&asset))
        return;
    gboolean is_fbx = g_str_equal(extension, "fbx");
    g_autofree char *name = g_strconcat("rig.", extension, NULL), *times = write_poses(&asset, 0.01f, 1);
    write_asset(&asset, name);
    g_autofree char *path = test_path(name), *report_path = test_path("report.json");
    assert_runs("blender -b --factory-startup --python-exit-code 1 --python '%s/tests/real/pose-in-blender.py' -- '%s' "
                "poses report.json %s",
                g_getenv("MIEN_SOURCE_DIR"), path, times);
    g_autoptr(JsonObject) report = mien_json_read_object(report_path, NULL);
    double error = mien_member_number(report, "error_mm", INFINITY);
    g_test_message("posed in Blender: %.5f mm", error);
    g_assert_cmpfloat(error, <, TOLERANCE_MM);
    g_assert_cmpstr(mien_member_text(report, "shapes", ""), ==,
                    "jawOpen,mouthSmile_L,eyeBlink_R,still,mostly,both,a little");
    const MienTopology *topology = asset.mesh->topology;
    g_assert_cmpint(mien_member_index(report, "faces", 0), ==,
                    is_fbx ? topology->face_count : topology->triangle_count);
    /* The skin's, two eyeballs', two irises' and the lashes'. */
    g_assert_cmpint(mien_member_index(report, "images", 0), ==, 6);

    g_autofree char *back = g_strconcat("blender.", extension, NULL);
    g_auto(MienAsset) read = read_asset(back);
    g_assert_cmpint(((MienRig *)read.mesh)->joints->count, ==, 4);
    g_assert_cmpint(((MienRig *)read.mesh)->texture_count, >=, 6);
    error = error_after_blender(&read, &asset, is_fbx ? 1 : 100);
    g_test_message("read back from Blender: %.5f mm", error);
    g_assert_cmpfloat(error, <, TOLERANCE_MM);
}

static void assert_valid(const MienAsset *asset, const char *name)
{
    write_asset(asset, name);
    g_autoptr(TestOutcome) outcome =
        test_succeeded(test_run("node '%s/tests/real/validate-gltf.js' '%s'", g_getenv("MIEN_SOURCE_DIR"), name));
    g_test_message("%s: %s", name, outcome->out);
    g_assert_cmpfloat(test_number(outcome, "errors") + test_number(outcome, "warnings"), ==, 0);
}

static void test_validator(void)
{
    g_auto(MienAsset) asset = {0};
    if (!has_node_module("gltf-validator") || !make_asset(&asset))
        return;
    assert_valid(&asset, "skinned.glb");
    mien_rig_set_joints((MienRig *)asset.mesh, NULL);
    assert_valid(&asset, "shapes ä.gltf");
    g_autofree char *path = test_data_path("lee-perry-smith/neutral.obj");
    g_auto(MienAsset) scan = {read_path(path, NULL)};
    assert_valid(&scan, "scan.glb");
}

static void test_usd(void)
{
    g_auto(MienAsset) asset = {0};
    if (!has_node_module("three-usdz-loader") || !make_asset(&asset))
        return;
    write_asset(&asset, "rig.usda");
    g_autofree char *frames = write_poses(&asset, 1, 30);
    g_autoptr(TestOutcome) outcome =
        test_succeeded(test_run("node --no-wasm-tier-up '%s/tests/real/pose-in-usd.js' rig.usda poses %s",
                                g_getenv("MIEN_SOURCE_DIR"), frames));
    g_test_message("posed in USD: %.5f mm", 10 * test_number(outcome, "error"));
    g_assert_cmpfloat(10 * test_number(outcome, "error"), <, TOLERANCE_MM);
}

static void link_file(const char *from, const char *name)
{
    g_autofree char *source = test_data_path(from), *target = test_path(name);
    g_assert_cmpint(symlink(source, target), ==, 0);
}

/* The template is the kit's neutral, and its locator file was made from the same landmarks. */
static void test_facekit(void)
{
    g_autofree char *path = test_data_path("template/neutral.obj");
    if (!path)
        return;
    link_file("template/neutral.obj", "kit/FaceXModel/generic_neutral_mesh.obj");
    link_file("template/neutral.obj", "kit/FaceXModel/identity000.obj");
    link_file("template/shapes/jawOpen.obj", "kit/FaceXModel/jawOpen.obj");
    link_file("template/ICTFaceModelMaterial.mtl", "kit/FaceXModel/ICTFaceModelMaterial.mtl");
    g_auto(MienAsset) kit = read_asset("kit");
    g_autoptr(MienMesh) neutral = read_path(path, NULL);
    g_assert_cmpint(((MienRig *)kit.mesh)->shape_count, ==, 1);
    g_assert_cmpstrv(kit.mesh->locators->names, neutral->locators->names);
    assert_same_mesh(kit.mesh, neutral);
}

static int open_meshes_in(const char *folder)
{
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    int count = 0;
    for (int i = 0; names && names[i]; i++) {
        g_autofree char *path = g_build_filename(folder, names[i], NULL);
        g_autoptr(MienMesh) mesh = mien_mesh_file_is(path) ? read_path(path, NULL) : NULL;
        count += mesh ? mesh->topology->face_count > 0 : open_meshes_in(path);
    }
    return count;
}

static void test_every_mesh_opens(void)
{
    g_autofree char *folder = test_data_path("formats");
    if (folder)
        g_assert_cmpint(open_meshes_in(folder), ==, 10);
}

static void assert_refused_in_little_memory(const char *name, const char *part)
{
    g_autoptr(TestOutcome) outcome =
        test_run("env OPENBLAS_NUM_THREADS=1 prlimit --data=300000000 --cpu=10 mien-cli info %s", name);
    g_assert_cmpint(outcome->status, ==, 1);
    assert_contains(outcome->err, part);
}

/* Small files that claim, or would unfold to, many gigabytes. The sanitizers cannot run under a cap, so this is here.
 */
static void test_memory_cap(void)
{
    g_autoptr(GString) nodes = g_string_new("{\"mesh\": 0}"), roots = g_string_new("0");
    for (int node = 1; node < 30000; node++) {
        g_string_append(nodes, ", {\"mesh\": 0}");
        g_string_append_printf(roots, ", %d", node);
    }
    g_autofree char *zeros = g_strnfill(480000, 'A');
    g_autofree char *instances = g_strdup_printf(
        "{\"scenes\": [{\"nodes\": [%s]}], \"nodes\": [%s], \"meshes\": [{\"primitives\": [{\"attributes\": "
        "{\"POSITION\": 0}}]}], \"accessors\": [{\"bufferView\": 0, \"componentType\": 5126, \"count\": 30000, "
        "\"type\": \"VEC3\"}], \"bufferViews\": [{\"buffer\": 0, \"byteLength\": 360000}], "
        "\"buffers\": [{\"uri\": \"data:;base64,%s\"}]}",
        roots->str, nodes->str, zeros);
    g_free(test_write("a.gltf", instances));
    assert_refused_in_little_memory("a.gltf", "vertices, which is the limit");
    g_free(test_write("a.ply",
                      "ply\nformat binary_little_endian 1.0\nelement vertex 60000000\nproperty float x\nend_header\n"));
    assert_refused_in_little_memory("a.ply", "truncated");
    g_free(write_bytes("a.stl", (guint8[200]){[83] = 0xff}, 200));
    assert_refused_in_little_memory("a.stl", "truncated");
    g_free(test_write("a.obj", "v 0 0 0\nf 1 1 500000000\n"));
    assert_refused_in_little_memory("a.obj", "vertex 500000000 of 1");
    g_autoptr(GString) records = g_string_new(NULL);
    for (int i = 0; i < 3000000; i++)
        g_string_append(records, "b:\n");
    g_free(test_write("a.fbx", records->str));
    assert_refused_in_little_memory("a.fbx", "records, which is the limit");
    static const char jpeg[] = "\xff\xd8\xff\xc0\0\x0b\x08\x7f\xff\x7f\xff\1\1\x11\0\xff\xda\0\x08\1\1\0\0\x3f\0";
    g_free(write_bytes("a.jpg", jpeg, sizeof jpeg - 1));
    assert_refused_in_little_memory("a.jpg", "does not fit in memory");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/hand-off/facekit", test_facekit);
    g_test_add_func("/hand-off/every-mesh-opens", test_every_mesh_opens);
    g_test_add_func("/hand-off/memory-cap", test_memory_cap);
    g_test_add_func("/hand-off/gltf-validator", test_validator);
    g_test_add_data_func("/hand-off/blender-fbx", "fbx", test_blender);
    g_test_add_data_func("/hand-off/blender-gltf", "glb", test_blender);
    g_test_add_func("/hand-off/usd", test_usd);
    return g_test_run();
}
