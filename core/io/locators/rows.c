/* Locators in a table, a row each. A header says which columns hold the name and x, y and z. Without one, a row is
 * three numbers, with a name before or after them or none. Slicer's fcsv is such a table, with its header in remarks.
 */
#include "core/io/locators/formats.h"

#include "core/io/number.h"
#include "core/io/table.h"

#define FCSV_COLUMNS "id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID"

/* Since Slicer 5, a column that the header leaves out holds 2 for a point that is placed. */
#define FCSV_STATUS_COLUMN 14

typedef struct {
    int axes[3];
    int name;    /* −1 if there is none */
    int defined; /* a column that holds `placed` or is blank, unless the point is absent; −1 if there is none */
    const char *placed;
    int width; /* the most cells that a row may have */
} Columns;

/* The first column headed `word`, as "X", "#x", "X (mm)" and "pos_x" all are; or −1. */
static int find_heading(const MienTable *table, int row, const char *word)
{
    gsize length = strlen(word);
    for (int column = 0; column < table->rows[row].count; column++) {
        const char *cell = mien_table_cell(table, row, column);
        for (const char *at = cell; *at; at++)
            if (g_ascii_strncasecmp(at, word, length) == 0 && (at == cell || !g_ascii_isalnum(at[-1])) &&
                !g_ascii_isalnum(at[length]))
                return column;
    }
    return -1;
}

static gboolean read_header(MienLocatorReading *reading, const MienTable *table, int row, Columns *columns)
{
    static const char *const systems[][3] = {{"x", "y", "z"}, {"l", "p", "s"}, {"r", "a", "s"}};
    static const char *const names[] = {"name", "label", "locator", "landmark", "marker", "point", "id"};
    for (gsize system = 0; system < G_N_ELEMENTS(systems); system++) {
        Columns found = {.name = -1, mien_table_find(table, row, "defined"), "1", table->rows[row].count};
        int *axes = found.axes;
        for (int axis = 0; axis < 3; axis++)
            axes[axis] = find_heading(table, row, systems[system][axis]);
        if (MIN(axes[0], MIN(axes[1], axes[2])) < 0 || axes[0] == axes[1] || axes[1] == axes[2] || axes[0] == axes[2])
            continue;
        for (gsize i = 0; i <= G_N_ELEMENTS(names) && found.name < 0; i++) {
            int column = i < G_N_ELEMENTS(names) ? find_heading(table, row, names[i]) : 0;
            found.name = column == axes[0] || column == axes[1] || column == axes[2] ? -1 : column;
        }
        reading->is_ras |= *systems[system][0] == 'r';
        *columns = found;
        return TRUE;
    }
    return FALSE;
}

static gboolean is_number(const MienTable *table, int row, int column)
{
    double number;
    return mien_table_number(table, row, column, &number, NULL);
}

/* Three numbers side by side. */
static gboolean holds_point(const MienTable *table, int row)
{
    int run = 0;
    for (int column = 0; run < 3 && column < table->rows[row].count; column++)
        run = is_number(table, row, column) ? run + 1 : 0;
    return run == 3 && !table->rows[row].is_remark;
}

static gboolean add_row(MienLocatorReading *reading, const MienTable *table, int row, const Columns *columns,
                        const char *name)
{
    const char *defined = mien_table_cell(table, row, columns->defined);
    gboolean is_blank = TRUE;
    double axes[3];
    for (int axis = 0; axis < 3; axis++)
        is_blank &= mien_table_is_blank(table, row, columns->axes[axis]);
    if (is_blank || (*defined && !g_str_equal(defined, columns->placed)))
        return mien_locator_reading_add(reading, table->rows[row].line, name, NULL);
    for (int axis = 0; axis < 3; axis++)
        if (!mien_table_number(table, row, columns->axes[axis], &axes[axis], reading->error))
            return FALSE;
    return mien_locator_reading_add(reading, table->rows[row].line, name,
                                    &(MienVec3){(float)axes[0], (float)axes[1], (float)axes[2]});
}

static gboolean add_headed_row(MienLocatorReading *reading, const MienTable *table, int row, const Columns *columns)
{
    if (table->rows[row].count > columns->width)
        return mien_fail_at(reading->error, reading->path, table->rows[row].line,
                            _("this row has %d cells, but only %d columns have names. Check its separators."),
                            table->rows[row].count, columns->width);
    return add_row(reading, table, row, columns, mien_table_cell(table, row, columns->name));
}

/* `numbered` says that rows start with a number for a name. Between spaces, a name may be several words. */
static gboolean add_bare_row(MienLocatorReading *reading, const MienTable *table, int row, gboolean numbered)
{
    int count = table->rows[row].count, first = numbered;
    while (!numbered && first < count && !is_number(table, row, first) &&
           !(first > 0 && mien_table_is_blank(table, row, first)))
        first++;
    if (first > 0 && table->separator == ' ' && count - first == 4 &&
        !strpbrk(mien_table_cell(table, row, first), ".,-"))
        first++;
    gboolean ends_in_name = first == 0 && count > 3 && !is_number(table, row, 3);
    int name_count = ends_in_name ? count - 3 : first;
    if (count > name_count + 3 || (name_count > 1 && table->separator != ' '))
        return mien_fail_at(
            reading->error, reading->path, table->rows[row].line,
            _("this row is not a name and three numbers. Check its separators, or add the header name,x,y,z."));
    g_autoptr(GString) name = g_string_new(NULL);
    for (int i = 0; i < name_count; i++)
        g_string_append_printf(name, "%s ", mien_table_cell(table, row, (ends_in_name ? 3 : 0) + i));
    return add_row(reading, table, row, &(Columns){{first, first + 1, first + 2}, .defined = -1}, name->str);
}

/* What follows the "=" of a remark such as "# columns = …", or NULL. */
static char *remark_value(const char *text, const char *key)
{
    for (const char *line = text; line; line = strchr(line + 1, '\n')) {
        const char *at = line + (*line == '\n');
        at += strspn(at, "\" \t");
        if (*at != '#')
            continue;
        at += strspn(at, "# \t");
        if (g_ascii_strncasecmp(at, key, strlen(key)) == 0) {
            at += strlen(key) + strspn(at + strlen(key), " \t=");
            return g_strndup(at, strcspn(at, "\n\",;\t "));
        }
    }
    return NULL;
}

gboolean mien_locators_parse_rows(MienLocatorReading *reading, const char *text)
{
    g_autoptr(MienTable) table = mien_table_parse(g_strdup(text), reading->path, reading->error);
    if (!table)
        return FALSE;
    g_autofree char *system = *text ? remark_value(text, "CoordinateSystem") : NULL;
    g_autofree char *version = *text ? remark_value(text, "Markups fiducial") : NULL;
    gboolean is_fcsv = system || version;
    if (is_fcsv && !mien_locator_reading_set_axes(reading, system ? system : "RAS"))
        return FALSE;
    Columns columns = {{1, 2, 3}, 11};
    int first = 0;
    gboolean has_header = FALSE;
    for (; first < table->row_count && !holds_point(table, first) && !has_header; first++)
        has_header =
            (!table->rows[first].is_remark || table->separator != ' ') && read_header(reading, table, first, &columns);
    if (is_fcsv)
        columns = (Columns){
            {columns.axes[0], columns.axes[1], columns.axes[2]}, columns.name, FCSV_STATUS_COLUMN, "2", G_MAXINT};
    else if (!has_header && first == table->row_count)
        return mien_fail_at(reading->error, reading->path, 0,
                            _("it holds no locators. Give each a row of its name, x, y and z."));
    const char *lead = mien_table_cell(table, first, 0);
    gboolean numbered = !has_header && !is_fcsv && table->rows[first].count == 4 && *lead &&
                        strspn(lead, "0123456789") == strlen(lead) && is_number(table, first, 3);
    for (int row = first; row < table->row_count; row++)
        if (!table->rows[row].is_remark && !(has_header || is_fcsv ? add_headed_row(reading, table, row, &columns)
                                                                   : add_bare_row(reading, table, row, numbered)))
            return FALSE;
    return TRUE;
}

static GBytes *encode_table(const MienLocators *locators, char separator)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "name%cx%cy%cz\n", separator, separator, separator);
    for (int i = 0; i < locators->count; i++) {
        mien_table_append_text(text, locators->names[i]);
        mien_append_floats(text, separator, (const float *)&locators->points[i], 3);
        g_string_append_c(text, '\n');
    }
    return g_string_free_to_bytes(text);
}

GBytes *mien_locators_encode_csv(const MienLocators *locators)
{
    return encode_table(locators, ',');
}

GBytes *mien_locators_encode_tabs(const MienLocators *locators)
{
    return encode_table(locators, '\t');
}

GBytes *mien_locators_encode_fcsv(const MienLocators *locators)
{
    GString *text = g_string_new(
        "# Markups fiducial file version = 4.13\n# CoordinateSystem = LPS\n# columns = " FCSV_COLUMNS "\n");
    for (int i = 0; i < locators->count; i++) {
        mien_append_integer(text, i + 1);
        mien_append_floats(text, ',', (const float *)&locators->points[i], 3);
        mien_table_append_text(g_string_append(text, ",0,0,0,1,1,1,0,"), locators->names[i]);
        g_string_append(text, ",,\n");
    }
    return g_string_free_to_bytes(text);
}
