#include "core/io/camera/track-table.h"

#include "core/io/table.h"

typedef enum { X, Y, CONFIDENCE, PART_COUNT } Part;

static const char *const part_words[PART_COUNT][8] = {
    [X] = {"x", "u"},
    [Y] = {"y", "v"},
    [CONFIDENCE] = {"confidence", "likelihood", "visibility", "score", "conf", "c"},
};
static const char *const frame_words[] = {"frame", "frame_number", "frame_id", "frame_index", "coords", NULL};
static const char *const time_words[] = {"timestamp", "time", "seconds", NULL};
static const char *const name_words[] = {"landmark", "landmark_id", "name", "point", "marker", "id", NULL};
static const char *const success_words[] = {"success", NULL}, *const face_words[] = {"face_id", NULL};

/* What OpenFace writes beside the face's landmarks, also in columns of x and y. */
static const char *const other_prefixes[] = {"gaze_", "eye_lmk", NULL};

typedef struct {
    char *name; /* NULL where each row names its own */
    int columns[PART_COUNT];
} Landmark;

typedef struct {
    const MienTable *table;
    int header;                                       /* the last row before the values */
    int frame, time, name, confidence, success, face; /* columns, or -1 */
    GArray *landmarks;
} Layout;

static void clear_landmark(gpointer landmark)
{
    g_free(((Landmark *)landmark)->name);
}

static int find_column(const Layout *layout, const char *const *words)
{
    int column = -1;
    for (int i = 0; column < 0 && words[i]; i++)
        column = mien_table_find(layout->table, layout->header, words[i]);
    return column;
}

/* The landmark in "x_12", "x12", "12_x" or "nose.x", if the rest is `word`. */
static char *name_beside(const char *title, const char *word)
{
    static const char separators[] = "_.: -/";
    gsize length = strlen(title), size = strlen(word);
    if (length <= size)
        return NULL;
    gsize last = length - size - 1;
    if (last > 0 && g_ascii_strcasecmp(title + last + 1, word) == 0 && strchr(separators, title[last]))
        return g_strndup(title, last);
    if (g_ascii_strncasecmp(title, word, size) != 0)
        return NULL;
    if (g_ascii_isdigit(title[size]))
        return g_strdup(title + size);
    return last > 0 && strchr(separators, title[size]) ? g_strdup(title + size + 1) : NULL;
}

/* The first column wins: OpenFace follows the pixels x_0 with the millimetres X_0. */
static void note_column(Layout *layout, GHashTable *places, const char *name, Part part, int column)
{
    for (int i = 0; other_prefixes[i]; i++)
        if (g_str_has_prefix(name, other_prefixes[i]))
            return;
    if (!g_hash_table_contains(places, name)) {
        Landmark landmark = {g_strdup(name), {-1, -1, -1}};
        g_hash_table_insert(places, landmark.name, GUINT_TO_POINTER(layout->landmarks->len));
        g_array_append_val(layout->landmarks, landmark);
    }
    guint place = GPOINTER_TO_UINT(g_hash_table_lookup(places, name));
    int *own = &g_array_index(layout->landmarks, Landmark, place).columns[part];
    *own = *own < 0 ? column : *own;
}

/* DeepLabCut names the landmarks in the row above the one that starts with "coords". */
static void find_landmarks(Layout *layout)
{
    const MienTable *table = layout->table;
    g_autoptr(GHashTable) places = g_hash_table_new(g_str_hash, g_str_equal);
    gboolean is_stacked = g_str_equal(mien_table_cell(table, layout->header, 0), "coords");
    for (int column = 0; column < table->rows[layout->header].count; column++) {
        g_autofree char *title =
            g_strconcat(is_stacked ? mien_table_cell(table, layout->header - 1, column) : "", is_stacked ? "_" : "",
                        mien_table_cell(table, layout->header, column), NULL);
        g_autofree char *name = NULL;
        for (Part part = 0; !name && part < PART_COUNT; part++)
            for (int i = 0; !name && part_words[part][i]; i++)
                if ((name = name_beside(title, part_words[part][i])))
                    note_column(layout, places, name, part, column);
    }
    for (guint i = layout->landmarks->len; i-- > 0;) {
        const int *columns = g_array_index(layout->landmarks, Landmark, i).columns;
        if (columns[X] < 0 || columns[Y] < 0)
            g_array_remove_index(layout->landmarks, i);
    }
}

static gboolean find_header(Layout *layout, GError **error)
{
    const int titles_at_most = 10;
    for (layout->header = 0; layout->header < MIN(layout->table->row_count, titles_at_most); layout->header++) {
        layout->frame = find_column(layout, frame_words);
        layout->time = find_column(layout, time_words);
        layout->name = find_column(layout, name_words);
        layout->confidence = find_column(layout, part_words[CONFIDENCE]);
        layout->success = find_column(layout, success_words);
        layout->face = find_column(layout, face_words);
        Landmark by_row = {NULL, {find_column(layout, part_words[X]), find_column(layout, part_words[Y]), -1}};
        if (layout->name >= 0 && by_row.columns[X] >= 0 && by_row.columns[Y] >= 0 &&
            MAX(layout->frame, layout->time) >= 0)
            g_array_append_val(layout->landmarks, by_row);
        else
            find_landmarks(layout);
        if (layout->landmarks->len > 0)
            return TRUE;
    }
    return mien_fail_at(error, layout->table->path, 0,
                        _("no columns in it hold landmarks. Name them as x_0 and y_0, or nose_tip_x and nose_tip_y; or "
                          "give a row to each, with the columns frame, landmark, x and y."));
}

/* A cell that is not there, is blank, or says that it has no number, leaves `number` as it is. */
static gboolean read_cell(const MienTable *table, int row, int column, double *number, GError **error)
{
    static const char *const blanks[] = {"", "nan", "-nan", "na", "n/a", "none", "null", "-nan(ind)", NULL};
    const char *cell = mien_table_cell(table, row, column);
    for (int i = 0; blanks[i]; i++)
        if (g_ascii_strcasecmp(cell, blanks[i]) == 0)
            return TRUE;
    return mien_table_number(table, row, column, number, error);
}

static int place_of(MienTrackList *list, const char *name)
{
    if (!g_hash_table_contains(list->places, name)) {
        char *copy = g_strdup(name);
        g_ptr_array_add(list->landmarks, copy);
        g_hash_table_insert(list->places, copy, GUINT_TO_POINTER(list->landmarks->len));
    }
    return GPOINTER_TO_INT(g_hash_table_lookup(list->places, name)) - 1;
}

static gboolean read_row(const Layout *layout, int row, MienTrackList *list, GError **error)
{
    const MienTable *table = layout->table;
    double frame = NAN, seconds = NAN, confidence = 1, success = 1;
    if ((layout->frame >= 0 && !mien_table_number(table, row, layout->frame, &frame, error)) ||
        (layout->time >= 0 && !mien_table_number(table, row, layout->time, &seconds, error)) ||
        !read_cell(table, row, layout->confidence, &confidence, error) ||
        !read_cell(table, row, layout->success, &success, error))
        return FALSE;
    frame = layout->frame >= 0 ? frame : layout->time >= 0 ? seconds : row - layout->header - 1;
    for (guint i = 0; i < layout->landmarks->len; i++) {
        const Landmark *landmark = &g_array_index(layout->landmarks, Landmark, i);
        double parts[PART_COUNT] = {NAN, NAN, 1};
        for (Part part = 0; part < PART_COUNT; part++)
            if (!read_cell(table, row, landmark->columns[part], &parts[part], error))
                return FALSE;
        /* Trackers also write (0, 0) or (−1, −1) for what they have lost. */
        gboolean is_lost =
            success == 0 || isnan(parts[X] + parts[Y]) || (parts[X] == parts[Y] && (parts[X] == 0 || parts[X] == -1));
        MienTrackPoint point = {
            frame, seconds,
            place_of(list, landmark->name ? landmark->name : mien_table_cell(table, row, layout->name))};
        if (!is_lost)
            point.sighting = (MienSighting){{(float)parts[X], (float)parts[Y]},
                                            mien_clamp((float)MIN(confidence, parts[CONFIDENCE]), 0, 1)};
        g_array_append_val(list->points, point);
    }
    return TRUE;
}

gboolean mien_track_table_read(const char *path, MienTrackList *list, GError **error)
{
    g_autoptr(MienTable) table = mien_table_read(path, error);
    g_autoptr(GArray) landmarks = g_array_new(FALSE, FALSE, sizeof(Landmark));
    g_array_set_clear_func(landmarks, clear_landmark);
    Layout layout = {table, .landmarks = landmarks};
    if (!table || !find_header(&layout, error))
        return FALSE;
    const MienRow *last = &table->rows[table->row_count - 1];
    if (layout.header + 1 == table->row_count ||
        (table->ends_mid_line && (int)table->cells->len - last->first < table->rows[layout.header].count))
        return mien_fail_truncated(error, path, last->line);
    /* Of several faces, the one that is found first. */
    const char *face = mien_table_cell(table, layout.header + 1, layout.face);
    for (int row = layout.header + 1; row < table->row_count; row++)
        if (g_str_equal(mien_table_cell(table, row, layout.face), face) && !read_row(&layout, row, list, error))
            return FALSE;
    return TRUE;
}
