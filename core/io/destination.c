#include "core/io/destination.h"

#include "core/base/file.h"
#include "core/io/text.h"

gboolean mien_destination_write(const MienDestination *destination, const char *name, GBytes *contents, GError **error)
{
    if (!contents)
        return FALSE;
    g_autofree char *path = g_build_filename(destination->folder, name, NULL);
    if (destination->write)
        return destination->write(destination->data, path, contents, error);
    gboolean written = mien_file_write(path, contents, error);
    g_bytes_unref(contents);
    return written;
}

static gboolean is_unsafe(int c, gboolean is_first)
{
    return (c > 0 && c < ' ') || c == '/' || c == '\\' || (c == '.' && is_first);
}

/* The character that the %XX at `text` stands for, or 0. Only what escaping writes counts. */
static int escaped_character(const char *text, gboolean is_first)
{
    if (text[0] != '%' || !g_ascii_isxdigit(text[1]) || !g_ascii_isxdigit(text[2]))
        return 0;
    int c = 16 * g_ascii_xdigit_value(text[1]) + g_ascii_xdigit_value(text[2]);
    return is_unsafe(c, is_first) || c == '%' ? c : 0;
}

char *mien_name_escape(const char *name)
{
    GString *stem = g_string_new(NULL);
    for (const char *at = name; *at; at++) {
        if (is_unsafe(*at, at == name) || escaped_character(at, at == name))
            g_string_append_printf(stem, "%%%02X", *at);
        else
            g_string_append_c(stem, *at);
    }
    return g_string_free(stem, FALSE);
}

char *mien_name_unescape(const char *stem)
{
    g_autoptr(GString) name = g_string_new(NULL);
    for (const char *at = stem; *at; at++) {
        int c = escaped_character(at, at == stem);
        g_string_append_c(name, c ? (char)c : *at);
        at += c ? 2 : 0;
    }
    return mien_text_to_utf8(name->str, name->len);
}
