#include "core/io/usd/syntax.h"

#include "core/base/json.h"
#include "core/io/number.h"
#include "core/io/rig/skeleton.h"

#define INDENT 4

static void new_line(MienUsda *usda)
{
    g_string_append_printf(usda->text, "\n%*s", INDENT * usda->depth, "");
}

GString *mien_usda_line(MienUsda *usda, const char *format, ...)
{
    new_line(usda);
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(usda->text, format, arguments);
    va_end(arguments);
    return usda->text;
}

void mien_usda_begin(MienUsda *usda, const char *format, ...)
{
    new_line(usda);
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(usda->text, format, arguments);
    va_end(arguments);
    g_string_append(usda->text, " {");
    usda->depth++;
}

void mien_usda_end(MienUsda *usda)
{
    usda->depth--;
    mien_usda_line(usda, "}");
}

GString *mien_usda_tuple(GString *line, const float *floats, int width)
{
    for (int i = 0; i < width; i++)
        mien_append_float(g_string_append(line, i > 0 ? ", " : width > 1 ? "(" : ""), floats[i]);
    return g_string_append(line, width > 1 ? ")" : "");
}

GString *mien_usda_floats(GString *line, gconstpointer floats, gsize count, int width)
{
    g_string_append_c(line, '[');
    for (gsize i = 0; i < count; i++)
        mien_usda_tuple(g_string_append(line, i > 0 ? ", " : ""), (const float *)floats + i * width, width);
    return g_string_append_c(line, ']');
}

GString *mien_usda_integers(GString *line, const int *integers, gsize count)
{
    g_string_append_c(line, '[');
    for (gsize i = 0; i < count; i++)
        mien_append_integer(g_string_append(line, i > 0 ? ", " : ""), integers[i]);
    return g_string_append_c(line, ']');
}

GString *mien_usda_number(GString *line, double number)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    return g_string_append(line, mien_format_number(buffer, number));
}

GString *mien_usda_string(GString *line, const char *text)
{
    g_string_append_c(line, '"');
    for (const char *at = text; *at; at++) {
        if (*at == '"' || *at == '\\')
            g_string_append_c(line, '\\');
        if ((guchar)*at < ' ')
            g_string_append_printf(line, "\\%03o", *at);
        else
            g_string_append_c(line, *at);
    }
    return g_string_append_c(line, '"');
}

GString *mien_usda_strings(GString *line, char *const *texts, int count)
{
    g_string_append_c(line, '[');
    for (int i = 0; i < count; i++)
        mien_usda_string(g_string_append(line, i > 0 ? ", " : ""), texts[i]);
    return g_string_append_c(line, ']');
}

const char *mien_usda_add_name(GPtrArray *names, const char *wanted)
{
    g_autofree char *name = g_strconcat(*wanted && !g_ascii_isdigit(*wanted) ? "" : "_", wanted, NULL);
    g_strcanon(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, '_');
    g_ptr_array_add(names, mien_name_make_unique(name, (char **)names->pdata, (int)names->len));
    return names->pdata[names->len - 1];
}
