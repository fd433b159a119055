/* mien-cli run */
#include "app/cli/session.h"
#include "app/cli/watch.h"

#include <math.h>

static char *output_folder, *wanted_node;
static gboolean as_json;

static const GOptionEntry options[] = {
    {"out", 'o', 0, G_OPTION_ARG_FILENAME, &output_folder, N_("Write the exports under this folder (default: out)"),
     N_("DIR")},
    {"node", 'n', 0, G_OPTION_ARG_FILENAME, &wanted_node, N_("Run only this node and what it needs"), N_("NAME")},
    {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_("Print the counts, times and figures as one JSON object")},
    {0},
};

static const char *const state_names[] = {
    [MIEN_STATE_UNPLANNED] = "unused", [MIEN_STATE_RESTING] = "resting", [MIEN_STATE_STALE] = "stale",
    [MIEN_STATE_RUNNING] = "running",  [MIEN_STATE_READY] = "ready",     [MIEN_STATE_FAILED] = "failed",
    [MIEN_STATE_BLOCKED] = "blocked",
};

static void set_seconds(JsonObject *object, double seconds)
{
    json_object_set_double_member(object, "seconds", round(seconds * 1000) / 1000);
}

/* The figures and the warnings that are about `item`, or about the whole node for NULL. */
static void describe_notes(JsonObject *object, const MienNodeStatus *status, const char *item)
{
    JsonObject *figures = json_object_new();
    JsonArray *warnings = json_array_new();
    for (guint i = 0; i < status->notes->len; i++) {
        const MienNote *note = status->notes->pdata[i];
        if (g_strcmp0(note->item, item) == 0 && note->warning)
            json_array_add_string_element(warnings, note->warning);
        else if (g_strcmp0(note->item, item) == 0)
            json_object_set_double_member(figures, note->figure, round(note->value * 1e5) / 1e5);
    }
    json_object_set_object_member(object, "figures", figures);
    json_object_set_array_member(object, "warnings", warnings);
}

static JsonObject *describe_node(const MienNodeStatus *status)
{
    JsonObject *object = json_object_new(), *items = json_object_new();
    json_object_set_string_member(object, "type", status->type_id);
    json_object_set_string_member(object, "state", state_names[status->state]);
    json_object_set_int_member(object, "computed", status->computed);
    json_object_set_int_member(object, "cached", status->cached);
    set_seconds(object, status->seconds);
    if (status->error)
        json_object_set_string_member(object, "error", status->error);
    describe_notes(object, status, NULL);
    for (int i = 0; i < status->item_count && status->items[i].name; i++) {
        JsonObject *item = json_object_new();
        json_object_set_string_member(item, "state", state_names[status->items[i].state]);
        set_seconds(item, status->items[i].seconds);
        describe_notes(item, status, status->items[i].name);
        json_object_set_object_member(items, status->items[i].name, item);
    }
    json_object_set_object_member(object, "items", items);
    return object;
}

/* Also remarks the failures beyond the one that the run ends with. */
static void summarise(MienEvaluation *evaluation, double seconds, const GError *fault)
{
    g_autoptr(JsonObject) summary = json_object_new();
    JsonObject *nodes = json_object_new();
    int computed = 0, cached = 0;
    const MienGraph *graph = mien_evaluation_graph(evaluation);
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        g_autoptr(MienNodeStatus) status = mien_evaluation_status(evaluation, node->name);
        json_object_set_object_member(nodes, node->name, describe_node(status));
        if (!node->type && !status->error)
            cli_remark(_("warning: %s: this version of Mien has no node of the type “%s”, so it was not run."),
                       node->name, node->type_id);
        if (node->type && !(node->type->flags & MIEN_NODE_EXPORT)) {
            computed += status->computed;
            cached += status->cached;
        }
        for (int item = 0; fault && item < status->item_count; item++)
            if (status->items[item].state == MIEN_STATE_FAILED &&
                strcmp(status->items[item].error, fault->message) != 0)
                cli_remark(_("error: %s"), status->items[item].error);
    }
    json_object_set_int_member(summary, "computed", computed);
    json_object_set_int_member(summary, "cached", cached);
    set_seconds(summary, seconds);
    if (fault)
        json_object_set_string_member(summary, "error", fault->message);
    json_object_set_object_member(summary, "nodes", nodes);
    if (as_json)
        cli_print_json(summary);
    else if (!fault)
        cli_remark(_("Done in %.1f s: %d computed, %d cached."), seconds, computed, cached);
}

static gboolean run(char **arguments, GCancellable *cancellable, GError **error)
{
    g_autoptr(GTimer) timer = g_timer_new();
    g_autofree char *folder = g_canonicalize_filename(output_folder ? output_folder : "out", NULL);
    g_autoptr(CliSession) session = cli_session_open(arguments[0], folder, error);
    if (!session)
        return FALSE;

    g_autoptr(GError) fault = NULL;
    CliWatch *watch = cli_watch_start(session->evaluation);
    if (mien_evaluation_run(session->evaluation, wanted_node, cancellable, &fault))
        cli_session_keep_graph(session, &fault);
    cli_watch_stop(watch);
    summarise(session->evaluation, g_timer_elapsed(timer, NULL), fault);
    return !fault || mien_fail_with(error, fault);
}

const CliCommand cli_run = {
    "run", "GRAPH", N_("Run a template, a graph file or a project"), 1, 1, options, .runs_a_graph = TRUE, .run = run,
};
