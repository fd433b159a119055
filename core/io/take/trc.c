#include "core/io/take/trc.h"

#include "core/io/number.h"
#include "core/io/table.h"
#include "core/io/take/sizing.h"

/* The frame's number and its time come before the markers. */
#define LEADING_COLUMNS 2

static int find_row(const MienTable *table, const char *first_cell)
{
    for (int row = 0; row < table->row_count; row++)
        if (g_ascii_strncasecmp(mien_table_cell(table, row, 0), first_cell, strlen(first_cell)) == 0)
            return row;
    return -1;
}

/* The header is a row of keys over a row of values. */
static const char *header_text(const MienTable *table, const char *key)
{
    int keys = find_row(table, "DataRate");
    return keys < 0 ? "" : mien_table_cell(table, keys + 1, mien_table_find(table, keys, key));
}

static double header_number(const MienTable *table, const char *key)
{
    double number;
    return mien_number_parse(header_text(table, key), &number) ? number : 0;
}

static GPtrArray *read_names(const MienTable *table, int row, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int column = LEADING_COLUMNS; column < table->rows[row].count; column++)
        if (*mien_table_cell(table, row, column))
            g_ptr_array_add(names, (gpointer)mien_table_cell(table, row, column));
    double declared = header_number(table, "NumMarkers");
    if (names->len > 0 && (declared == 0 || declared == names->len))
        return g_steal_pointer(&names);
    mien_fail_at(error, table->path, table->rows[row].line,
                 _("%u markers are named, but NumMarkers says %.0f. Name every marker, with tabs between the names."),
                 names->len, declared);
    return NULL;
}

static gboolean read_marker(const MienTable *table, int row, int column, MienVec3 *marker, GError **error)
{
    double axes[3] = {0};
    gboolean blank = TRUE;
    for (int axis = 0; axis < 3; axis++)
        blank &= mien_table_is_blank(table, row, column + axis);
    for (int axis = 0; !blank && axis < 3; axis++)
        if (!mien_table_number(table, row, column + axis, &axes[axis], error))
            return FALSE;
    gboolean hidden = axes[0] == 0 && axes[1] == 0 && axes[2] == 0;
    *marker = hidden ? (MienVec3){NAN, NAN, NAN} : (MienVec3){(float)axes[0], (float)axes[1], (float)axes[2]};
    return TRUE;
}

static gboolean check_width(const MienTable *table, int row, int width, GError **error)
{
    const MienRow *cells = &table->rows[row];
    if (row == table->row_count - 1 && table->ends_mid_line && (int)table->cells->len - cells->first < width)
        return mien_fail_truncated(error, table->path, cells->line);
    /* Between spaces a hidden marker leaves no trace, and those after it would be taken for others. */
    if (cells->count > width || (cells->count < width && table->separator == ' '))
        return mien_fail_at(error, table->path, cells->line,
                            _("this frame has %d numbers, but the markers need %d. Export it again, with tabs."),
                            cells->count, width);
    return TRUE;
}

static gboolean read_frames(const MienTable *table, int first_row, MienTake *take, GError **error)
{
    double rate = header_number(table, "DataRate"), first_number = 0, first_time = 0;
    for (int frame = 0; frame < take->frame_count; frame++) {
        int row = first_row + frame;
        double number, time;
        if (!check_width(table, row, LEADING_COLUMNS + 3 * take->marker_count, error) ||
            !mien_table_number(table, row, 0, &number, error) || !mien_table_number(table, row, 1, &time, error))
            return FALSE;
        if (frame == 0) {
            first_number = number;
            first_time = time;
        }
        /* The time column is rounded; where the frame's number agrees with it, that is exact. */
        double exact = first_time + (number - first_number) / rate;
        take->times[frame] = rate > 0 && fabs(exact - time) < 0.5 / rate ? exact : time;
        if (frame > 0 && take->times[frame] <= take->times[frame - 1])
            return mien_fail_at(error, table->path, table->rows[row].line,
                                _("this frame is no later than the one before. Put the frames in order."));
        for (int marker = 0; marker < take->marker_count; marker++)
            if (!read_marker(table, row, LEADING_COLUMNS + 3 * marker, &mien_take_markers(take, frame)[marker], error))
                return FALSE;
    }
    return TRUE;
}

MienTake *mien_trc_read(const char *path, GError **error)
{
    g_autoptr(MienTable) table = mien_table_read(path, error);
    if (!table)
        return NULL;
    int names_row = find_row(table, "Frame"), first_row = names_row + 1;
    if (names_row < 0) {
        mien_fail_at(error, path, 0,
                     _("it has no row of marker names that starts with Frame#. Export it again as TRC."));
        return NULL;
    }
    g_autoptr(GPtrArray) names = read_names(table, names_row, error);
    if (!names)
        return NULL;
    /* The row of X1 Y1 Z1 says nothing. */
    first_row += !g_ascii_isdigit(*mien_table_cell(table, first_row, 0));
    int frame_count = MAX(table->row_count - first_row, 0);
    double declared = header_number(table, "NumFrames");
    if (frame_count == 0 || frame_count < declared) {
        mien_fail_at(error, path, 0,
                     _("the file is truncated: it has %d frames of %.0f. Export it again, or correct NumFrames."),
                     frame_count, declared);
        return NULL;
    }
    if (!mien_take_check_size(path, frame_count, names->len, error))
        return NULL;
    g_autoptr(MienTake) take = mien_take_new(frame_count, (int)names->len, (char **)names->pdata, 0, NULL);
    mien_marker_names_settle(take->marker_names);
    take->millimetres = mien_unit_millimetres(header_text(table, "Units"));
    return read_frames(table, first_row, take, error) ? g_steal_pointer(&take) : NULL;
}

static void append_name(GString *text, const char *name)
{
    g_autofree char *plain = g_strdelimit(g_strdup(name), "\t\r\n", ' ');
    mien_table_append_text(g_string_append_c(text, '\t'), plain);
}

static void append_header(GString *text, const MienTake *take, const char *name, float rate)
{
    const char *unit = mien_unit_name(take->millimetres);
    append_name(g_string_append(text, "PathFileType\t4\t(X/Y/Z)"), name);
    g_string_append(text, "\nDataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\tOrigDataRate\tOrigDataStartFrame\t"
                          "OrigNumFrames\n");
    g_autoptr(GString) hertz = g_string_new(NULL);
    mien_append_float(hertz, rate);
    g_string_append_printf(text, "%s\t%s\t%d\t%d\t%s\t%s\t1\t%d\nFrame#\tTime", hertz->str, hertz->str,
                           take->frame_count, take->marker_count, unit ? unit : "unknown", hertz->str,
                           take->frame_count);
    for (int marker = 0; marker < take->marker_count; marker++) {
        append_name(text, take->marker_names[marker]);
        g_string_append(text, "\t\t");
    }
    g_string_append(text, "\n\t");
    for (int marker = 1; marker <= take->marker_count; marker++)
        g_string_append_printf(text, "\tX%d\tY%d\tZ%d", marker, marker, marker);
    g_string_append(text, "\n\n");
}

GBytes *mien_trc_encode(const MienTake *take, const char *name, GError **error)
{
    if (take->marker_count == 0) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The take has no markers to write as TRC. Use .csv for weights."));
        return NULL;
    }
    GString *text = g_string_new(NULL);
    float rate = mien_take_rate(take);
    append_header(text, take, name, rate);
    for (int frame = 0; frame < take->frame_count; frame++) {
        mien_append_integer(text, 1 + (gint64)fmin(mien_take_frame_number(take, frame, rate), G_MAXINT));
        mien_append_seconds(g_string_append_c(text, '\t'), take->times[frame]);
        for (int marker = 0; marker < take->marker_count; marker++) {
            const MienVec3 *point = &mien_take_markers(take, frame)[marker];
            if (isnan(point->x))
                g_string_append(text, "\t\t\t");
            else
                mien_append_floats(text, '\t', (const float *)point, 3);
        }
        g_string_append_c(text, '\n');
    }
    return g_string_free_to_bytes(text);
}
