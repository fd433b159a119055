#include "core/base/file.h"
#include "core/data/image.h"
#include "core/store/store.h"
#include "tests/support/project.h"
#include "tests/support/support.h"

/* Its first half compresses and its second does not. */
static MienImage *new_image(int side)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(side);
    MienImage *image = mien_image_new(side, side, 4, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    for (int i = side * side / 2; i < side * side; i++)
        ((guint32 *)image->pixels)[i] = g_rand_int(random);
    return image;
}

static MienKey key_of(int number)
{
    return mien_key_of(&number, sizeof number);
}

static char *project_with_an_image(const MienImage *image)
{
    char *path = test_path("new folder/a.mien");
    g_autoptr(MienStore) store = mien_store_open(path, TRUE, NULL);
    g_assert_true(mien_store_write_work(store, (const char *[]){"graph", "'); DROP TABLE work; --", NULL}, NULL));
    g_assert_true(mien_store_put(store, key_of(1), image, NULL));
    return path;
}

static void assert_work_is_intact(MienStore *store)
{
    g_autofree char *text = NULL;
    g_assert_true(mien_store_read_work(store, "graph", &text, NULL));
    g_assert_cmpstr(text, ==, "'); DROP TABLE work; --");
}

static void test_values_outlive_the_program(void)
{
    g_autoptr(MienImage) image = new_image(1024);
    g_autofree char *path = project_with_an_image(image);
    g_autoptr(MienStore) store = mien_store_open(path, FALSE, NULL);
    g_autoptr(MienImage) loaded = mien_store_get(store, key_of(1), &mien_image_type);
    g_assert_cmpmem(loaded->pixels, mien_image_sample_count(loaded), image->pixels, mien_image_sample_count(image));
    g_assert_cmpuint(mien_store_cache_size(store), <, mien_image_sample_count(image) * 6 / 10);
    g_assert_false(mien_store_has(store, key_of(2)));
    assert_work_is_intact(store);
}

static void test_damaged_values_are_dropped(void)
{
    static const char *const damages[] = {
        "UPDATE cache_chunk SET data = zeroblob(length(data))",
        "UPDATE cache_chunk SET data = substr(data, 1, 99)",
        "DELETE FROM cache_chunk",
        "UPDATE cache_value SET size = -1",
        "UPDATE cache_value SET checksum = 'x'",
    };
    g_autoptr(MienImage) image = new_image(64);
    for (gsize i = 0; i < G_N_ELEMENTS(damages); i++) {
        g_autofree char *path = project_with_an_image(image);
        test_project_execute(path, damages[i]);
        g_autoptr(MienStore) store = mien_store_open(path, FALSE, NULL);
        g_assert_null(mien_store_get(store, key_of(1), &mien_image_type));
        g_assert_false(mien_store_has(store, key_of(1)));
        assert_work_is_intact(store);
    }
}

static void test_trimming_drops_what_was_used_longest_ago(void)
{
    g_autoptr(MienImage) image = new_image(64);
    g_autofree char *path = project_with_an_image(image);
    g_autoptr(MienStore) store = mien_store_open(path, FALSE, NULL);
    guint64 size_of_one = mien_store_cache_size(store);
    g_assert_true(mien_store_put(store, key_of(2), image, NULL) && mien_store_put(store, key_of(3), image, NULL));
    mien_value_unref(mien_store_get(store, key_of(1), &mien_image_type));

    g_assert_true(mien_store_set_cache_limit(store, 2 * size_of_one, NULL) && mien_store_trim(store, NULL));
    g_assert_true(mien_store_has(store, key_of(1)));
    g_assert_false(mien_store_has(store, key_of(2)));
    g_assert_true(mien_store_has(store, key_of(3)));

    g_autoptr(MienStore) copy = mien_store_open(NULL, TRUE, NULL);
    g_assert_true(mien_store_copy_cache(store, copy, NULL, NULL) && mien_store_clear_cache(store, NULL));
    g_assert_cmpuint(mien_store_cache_size(store), ==, 0);
    g_assert_cmpuint(mien_store_cache_size(copy), ==, 2 * size_of_one);
    assert_work_is_intact(store);
}

static void assert_refused_untouched(const char *path, const char *reason)
{
    g_autoptr(GBytes) before = mien_file_read(path, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(mien_store_open(path, TRUE, &error));
    assert_contains(error->message, path);
    assert_contains(error->message, reason);
    g_autoptr(GBytes) after = mien_file_read(path, NULL);
    g_assert_true(g_bytes_equal(before, after));
}

static void test_other_files_are_refused_untouched(void)
{
    g_autofree char *notes = test_write("notes.mien", "These are somebody's notes, not a project.\n");
    assert_refused_untouched(notes, "not a Mien project");

    g_autofree char *foreign = test_path("foreign.mien");
    test_project_execute(foreign, "CREATE TABLE bookmarks (url)");
    assert_refused_untouched(foreign, "not a Mien project");

    g_autoptr(MienImage) image = new_image(256);
    g_autofree char *newer = project_with_an_image(image);
    test_project_execute(newer, "PRAGMA user_version = 99");
    assert_refused_untouched(newer, "newer Mien");

    g_autoptr(GBytes) whole = mien_file_read(newer, NULL);
    g_autoptr(GBytes) half = g_bytes_new_from_bytes(whole, 0, g_bytes_get_size(whole) / 2);
    g_assert_true(mien_file_write(newer, half, NULL));
    assert_refused_untouched(newer, "cut short");
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/store/values-outlive-the-program", test_values_outlive_the_program);
    g_test_add_func("/store/damaged-values-are-dropped", test_damaged_values_are_dropped);
    g_test_add_func("/store/trimming-drops-what-was-used-longest-ago", test_trimming_drops_what_was_used_longest_ago);
    g_test_add_func("/store/other-files-are-refused-untouched", test_other_files_are_refused_untouched);
    return g_test_run();
}
