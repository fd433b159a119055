#include "core/io/camera/storage.h"

#include "core/io/number.h"
#include "core/io/text.h"

typedef struct {
    char *key;
    GString *text;
    int line, indent;
} Open;

typedef struct {
    GArray *stored;
    GArray *open; /* the keys that the parser is inside of, outermost first */
} Parser;

static void clear_stored(gpointer data)
{
    MienStored *stored = data;
    g_free(stored->key);
    g_free(stored->group);
    g_free(stored->text);
    g_array_unref(stored->numbers);
}

static void clear_open(gpointer data)
{
    g_free(((Open *)data)->key);
    g_string_free(((Open *)data)->text, TRUE);
}

static GArray *numbers_in(const char *text)
{
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(double));
    g_auto(GStrv) words = g_strsplit_set(text, " \t\n,[]", -1);
    for (int i = 0; words[i]; i++) {
        double number;
        if (!*words[i] || g_str_equal(words[i], "-"))
            continue;
        if (!mien_number_parse(words[i], &number))
            return g_array_set_size(numbers, 0);
        g_array_append_val(numbers, number);
    }
    return numbers;
}

/* Counts from the innermost, which is 0. NULL past the outermost. */
static Open *open_at(const Parser *parser, guint depth)
{
    return depth < parser->open->len ? &g_array_index(parser->open, Open, parser->open->len - 1 - depth) : NULL;
}

static void open_key(Parser *parser, char *key, int line, int indent)
{
    g_array_append_vals(parser->open, &(Open){key, g_string_new(NULL), line, indent}, 1);
}

static void close_key(Parser *parser)
{
    const Open *open = open_at(parser, 0);
    guint depth = g_str_equal(open->key, "data") && open_at(parser, 1) ? 1 : 0;
    const Open *named = open_at(parser, depth), *group = open_at(parser, depth + 1);
    gboolean is_grouped = group && !g_str_equal(group->key, "opencv_storage");
    g_autofree char *text = g_strstrip(g_strdup(open->text->str));
    if (*text && *text != '!')
        g_array_append_vals(parser->stored,
                            &(MienStored){g_strdup(named->key), is_grouped ? g_strdup(group->key) : NULL,
                                          g_strdup(text), numbers_in(text), named->line},
                            1);
    g_array_set_size(parser->open, parser->open->len - 1);
}

static void read_yaml_line(Parser *parser, char *line, int number)
{
    line[strcspn(line, "#")] = '\0';
    int indent = (int)strspn(line, " \t");
    char *start = line + indent, *colon = strchr(start, ':');
    if (*start == '%' || g_str_has_prefix(start, "---") || g_str_has_prefix(start, "..."))
        return;
    if (colon && (!colon[1] || g_ascii_isspace(colon[1]) || colon[1] == '[')) {
        while (open_at(parser, 0) && open_at(parser, 0)->indent >= indent)
            close_key(parser);
        open_key(parser, g_strstrip(g_strdelimit(g_strndup(start, colon - start), "\"'", ' ')), number, indent);
        start = colon + 1;
    }
    if (open_at(parser, 0))
        g_string_append_printf(open_at(parser, 0)->text, "%s\n", start);
}

static void read_yaml(Parser *parser, const char *text)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (int i = 0; lines[i]; i++)
        read_yaml_line(parser, lines[i], i + 1);
    while (open_at(parser, 0))
        close_key(parser);
}

static void start_element(GMarkupParseContext *context, const char *name, const char **attributes, const char **values,
                          gpointer parser, GError **error)
{
    int line;
    g_markup_parse_context_get_position(context, &line, NULL);
    open_key(parser, g_strdup(name), line, 0);
}

static void end_element(GMarkupParseContext *context, const char *name, gpointer parser, GError **error)
{
    close_key(parser);
}

static void add_text(GMarkupParseContext *context, const char *text, gsize length, gpointer parser, GError **error)
{
    if (open_at(parser, 0))
        g_string_append_len(open_at(parser, 0)->text, text, (gssize)length);
}

static gboolean read_xml(Parser *parser, const char *text, const char *path, GError **error)
{
    static const GMarkupParser handlers = {start_element, end_element, add_text};
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&handlers, 0, parser, NULL);
    if (g_markup_parse_context_parse(context, text, -1, NULL) && g_markup_parse_context_end_parse(context, NULL))
        return TRUE;
    int line;
    g_markup_parse_context_get_position(context, &line, NULL);
    return mien_fail_at(error, path, line, _("the XML is damaged or cut short. Save the calibration again."));
}

GArray *mien_storage_read(const char *path, GError **error)
{
    g_autofree char *text = mien_text_read(path, error);
    if (!text)
        return NULL;
    g_autoptr(GArray) stored = g_array_new(FALSE, FALSE, sizeof(MienStored));
    g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(Open));
    g_array_set_clear_func(stored, clear_stored);
    g_array_set_clear_func(open, clear_open);
    Parser parser = {stored, open};
    if (text[strspn(text, " \t\n")] != '<')
        read_yaml(&parser, text);
    else if (!read_xml(&parser, text, path, error))
        return NULL;
    return g_steal_pointer(&stored);
}
