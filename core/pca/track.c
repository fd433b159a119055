#include "core/pca/track.h"

static void name_channels(GPtrArray *names, const MienBasis *basis, MienSkinMap map, MienTextureTrack kind)
{
    const char *name = mien_skin_map_name(map);
    for (int region = 0; region < basis->region_count; region++) {
        for (int item = 0; kind == MIEN_TRACK_SHARES && item < basis->item_count; item++)
            g_ptr_array_add(names, g_strdup_printf("%s.%d.%s", name, region, basis->item_names[item]));
        for (int i = 0; kind == MIEN_TRACK_WEIGHTS && i < basis->component_count * MIEN_BASIS_CHANNELS; i++)
            g_ptr_array_add(names, g_strdup_printf("%s.%d.%d.%c", name, region, i / MIEN_BASIS_CHANNELS,
                                                   "rgb"[i % MIEN_BASIS_CHANNELS]));
    }
}

/* Returns how many channels it filled. */
static int fill_channels(const MienPerformance *performance, MienSkinMap map, MienTextureTrack kind, int frame,
                         float *channels)
{
    const MienBasis *basis = performance->bases[map];
    const float *shape_weights = mien_take_weights(performance->take, frame);
    int count = mien_basis_weight_count(basis);
    if (kind == MIEN_TRACK_SHARES) {
        mien_performance_map_shares(performance, map, shape_weights, channels);
        return basis->region_count * basis->item_count;
    }
    if (map == MIEN_SKIN_DIFFUSE && performance->frame_weights)
        memcpy(channels, performance->frame_weights + (gsize)frame * count, count * sizeof *channels);
    else
        mien_performance_map_weights(performance, map, shape_weights, channels);
    return count;
}

MienTake *mien_performance_texture_track(const MienPerformance *performance, MienTextureTrack kind,
                                         MienProgress *progress, GError **error)
{
    const MienTake *take = performance->take;
    kind = performance->frame_weights ? MIEN_TRACK_WEIGHTS : kind;
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++)
        if (performance->bases[map])
            name_channels(names, performance->bases[map], map, kind);
    if (names->len == 0) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The performance has no PCA textures. Wire them into Performance."));
        return NULL;
    }
    g_autoptr(MienTake) track = mien_take_new(take->frame_count, 0, NULL, (int)names->len, (char **)names->pdata);
    for (int frame = 0; frame < take->frame_count; frame++) {
        if (!mien_progress_step(progress, (double)frame / take->frame_count, error))
            return NULL;
        track->times[frame] = take->times[frame];
        float *channels = mien_take_weights(track, frame);
        for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++)
            if (performance->bases[map])
                channels += fill_channels(performance, map, kind, frame, channels);
    }
    return g_steal_pointer(&track);
}
