#include "core/report/page.h"

#include "core/io/image/png.h"

#include <math.h>

void mien_page_put(GString *page, const char *markup, ...)
{
    va_list arguments;
    va_start(arguments, markup);
    g_autofree char *text = g_markup_vprintf_escaped(markup, arguments);
    va_end(arguments);
    g_string_append(page, text);
}

void mien_page_row(GString *page, const char *label, double value)
{
    g_autofree char *number = g_strdup_printf("%.*f", value == round(value) ? 0 : 2, value);
    mien_page_put(page, "<tr><th>%s<td class=number>%s\n", label, number);
}

gboolean mien_page_picture(GString *page, const MienImage *picture, const char *caption, GError **error)
{
    g_autoptr(GBytes) file = mien_png_encode(picture, error);
    if (!file)
        return FALSE;
    g_autofree char *text = g_base64_encode(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    mien_page_put(page,
                  "<figure><img alt=\"%s\" src=\"data:image/png;base64,%s\"><figcaption>%s</figcaption></figure>\n",
                  caption, text, caption);
    return TRUE;
}
