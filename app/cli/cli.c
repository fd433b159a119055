#include "app/cli/cli.h"

#include "core/base/json.h"

#include <glib-unix.h>
#include <stdio.h>

void cli_print(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
}

void cli_remark(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s\n", line);
}

void cli_print_json(JsonObject *object)
{
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
    g_autofree char *text = mien_json_format(node);
    cli_print("%s", text);
}

void cli_remark_warnings(const char *subject, const GPtrArray *notes)
{
    for (guint i = 0; i < notes->len; i++) {
        const MienNote *note = notes->pdata[i];
        if (note->warning && subject && note->item)
            cli_remark(_("warning: %s [%s]: %s"), subject, note->item, note->warning);
        else if (note->warning && subject)
            cli_remark(_("warning: %s: %s"), subject, note->warning);
        else if (note->warning)
            cli_remark(_("warning: %s"), note->warning);
    }
}

static gboolean interrupt(gpointer cancellable)
{
    if (g_cancellable_is_cancelled(cancellable))
        _exit(CLI_EXIT_INTERRUPTED);
    g_cancellable_cancel(cancellable);
    return G_SOURCE_CONTINUE;
}

static gpointer dispatch_signals(gpointer context)
{
    for (;;)
        g_main_context_iteration(context, TRUE);
    return NULL;
}

GCancellable *cli_catch_interrupts(void)
{
    static const int signals[] = {SIGINT, SIGTERM};
    GCancellable *cancellable = g_cancellable_new();
    GMainContext *context = g_main_context_new();
    for (gsize i = 0; i < G_N_ELEMENTS(signals); i++) {
        g_autoptr(GSource) source = g_unix_signal_source_new(signals[i]);
        g_source_set_callback(source, interrupt, g_object_ref(cancellable), g_object_unref);
        g_source_attach(source, context);
    }
    g_thread_unref(g_thread_new("mien-signals", dispatch_signals, context));
    return cancellable;
}
