#include "nodes/compress/compressing.h"

MienPcaOptions mien_run_pca_options(MienRun *run)
{
    int base_size = mien_run_integer(run, "base_size");
    return (MienPcaOptions){
        .layout = {0, mien_run_integer(run, "component_size"), base_size, base_size},
        .region_count = mien_run_integer(run, "regions"),
        .painted = mien_run_input(run, "regions"),
        .face = {(float)mien_run_number(run, "face_left"), (float)mien_run_number(run, "face_top"),
                 (float)mien_run_number(run, "face_width"), (float)mien_run_number(run, "face_height")},
        .left_out = (float)(1 - mien_run_number(run, "face_share") / 100),
        .is_bc7 = mien_run_boolean(run, "bc7"),
    };
}

MienBasis *mien_run_pca_compress(MienRun *run, MienMapSet maps, MienPcaOptions options, GError **error)
{
    gsize budget = (gsize)ceil(mien_run_number(run, "budget") * MIEN_MIB);
    MienPcaJob job = {maps, options};
    job.options.layout.component_count = budget > 0 ? 0 : mien_run_integer(run, "components");
    MienProgress *progress = mien_run_progress(run);
    if (!mien_pca_compress_jobs(&job, 1, budget, progress, error))
        return NULL;
    mien_progress_figure(progress, "estimated_psnr_db", job.basis->decibels);
    mien_progress_figure(progress, "texture_memory_mib", (double)mien_basis_texture_memory(job.basis) / MIEN_MIB);
    return job.basis;
}

MienRunItems mien_run_items(MienRun *run, const char *port)
{
    int count = mien_run_set_size(run, port);
    MienRunItems items = {run, port, count, g_new(int, count), g_new0(char *, count + 1)};
    for (int i = 0; i < count; i++) {
        items.indices[i] = i;
        items.names[i] = g_strdup(mien_run_set_name(run, port, i));
    }
    return items;
}

gboolean mien_run_named_items(MienRun *run, const char *port, char *const *names, MienRunItems *items, GError **error)
{
    int count = (int)g_strv_length((char **)names), size = mien_run_set_size(run, port);
    *items = (MienRunItems){run, port, count, g_new(int, count), mien_names_copy(names, count)};
    for (int i = 0; i < count; i++) {
        int next = i > 0 ? items->indices[i - 1] + 1 : 0;
        gboolean is_next = next < size && g_strcmp0(mien_run_set_name(run, port, next), names[i]) == 0;
        items->indices[i] = is_next ? next : mien_run_set_find(run, port, names[i]);
        if (items->indices[i] < 0)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("The input “%s” lacks “%s”. Wire in sets that come from the same scans or takes."), port,
                             names[i]);
    }
    return TRUE;
}

void mien_run_items_clear(MienRunItems *items)
{
    g_free(items->indices);
    g_strfreev(items->names);
}

static MienMap *load_map(gpointer data, int index, GError **error)
{
    const MienRunItems *items = data;
    return mien_run_set_load(items->run, items->port, items->indices[index], error);
}

MienMapSet mien_run_items_as_maps(MienRunItems *items, gboolean has_neutral)
{
    return (MienMapSet){items->count, items->names, has_neutral, load_map, items};
}
