/* MeshLab's picked points: <PickedPoints><point x="…" y="…" z="…" active="1" name="…"/>… */
#include "core/io/locators/formats.h"

#include "core/io/number.h"

#define ROOT "PickedPoints"
#define DEEPEST_NESTING 16

typedef struct {
    MienLocatorReading *reading;
    gboolean has_root;
    gboolean has_failed; /* with the reading's own error */
} Parsing;

static const char *attribute(const char **names, const char **values, const char *wanted)
{
    for (; *names; names++, values++)
        if (g_ascii_strcasecmp(*names, wanted) == 0)
            return *values;
    return "";
}

static float coordinate(const char *text)
{
    g_autofree char *trimmed = g_strstrip(g_strdup(text));
    double number;
    return mien_number_parse(trimmed, &number) ? (float)number : NAN;
}

static void open_element(GMarkupParseContext *context, const char *element, const char **names, const char **values,
                         gpointer data, GError **error)
{
    Parsing *parsing = data;
    parsing->has_root |= g_ascii_strcasecmp(element, ROOT) == 0;
    if (parsing->has_root && g_ascii_strcasecmp(element, "point") == 0) {
        int line;
        g_markup_parse_context_get_position(context, &line, NULL);
        MienVec3 point = {coordinate(attribute(names, values, "x")), coordinate(attribute(names, values, "y")),
                          coordinate(attribute(names, values, "z"))};
        gboolean is_absent = coordinate(attribute(names, values, "active")) == 0;
        parsing->has_failed = !mien_locator_reading_add(parsing->reading, line, attribute(names, values, "name"),
                                                        is_absent ? NULL : &point);
    }
    if (parsing->has_failed ||
        g_slist_nth((GSList *)g_markup_parse_context_get_element_stack(context), DEEPEST_NESTING))
        g_set_error(error, G_MARKUP_ERROR, G_MARKUP_ERROR_INVALID_CONTENT, _("it nests more than %d levels deep"),
                    DEEPEST_NESTING);
}

gboolean mien_locators_parse_picked(MienLocatorReading *reading, const char *text)
{
    static const GMarkupParser parser = {open_element};
    Parsing parsing = {reading};
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, &parsing, NULL);
    g_autoptr(GError) fault = NULL;
    if (!g_markup_parse_context_parse(context, text, -1, &fault) || !g_markup_parse_context_end_parse(context, &fault))
        return !parsing.has_failed &&
               mien_fail_at(reading->error, reading->path, 0, _("its XML is damaged (%.200s). Save the points again."),
                            fault->message);
    return parsing.has_root || mien_fail_at(reading->error, reading->path, 0,
                                            _("it holds no picked points. Check that it is the right file."));
}

GBytes *mien_locators_encode_picked(const MienLocators *locators)
{
    GString *xml = g_string_new("<!DOCTYPE " ROOT ">\n<" ROOT ">\n");
    for (int i = 0; i < locators->count; i++) {
        g_string_append(xml, " <point");
        for (int axis = 0; axis < 3; axis++) {
            g_string_append_printf(xml, " %c=\"", "xyz"[axis]);
            mien_append_float(xml, ((const float *)&locators->points[i])[axis]);
            g_string_append_c(xml, '"');
        }
        g_autofree char *name = g_markup_escape_text(locators->names[i], -1);
        g_string_append_printf(xml, " active=\"1\" name=\"%s\"/>\n", name);
    }
    return g_string_free_to_bytes(g_string_append(xml, "</" ROOT ">\n"));
}
