#include "core/io/take/weight-table.h"

#include "core/base/spelling.h"
#include "core/io/number.h"
#include "core/io/take/sizing.h"

/* Rigs are pushed past 1 at times, but a weight beyond this was meant as a percentage. */
#define HEAVIEST_WEIGHT 5

static gboolean is_among(const char *name, const char *const *others)
{
    for (; *others; others++)
        if (mien_spelt_alike(name, *others))
            return TRUE;
    return FALSE;
}

/* A column of words is somebody's remarks. One of ticks was meant as weights, and is refused later, not dropped. */
static gboolean holds_remarks(const MienTable *table, int column)
{
    static const char *const ticks[] = {"x", "y", "yes", "on", "true", "✓", NULL};
    gboolean has_words = FALSE;
    for (int row = 1; row < table->row_count; row++) {
        const char *cell = mien_table_cell(table, row, column);
        double number;
        if (mien_number_scan(cell, &number) || is_among(cell, ticks))
            return FALSE;
        has_words |= *cell != '\0';
    }
    return has_words;
}

static gboolean read_weight(const MienTable *table, int row, int column, float *weight, GError **error)
{
    double number;
    if (!mien_table_number(table, row, column, &number, error))
        return FALSE;
    *weight = (float)number;
    return fabs(number) <= HEAVIEST_WEIGHT ||
           mien_fail_at(error, table->path, table->rows[row].line, _("%s is %s. Give weights from 0 to 1."),
                        mien_table_cell(table, 0, column), mien_table_cell(table, row, column));
}

MienTake *mien_weight_table_read(const MienTable *table, const char *const *others, gboolean blank_is_zero,
                                 GError **error)
{
    if (!mien_take_check_size(table->path, table->row_count - 1, table->rows[0].count, error))
        return NULL;
    g_autofree int *columns = g_new(int, table->rows[0].count);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int column = 0; column < table->rows[0].count; column++) {
        const char *name = mien_table_cell(table, 0, column);
        columns[names->len] = column;
        if (*name && !is_among(name, others) && !holds_remarks(table, column))
            g_ptr_array_add(names, (gpointer)name);
    }
    g_autoptr(MienTake) take = mien_take_new(table->row_count - 1, 0, NULL, (int)names->len, (char **)names->pdata);
    for (int frame = 0; frame < take->frame_count; frame++) {
        take->times[frame] = frame;
        for (int i = 0; i < take->channel_count; i++)
            if ((!blank_is_zero || *mien_table_cell(table, frame + 1, columns[i])) &&
                !read_weight(table, frame + 1, columns[i], mien_take_weights(take, frame) + i, error))
                return NULL;
    }
    return g_steal_pointer(&take);
}

void mien_weight_table_append_names(GString *csv, const MienTake *take)
{
    for (int channel = 0; channel < take->channel_count; channel++)
        mien_table_append_text(g_string_append_c(csv, ','), take->channel_names[channel]);
}
