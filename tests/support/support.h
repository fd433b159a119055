/* What every test program shares: start-up, scratch files and the outside data. */
#pragma once

#include "core/base/error.h"

/* Starts GTest and Mien, with an empty home folder. */
void test_init(int *argc, char ***argv);

/* A path in the running test's scratch folder, which is removed at exit. Its parent folders exist. */
char *test_path(const char *relative);

/* Writes `text` to a scratch file and returns its path. */
char *test_write(const char *relative, const char *text);

/* A path in the outside data (MIEN_TEST_DATA). Without the data it marks the test skipped and returns NULL. */
char *test_data_path(const char *relative);

/* Asserts that `text` holds `part`. */
#define assert_contains(text, part)                                                                                    \
    G_STMT_START                                                                                                       \
    {                                                                                                                  \
        if (!strstr((text), (part)))                                                                                   \
            g_error("%s: \"%s\" lacks \"%s\"", G_STRLOC, (text), (part));                                              \
    }                                                                                                                  \
    G_STMT_END
