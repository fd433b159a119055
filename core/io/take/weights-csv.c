#include "core/io/take/weights-csv.h"

#include "core/io/number.h"
#include "core/io/take/weight-table.h"

static const char *const other_columns[] = {"frame",   "time",    "head_x",  "head_y",  "head_z",
                                            "head_qx", "head_qy", "head_qz", "head_qw", NULL};
static const char *const *const head_columns = other_columns + 2;
#define HEAD_COLUMN_COUNT 7

static gboolean read_head(const MienTable *table, MienTake *take, GError **error)
{
    int columns[HEAD_COLUMN_COUNT];
    for (int i = 0; i < HEAD_COLUMN_COUNT; i++)
        if ((columns[i] = mien_table_find(table, 0, head_columns[i])) < 0)
            return TRUE;
    take->head = g_new(MienHeadPose, take->frame_count);
    for (int frame = 0; frame < take->frame_count; frame++) {
        double n[HEAD_COLUMN_COUNT];
        for (int i = 0; i < HEAD_COLUMN_COUNT; i++)
            if (!mien_table_number(table, frame + 1, columns[i], &n[i], error))
                return FALSE;
        double length = hypot(hypot(n[3], n[4]), hypot(n[5], n[6]));
        if (length == 0)
            return mien_fail_at(error, table->path, table->rows[frame + 1].line,
                                _("the head's quaternion is all 0. For no rotation, make head_qw 1."));
        take->head[frame] = (MienHeadPose){
            {(float)(n[3] / length), (float)(n[4] / length), (float)(n[5] / length), (float)(n[6] / length)},
            {(float)n[0], (float)n[1], (float)n[2]},
        };
    }
    return TRUE;
}

MienTake *mien_weights_from_table(const MienTable *table, GError **error)
{
    int time_column = mien_table_find(table, 0, "time");
    if (time_column < 0) {
        mien_fail_at(error, table->path, table->rows[0].line,
                     _("there is no column “time” or “Timecode”. Choose a take, or add its times in seconds."));
        return NULL;
    }
    g_autoptr(MienTake) take = mien_weight_table_read(table, other_columns, FALSE, error);
    for (int frame = 0; take && frame < take->frame_count; frame++) {
        if (!mien_table_number(table, frame + 1, time_column, &take->times[frame], error))
            return NULL;
        if (frame > 0 && take->times[frame] <= take->times[frame - 1]) {
            mien_fail_at(error, table->path, table->rows[frame + 1].line,
                         _("this frame is no later than the one before. Put the frames in order."));
            return NULL;
        }
    }
    return take && read_head(table, take, error) ? g_steal_pointer(&take) : NULL;
}

GBytes *mien_weights_encode(const MienTake *take, GError **error)
{
    if (take->channel_count == 0 && take->marker_count > 0) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The take has markers but no weights. Pass it through Mocap Solve first."));
        return NULL;
    }
    GString *csv = g_string_new("frame,time");
    mien_weight_table_append_names(csv, take);
    for (int i = 0; i < HEAD_COLUMN_COUNT; i++)
        g_string_append_printf(csv, ",%s", head_columns[i]);
    for (int frame = 0; frame < take->frame_count; frame++) {
        MienHeadPose head = take->head ? take->head[frame] : (MienHeadPose){.rotation.w = 1};
        mien_append_integer(g_string_append_c(csv, '\n'), frame);
        mien_append_seconds(g_string_append_c(csv, ','), take->times[frame]);
        mien_append_floats(csv, ',', mien_take_weights(take, frame), take->channel_count);
        mien_append_floats(csv, ',', (const float *)&head.offset, 3);
        mien_append_floats(csv, ',', (const float *)&head.rotation, 4);
    }
    return g_string_free_to_bytes(g_string_append_c(csv, '\n'));
}
