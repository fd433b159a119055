/* Tables in text, as spreadsheets and capture programs save them: cells parted by commas, semicolons, tabs or spaces,
 * perhaps quoted, with decimal points or commas. Blank rows, and blanks around a cell, are dropped. */
#pragma once

#include "core/io/text.h"

typedef struct {
    int line;           /* in the file, from 1 */
    int first;          /* its first cell among the table's */
    int count;          /* up to its last cell that is not blank */
    gboolean is_remark; /* it starts with # or // */
} MienRow;

typedef struct {
    char *path;
    char separator;
    gboolean ends_mid_line; /* the file has no final line end, so its last row may be cut short */
    int row_count;
    MienRow *rows;
    GPtrArray *cells;
    char *text; /* which the cells point into */
} MienTable;

MienTable *mien_table_read(const char *path, GError **error);

/* The same for `text`, which it takes. `path` names it in errors. */
MienTable *mien_table_parse(char *text, const char *path, GError **error);
void mien_table_free(MienTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienTable, mien_table_free)

/* "" for a place outside the table. */
const char *mien_table_cell(const MienTable *table, int row, int column);

/* The column of `row` that is headed `text`, or is spelt alike, or -1. */
int mien_table_find(const MienTable *table, int row, const char *text);

/* Drops the titles and remarks above the row of column names, which becomes row 0. Fails for a table with no rows
 * below it, a name used twice, a row wider than it, or a last row that is cut short. */
gboolean mien_table_start_at_header(MienTable *table, GError **error);

/* Whether a cell is empty, or says that it has no number: NaN, NA, #N/A or a dash. */
gboolean mien_table_is_blank(const MienTable *table, int row, int column);

/* A cell's number; "50%" is 0.5. Fails for a blank cell too. */
gboolean mien_table_number(const MienTable *table, int row, int column, double *number, GError **error);

/* Appends a cell of text to comma-separated values. One that a spreadsheet would take for a formula gets an apostrophe
 * before it, which reading removes. */
void mien_table_append_text(GString *csv, const char *text);
