#include "core/io/rig/joints-csv.h"

#include "core/io/mesh/limits.h"
#include "core/io/number.h"
#include "core/io/table.h"
#include "core/io/text.h"

enum { JOINT, FRAME, OFFSET, ROTATION = OFFSET + 3, COLUMN_COUNT = ROTATION + 4 };

static const char *const headings[COLUMN_COUNT + 1] = {"joint", "frame", "x", "y", "z", "qx", "qy", "qz", "qw"};

GBytes *mien_joints_csv_encode(const MienTake *take)
{
    g_autofree char *header = g_strjoinv(",", (char **)headings);
    GString *csv = g_string_new(header);
    for (int frame = 0; frame < take->frame_count; frame++)
        for (int joint = 0; joint < take->joint_count; joint++) {
            MienJointPose pose = mien_take_joint_poses(take, frame)[joint];
            mien_table_append_text(g_string_append_c(csv, '\n'), take->joint_names[joint]);
            mien_append_integer(g_string_append_c(csv, ','), frame);
            mien_append_floats(csv, ',', (const float *)&pose.offset, 3);
            mien_append_floats(csv, ',', (const float *)&pose.rotation, 4);
        }
    return g_string_free_to_bytes(g_string_append_c(csv, '\n'));
}

static gboolean name_joints(const MienTable *table, int column, MienTake *take, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int row = 1; row < table->row_count; row++) {
        const char *name = mien_table_cell(table, row, column);
        if (mien_names_find((char **)names->pdata, (int)names->len, name) < 0)
            g_ptr_array_add(names, (gpointer)name);
        if (!mien_limit_check(MIEN_LIMIT_JOINTS, names->len, table->path, error) ||
            !mien_limit_check(MIEN_LIMIT_SAMPLES, (double)names->len * take->frame_count, table->path, error))
            return FALSE;
    }
    mien_take_set_joints(take, (int)names->len, (char **)names->pdata);
    return TRUE;
}

static gboolean read_pose(const MienTable *table, int row, const int *columns, MienTake *take, GError **error)
{
    double n[COLUMN_COUNT];
    for (int i = FRAME; i < COLUMN_COUNT; i++)
        if (!mien_table_number(table, row, columns[i], &n[i], error))
            return FALSE;
    const double *q = n + ROTATION, length = hypot(hypot(q[0], q[1]), hypot(q[2], q[3]));
    if (!(n[FRAME] >= 0 && n[FRAME] < take->frame_count) || length == 0)
        return mien_fail_at(error, table->path, table->rows[row].line,
                            _("this row needs a frame of weights.csv, and a quaternion that is not all 0."));
    int joint = mien_names_find(take->joint_names, take->joint_count, mien_table_cell(table, row, columns[JOINT]));
    mien_take_joint_poses(take, (int)n[FRAME])[joint] = (MienJointPose){
        {(float)(q[0] / length), (float)(q[1] / length), (float)(q[2] / length), (float)(q[3] / length)},
        {(float)n[OFFSET], (float)n[OFFSET + 1], (float)n[OFFSET + 2]},
    };
    return TRUE;
}

gboolean mien_joints_csv_read(const char *path, MienTake *take, GError **error)
{
    g_autoptr(MienTable) table = mien_table_read(path, error);
    if (!table)
        return FALSE;
    int columns[COLUMN_COUNT];
    for (int i = 0; i < COLUMN_COUNT; i++)
        if ((columns[i] = mien_table_find(table, 0, headings[i])) < 0)
            return mien_fail_at(error, path, 0, _("there is no column “%s”. Add it."), headings[i]);
    gboolean is_sound = name_joints(table, columns[JOINT], take, error);
    for (int row = 1; is_sound && row < table->row_count; row++)
        is_sound = read_pose(table, row, columns, take, error);
    return is_sound;
}
