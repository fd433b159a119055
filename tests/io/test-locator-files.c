#include "core/io/locators/locator-file.h"
#include "tests/io/checks.h"

#include <locale.h>

/* A quad and a triangle. Fanned, their triangles are 0 1 2, 0 2 3 and 1 4 2. */
#define MESH "v 10 10 0\nv 20 10 0\nv 20 20 0\nv 10 20 0\nv 30 10 5\nf 1 2 3 4\nf 2 5 3\n"

#define FCSV_HEAD(system)                                                                                              \
    "# Markups fiducial file version = 4.13\n# CoordinateSystem = " system                                             \
    "\n# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID\n"

/* Beside the mesh, and alone in a folder with it. */
static MienMesh *read_beside(const char *suffix, const char *text, MienProgress *progress, GError **error)
{
    static int count;
    g_autofree char *side = g_strdup_printf("лицо %d/FACE%s", ++count, suffix),
                    *mesh = g_strdup_printf("лицо %d/face.obj", count);
    g_free(test_write(side, text));
    g_autofree char *path = test_write(mesh, MESH);
    return mien_any_file_read(path, progress, error);
}

static void assert_points(const MienLocators *locators, gboolean is_named, const char *text)
{
    g_test_message("%s", text);
    g_assert_cmpstrv(locators->names, (is_named ? (const char *[]){"nose tip", "chin", NULL}
                                                : (const char *[]){"point01", "point02", NULL}));
    assert_near(locators->points[0], 12.5f, 17.5f, 0);
    assert_near(locators->points[1], 30, 10, 5);
}

static void test_forms(void)
{
    static const struct {
        const char *suffix;
        gboolean is_named;
        const char *text;
    } forms[] = {
        {".json", FALSE, "[{\"x\": 12.5, \"y\": 17.5, \"z\": 0}, {\"x\": 30, \"y\": 10, \"z\": 5}]"},
        {".txt", FALSE, "[[1, 0.25, 0.25], [2, 0, 1]]"},
        {".json", FALSE, "[[12.5, 17.5, 0], [30, 10, 5]]"},
        {".locators.json", TRUE, "{\"nose tip\": [1, 0.25, 0.25], \"ear\": null, \"chin\": [2, 0, 1]}"},
        {"_picked_points.pp", TRUE,
         "<?xml version=\"1.0\"?>\n<!DOCTYPE PickedPoints>\n<PickedPoints><DocumentData><User "
         "name=\"a\"/></DocumentData>"
         "<point z=\"0\" name=\"nose tip\" x=\"12,5\" y=\"17.5\"/><point name=\"ear\" active=\"0\" x=\"0\" y=\"0\" "
         "z=\"0\"/>"
         "<point x=\"30\" y=\"10\" z=\"5\" active=\"1\" name=\"chin\"/></PickedPoints>"},
        {".fcsv", TRUE,
         FCSV_HEAD("LPS") "0,12.5,17.5,0,0,0,0,1,1,1,0,nose "
                          "tip,,,2,0\n1,0,0,0,0,0,0,1,1,1,0,ear,,,0,0\n2,30,10,5,0,0,0,1,1,1,0,chin,,\n"},
        {".fcsv", TRUE,
         FCSV_HEAD("RAS") "0,-12.5,-17.5,0,0,0,0,1,1,1,0,nose tip,,\n1,-30,-10,5,0,0,0,1,1,1,0,chin,,\n"},
        /* From a Slicer that took the mesh for RAS too. */
        {".fcsv", TRUE, FCSV_HEAD("0") "0,12.5,17.5,0,0,0,0,1,1,1,0,nose tip,,\n1,30,10,5,0,0,0,1,1,1,0,chin,,\n"},
        {".mrk.json", TRUE,
         "{\"markups\": [{\"coordinateSystem\": \"RAS\", \"controlPoints\": [{\"label\": \"nose tip\", \"position\": "
         "[-12.5, -17.5, 0]},"
         "{\"label\": \"ear\", \"position\": \"\", \"positionStatus\": \"undefined\"}, {\"label\": \"chin\", "
         "\"position\": [-30, -10, 5]}]}]}"},
        {".csv", TRUE,
         "\xef\xbb\xbfPoints of Monday;;;\r\n\r\nZ (mm);X (mm);Y (mm);LABEL\r\n0;12,5;17,5;nose "
         "tip\r\n;;;ear\r\n5;30;10;chin"},
        {".csv", TRUE, "label,r,a,s,defined\nnose tip,-12.5,-17.5,0,1\near,0,0,0,0\nchin,-30,-10,5,1\n"},
        {".txt", TRUE, "#Label,X/Easting,Y/Northing,Z/Altitude\nnose tip,12.5,17.5,0\nchin,30,10,5\n"},
        {".txt", TRUE, "# name x y z\nnose tip  12,5 17,5 0\nchin\t30 10 5\n"},
        {".locators.csv", TRUE, "nose tip,12.5,17.5,0\near,,,\nchin,30,10,5\n"},
        {".txt", TRUE, "12.5\t17.5\t0\tnose tip\r30\t10\t5\tchin\r"},
        {".txt", FALSE, "2\n12.5 17.5 0\n3e1 10 5\n"},
        {".csv", FALSE, "x,y,z\n12.5,17.5,0\n30,10,5\n"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(MienMesh) mesh = read_beside(forms[i].suffix, forms[i].text, NULL, &error);
        g_assert_no_error(error);
        assert_points(mesh->locators, forms[i].is_named, forms[i].text);
    }
}

static void test_round_trips(void)
{
    /* Numbers in files must not follow the locale, where the machine has this one. */
    setlocale(LC_NUMERIC, "de_DE.UTF-8");
    static const char *const suffixes[] = {".json", ".triangles.json", ".pp", ".fcsv", ".mrk.json", ".csv",
                                           ".txt",  ".wrap.json"};
    g_autoptr(MienMesh) mesh = read_text("face.obj", MESH);
    static const char *const names[] = {"=1+1", "#2", "a,\"b\";<c>&", "鼻 3", "'@", "12"};
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
        mien_locators_set(mesh->locators, names[i], (MienVec3){11.1f + (float)i, 12.25f, 0});
    for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++) {
        g_autofree char *name = g_strconcat("face", suffixes[i], NULL);
        g_autoptr(MienLocators) read = write_and_read(mesh, name);
        g_assert_true(mien_value_is(read, &mien_locators_type));
        if (!g_str_equal(suffixes[i], ".wrap.json"))
            g_assert_cmpstrv(read->names, mesh->locators->names);
        for (int j = 0; j < mesh->locators->count; j++)
            g_assert_cmpfloat(mien_distance(read->points[j], mesh->locators->points[j]), <, 1e-5);
    }
    g_autoptr(GBytes) csv = mien_locator_file_encode(mesh->locators, NULL, "a.csv", NULL);
    assert_contains((const char *)g_bytes_get_data(csv, NULL), "\n'=1+1,11.1,12.25,0\n");
    assert_stumps_refused("face.pp");
    assert_stumps_refused("face.mrk.json");
    setlocale(LC_NUMERIC, "C");
}

static void test_refusals(void)
{
    assert_refused("a.csv", "nose,1,5,2,5,3,5\n", "a.csv:1: this row is not a name and three numbers");
    assert_refused("a.csv", "name,x,y,z\nnose,1,5,2,5,3,5\n", "a.csv:2: this row has 7 cells");
    assert_refused("a.csv", "nose,1,2,3\nchin,1,,3\n", "a.csv:2: column 3");
    assert_refused("a.txt", "nose 1 2 3\nnose 1 2 4\n", "two locators are named “nose”");
    assert_refused("a.txt", "Remember the ears.\n", "holds no locators");
    assert_refused("a.fcsv", FCSV_HEAD("2") "0,1,2,3\n", "as LPS or RAS");
    assert_refused("a.json", "[[0, 0.5, 0.5]]", "needs its mesh");
    assert_refused("a.pp", "<PickedPoints>\n<point x=\"1\" y=\"2\" name=\"a\"/></PickedPoints>",
                   "a.pp:2: the locator “a” needs three numbers");
    g_autoptr(GString) many = g_string_new("[null");
    for (int i = 0; i < MIEN_MOST_LOCATORS; i++)
        g_string_append(many, ",null");
    assert_refused("a.json", g_string_append_c(many, ']')->str, "more than 10000 locators");
    /* Refused before it is parsed, or the unclosed bracket would be. */
    g_autofree char *commas = g_strnfill(500000, ',');
    assert_refused("a.json", g_string_append(g_string_assign(many, "["), commas)->str, "more than 10000 locators");

    g_autoptr(GError) error = NULL;
    g_assert_null(read_beside(".locators.json", "[[3, 0.5, 0.5]]", NULL, &error));
    assert_contains(error->message, "on triangle 3, but the mesh has 3");
    /* A file that may be about something else does not stop the mesh. */
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    g_autoptr(MienMesh) mesh = read_beside(".json", "{\"cameras\": 12}", progress, NULL);
    g_assert_cmpint(mesh->locators->count, ==, 0);
    assert_contains(((MienNote *)mien_progress_notes(progress)->pdata[0])->warning, "FACE.json");
}

static void test_code_pages(void)
{
    g_autoptr(MienLocators) western = read_text("a.txt", "gr\xf6\xdf\x65 1 2 3\n\x80 4 5 6\n");
    g_assert_cmpstrv(western->names, ((const char *[]){"größe", "€", NULL}));
    g_autoptr(MienLocators) mixed = read_text("a.txt", "größe 1 2 3\ncaf\xe9 4 5 6\n");
    g_assert_cmpstrv(mixed->names, ((const char *[]){"größe", "café", NULL}));
    g_autoptr(MienProgress) progress = mien_progress_new(NULL);
    mien_value_unref(read_beside(".txt", "größe 1 2 3\nбровь 4 5 6\n", progress, NULL));
    g_assert_cmpint(mien_progress_notes(progress)->len, ==, 0);
    mien_value_unref(read_beside(".txt", "\xe1\xf0\xee\xe2\xfc 1 2 3\n", progress, NULL));
    assert_contains(((MienNote *)mien_progress_notes(progress)->pdata[0])->warning, "Save the file as UTF-8");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/locators/forms", test_forms);
    g_test_add_func("/locators/round-trips", test_round_trips);
    g_test_add_func("/locators/refusals", test_refusals);
    g_test_add_func("/locators/code-pages", test_code_pages);
    return g_test_run();
}
