#include "app/cli/watch.h"

#include "app/cli/cli.h"

#include <stdio.h>
#include <unistd.h>

#define POLL_MICROSECONDS 200000
/* A look at thousands of items takes time, so the rest after it is longer by this many times as much. */
#define REST_RATIO 50
#define ERASE_LINE "\r\033[K"
#define WIDEST_LINE 78

/* In a log, a long node says how far it is this often. */
#define LOG_INTERVAL_MICROSECONDS (G_GINT64_CONSTANT(10) * G_USEC_PER_SEC)

struct CliWatch {
    MienEvaluation *evaluation;
    GHashTable *finished; /* names of the nodes already reported */
    GAsyncQueue *stop;
    GThread *thread;
    gboolean on_terminal;
    gint64 last_line_time;
};

static MienNodeStatus *status_at(CliWatch *watch, guint index)
{
    const MienNode *node = mien_evaluation_graph(watch->evaluation)->nodes->pdata[index];
    return mien_evaluation_status(watch->evaluation, node->name);
}

static void report(CliWatch *watch)
{
    if (watch->on_terminal)
        fputs(ERASE_LINE, stderr);
    g_autoptr(GString) running = g_string_new(NULL);
    for (guint i = 0; i < mien_evaluation_graph(watch->evaluation)->nodes->len; i++) {
        g_autoptr(MienNodeStatus) status = status_at(watch, i);
        if (status->state == MIEN_STATE_RUNNING)
            g_string_append_printf(running, "%s %.0f%%  ", status->node, 100 * status->fraction);
        if (status->state == MIEN_STATE_READY && status->computed > 0 &&
            g_hash_table_add(watch->finished, g_strdup(status->node))) {
            cli_remark(ngettext("%-16s %3d item   %6.1f s", "%-16s %3d items  %6.1f s", status->computed), status->node,
                       status->computed, status->seconds_spent);
            watch->last_line_time = g_get_monotonic_time();
        }
    }
    if (watch->on_terminal) {
        g_autofree char *line = g_utf8_substring(running->str, 0, MIN(g_utf8_strlen(running->str, -1), WIDEST_LINE));
        fputs(line, stderr);
    } else if (running->len > 0 && g_get_monotonic_time() - watch->last_line_time > LOG_INTERVAL_MICROSECONDS) {
        cli_remark("%s", g_strchomp(running->str));
        watch->last_line_time = g_get_monotonic_time();
    }
}

static gpointer keep_reporting(gpointer data)
{
    CliWatch *watch = data;
    for (gint64 spent = 0; !g_async_queue_timeout_pop(watch->stop, POLL_MICROSECONDS + REST_RATIO * spent);) {
        gint64 start = g_get_monotonic_time();
        report(watch);
        spent = MIN(g_get_monotonic_time() - start, POLL_MICROSECONDS / 10);
    }
    return NULL;
}

CliWatch *cli_watch_start(MienEvaluation *evaluation)
{
    CliWatch *watch = g_new(CliWatch, 1);
    *watch =
        (CliWatch){mien_evaluation_ref(evaluation), g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                   g_async_queue_new(), .on_terminal = isatty(STDERR_FILENO), .last_line_time = g_get_monotonic_time()};
    watch->thread = g_thread_new("mien-watch", keep_reporting, watch);
    return watch;
}

void cli_watch_stop(CliWatch *watch)
{
    g_async_queue_push(watch->stop, watch);
    g_thread_join(watch->thread);
    report(watch);
    for (guint i = 0; i < mien_evaluation_graph(watch->evaluation)->nodes->len; i++) {
        g_autoptr(MienNodeStatus) status = status_at(watch, i);
        cli_remark_warnings(status->node, status->notes);
    }
    g_async_queue_unref(watch->stop);
    g_hash_table_unref(watch->finished);
    mien_evaluation_unref(watch->evaluation);
    g_free(watch);
}
