/* Files that other programs wrote, and flow with a known answer. */
#include "core/data/take.h"
#include "tests/io/checks.h"
#include "tests/support/flow-pairs.h"

/* OpenCV's DeepFlow on the same pairs, in pixels. */
#define DEEP_FLOW_ERROR 0.207

static gpointer read_data(const char *relative)
{
    g_autofree char *path = test_data_path(relative);
    return path ? read_path(path, NULL) : NULL;
}

static void test_fbx_encodings_agree(void)
{
    static const char *const kinds[] = {"7100_ascii", "7100_binary", "7700_ascii", "7700_binary"};
    g_autoptr(MienRig) first = NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_autofree char *name = g_strdup_printf("formats/fbx/maya_blend_shape_cube_%s.fbx", kinds[i]);
        g_autoptr(MienRig) rig = read_data(name);
        if (!rig)
            return;
        g_assert_true(mien_value_is(rig, &mien_rig_type));
        g_assert_cmpstrv(rig->shape_names, ((const char *[]){"TopH", "TopV", NULL}));
        assert_near(mien_rig_shape(rig, 0)[2], 0.316956f, 0, 0);
        first = first ? first : mien_value_ref(rig);
        assert_same_mesh(&rig->neutral, &first->neutral);
    }
}

static void test_counts(void)
{
    static const struct {
        const char *path;
        int vertices, faces;
    } meshes[] = {
        {"lee-perry-smith/neutral.obj", 8844, 8842},
        {"formats/fbx/Head.fbx", 8844, 8842},
        {"formats/fbx/blender_331_static_blend_shape_7400_binary.fbx", 8, 6},
        {"formats/gltf/AnimatedMorphCube/glTF/AnimatedMorphCube.gltf", 8, 12},
        {"formats/gltf/MorphPrimitivesTest/glTF/MorphPrimitivesTest.gltf", 25, 32},
        {"formats/gltf/SimpleMorph/glTF/SimpleMorph.gltf", 3, 1},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(meshes); i++) {
        g_autoptr(MienMesh) mesh = read_data(meshes[i].path);
        if (!mesh)
            return;
        g_assert_cmpint(mesh->topology->vertex_count, ==, meshes[i].vertices);
        g_assert_cmpint(mesh->topology->face_count, ==, meshes[i].faces);
    }
    g_autoptr(MienTake) knee = read_data("formats/trc/Knee.trc"), chair = read_data("formats/trc/Anto.trc");
    g_assert_cmpint(knee->marker_count, ==, 71);
    g_assert_cmpint(chair->frame_count, ==, 128);
    g_autoptr(MienTake) face = read_data("takes/live-link-face.csv");
    g_assert_cmpint(face->channel_count, ==, 52);
    g_assert_cmpfloat_with_epsilon(face->times[15], 0.5, 1e-3);
}

static void test_template_through_gltf(void)
{
    g_autoptr(MienRig) rig = read_data("template");
    if (!rig)
        return;
    g_autoptr(MienRig) read = write_and_read(rig, "rig.glb");
    assert_same_mesh(&read->neutral, &rig->neutral);
    g_assert_cmpstrv(read->shape_names, rig->shape_names);
    g_assert_cmpstrv(read->neutral.topology->material_names, rig->neutral.topology->material_names);
    for (int i = 0; i < rig->shape_count * rig->neutral.topology->vertex_count; i++)
        g_assert_cmpfloat(mien_distance(read->offsets[i], rig->offsets[i]), <, 1e-5);
}

static void test_flow(void)
{
    g_autofree char *folder = test_data_path("flow");
    if (folder)
        g_assert_cmpfloat(test_flow_pairs(folder, 1).error, <, DEEP_FLOW_ERROR);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/real-files/fbx-encodings-agree", test_fbx_encodings_agree);
    g_test_add_func("/real-files/counts", test_counts);
    g_test_add_func("/real-files/template-through-gltf", test_template_through_gltf);
    g_test_add_func("/real-files/flow", test_flow);
    return g_test_run();
}
