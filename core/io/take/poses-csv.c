#include "core/io/take/poses-csv.h"

#include "core/io/number.h"
#include "core/io/take/weight-table.h"

MienTake *mien_poses_read(const char *path, GStrv *scans, GError **error)
{
    g_autoptr(MienTable) table = mien_table_read(path, error);
    if (!table || !mien_table_start_at_header(table, error))
        return NULL;
    int column = mien_table_find(table, 0, "scan");
    column = MAX(column, 0);
    g_auto(GStrv) names = g_new0(char *, table->row_count);
    g_autoptr(GHashTable) listed = g_hash_table_new(g_str_hash, g_str_equal);
    for (int row = 1; row < table->row_count; row++) {
        const char *name = mien_table_cell(table, row, column);
        if (!g_hash_table_add(listed, (gpointer)name)) {
            mien_fail_at(error, path, table->rows[row].line, _("“%s” has a row already. Keep one of the two."), name);
            return NULL;
        }
        names[row - 1] = g_strdup(name);
    }
    const char *others[] = {mien_table_cell(table, 0, column), "notes", NULL};
    MienTake *poses = mien_weight_table_read(table, others, TRUE, error);
    if (poses)
        *scans = g_steal_pointer(&names);
    return poses;
}

GBytes *mien_poses_encode(const MienTake *poses, char *const *scans)
{
    GString *csv = g_string_new("scan");
    mien_weight_table_append_names(csv, poses);
    for (int frame = 0; frame < poses->frame_count; frame++) {
        mien_table_append_text(g_string_append_c(csv, '\n'), scans[frame]);
        mien_append_floats(csv, ',', mien_take_weights(poses, frame), poses->channel_count);
    }
    return g_string_free_to_bytes(g_string_append_c(csv, '\n'));
}
