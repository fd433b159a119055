#include "nodes/output/writing.h"

#include "core/data/performance.h"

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

gboolean mien_run_export_performance(MienRun *run, MienAssetWriter write, gboolean nests_in_betweens, GError **error)
{
    const MienPerformance *performance = mien_run_input(run, "performance");
    MienAsset asset = {&performance->rig->neutral, performance->colour, performance->take, nests_in_betweens};
    g_autofree char *path = mien_run_export_name(run), *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    return write(&asset, &(MienDestination){folder, export_file, run}, name, error);
}
