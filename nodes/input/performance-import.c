/* Performance Import: a rig from another program, with its animation and its colour. */
#include "core/data/performance.h"
#include "core/io/asset.h"
#include "core/io/rig-folder.h"
#include "core/io/rig/facekit.h"
#include "core/io/text.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"performance", &mien_performance_type, N_("Performance"), N_("The rig, with the take and colour that it has.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Rig"), N_("A glTF or FBX file, or a rig folder."),
     .flags = MIEN_PARAMETER_FILE | MIEN_PARAMETER_FOLDER},
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    const char *path = mien_listing_text(listing, "path");
    g_autoptr(GPtrArray) meshes = mien_listing_add_rig(listing, path, error) ? mien_rig_files(path, error) : NULL;
    g_autoptr(GPtrArray) others = meshes ? mien_asset_folder_files(meshes->pdata[0]) : NULL;
    for (guint i = 0; others && i < others->len; i++)
        mien_listing_add_named(listing, "performance", others->pdata[i]);
    return meshes != NULL;
}

/* The take with the rig's shapes as its channels. A folder's may have others. */
static MienTake *match_channels(const MienTake *take, const MienRig *rig)
{
    MienTake *matched = mien_take_copy(take);
    g_strfreev(matched->channel_names);
    g_free(matched->weights);
    matched->channel_count = rig->shape_count;
    matched->channel_names = mien_names_copy(rig->shape_names, rig->shape_count);
    matched->weights = g_new0(float, ((gsize)take->frame_count * rig->shape_count));
    for (int shape = 0; shape < rig->shape_count; shape++) {
        int channel = mien_names_find(take->channel_names, take->channel_count, rig->shape_names[shape]);
        for (int frame = 0; channel >= 0 && frame < take->frame_count; frame++)
            mien_take_weights(matched, frame)[shape] = mien_take_weights(take, frame)[channel];
    }
    return matched;
}

static gboolean run(MienRun *run, GError **error)
{
    const char *source = mien_run_source(run);
    g_autofree char *folder = g_path_get_dirname(source);
    g_auto(MienAsset) asset = {0};
    if (!mien_asset_read(mien_rig_folder_is_neutral(source) || mien_facekit_is_neutral(source) ? folder : source,
                         &asset, mien_run_progress(run), error))
        return FALSE;
    if (!mien_value_is(asset.mesh, &mien_rig_type))
        return mien_fail_at(error, source, 0, _("it has no shapes or joints. Read it with Scan Import."));
    g_autoptr(MienTake) take = asset.take ? match_channels(asset.take, (MienRig *)asset.mesh) : NULL;
    return mien_run_output(run, "performance", mien_performance_new((MienRig *)asset.mesh, take, asset.colour, NULL));
}

const MienNodeType mien_node_performance_import = {
    .id = "performance-import",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Performance Import"),
    .help = N_("Reads a rig with its animation and its textures, to play it or to export it in another format."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
