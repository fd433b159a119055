#include "core/physical/material/measurements.h"

#include "core/io/table.h"

#include <math.h>

#define LEAST_ROWS 4

/* The column called `name`, alone or before its `unit`, as in "Force (N)" or "force_n". Another unit is an error. */
static gboolean find_column(const MienTable *table, const char *name, const char *unit, int *found, GError **error)
{
    gsize length = strlen(name);
    *found = -1;
    for (int column = 0; column < table->rows[0].count; column++) {
        const char *cell = mien_table_cell(table, 0, column);
        if (g_ascii_strncasecmp(cell, name, length) != 0 || g_ascii_isalnum(cell[length]))
            continue;
        g_autofree char *rest = g_strstrip(g_strdelimit(g_strdup(cell + length), "_()[]/", ' '));
        if (*rest && g_ascii_strcasecmp(rest, unit) != 0)
            return mien_fail_at(error, table->path, table->rows[0].line,
                                _("the column “%s” is not in %s. Convert it, and call it “%s”."), cell, unit, name);
        *found = column;
    }
    return TRUE;
}

static gboolean check_row(const MienMeasurements *measurements, const MienTable *table, int row, GError **error)
{
    const MienMeasurement *at = &measurements->rows[row - 1];
    const MienSpecimen *specimen = &measurements->specimen;
    double margin = 0.02 * specimen->length;
    if (measurements->is_tracked && (fabs(at->place[0] - specimen->length / 2) > specimen->length / 2 + margin ||
                                     fabs(at->place[1]) > specimen->width / 2 + margin))
        return mien_fail_at(error, table->path, table->rows[row].line,
                            _("the point is not on the specimen. Measure x from the fixed grip and y from the middle, "
                              "and check the specimen's size."));
    if (!measurements->is_tracked && (at->displacement < -0.9 * specimen->length || at->width <= 0))
        return mien_fail_at(error, table->path, table->rows[row].line,
                            _("the specimen is squashed to nothing here. Check its size, and give millimetres."));
    return TRUE;
}

MienMeasurements *mien_measurements_read(const char *path, const MienSpecimen *specimen, GError **error)
{
    enum { FORCE, DISPLACEMENT, WIDTH, X, Y, DX, DY, COLUMN_COUNT };
    static const char *const names[COLUMN_COUNT] = {"force", "displacement", "width", "x", "y", "dx", "dy"};
    g_autoptr(MienTable) table = mien_table_read(path, error);
    if (!table || !mien_table_start_at_header(table, error))
        return NULL;
    int columns[COLUMN_COUNT];
    for (int i = 0; i < COLUMN_COUNT; i++)
        if (!find_column(table, names[i], i == FORCE ? "N" : "mm", &columns[i], error))
            return NULL;
    gboolean is_tracked = columns[X] >= 0 && columns[Y] >= 0 && columns[DX] >= 0 && columns[DY] >= 0;
    if (columns[FORCE] < 0 || (!is_tracked && columns[DISPLACEMENT] < 0) || table->row_count <= LEAST_ROWS) {
        mien_fail_at(error, path, table->rows[0].line,
                     _("this is no test of a material. Give %d rows or more, under the columns “displacement” and "
                       "“force”, or “force”, “x”, “y”, “dx” and “dy”."),
                     LEAST_ROWS);
        return NULL;
    }
    g_autoptr(MienMeasurements) measurements = g_new(MienMeasurements, 1);
    *measurements =
        (MienMeasurements){*specimen, is_tracked, table->row_count - 1, g_new0(MienMeasurement, table->row_count)};
    for (int row = 1; row < table->row_count; row++) {
        double n[COLUMN_COUNT] = {[WIDTH] = NAN};
        for (int i = 0; i < COLUMN_COUNT; i++) {
            gboolean is_read = i == WIDTH ? !is_tracked && *mien_table_cell(table, row, columns[i])
                                          : i == FORCE || is_tracked == (i >= X);
            if (is_read && !mien_table_number(table, row, columns[i], &n[i], error))
                return NULL;
        }
        measurements->rows[row - 1] =
            (MienMeasurement){n[FORCE], n[DISPLACEMENT], n[WIDTH], {n[X], n[Y]}, {n[DX], n[DY]}};
        if (!check_row(measurements, table, row, error))
            return NULL;
    }
    return g_steal_pointer(&measurements);
}

void mien_measurements_free(MienMeasurements *measurements)
{
    if (measurements)
        g_free(measurements->rows);
    g_free(measurements);
}
