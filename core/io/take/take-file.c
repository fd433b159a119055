#include "core/io/take/take-file.h"

#include "core/base/file.h"
#include "core/io/take/bvh.h"
#include "core/io/take/c3d.h"
#include "core/io/take/live-link.h"
#include "core/io/take/trc.h"
#include "core/io/take/weights-csv.h"

/* Enough of a table to hold its header. */
#define HEAD_BYTES (1 << 16)

static const struct MarkerFormat {
    const char *suffix;
    MienTake *(*read)(const char *path, GError **error);
    GBytes *(*encode)(const MienTake *take, const char *name, GError **error);
} marker_formats[] = {
    {".c3d", mien_c3d_read, mien_c3d_encode},
    {".trc", mien_trc_read, mien_trc_encode},
    {".bvh", mien_bvh_read, mien_bvh_encode},
};

static const struct MarkerFormat *marker_format(const char *path)
{
    for (gsize i = 0; i < G_N_ELEMENTS(marker_formats); i++)
        if (mien_path_has_suffix(path, marker_formats[i].suffix))
            return &marker_formats[i];
    return NULL;
}

gboolean mien_marker_file_is(const char *path)
{
    return marker_format(path) != NULL;
}

gboolean mien_take_file_is(const char *path)
{
    return mien_marker_file_is(path) || mien_path_has_suffix(path, ".csv") || mien_path_has_suffix(path, ".tsv");
}

gboolean mien_take_file_has_times(const char *path)
{
    g_autoptr(MienTextStream) stream = mien_text_stream_open(path, NULL);
    g_autoptr(GString) head = g_string_new(NULL);
    if (!stream || !mien_text_stream_read(stream, HEAD_BYTES, head, NULL))
        return TRUE;
    g_autoptr(MienTable) table = mien_table_parse(mien_text_to_utf8(head->str, head->len), path, NULL);
    for (int row = 0; table && row < table->row_count; row++)
        if (mien_table_find(table, row, "time") >= 0 || mien_table_find(table, row, "timecode") >= 0 ||
            mien_table_find(table, row, "frame") >= 0)
            return TRUE;
    return !table;
}

MienTake *mien_take_read(const char *path, GError **error)
{
    if (!mien_take_file_is(path)) {
        mien_fail_at(error, path, 0,
                     _("Mien cannot read this as a take. Export markers as C3D, TRC or BVH, or weights as CSV."));
        return NULL;
    }
    if (mien_marker_file_is(path))
        return marker_format(path)->read(path, error);
    g_autoptr(MienTable) table = mien_table_read(path, error);
    if (!table || !mien_table_start_at_header(table, error))
        return NULL;
    return mien_live_link_is(table) ? mien_live_link_from_table(table, error) : mien_weights_from_table(table, error);
}

MienTake *mien_take_import(const char *path, MienProgress *progress, GError **error)
{
    MienTake *take = mien_take_read(path, error);
    if (take) {
        mien_text_warn_of_garbled(progress, path, take->marker_names, take->marker_count);
        mien_text_warn_of_garbled(progress, path, take->channel_names, take->channel_count);
    }
    return take;
}

GBytes *mien_take_encode(const MienTake *take, const char *name, GError **error)
{
    if (mien_marker_file_is(name))
        return marker_format(name)->encode(take, name, error);
    if (mien_path_has_suffix(name, ".csv"))
        return mien_weights_encode(take, error);
    mien_fail(error, MIEN_ERROR_USAGE,
              _("Cannot write a take as %s. Use .c3d, .trc or .bvh for markers, or .csv for weights."), name);
    return NULL;
}
