#include "core/base/init.h"

#include "core/base/error.h"
#include "resources/core-resources.h"

#include <cblas.h>

/* A program in its build folder, or in an installation that was moved, finds its translations beside it. */
static char *locale_folder(void)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *built = program ? g_canonicalize_filename("../../po", program) : NULL;
    g_autofree char *moved = program ? g_canonicalize_filename("../../share/locale", program) : NULL;
    if (built && g_file_test(built, G_FILE_TEST_IS_DIR))
        return g_steal_pointer(&built);
    return g_strdup(moved && g_file_test(moved, G_FILE_TEST_IS_DIR) ? moved : MIEN_LOCALE_DIR);
}

void mien_init(void)
{
    g_autofree char *locales = locale_folder();
    bindtextdomain(GETTEXT_PACKAGE, locales);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
    mien_core_register_resource();
    openblas_set_num_threads(1);
}
