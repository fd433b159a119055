#include "tests/support/support.h"

#include "core/base/init.h"
#include "nodes/nodes.h"

void test_init(int *argc, char ***argv)
{
    g_test_init(argc, argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    mien_init();
    mien_nodes_register();
}

char *test_path(const char *relative)
{
    char *path = g_build_filename(g_get_home_dir(), relative, NULL);
    g_autofree char *parent = g_path_get_dirname(path);
    g_assert_cmpint(g_mkdir_with_parents(parent, 0700), ==, 0);
    return path;
}

char *test_write(const char *relative, const char *text)
{
    char *path = test_path(relative);
    g_assert_true(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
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
