#include "core/base/error.h"

G_DEFINE_QUARK(mien_error, mien_error)

gboolean mien_fail(GError **error, MienErrorCode code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    /* File names and quoted input may be in any encoding. */
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_set_error_literal(error, MIEN_ERROR, code, valid);
    return FALSE;
}

gboolean mien_fail_cancelled(GError **error)
{
    return mien_fail(error, MIEN_ERROR_CANCELLED, _("Interrupted."));
}

gboolean mien_fail_with(GError **error, const GError *cause)
{
    g_propagate_error(error, g_error_copy(cause));
    return FALSE;
}
