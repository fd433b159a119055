#include "core/io/take/take-file.h"

#include "core/base/file.h"
#include "core/io/take/live-link.h"
#include "core/io/take/trc.h"
#include "core/io/take/weights-csv.h"

gboolean mien_take_file_is(const char *path)
{
    return mien_path_has_suffix(path, ".trc") || mien_path_has_suffix(path, ".csv") ||
           mien_path_has_suffix(path, ".tsv");
}

MienTake *mien_take_read(const char *path, GError **error)
{
    if (!mien_take_file_is(path)) {
        mien_fail_at(error, path, 0, _("Mien cannot read this as a take. Export markers as TRC, or weights as CSV."));
        return NULL;
    }
    if (mien_path_has_suffix(path, ".trc"))
        return mien_trc_read(path, error);
    g_autoptr(MienTable) table = mien_table_read(path, error);
    if (!table || !mien_table_start_at_header(table, error))
        return NULL;
    return mien_live_link_is(table) ? mien_live_link_from_table(table, error) : mien_weights_from_table(table, error);
}

GBytes *mien_take_encode(const MienTake *take, const char *name, GError **error)
{
    if (mien_path_has_suffix(name, ".trc"))
        return mien_trc_encode(take, name, error);
    if (mien_path_has_suffix(name, ".csv"))
        return mien_weights_encode(take, error);
    mien_fail(error, MIEN_ERROR_USAGE, _("Cannot write a take as %s. Use .trc for markers or .csv for weights."), name);
    return NULL;
}
