#include "ui/workspace/autosave.h"

#include "core/editing/recovery.h"
#include "ui/common/background.h"

/* The most work that a crash can take with it. */
#define DELAY_MILLISECONDS 1000

struct MienAutosave {
    MienDocument *document;
    MienRecovery *recovery;
    GCancellable *writing; /* cancelled only to say that the autosave is gone */
    gboolean is_behind;
    guint timeout;
};

typedef struct {
    MienAutosave *autosave;
    MienRecovery *recovery;
    MienGraph *graph;
    char *origin;
} Copy;

static void free_copy(gpointer data)
{
    Copy *copy = data;
    mien_recovery_unref(copy->recovery);
    mien_graph_free(copy->graph);
    g_free(copy->origin);
    g_free(copy);
}

static void write_in_thread(GTask *task, gpointer owner, gpointer data, GCancellable *cancellable)
{
    const Copy *copy = data;
    g_autoptr(GError) error = NULL;
    if (!mien_recovery_write(copy->recovery, copy->graph, copy->origin, &error))
        g_message("%s", error->message);
    g_task_return_boolean(task, TRUE);
}

static void follow_document(MienAutosave *autosave);

static void on_written(GObject *owner, GAsyncResult *result, gpointer unused)
{
    if (!g_task_propagate_boolean(G_TASK(result), NULL))
        return;
    MienAutosave *autosave = ((Copy *)g_task_get_task_data(G_TASK(result)))->autosave;
    g_clear_object(&autosave->writing);
    if (autosave->is_behind)
        follow_document(autosave);
}

static void write_copy(gpointer data)
{
    MienAutosave *autosave = data;
    if (!autosave->recovery)
        autosave->recovery = mien_recovery_new();
    Copy *copy = g_new(Copy, 1);
    *copy = (Copy){autosave, mien_recovery_ref(autosave->recovery),
                   mien_graph_copy(mien_document_graph(autosave->document)),
                   g_strdup(mien_document_path(autosave->document))};
    autosave->timeout = 0;
    autosave->is_behind = FALSE;
    autosave->writing = g_cancellable_new();
    mien_run_in_background(NULL, write_in_thread, copy, free_copy, autosave->writing, on_written);
}

static void discard_copy(MienAutosave *autosave)
{
    g_clear_handle_id(&autosave->timeout, g_source_remove);
    if (autosave->recovery)
        mien_recovery_discard(autosave->recovery);
    g_clear_pointer(&autosave->recovery, mien_recovery_unref);
}

static void follow_document(MienAutosave *autosave)
{
    autosave->is_behind = mien_document_modified(autosave->document);
    if (!autosave->is_behind)
        discard_copy(autosave);
    else if (!autosave->timeout && !autosave->writing)
        autosave->timeout = g_timeout_add_once(DELAY_MILLISECONDS, write_copy, autosave);
}

MienAutosave *mien_autosave_new(MienDocument *document)
{
    MienAutosave *autosave = g_new0(MienAutosave, 1);
    autosave->document = g_object_ref(document);
    g_signal_connect_swapped(document, "changed", G_CALLBACK(follow_document), autosave);
    /* Recovered work arrives unsaved, and its old copy is about to go. */
    if (mien_document_modified(document))
        write_copy(autosave);
    return autosave;
}

void mien_autosave_free(MienAutosave *autosave)
{
    mien_cancel(&autosave->writing);
    discard_copy(autosave);
    g_signal_handlers_disconnect_by_data(autosave->document, autosave);
    g_object_unref(autosave->document);
    g_free(autosave);
}
