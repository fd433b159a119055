/* Shorthand for GObject. */
#pragma once

#include <glib-object.h>

/* A signal that returns nothing, with one argument or, for G_TYPE_NONE, none. */
static inline guint mien_signal_new(const char *name, gpointer class, GType argument)
{
    return g_signal_new(name, G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                        argument == G_TYPE_NONE ? 0 : 1, argument);
}

/* Calls `method(object, …)` at each emission, for as long as `object` lives. */
#define mien_connect(source, signal, method, object)                                                                   \
    g_signal_connect_object(source, signal, G_CALLBACK(method), object, G_CONNECT_SWAPPED)

/* Sets `*field` to a copy of `text`, which may be NULL or point into the old text. */
static inline void mien_replace_text(char **field, const char *text)
{
    char *old = *field;
    *field = g_strdup(text);
    g_free(old);
}
