#include "core/io/table.h"

#include "core/base/spelling.h"
#include "core/io/number.h"

/* Enough to see past the titles above a table. */
#define SAMPLED_ROWS 30

/* The most cells of a table, blank ones included. */
#define MOST_CELLS (1 << 28)

/* What a formula starts with; and what would be taken for a remark, or for the apostrophe that guards them. */
#define FORMULA_STARTS "=+-@\t\r#'"
#define NO_BREAK_SPACE "\u00a0"
#define MINUS_SIGN "\u2212"

static gboolean starts_number(const char *at)
{
    return g_ascii_isdigit(at[*at == '-' || *at == '+']);
}

/* The commonest separator. Decimal commas are no more than the cells that hold them, so commas count for half. Numbers
 * with nothing but spaces between them show that spaces part the cells. */
static char guess_separator(const char *text)
{
    gsize counts[256] = {0}, spaced = 0;
    gboolean quoted = FALSE;
    for (const char *at = text; *at && counts['\n'] < SAMPLED_ROWS; at++) {
        quoted = *at != '\n' && quoted != (*at == '"');
        counts[(guint8)*at] += !quoted;
        spaced += !quoted && g_ascii_isdigit(*at) && at[1] == ' ' && starts_number(at + 1 + strspn(at + 1, " "));
    }
    char best = counts['\t'] >= counts[';'] ? '\t' : ';';
    best = counts['|'] > counts[(guint8)best] ? '|' : best;
    if (spaced > counts[(guint8)best] && 2 * spaced > counts[','])
        return ' ';
    if (2 * counts[(guint8)best] < counts[','])
        return ',';
    return counts[(guint8)best] > 0 ? best : ' ';
}

static char *trim(char *cell)
{
    for (cell = g_strstrip(cell); g_str_has_prefix(cell, NO_BREAK_SPACE);)
        cell = g_strchug(cell + strlen(NO_BREAK_SPACE));
    while (g_str_has_suffix(cell, NO_BREAK_SPACE)) {
        cell[strlen(cell) - strlen(NO_BREAK_SPACE)] = '\0';
        g_strchomp(cell);
    }
    return cell[0] == '\'' && cell[1] && strchr(FORMULA_STARTS, cell[1]) ? cell + 1 : cell;
}

/* Where spaces part the cells, so do tabs. */
static gboolean ends_cell(char c, char separator)
{
    return c == separator || c == '\n' || (c == '\t' && separator == ' ');
}

/* Unquotes the cell at `*cursor` in place and moves past it. `ending` is what ended it: '"' for a quote left open. */
static char *cut_cell(char **cursor, char separator, int *line, char *ending)
{
    char *from = *cursor + strspn(*cursor, separator == ' ' ? " \t" : " "), *cell = from, *to = from;
    gboolean quoted = *from == '"';
    for (from += quoted; *from && (quoted || !ends_cell(*from, separator)); from++) {
        if (quoted && *from == '"' && from[1] != '"') {
            quoted = FALSE;
            continue;
        }
        from += quoted && *from == '"';
        *line += *from == '\n';
        *to++ = *from;
    }
    *ending = quoted ? '"' : *from == '\t' ? separator : *from;
    *cursor = from + (*from != '\0');
    *to = '\0';
    return trim(cell);
}

static gboolean check_size(const MienTable *table, GError **error)
{
    gsize cells = 0, rows = 0;
    for (const char *at = table->text; *at; at++) {
        cells += ends_cell(*at, table->separator);
        rows += *at == '\n';
    }
    if (cells > MOST_CELLS)
        return mien_fail_at(error, table->path, 0, _("it has more than %d cells. Export less."), MOST_CELLS);
    /* An array that grows by doubling may need three times its size. */
    return mien_check_memory(table->path, 3 * (cells * sizeof(char *) + rows * sizeof(MienRow)), error);
}

static gboolean split_rows(MienTable *table, char *cursor, GError **error)
{
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(MienRow));
    for (int line = 1; *cursor; line++) {
        const char *start = cursor + strspn(cursor, " \"");
        MienRow row = {line, (int)table->cells->len, .is_remark = *start == '#' || g_str_has_prefix(start, "//")};
        char ending;
        do {
            char *cell = cut_cell(&cursor, table->separator, &line, &ending);
            g_ptr_array_add(table->cells, cell);
            row.count = *cell ? (int)table->cells->len - row.first : row.count;
        } while (ending == table->separator);
        if (ending == '"')
            return mien_fail_at(error, table->path, row.line, _("a quotation mark is never closed. Close it."));
        if (row.count > 0)
            g_array_append_val(rows, row);
    }
    table->row_count = (int)rows->len;
    table->rows = g_array_steal(rows, NULL);
    return TRUE;
}

MienTable *mien_table_read(const char *path, GError **error)
{
    char *text = mien_text_read(path, error);
    return text ? mien_table_parse(text, path, error) : NULL;
}

MienTable *mien_table_parse(char *text, const char *path, GError **error)
{
    g_autoptr(MienTable) table = g_new(MienTable, 1);
    *table = (MienTable){.path = g_strdup(path), .cells = g_ptr_array_new(), .text = text};
    table->ends_mid_line = !g_str_has_suffix(text, "\n");
    /* Excel's own way of naming the separator. */
    gboolean declared = g_str_has_prefix(text, "sep=") && text[4] && strchr(",;|\t", text[4]);
    table->separator = declared ? text[4] : guess_separator(text);
    return check_size(table, error) && split_rows(table, declared ? text + 5 : text, error) ? g_steal_pointer(&table)
                                                                                            : NULL;
}

void mien_table_free(MienTable *table)
{
    g_ptr_array_unref(table->cells);
    g_free(table->rows);
    g_free(table->text);
    g_free(table->path);
    g_free(table);
}

const char *mien_table_cell(const MienTable *table, int row, int column)
{
    if (row < 0 || row >= table->row_count || column < 0 || column >= table->rows[row].count)
        return "";
    return table->cells->pdata[table->rows[row].first + column];
}

int mien_table_find(const MienTable *table, int row, const char *text)
{
    for (int column = 0; row < table->row_count && column < table->rows[row].count; column++)
        if (mien_spelt_alike(mien_table_cell(table, row, column), text))
            return column;
    return -1;
}

static gboolean check_against_header(const MienTable *table, GError **error)
{
    int width = table->rows[0].count, last = table->row_count - 1;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (int column = 0; column < width; column++) {
        const char *name = mien_table_cell(table, 0, column);
        if (*name && !g_hash_table_add(names, (gpointer)name))
            return mien_fail_at(error, table->path, table->rows[0].line, _("two columns are named “%s”. Rename one."),
                                name);
    }
    for (int row = 1; row <= last; row++)
        if (table->rows[row].count > width)
            return mien_fail_at(error, table->path, table->rows[row].line,
                                _("this row has %d cells, but only %d columns have names. Check its separators."),
                                table->rows[row].count, width);
    if (table->ends_mid_line && (int)table->cells->len - table->rows[last].first < width)
        return mien_fail_truncated(error, table->path, table->rows[last].line);
    return TRUE;
}

gboolean mien_table_start_at_header(MienTable *table, GError **error)
{
    int widest = 0, header = 0;
    for (int row = 0; row < MIN(table->row_count, SAMPLED_ROWS); row++)
        widest = MAX(widest, table->rows[row].count);
    while (header < table->row_count && 2 * table->rows[header].count <= widest)
        header++;
    if (widest < 2 || header + 1 >= table->row_count)
        return mien_fail_at(error, table->path, 0,
                            _("there is no table in it. It needs a row of column names, and rows of values below."));
    table->row_count -= header;
    memmove(table->rows, table->rows + header, table->row_count * sizeof *table->rows);
    return check_against_header(table, error);
}

gboolean mien_table_is_blank(const MienTable *table, int row, int column)
{
    static const char *const blanks[] = {"", "nan", "-nan", "na", "n/a", "#n/a", "-"};
    for (gsize i = 0; i < G_N_ELEMENTS(blanks); i++)
        if (g_ascii_strcasecmp(mien_table_cell(table, row, column), blanks[i]) == 0)
            return TRUE;
    return FALSE;
}

gboolean mien_table_number(const MienTable *table, int row, int column, double *number, GError **error)
{
    const char *cell = mien_table_cell(table, row, column);
    gboolean negative = g_str_has_prefix(cell, MINUS_SIGN);
    const char *end = mien_number_scan(negative ? cell + strlen(MINUS_SIGN) : cell, number);
    gboolean percent = end && (strcmp(end, "%") == 0 || strcmp(end, " %") == 0);
    if (!*cell)
        return mien_fail_at(error, table->path, table->rows[row].line, _("column %d is blank. Fill in its number."),
                            column + 1);
    if (!end || (*end && !percent))
        return mien_fail_at(error, table->path, table->rows[row].line,
                            _("column %d holds “%.40s”, which is not a number. Correct it."), column + 1, cell);
    *number /= (negative ? -1 : 1) * (percent ? 100 : 1);
    return TRUE;
}

void mien_table_append_text(GString *csv, const char *text)
{
    g_autoptr(GString) cell = g_string_new(text);
    if (*text && strchr(FORMULA_STARTS, *text))
        g_string_prepend_c(cell, '\'');
    if (strpbrk(text, ",;|\"\t\r\n")) {
        g_string_replace(cell, "\"", "\"\"", 0);
        g_string_append_c(g_string_prepend_c(cell, '"'), '"');
    }
    g_string_append(csv, cell->str);
}
