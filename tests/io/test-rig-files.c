#include "core/io/mesh/obj.h"
#include "tests/io/checks.h"
#include "tests/support/sheet.h"

/* One shape moves everything, one a single vertex, one nothing. Their names would leave a folder if they could. */
static MienRig *new_rig(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(12);
    mien_locators_set(sheet->locators, "chin", (MienVec3){1, 2, 0});
    MienRig *rig = mien_rig_new(sheet, 3, (char *[]){(char *)"../../up", (char *)"100%2F", (char *)"still ä"});
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        mien_rig_shape(rig, 0)[vertex].z = sinf(vertex);
    mien_rig_shape(rig, 1)[17].y = 2;
    return rig;
}

static void test_round_trips(void)
{
    g_autoptr(MienRig) rig = new_rig();
    static const char *const names[] = {"deep/er/rig", "rig.glb"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(MienRig) read = write_and_read(rig, names[i]);
        assert_same_mesh(&read->neutral, &rig->neutral);
        g_assert_cmpstrv(read->shape_names, rig->shape_names);
        for (int v = 0; v < 3 * rig->neutral.topology->vertex_count; v++)
            g_assert_cmpfloat(mien_distance(read->offsets[v], rig->offsets[v]), <, 1e-4);
    }
    g_autofree char *parent = test_path("deep/er");
    g_auto(GStrv) written = mien_folder_list(parent, NULL);
    g_assert_cmpstrv(written, ((const char *[]){"rig", NULL}));
}

static void test_unfit_shapes(void)
{
    g_autoptr(MienRig) rig = new_rig();
    mien_value_unref(write_and_read(rig, "rig"));
    g_autofree char *folder = test_path("rig");
    g_free(test_write("rig/shapes/bad.obj", "v 0 0 0\n"));
    assert_path_refused(folder, "bad.obj: it has 1 vertices, but the neutral has 169");
    g_autoptr(MienMesh) shuffled = test_sheet_new(12);
    for (int vertex = 0; vertex < 169; vertex++)
        shuffled->points[vertex] = rig->neutral.points[vertex * 71 % 169];
    g_autoptr(GBytes) text = mien_obj_encode(shuffled, NULL);
    g_free(test_write("rig/shapes/bad.obj", g_bytes_get_data(text, NULL)));
    assert_path_refused(folder, "another order or unit");
}

/* Two triangles that share no vertices in the file, under a node that mirrors, inside one that moves. */
static char *foreign_gltf(const char *from, const char *to)
{
    static const struct {
        float points[6][3], offset[3];
        guint8 moved[4];
    } data = {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, {1, 0, 2}, {4}};
    g_autofree char *encoded = g_base64_encode((const guchar *)&data, sizeof data);
    GString *json = g_string_new("{'scenes': [{'nodes': [0]}], 'nodes': [{'translation': [0, 0, 5], 'children': [1]}, "
                                 "{'mesh': 0, 'scale': [-2, 1, 1]}],"
                                 "'meshes': [{'extras': {'targetNames': ['smile']}, 'primitives': [{'attributes': "
                                 "{'POSITION': 0}, 'targets': [{'POSITION': 1}]}]}],"
                                 "'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 6, 'type': 'VEC3'},"
                                 "{'componentType': 5126, 'count': 6, 'type': 'VEC3', 'sparse': {'count': 1, 'values': "
                                 "{'bufferView': 0, 'byteOffset': 72},"
                                 "'indices': {'bufferView': 0, 'byteOffset': 84, 'componentType': 5121}}}],"
                                 "'bufferViews': [{'buffer': 0, 'byteLength': 88}], 'buffers': [{'byteLength': 88, "
                                 "'uri': 'data:;base64,DATA'}]}");
    g_string_replace(json, from, to, 1);
    g_string_replace(json, "'", "\"", 0);
    g_string_replace(json, "DATA", encoded, 1);
    return g_string_free(json, FALSE);
}

static void test_foreign_gltf(void)
{
    g_autofree char *text = foreign_gltf("smile", "grin");
    g_autoptr(MienRig) rig = read_text("a.gltf", text);
    g_assert_cmpint(rig->neutral.topology->vertex_count, ==, 4);
    g_assert_cmpstr(rig->shape_names[0], ==, "grin");
    assert_near(rig->neutral.points[3], -2, 1, 5);
    assert_near(rig->offsets[3], -2, 0, 2);
    MienVec3 normals[4];
    mien_vertex_normals(rig->neutral.topology, rig->neutral.points, normals);
    assert_near(normals[0], 0, 0, 1);

    g_autofree char *twice =
        foreign_gltf("['smile']}, 'primitives': [{'attributes': {'POSITION': 0}, 'targets': [",
                     "['a', 'a']}, 'primitives': [{'attributes': {'POSITION': 0}, 'targets': [{},");
    g_autoptr(MienRig) both = read_text("a.gltf", twice);
    g_assert_cmpstrv(both->shape_names, ((const char *[]){"a", "a_2", NULL}));

    static const char *const faults[][3] = {
        {"'count': 6", "'count': 2000000000", "limit"},
        {"'mesh': 0", "'mesh': 1", "meshes"},
        {"DATA'}]}", "DATA'}]} {}", "goes on after"},
        {"'mesh': 0", "'mesh': 0, 'skin': 0", "skins"},
        {"'scenes'", "'asset': {'version': '1.0'}, 'scenes'", "glTF 1"},
        {"'count': 6", "'count': 60", "POSITION"},
        {"'byteOffset': 84", "'byteOffset': 75", "targets"},
        {"'children': [1]", "'children': [0]", "nodes"},
        {"data:;base64,DATA", "lost.bin", "lost.bin is missing"},
        {"'scenes'", "'extensionsRequired': ['KHR_draco_mesh_compression'], 'scenes'", "without compression"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autofree char *faulty = foreign_gltf(faults[i][0], faults[i][1]);
        assert_refused("a.gltf", faulty, faults[i][2]);
    }
}

/* Each file is a few kilobytes, and would come to gigabytes or to a full stack. */
static void test_limits(void)
{
    g_autoptr(GString) chain = g_string_new("'nodes': ["), targets = g_string_new("'targets': [");
    for (int i = 1; i <= 5000; i++) {
        g_string_append_printf(chain, "{'children': [%d]},", i);
        g_string_append(targets, "{},");
    }
    g_autofree char *deep = foreign_gltf("'nodes': [{'translation': [0, 0, 5], 'children': [1]}, ", chain->str);
    g_autofree char *wide = foreign_gltf("'targets': [", targets->str);
    assert_refused("deep.gltf", deep, "more than 1000 objects inside");
    assert_refused("wide.gltf", wide, "more than 4096 shapes");
    g_autofree char *braces = g_strnfill(100000, '{');
    assert_refused("deep.fbx", braces, "damaged");
}

/* Its polygons meet the vertices out of order, and its shape has no normals, as Maya writes them. */
static void test_fbx(void)
{
    static const char text[] =
        "; FBX 7.4.0 project file\nFBXHeaderExtension: {\n FBXVersion: 7400\n}\nObjects: {\n"
        " Geometry: 1, \"Geometry::\", \"Mesh\" {\n  Vertices: *15 {\n a: "
        "0,0,0,1,0,0,1,1,0,0,1,0,1.31695640087128,2.70000013,1.6e-3\n }\n"
        "  PolygonVertexIndex: *7 {\n a: 4,3,-3,0,1,2,-4\n }\n }\n"
        " Model: 2, \"Model::head\", \"Mesh\" {\n  Version: 232\n  Properties70: {\n"
        "   P: \"Lcl Translation\", \"Lcl Translation\", \"\", \"A\",0,0,5\n  }\n }\n"
        " Deformer: 3, \"Deformer::face\", \"BlendShape\" {\n Version: 100\n }\n"
        " Deformer: 4, \"SubDeformer::face.smile\", \"BlendShapeChannel\" {\n Version: 100\n }\n"
        " Geometry: 5, \"Geometry::smile\", \"Shape\" {\n  Indexes: *1 {\n a: 1\n }\n  Vertices: *3 {\n a: 0,0,2\n }\n "
        "}\n}\n"
        "Connections: {\n C: \"OO\",2,0\n C: \"OO\",1,2\n C: \"OO\",3,1\n C: \"OO\",4,3\n C: \"OO\",5,4\n}\n";
    g_autoptr(MienRig) rig = read_text("a.fbx", text);
    const MienTopology *topology = rig->neutral.topology;
    g_assert_cmpmem(topology->corner_vertices, topology->corner_count * sizeof(int), ((int[]){4, 3, 2, 0, 1, 2, 3}),
                    7 * sizeof(int));
    assert_near(rig->neutral.points[4], 1.316956f, 2.7f, 5.0016f);
    g_assert_cmpstrv(rig->shape_names, ((const char *[]){"smile", NULL}));
    assert_near(rig->offsets[1], 0, 0, 2);
    assert_refused("b.fbx", "This is no FBX file, whatever its name may be.", "b.fbx");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/rig/round-trips", test_round_trips);
    g_test_add_func("/rig/unfit-shapes", test_unfit_shapes);
    g_test_add_func("/rig/foreign-gltf", test_foreign_gltf);
    g_test_add_func("/rig/fbx", test_fbx);
    g_test_add_func("/rig/limits", test_limits);
    return g_test_run();
}
