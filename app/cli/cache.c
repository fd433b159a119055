/* mien-cli cache */
#include "app/cli/cli.h"
#include "core/store/store.h"

#define GIGABYTE 1e9
#define LARGEST_LIMIT_GB 1e6

static gboolean clear;
static char *limit_text;

static const GOptionEntry options[] = {
    {"clear", 0, 0, G_OPTION_ARG_NONE, &clear, N_("Drop every cached result; the graph stays")},
    {"limit", 0, 0, G_OPTION_ARG_STRING, &limit_text, N_("Keep the cache under this many gigabytes"), "GB"},
    {0},
};

static gboolean set_limit(MienStore *store, GError **error)
{
    char *end;
    double gigabytes = g_ascii_strtod(limit_text, &end);
    if (*end || !(gigabytes > 0 && gigabytes <= LARGEST_LIMIT_GB))
        return mien_fail(error, MIEN_ERROR_USAGE, _("--limit must be a number of gigabytes above 0, such as 2.5."));
    return mien_store_set_cache_limit(store, (guint64)(gigabytes * GIGABYTE), error) && mien_store_trim(store, error);
}

static gboolean run(char **arguments, GCancellable *cancellable, GError **error)
{
    g_autoptr(MienStore) store = mien_store_open(arguments[0], FALSE, error);
    if (!store || (limit_text && !set_limit(store, error)) || (clear && !mien_store_clear_cache(store, error)))
        return FALSE;
    g_autofree char *size = g_format_size(mien_store_cache_size(store));
    g_autofree char *limit = g_format_size(mien_store_cache_limit(store));
    cli_print(_("The cache holds %s of at most %s.\n"), size, limit);
    return TRUE;
}

const CliCommand cli_cache = {"cache", "PROJECT", N_("Show, limit or clear a project's cache"), 1, 1,
                              options, .run = run};
