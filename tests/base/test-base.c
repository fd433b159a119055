#include "core/base/file.h"
#include "core/base/json.h"
#include "core/base/parallel.h"
#include "core/base/spelling.h"
#include "core/base/statistics.h"
#include "core/base/suggest.h"
#include "core/base/transform.h"
#include "tests/support/support.h"

#define SEED 7
#define TRIALS 200

static void count_visits(int begin, int end, gpointer visits)
{
    for (int i = begin; i < end; i++)
        g_atomic_int_inc((int *)visits + i);
}

static void visit_rows(int begin, int end, gpointer visits)
{
    for (int row = begin; row < end; row++)
        mien_parallel_for(101, 7, count_visits, (int *)visits + 101 * row);
}

static void test_nested_loops_visit_everything_once(void)
{
    for (int jobs = 1; jobs <= 8; jobs *= 2) {
        mien_parallel_set_jobs(jobs);
        g_autofree int *visits = g_new0(int, 50 * 101);
        mien_parallel_for(50, 3, visit_rows, visits);
        mien_parallel_for(0, 1, count_visits, visits);
        for (int i = 0; i < 50 * 101; i++)
            g_assert_cmpint(visits[i], ==, 1);
    }
    mien_parallel_set_jobs(0);
}

static MienVec3 random_point(GRand *random)
{
    return (MienVec3){(float)g_rand_double_range(random, -1, 1), (float)g_rand_double_range(random, -1, 1),
                      (float)g_rand_double_range(random, -1, 1)};
}

static void test_fit_recovers_any_similarity(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
    for (int trial = 0; trial < TRIALS; trial++) {
        MienVec3 axis = random_point(random), from[6], to[6];
        float w = trial % 10 == 0 ? 0 : (float)g_rand_double(random); /* half turns are the hard case */
        MienTransform truth =
            mien_transform_from_quaternion((MienQuaternion){axis.x, axis.y, axis.z, w}, random_point(random));
        truth.scale = g_rand_double_range(random, 0.1, 10);
        for (int i = 0; i < 6; i++) {
            from[i] = random_point(random);
            to[i] = mien_transform_point(&truth, from[i]);
        }
        MienTransform fitted;
        g_assert_true(mien_transform_fit(from, to, NULL, 6, TRUE, &fitted));
        MienTransform inverse = mien_transform_invert(&fitted), round_trip = mien_transform_then(&truth, &inverse);
        MienTransform turn = mien_transform_from_quaternion(mien_transform_quaternion(&fitted), (MienVec3){0});
        MienVec3 probe = random_point(random);
        g_assert_cmpfloat(mien_distance(mien_transform_point(&round_trip, probe), probe), <, 1e-4);
        g_assert_cmpfloat(mien_distance(mien_transform_point(&turn, probe), mien_transform_direction(&truth, probe)), <,
                          1e-4);
    }
}

static void test_fit_never_mirrors_and_refuses_lines(void)
{
    const MienVec3 from[] = {{0, 0, 0}, {3, 0, 0}, {0, 2, 0}, {0, 0, 1}},
                   mirrored[] = {{0, 0, 0}, {-3, 0, 0}, {0, 2, 0}, {0, 0, 1}};
    MienTransform fitted;
    g_assert_true(mien_transform_fit(from, mirrored, NULL, 4, TRUE, &fitted));
    MienVec3 x = mien_transform_direction(&fitted, (MienVec3){1, 0, 0}),
             y = mien_transform_direction(&fitted, (MienVec3){0, 1, 0});
    g_assert_cmpfloat(mien_dot(mien_cross(x, y), mien_transform_direction(&fitted, (MienVec3){0, 0, 1})), >, 0.999);
    g_assert_cmpfloat(fitted.scale, >, 0);

    const MienVec3 line[] = {{0, 0, 0}, {1, 1, 1}, {2, 2, 2}, {5, 5, 5}};
    g_assert_false(mien_transform_fit(from, line, NULL, 4, TRUE, &fitted));
    g_assert_false(mien_transform_fit(from, from, (float[]){1, 1, 0, 0}, 4, TRUE, &fitted));
}

static void test_quantile_has_its_share_below_it(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
    for (int trial = 0; trial < TRIALS; trial++) {
        float values[40];
        int count = g_rand_int_range(random, 1, 40), below = 0, equal = 0;
        for (int i = 0; i < count; i++)
            values[i] = g_rand_int_range(random, 0, 12);
        float share = (float)g_rand_double(random), quantile = mien_quantile(values, count, share);
        for (int i = 0; i < count; i++) {
            below += values[i] < quantile;
            equal += values[i] == quantile;
        }
        g_assert_cmpint(below, <=, (int)(share * count));
        g_assert_cmpint(below + equal, >, (int)(share * count));
    }
}

static void test_relative_paths(void)
{
    static const char *const cases[][3] = {
        {"/a/b/scans", "/a/b", "scans"}, {"/a/scans", "/a/b/c", "../../scans"},   {"/a/b", "/a/b", "."},
        {"/a/bc", "/a/b", "../bc"},      {"/mnt/scans", "/home/a", "/mnt/scans"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *relative = mien_path_relative(cases[i][0], cases[i][1]);
        g_assert_cmpstr(relative, ==, cases[i][2]);
    }
}

static void test_json_is_written_as_it_reads(void)
{
    const char *text = "{\n  \"b\": [0.1, 2, -3e-07],\n  \"a\": [\n    {\"é\": \"\\\"\\\\\\n\\u0001\", \"t\": true, "
                       "\"n\": null}\n  ]\n}\n";
    g_autoptr(JsonNode) json = mien_json_parse(text, "a.json", NULL);
    g_autofree char *written = mien_json_format(json);
    g_assert_cmpstr(written, ==, text);
}

static void test_bad_json_is_refused(void)
{
    g_autofree char *long_list = g_strnfill(5000000, ',');
    g_autofree char *deep = g_strnfill(100000, '[');
    const char *const cases[][2] = {{"{\n\"a\": 1,\n\"b\" 2}", "a.json:3"},
                                    {"{\"a\": [1,", "cut short"},
                                    {"", "a.json"},
                                    {deep, "levels deep"},
                                    {long_list, "values"}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(mien_json_parse(cases[i][0], "a.json", &error));
        assert_contains(error->message, cases[i][1]);
    }
}

static void test_suggestions(void)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_ptr_array_add(names, (gpointer) "template");
    g_ptr_array_add(names, (gpointer) "scans");
    g_autofree char *near = mien_suggest("scnas", names);
    g_autofree char *far = mien_suggest("resolution", names);
    g_assert_cmpstr(near, ==, "Did you mean “scans”?");
    g_assert_cmpstr(far, ==, "Choose from: template, scans.");
}

static void test_spelling(void)
{
    char *const names[] = {(char *)"Nose Tip", (char *)"chin", (char *)"Chin"};
    g_assert_cmpint(mien_spelling_find(names, 3, "nose_tip"), ==, 0);
    g_assert_cmpint(mien_spelling_find(names, 3, "Chin"), ==, 2);
    g_assert_cmpint(mien_spelling_find(names, 3, "CHIN_"), ==, 1);
    g_assert_cmpint(mien_spelling_find(names, 3, "nose"), ==, -1);
    g_assert_cmpint(mien_spelling_find(names, 3, "chin2"), ==, -1);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/parallel/nested-loops-visit-everything-once", test_nested_loops_visit_everything_once);
    g_test_add_func("/transform/fit-recovers-any-similarity", test_fit_recovers_any_similarity);
    g_test_add_func("/transform/fit-never-mirrors-and-refuses-lines", test_fit_never_mirrors_and_refuses_lines);
    g_test_add_func("/statistics/quantile-has-its-share-below-it", test_quantile_has_its_share_below_it);
    g_test_add_func("/file/relative-paths", test_relative_paths);
    g_test_add_func("/json/written-as-it-reads", test_json_is_written_as_it_reads);
    g_test_add_func("/json/bad-is-refused", test_bad_json_is_refused);
    g_test_add_func("/suggest/near-or-listed", test_suggestions);
    g_test_add_func("/base/spelling", test_spelling);
    return g_test_run();
}
