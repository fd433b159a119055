#include "core/io/take/live-link.h"

#include "core/base/transform.h"
#include "core/io/number.h"
#include "core/io/take/weight-table.h"

#define TIMECODE "Timecode"
#define WEIGHT_COUNT "BlendShapeCount"
#define SECONDS_A_DAY 86400

/* What the app records in unless it is told otherwise. */
#define USUAL_BASE 60

static const char *const other_columns[] = {
    TIMECODE,       WEIGHT_COUNT,  "HeadYaw",     "HeadPitch",     "HeadRoll",     "LeftEyeYaw",
    "LeftEyePitch", "LeftEyeRoll", "RightEyeYaw", "RightEyePitch", "RightEyeRoll", NULL,
};

/* hours:minutes:seconds:frames, where the frames may have a fraction. */
typedef struct {
    int second; /* of the day */
    double frame;
    gboolean drops_numbers; /* NTSC's timecode, marked by a semicolon, skips some frame numbers each minute */
} Timecode;

gboolean mien_live_link_is(const MienTable *table)
{
    return mien_table_find(table, 0, TIMECODE) >= 0;
}

static gboolean parse_timecode(const char *text, Timecode *code)
{
    g_auto(GStrv) parts = g_strsplit_set(text, ":;", 4);
    *code = (Timecode){.drops_numbers = strchr(text, ';') != NULL};
    gint64 part;
    for (int i = 0; i < 3; i++) {
        if (!parts[i] || !g_ascii_string_to_signed(parts[i], 10, 0, 59, &part, NULL))
            return FALSE;
        code->second = 60 * code->second + (int)part;
    }
    return parts[3] && mien_number_parse(parts[3], &code->frame) && code->frame >= 0 && code->frame < 1000;
}

/* The file does not state its frames a second: they are the lowest usual rate that holds every frame number. A take
 * that never reaches the next second shows nothing of it. */
static int timecode_base(const Timecode *codes, int count)
{
    static const int bases[] = {24, 25, 30, 48, 50, 60, 100, 120, 240};
    double highest = codes[0].second == codes[count - 1].second ? USUAL_BASE - 1 : 0;
    for (int i = 0; i < count; i++)
        highest = fmax(highest, codes[i].frame);
    for (gsize i = 0; i < G_N_ELEMENTS(bases); i++)
        if (highest < bases[i])
            return bases[i];
    return (int)highest + 1;
}

static double seconds_of(Timecode code, int base)
{
    if (!code.drops_numbers)
        return code.second + code.frame / base;
    /* At base 30, two numbers are skipped in nine minutes out of ten, and the frames run 0.1% slow. */
    int minutes = code.second / 60, skipped = base / 15 * (minutes - minutes / 10);
    return ((double)code.second * base + code.frame - skipped) * 1.001 / base;
}

/* Fills in the rows' times, and leaves out rows that repeat one. */
static gboolean read_times(MienTable *table, double *times, GError **error)
{
    int count = table->row_count - 1, column = mien_table_find(table, 0, TIMECODE), kept = 0;
    g_autofree Timecode *codes = g_new(Timecode, count);
    for (int i = 0; i < count; i++)
        if (!parse_timecode(mien_table_cell(table, i + 1, column), &codes[i]))
            return mien_fail_at(error, table->path, table->rows[i + 1].line,
                                _("“%.40s” is not a timecode such as 13:05:59:24.5. Use the file as the app saved it."),
                                mien_table_cell(table, i + 1, column));
    int base = timecode_base(codes, count);
    for (int i = 0; i < count; i++) {
        double time = seconds_of(codes[i], base) - seconds_of(codes[0], base);
        time += time < -SECONDS_A_DAY / 2.0 ? SECONDS_A_DAY : 0;
        if (kept > 0 && time < times[kept - 1] - 1.0 / base)
            return mien_fail_at(error, table->path, table->rows[i + 1].line,
                                _("this frame is no later than the one before. Put the frames in order."));
        if (kept > 0 && time <= times[kept - 1])
            continue;
        times[kept++] = time;
        table->rows[kept] = table->rows[i + 1];
    }
    table->row_count = kept + 1;
    return TRUE;
}

static MienTransform turn_about(MienVec3 axis, double angle)
{
    MienVec3 part = mien_scale(axis, (float)sin(angle / 2));
    return mien_transform_from_quaternion((MienQuaternion){part.x, part.y, part.z, (float)cos(angle / 2)},
                                          (MienVec3){0});
}

/* Angles are radians, applied as roll, pitch and yaw. An eye's yaw is to the actor's right and its pitch down, as the
 * eyeLook weights beside them show. The head's go the other way. */
typedef struct {
    const char *columns[3];
    MienVec3 axes[3];
} Angles;

static const Angles head_angles = {{"HeadRoll", "HeadPitch", "HeadYaw"}, {{0, 0, 1}, {-1, 0, 0}, {0, 1, 0}}};

/* The left eye, then the right. The app names these columns as in a mirror: it is RightEyeYaw that goes with
 * EyeLookInLeft. An eye's roll is only what splitting its turn into angles leaves, so it is not read. */
static const Angles eye_angles[] = {{{NULL, "RightEyePitch", "RightEyeYaw"}, {{0}, {1, 0, 0}, {0, -1, 0}}},
                                    {{NULL, "LeftEyePitch", "LeftEyeYaw"}, {{0}, {1, 0, 0}, {0, -1, 0}}}};

static gboolean has_angles(const MienTable *table, const Angles *angles)
{
    for (int i = 0; i < 3; i++)
        if (angles->columns[i] && mien_table_find(table, 0, angles->columns[i]) < 0)
            return FALSE;
    return TRUE;
}

/* Fills in a rotation for each row. They are `stride` bytes apart. */
static gboolean read_angles(const MienTable *table, const Angles *angles, MienQuaternion *rotation, gsize stride,
                            GError **error)
{
    int columns[3];
    for (int i = 0; i < 3; i++)
        columns[i] = angles->columns[i] ? mien_table_find(table, 0, angles->columns[i]) : -1;
    for (int row = 1; row < table->row_count; row++) {
        MienTransform whole = MIEN_TRANSFORM_IDENTITY;
        for (int i = 0; i < 3; i++) {
            double angle = 0;
            if (columns[i] >= 0 && !mien_table_number(table, row, columns[i], &angle, error))
                return FALSE;
            MienTransform turn = turn_about(angles->axes[i], angle);
            whole = mien_transform_then(&whole, &turn);
        }
        G_STRUCT_MEMBER(MienQuaternion, rotation, (row - 1) * stride) = mien_transform_quaternion(&whole);
    }
    return TRUE;
}

static gboolean read_head(const MienTable *table, MienTake *take, GError **error)
{
    if (!has_angles(table, &head_angles))
        return TRUE;
    take->head = g_new0(MienHeadPose, take->frame_count);
    return read_angles(table, &head_angles, &take->head->rotation, sizeof *take->head, error);
}

static gboolean read_eyes(const MienTable *table, MienTake *take, GError **error)
{
    if (!has_angles(table, &eye_angles[0]) || !has_angles(table, &eye_angles[1]))
        return TRUE;
    mien_take_set_joints(take, 2, (char *[]){(char *)MIEN_LEFT_EYE, (char *)MIEN_RIGHT_EYE});
    for (int eye = 0; eye < 2; eye++)
        if (!read_angles(table, &eye_angles[eye], &take->joint_poses[eye].rotation, 2 * sizeof(MienJointPose), error))
            return FALSE;
    return TRUE;
}

MienTake *mien_live_link_from_table(MienTable *table, GError **error)
{
    int count_column = mien_table_find(table, 0, WEIGHT_COUNT), kept = 1;
    for (int row = 1; row < table->row_count; row++)
        if (!g_str_equal(mien_table_cell(table, row, count_column), "0"))
            table->rows[kept++] = table->rows[row];
    table->row_count = kept;
    if (kept == 1) {
        mien_fail_at(error, table->path, 0, _("the app saw no face in any frame. Record the take again."));
        return NULL;
    }
    g_autofree double *times = g_new(double, kept);
    if (!read_times(table, times, error))
        return NULL;
    g_autoptr(MienTake) take = mien_weight_table_read(table, other_columns, FALSE, error);
    if (!take || !read_head(table, take, error) || !read_eyes(table, take, error))
        return NULL;
    memcpy(take->times, times, take->frame_count * sizeof *times);
    return g_steal_pointer(&take);
}
