#include "nodes/output/writing.h"

static gboolean export_file(gpointer run, const char *path, GBytes *contents, GError **error)
{
    return mien_run_export(run, path, contents, error);
}

MienDestination mien_run_destination(MienRun *run)
{
    return (MienDestination){mien_run_text(run, "folder"), export_file, run};
}

char *mien_run_stem(MienRun *run, const char *fallback)
{
    return mien_name_escape(mien_run_item(run) ? mien_run_item(run) : fallback);
}

char *mien_run_export_name(MienRun *run)
{
    const char *file = mien_run_text(run, "file"), *extension = strrchr(file, '.');
    if (!mien_run_item(run))
        return g_strdup(file);
    if (!extension || strchr(extension, '/'))
        extension = strchr(file, '\0');
    g_autofree char *stem = mien_run_stem(run, NULL);
    return g_strdup_printf("%.*s.%s%s", (int)(extension - file), file, stem, extension);
}
