#include "core/base/parallel.h"
#include "core/io/image/image-file.h"
#include "core/io/mesh/mesh-file.h"
#include "core/io/mesh/obj.h"
#include "core/io/mesh/stl.h"
#include "core/io/number.h"
#include "tests/io/checks.h"
#include "tests/support/sheet.h"

#define SQUARE "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
#define TEXTURED SQUARE "vt 0 0\nusemtl skin\nf 1/1 2/1 3/1 4/1\n"

static void write_picture(const char *name, int width)
{
    g_autoptr(MienImage) image = mien_image_new(width, 1, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    g_autoptr(GBytes) file = mien_image_encode(image, name, NULL);
    g_free(write_bytes(name, g_bytes_get_data(file, NULL), g_bytes_get_size(file)));
}

static int texture_width(const MienScan *scan)
{
    g_assert_cmpint(scan->texture_count, ==, 1);
    g_autoptr(MienImage) image = mien_image_decode(scan->textures[0], "", MIEN_CONTENT_COLOUR, NULL);
    return image->width;
}

static void test_numbers_read_back(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 20000; i++) {
        float number = (float)(g_rand_double_range(random, -1, 1) * pow(10, g_rand_int_range(random, -30, 30)));
        g_autoptr(GString) text = g_string_new(NULL);
        mien_append_float(text, number);
        double read;
        g_assert_true(mien_number_parse(text->str, &read));
        g_assert_cmpfloat((float)read, ==, number);
    }
}

static void test_obj_features(void)
{
    g_free(test_write("a.mtl", "newmtl lips\nKd 1 0.5 0\nnewmtl unused\n"));
    g_autoptr(MienScan) scan = read_text("a.obj", "mtllib a.mtl\nv 0 0 0 255 0 0\nv 1 0 0 0 255 0\n  v\t1 1 \\\n 0\n"
                                                  "v 0,5 2e0 0 # a remark\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\n"
                                                  "usemtl unused\nusemtl lips\nf -5 -4 -3 -2 -1");
    const MienTopology *topology = scan->mesh.topology;
    g_assert_cmpmem(topology->corner_vertices, topology->corner_count * sizeof(int), ((int[]){0, 1, 2, 0, 1, 2, 3, 4}),
                    8 * sizeof(int));
    assert_near(scan->mesh.points[3], 0.5f, 2, 0);
    g_assert_cmpmem(scan->vertex_colours, 9, "\xff\0\0\0\xff\0\xff\xff\xff", 9);
    g_assert_cmpstrv(topology->material_names, ((const char *[]){"default", "lips", NULL}));
    g_assert_cmpint(topology->face_materials[1], ==, 1);
    assert_near(topology->material_colours[1], 1, 0.5f, 0);
}

static void test_text_encodings(void)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "UTF-32", "WINDOWS-1252"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    for (gsize i = 0; i < G_N_ELEMENTS(encodings) * G_N_ELEMENTS(line_ends); i++) {
        g_autoptr(GString) text = g_string_new(SQUARE "usemtl Zähne\nf 1 2 3 4\n");
        g_string_replace(text, "\n", line_ends[i % 3], 0);
        g_string_append_c(g_string_prepend(text, i == 0 ? "\xef\xbb\xbf" : ""), '\0');
        gsize size;
        g_autofree char *bytes = g_convert(text->str, (gssize)text->len, encodings[i / 3], "UTF-8", NULL, &size, NULL);
        g_autofree char *path = write_bytes("a.obj", bytes, size);
        g_autoptr(MienScan) scan = read_path(path, NULL);
        g_assert_cmpint(scan->mesh.topology->corner_count, ==, 4);
        g_assert_cmpstr(scan->mesh.topology->material_names[0], ==, "Zähne");
    }
}

static void test_obj_faults(void)
{
    assert_refused("a.obj", "v 0 0 0\nv 1 nan 0\n", "a.obj:2: a vertex needs three finite");
    assert_refused("a.obj", "v 0 0 1e99\n", "a.obj:1:");
    assert_refused("a.obj", SQUARE "f 1 2 3\nf 1 2 9\n", "a.obj:6: a face uses vertex 9 of 4");
    assert_refused("a.obj", SQUARE "f 1 2 -5\n", "a.obj:5: a face counts back");
    assert_refused("a.obj", SQUARE "f 0 1 2\n", "a.obj:5:");
    assert_refused("a.obj", SQUARE "vt 0 0\nf 1/1 2/1 3/2\n", "UV 2 of 1");
    assert_refused("a.obj", SQUARE "vt 0 0\nf 1/1 2/1 3", "a.obj:6: the file is truncated");
    assert_refused("a.obj", SQUARE, "no faces");
    assert_refused("a.obj", "v\u00a09 9 9\n" SQUARE "f 1 2 3\n", "a.obj:1: this line");
    assert_refused("a.obj", SQUARE "l 1 \\\n2\n# C:\\\nf 1 2 3\n4\n", "a.obj:9: this line");
    g_free(test_write("b.locators.json", "{\"chin\": [1, 2]}"));
    assert_refused("b.obj", SQUARE "f 1 2 3\n", "“chin” needs three numbers");
}

static void test_obj_cut_between_numbers(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(20);
    g_autoptr(GBytes) file = mien_obj_encode(sheet, NULL);
    const char *text = g_bytes_get_data(file, NULL);
    gsize size = g_bytes_get_size(file), at_line_end = strchr(text + size * 9 / 10, '\n') - text;
    g_autofree char *early = write_bytes("early.obj", text, at_line_end),
                    *late = write_bytes("late.obj", text, size - 2);
    assert_path_refused(early, "truncated");
    assert_path_refused(late, "truncated");
    g_autofree char *whole = write_bytes("whole.obj", text, size - 1);
    g_autoptr(MienScan) scan = read_path(whole, NULL);
    assert_same_mesh(&scan->mesh, sheet);
}

static void test_obj_cut_at_a_line_end(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(20);
    g_autoptr(GBytes) file = mien_obj_encode(sheet, NULL);
    g_autofree char *whole = g_strndup(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    g_autoptr(GString) text = g_string_new(whole);
    for (int faces = 1; faces < 300; faces++) {
        g_string_truncate(text, g_strrstr(text->str, "\nf") + 1 - text->str);
        if (faces % 7 == 1)
            assert_refused("a.obj", text->str, "seems truncated");
    }
    /* Its maker can vouch for it, and it stays vouched for. */
    g_autoptr(MienScan) vouched = read_text("a.obj", g_string_append(text, "# end")->str);
    mien_value_unref(write_and_read(vouched, "b.obj"));
    /* Stray vertices alone are no cut. */
    g_string_assign(text, whole);
    g_string_replace(text, "vt", "v 900 0 0\nv 901 0 0\nv 902 0 0\nv 903 0 0\nv 904 0 0\nv 905 0 0\nvt", 1);
    g_autoptr(MienScan) strays = read_text("c.obj", text->str);
    g_assert_cmpint(strays->mesh.topology->face_count, ==, 400);
}

/* Long enough for several batches of blocks, with indices and materials that reach across their ends. */
static void test_obj_across_blocks(void)
{
    enum { FACES = 30000 };
    g_autoptr(GString) text = g_string_new(NULL);
    for (int face = 0; face < FACES; face++)
        g_string_append_printf(
            text, "%sv %d 0 0\r\nv %d 1 \\\r\n0\r\nv %d 0 1\r\nvt 0 %d\r\n#%250s\r\nf -3/-1 -2/-1 -1/-1\r\n",
            face == 5 ? "usemtl b\r\n" : "", face, face, face, face, "");
    for (int jobs = 1; jobs <= 3; jobs += 2) {
        mien_parallel_set_jobs(jobs);
        g_autoptr(MienScan) scan = read_text("a.obj", text->str);
        const MienTopology *topology = scan->mesh.topology;
        g_assert_cmpint(topology->face_count, ==, FACES);
        for (int corner = 0, face; (face = corner / 3) < FACES; corner++) {
            g_assert_cmpint(topology->corner_vertices[corner], ==, corner);
            g_assert_cmpfloat(scan->mesh.points[corner].x, ==, face);
            g_assert_cmpfloat(topology->uvs[topology->corner_uvs[corner]].y, ==, face);
            g_assert_cmpint(topology->face_materials[face], ==, face >= 5);
        }
    }
    assert_refused("a.obj", g_string_append(text, "v x\r\n")->str, "a.obj:210002:");
}

static void test_textures_are_found(void)
{
    static const char *const spellings[] = {"maps/my skin.png", "C:\\Shoot\\Maps\\MY SKIN.PNG",
                                            "-s 1 1 1 -clamp on \"maps/my skin.png\""};
    write_picture("maps/my skin.png", 2);
    write_picture("head.jpg", 3);
    g_autofree char *path = test_write("head.obj", "mtllib Two Words.mtl\n" TEXTURED),
                    *picture = test_path("maps/my skin.png");
    for (gsize i = 0; i < G_N_ELEMENTS(spellings); i++) {
        g_autofree char *library = g_strconcat("newmtl skin\nmap_Kd ", spellings[i], NULL);
        g_free(test_write("two words.mtl", library));
        g_autoptr(MienScan) scan = read_path(path, NULL);
        g_assert_cmpint(texture_width(scan), ==, 2);
        g_autoptr(GPtrArray) side_files = mien_mesh_file_side_files(path);
        g_assert_cmpstr(side_files->pdata[side_files->len - 1], ==, picture);
    }
    g_free(test_write("two words.mtl", "newmtl skin\nmap_Kd lost.bmp"));
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienScan) scan = read_path(path, progress);
    g_assert_cmpint(texture_width(scan), ==, 3);
    assert_contains(((MienNote *)mien_progress_notes(progress)->pdata[0])->warning, "lost.bmp is missing. head.jpg");
    g_free(test_write("head.jpg", "\xff\xd8\xff"));
    assert_path_refused(path, "head.jpg");
}

static void test_scan_round_trips(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(7);
    g_autoptr(MienScan) scan = mien_scan_new(sheet->topology, mien_mesh_copy_points(sheet));
    mien_locators_set(scan->mesh.locators, "tip \"of\" nose", (MienVec3){0.1f, 1e-9f, -3});
    int count = sheet->topology->vertex_count;
    scan->vertex_colours = g_malloc(3 * count);
    for (int i = 0; i < 3 * count; i++)
        scan->vertex_colours[i / 3][i % 3] = (guint8)(i * 7);
    static const char *const names[] = {"a.obj", "b.ply", "c.glb", "d.gltf", "e.fbx"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(MienScan) read = write_and_read(scan, names[i]);
        assert_same_mesh(&read->mesh, &scan->mesh);
        g_assert_cmpmem(read->vertex_colours, 3 * count, scan->vertex_colours, 3 * count);
    }
    assert_stumps_refused("b.ply");
    assert_stumps_refused("c.glb");
    write_picture("skin.png", 5);
    g_autoptr(MienScan) textured = read_text("skin.obj", TEXTURED);
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(MienScan) read = write_and_read(textured, names[i]);
        g_assert_cmpint(texture_width(read), ==, 5);
    }
}

static void test_ply_layouts(void)
{
    write_picture("Skin.png", 4);
    g_autoptr(MienScan) text =
        read_text("a.ply", "ply\r\nformat ascii 1.0\r\ncomment TextureFile skin.png\r\nelement vertex 3\r\n"
                           "property double x\r\nproperty double y\r\nproperty double z\r\nproperty float "
                           "nx\r\nproperty float s\r\nproperty float t\r\n"
                           "element edge 1\r\nproperty list uchar int ends\r\nelement face 1\r\nproperty list uchar "
                           "uint vertex_index\r\nend_header\r\n"
                           "0 0 0 nan 0 0\r\n1 0 0 1 1 0\r\n0 -2 0 1 0 .5\r\n2 0 1\r\n3 0 1 2");
    g_assert_cmpfloat(text->mesh.topology->uvs[text->mesh.topology->corner_uvs[2]].y, ==, 0.5);
    g_assert_cmpint(texture_width(text), ==, 4);
    static const char big[] =
        "ply\nformat binary_big_endian 1.0\nelement vertex 3\nproperty float x\nproperty short y\n"
        "property char z\nelement face 1\nproperty list uchar ushort vertex_indices\nend_header\n"
        "\0\0\0\0\0\0\0"
        "\x3f\x80\0\0\0\0\0"
        "\0\0\0\0\xff\xfe\0"
        "\3\0\0\0\1\0\2";
    g_autofree char *path = write_bytes("b.ply", big, sizeof big - 1);
    g_autoptr(MienScan) binary = read_path(path, NULL);
    g_assert_cmpmem(binary->mesh.points, 3 * sizeof(MienVec3), text->mesh.points, 3 * sizeof(MienVec3));
    g_assert_cmpint(binary->mesh.topology->corner_vertices[2], ==, 2);
}

#define PLY_VERTICES "element vertex 3\nproperty float x\nproperty float y\nproperty float z\nproperty float red\n"
#define PLY_FACES "element face 1\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\n"
#define PLY_POINTS "0 0 0 255\n1 0 0 51\n0 1 0 0\n"

static void test_ply_against_its_header(void)
{
    g_autoptr(MienScan) scan =
        read_text("a.ply", "ply\nformat ascii 1.0\n" PLY_FACES PLY_VERTICES "end_header\n3 2 1 0 0\n\n" PLY_POINTS);
    g_assert_cmpint(scan->mesh.topology->corner_vertices[0], ==, 2);
    g_assert_cmpint(scan->vertex_colours[1][0], ==, 51);
    static const char *const faults[][3] = {
        {"1 0 0 51", "1 0 0 51 7", "a.ply:13: this line"},     {"1 0 0 51", "1 0 51", "a.ply:14: this line"},
        {"2 0\n", "2 0\n3 0 1 2 0\n", "more than its header"}, {"2 0\n", "2 2 0 0\n", "one UV for each corner"},
        {"3 0 1 2", "3 0 1.5 2", "vertex 1.5 of 3"},           {"vertex 3", "vertex 2000000000", "limit"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(GString) text =
            g_string_new("ply\nformat ascii 1.0\n" PLY_VERTICES PLY_FACES "end_header\n" PLY_POINTS "3 0 1 2 0\n");
        g_string_replace(text, faults[i][0], faults[i][1], 1);
        assert_refused("a.ply", text->str, faults[i][2]);
    }
}

static void test_stl(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(5);
    g_autoptr(MienScan) binary = write_and_read(sheet, "a.stl");
    g_assert_cmpint(binary->mesh.topology->vertex_count, ==, 36);
    for (int i = 0; i < 3 * sheet->topology->triangle_count; i++)
        g_assert_cmpfloat(mien_distance(binary->mesh.points[binary->mesh.topology->corner_vertices[i]],
                                        sheet->points[sheet->topology->triangles[i / 3][i % 3]]),
                          ==, 0);
    assert_stumps_refused("a.stl");

    g_autoptr(GBytes) file = mien_stl_encode(sheet, 0.5f);
    g_autofree char *bytes = g_memdup2(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    g_strlcpy(bytes, "solid but binary", 80);
    g_autofree char *path = write_bytes("b.stl", bytes, g_bytes_get_size(file));
    g_autoptr(MienScan) halved = read_path(path, NULL);
    assert_near(halved->mesh.points[35], TEST_SHEET_MM / 2, TEST_SHEET_MM / 2, 0);

    g_autoptr(MienScan) text =
        read_text("c.stl", "\r\nSOLID a\r\n facet normal nan 0 1\r\n outer loop\r\n\tvertex 0 0 0\r\n"
                           "VERTEX 1,5 0 0\r\nvertex 0 1e1 0\r\nendloop\r\nendfacet\r\nendsolid");
    assert_near(text->mesh.points[1], 1.5f, 0, 0);
    assert_stumps_refused("c.stl");
    assert_refused("d.stl", "solid\nvertex 0 0 0\nvertex 1 0 0\nendloop\nendsolid\n", "d.stl:4: a facet needs three");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/numbers/read-back", test_numbers_read_back);
    g_test_add_func("/text/encodings", test_text_encodings);
    g_test_add_func("/obj/features", test_obj_features);
    g_test_add_func("/obj/faults", test_obj_faults);
    g_test_add_func("/obj/cut-between-numbers", test_obj_cut_between_numbers);
    g_test_add_func("/obj/cut-at-a-line-end", test_obj_cut_at_a_line_end);
    g_test_add_func("/obj/across-blocks", test_obj_across_blocks);
    g_test_add_func("/obj/textures-are-found", test_textures_are_found);
    g_test_add_func("/scan/round-trips", test_scan_round_trips);
    g_test_add_func("/ply/layouts", test_ply_layouts);
    g_test_add_func("/ply/against-its-header", test_ply_against_its_header);
    g_test_add_func("/stl/both-kinds", test_stl);
    return g_test_run();
}
