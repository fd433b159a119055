#include "tests/support/support.h"

#include "core/base/init.h"
#include "nodes/nodes.h"

#include <ftw.h>
#include <stdio.h>

static char *scratch;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    return remove(path);
}

static void remove_scratch(void)
{
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    g_free(scratch);
}

void test_init(int *argc, char ***argv)
{
    /* Not G_TEST_OPTION_ISOLATE_DIRS: it leaks in GLib 2.74, and gives the programs that a test starts no home. */
    scratch = g_dir_make_tmp("mien-test-XXXXXX", NULL);
    g_assert_nonnull(scratch);
    atexit(remove_scratch);
    g_setenv("HOME", scratch, TRUE);
    static const char *const folders[] = {"XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"};
    for (gsize i = 0; i < G_N_ELEMENTS(folders); i++)
        g_unsetenv(folders[i]);

    g_test_init(argc, argv, NULL);
    mien_init();
    mien_nodes_register();
}

char *test_path(const char *relative)
{
    char *path = g_build_filename(scratch, g_test_get_path() ? g_test_get_path() : "", relative, NULL);
    g_autofree char *parent = g_path_get_dirname(path);
    g_assert_cmpint(g_mkdir_with_parents(parent, 0700), ==, 0);
    return path;
}

char *test_write(const char *relative, const char *text)
{
    char *path = test_path(relative);
    g_assert_true(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
    return path;
}

char *test_data_path(const char *relative)
{
    const char *data = g_getenv("MIEN_TEST_DATA");
    if (!data || !*data) {
        g_test_skip("MIEN_TEST_DATA is not set");
        return NULL;
    }
    return g_build_filename(data, relative, NULL);
}
