#include "core/data/take.h"

#include "core/data/archive.h"

MienTake *mien_take_new(int frame_count, int marker_count, char *const *marker_names, int channel_count,
                        char *const *channel_names)
{
    MienTake *take = mien_value_new(&mien_take_type);
    take->frame_count = frame_count;
    take->marker_count = marker_count;
    take->channel_count = channel_count;
    take->times = g_new0(double, frame_count);
    take->marker_names = mien_names_copy(marker_names, marker_count);
    take->markers = g_new0(MienVec3, (gsize)frame_count * marker_count);
    take->channel_names = mien_names_copy(channel_names, channel_count);
    take->weights = g_malloc0_n((gsize)frame_count * channel_count, sizeof(float));
    return take;
}

int mien_take_frame_at(const MienTake *take, double time)
{
    int low = 0, high = take->frame_count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        if (take->times[middle] <= time)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void archive_take(gpointer value, MienArchive *archive)
{
    MienTake *take = value;
    mien_archive_count(archive, &take->frame_count);
    mien_archive_count(archive, &take->marker_count);
    mien_archive_count(archive, &take->channel_count);
    mien_archive_array(archive, &take->times, take->frame_count);
    mien_archive_names(archive, &take->marker_names, take->marker_count);
    mien_archive_array(archive, &take->markers, (gsize)take->frame_count * take->marker_count);
    mien_archive_field(archive, &take->millimetres);
    mien_archive_names(archive, &take->channel_names, take->channel_count);
    mien_archive_array(archive, &take->weights, (gsize)take->frame_count * take->channel_count);
    mien_archive_optional_array(archive, &take->head, take->frame_count);
}

static void clear_take(gpointer value)
{
    MienTake *take = value;
    g_free(take->times);
    g_strfreev(take->marker_names);
    g_free(take->markers);
    g_strfreev(take->channel_names);
    g_free(take->weights);
    g_free(take->head);
}

const MienType mien_take_type = {"take", N_("take"), NULL, sizeof(MienTake), clear_take, archive_take};
