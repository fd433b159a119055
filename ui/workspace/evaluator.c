#include "ui/workspace/evaluator.h"

#include "core/editing/recipe.h"
#include "ui/common/background.h"
#include "ui/common/objects.h"
#include "ui/workspace/watcher.h"

/* The viewer computes too, without telling anybody, so states are polled. */
#define POLL_MILLISECONDS 80

struct _MienEvaluator {
    GObject parent;
    MienDocument *document;
    MienStore *store; /* the document's, or its last one while the cache is carried over */
    MienEvaluation *evaluation, *exported;
    GCancellable *planning, *running, *exporting;
    MienWatcher *watcher;
    GHashTable *statuses; /* node name → MienNodeStatus */
    MienNodeStatus *busy;
    char *wanted, *folder;
    guint revision, poll;
    gboolean paused, carrying;
};

G_DEFINE_FINAL_TYPE(MienEvaluator, mien_evaluator, G_TYPE_OBJECT)

static guint renewed_signal, progressed_signal, exported_signal;

typedef struct {
    MienEvaluation *evaluation;
    char *node;
} Job;

static void free_job(gpointer data)
{
    Job *job = data;
    mien_evaluation_unref(job->evaluation);
    g_free(job->node);
    g_free(job);
}

static void start_job(MienEvaluator *evaluator, GTaskThreadFunc work, const char *node, GCancellable **cancellable,
                      GAsyncReadyCallback done)
{
    Job *job = g_new(Job, 1);
    *job = (Job){mien_evaluation_ref(evaluator->evaluation), g_strdup(node)};
    mien_cancel(cancellable);
    *cancellable = g_cancellable_new();
    mien_run_in_background(evaluator, work, job, free_job, *cancellable, done);
}

/* Faults are not passed on: each node's status has its own. */
static void plan_in_thread(GTask *task, gpointer owner, gpointer data, GCancellable *cancellable)
{
    MienEvaluation *evaluation = ((Job *)data)->evaluation;
    mien_evaluation_plan(evaluation, NULL, cancellable, NULL);
    g_task_return_pointer(task, mien_watch_list_new(evaluation), (GDestroyNotify)mien_watch_list_free);
}

static void run_in_thread(GTask *task, gpointer owner, gpointer data, GCancellable *cancellable)
{
    Job *job = data;
    GError *error = NULL;
    mien_evaluation_run(job->evaluation, job->node, cancellable, &error);
    mien_task_finish(task, error);
}

static MienNodeStatus *find_running(MienEvaluation *evaluation)
{
    const GPtrArray *nodes = mien_evaluation_graph(evaluation)->nodes;
    for (guint i = 0; i < nodes->len; i++) {
        g_autoptr(MienNodeStatus) status = mien_evaluation_status(evaluation, ((MienNode *)nodes->pdata[i])->name);
        if (status->state == MIEN_STATE_RUNNING)
            return g_steal_pointer(&status);
    }
    return NULL;
}

static GHashTable *new_statuses(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)mien_node_status_free);
}

static void read_statuses(MienEvaluator *evaluator)
{
    g_autoptr(GHashTable) old = evaluator->statuses;
    const GPtrArray *nodes = mien_evaluation_graph(evaluator->evaluation)->nodes;
    evaluator->revision = mien_evaluation_revision(evaluator->evaluation);
    evaluator->statuses = new_statuses();
    for (guint i = 0; i < nodes->len; i++) {
        const char *name = ((MienNode *)nodes->pdata[i])->name;
        MienNodeStatus *status = mien_evaluation_status(evaluator->evaluation, name);
        /* The old state stands until the new one is known, or every edit would make every node blink. */
        if (status->state == MIEN_STATE_UNPLANNED && g_hash_table_contains(old, name)) {
            mien_node_status_free(status);
            g_hash_table_steal_extended(old, name, NULL, (gpointer *)&status);
        }
        g_hash_table_insert(evaluator->statuses, status->node, status);
    }
    g_clear_pointer(&evaluator->busy, mien_node_status_free);
    evaluator->busy = find_running(evaluator->exported ? evaluator->exported : evaluator->evaluation);
    g_signal_emit(evaluator, progressed_signal, 0);
}

static gboolean on_poll(gpointer data)
{
    MienEvaluator *evaluator = data;
    if (evaluator->busy || evaluator->exported ||
        evaluator->revision != mien_evaluation_revision(evaluator->evaluation))
        read_statuses(evaluator);
    return G_SOURCE_CONTINUE;
}

static void on_planned(GObject *owner, GAsyncResult *result, gpointer unused)
{
    MienEvaluator *evaluator = MIEN_EVALUATOR(owner);
    MienWatchList *list = g_task_propagate_pointer(G_TASK(result), NULL);
    if (!list)
        return;
    mien_watcher_watch(evaluator->watcher, list);
    read_statuses(evaluator);
}

static void run_wanted(MienEvaluator *evaluator)
{
    const MienGraph *graph = mien_evaluation_graph(evaluator->evaluation);
    const MienNode *node = evaluator->wanted ? mien_graph_node(graph, evaluator->wanted) : NULL;
    if (node && node->type && !(node->type->flags & MIEN_NODE_EXPORT) && !evaluator->paused)
        start_job(evaluator, run_in_thread, node->name, &evaluator->running, NULL);
    else
        mien_cancel(&evaluator->running);
}

void mien_evaluator_renew(MienEvaluator *evaluator)
{
    if (!evaluator->document)
        return;
    g_clear_pointer(&evaluator->evaluation, mien_evaluation_unref);
    evaluator->evaluation =
        mien_evaluation_new(mien_document_graph(evaluator->document), evaluator->store, evaluator->folder);
    start_job(evaluator, plan_in_thread, NULL, &evaluator->planning, on_planned);
    run_wanted(evaluator);
    g_signal_emit(evaluator, renewed_signal, 0);
}

typedef struct {
    MienStore *from, *to;
} Carriage;

static void free_carriage(gpointer data)
{
    Carriage *carriage = data;
    mien_store_unref(carriage->from);
    mien_store_unref(carriage->to);
    g_free(carriage);
}

/* What cannot be carried is computed again, so a failure needs no word. */
static void carry_in_thread(GTask *task, gpointer owner, gpointer data, GCancellable *cancellable)
{
    Carriage *carriage = data;
    g_task_return_boolean(task, mien_store_copy_cache(carriage->from, carriage->to, cancellable, NULL));
}

static void follow_document(MienEvaluator *evaluator);

static void on_carried(GObject *owner, GAsyncResult *result, gpointer unused)
{
    MienEvaluator *evaluator = MIEN_EVALUATOR(owner);
    mien_store_unref(evaluator->store);
    evaluator->store = mien_store_ref(((Carriage *)g_task_get_task_data(G_TASK(result)))->to);
    evaluator->carrying = FALSE;
    mien_evaluator_renew(evaluator);
    if (evaluator->document)
        follow_document(evaluator);
}

static void follow_document(MienEvaluator *evaluator)
{
    MienStore *store = mien_document_store(evaluator->document);
    if (store != evaluator->store && !evaluator->carrying) {
        Carriage *carriage = g_new(Carriage, 1);
        *carriage = (Carriage){mien_store_ref(evaluator->store), mien_store_ref(store)};
        evaluator->carrying = TRUE;
        mien_run_in_background(evaluator, carry_in_thread, carriage, free_carriage, NULL, on_carried);
    }
    /* Moving or labelling a node must not cancel the work under way. */
    if (!mien_recipes_equal(mien_document_graph(evaluator->document), mien_evaluation_graph(evaluator->evaluation)))
        mien_evaluator_renew(evaluator);
}

static void mien_evaluator_dispose(GObject *object)
{
    MienEvaluator *evaluator = MIEN_EVALUATOR(object);
    mien_cancel(&evaluator->planning);
    mien_cancel(&evaluator->running);
    mien_cancel(&evaluator->exporting);
    g_clear_handle_id(&evaluator->poll, g_source_remove);
    g_clear_pointer(&evaluator->watcher, mien_watcher_free);
    if (evaluator->document)
        g_signal_handlers_disconnect_by_data(evaluator->document, evaluator);
    g_clear_object(&evaluator->document);
    G_OBJECT_CLASS(mien_evaluator_parent_class)->dispose(object);
}

static void mien_evaluator_finalize(GObject *object)
{
    MienEvaluator *evaluator = MIEN_EVALUATOR(object);
    mien_evaluation_unref(evaluator->evaluation);
    mien_store_unref(evaluator->store);
    g_hash_table_unref(evaluator->statuses);
    g_clear_pointer(&evaluator->busy, mien_node_status_free);
    g_free(evaluator->wanted);
    g_free(evaluator->folder);
    G_OBJECT_CLASS(mien_evaluator_parent_class)->finalize(object);
}

static void mien_evaluator_class_init(MienEvaluatorClass *class)
{
    G_OBJECT_CLASS(class)->dispose = mien_evaluator_dispose;
    G_OBJECT_CLASS(class)->finalize = mien_evaluator_finalize;
    renewed_signal = mien_signal_new("renewed", class, G_TYPE_NONE);
    progressed_signal = mien_signal_new("progressed", class, G_TYPE_NONE);
    exported_signal = mien_signal_new("exported", class, G_TYPE_ERROR);
}

static void mien_evaluator_init(MienEvaluator *evaluator)
{
    evaluator->statuses = new_statuses();
    evaluator->watcher = mien_watcher_new((GSourceOnceFunc)mien_evaluator_renew, evaluator);
    evaluator->poll = g_timeout_add(POLL_MILLISECONDS, on_poll, evaluator);
}

MienEvaluator *mien_evaluator_new(MienDocument *document)
{
    MienEvaluator *evaluator = g_object_new(MIEN_TYPE_EVALUATOR, NULL);
    evaluator->document = g_object_ref(document);
    evaluator->store = mien_store_ref(mien_document_store(document));
    g_signal_connect_swapped(document, "changed", G_CALLBACK(follow_document), evaluator);
    mien_evaluator_renew(evaluator);
    return evaluator;
}

MienEvaluation *mien_evaluator_evaluation(MienEvaluator *evaluator)
{
    return evaluator->evaluation;
}

const MienNodeStatus *mien_evaluator_status(MienEvaluator *evaluator, const char *node)
{
    return g_hash_table_lookup(evaluator->statuses, node);
}

const MienNodeStatus *mien_evaluator_running(MienEvaluator *evaluator)
{
    return evaluator->busy;
}

void mien_evaluator_want(MienEvaluator *evaluator, const char *node)
{
    if (g_strcmp0(node, evaluator->wanted) == 0)
        return;
    mien_replace_text(&evaluator->wanted, node);
    run_wanted(evaluator);
}

void mien_evaluator_set_paused(MienEvaluator *evaluator, gboolean paused)
{
    evaluator->paused = paused;
    run_wanted(evaluator);
    g_signal_emit(evaluator, renewed_signal, 0);
    read_statuses(evaluator);
}

gboolean mien_evaluator_paused(MienEvaluator *evaluator)
{
    return evaluator->paused;
}

static void on_exported(GObject *owner, GAsyncResult *result, gpointer unused)
{
    MienEvaluator *evaluator = MIEN_EVALUATOR(owner);
    g_autoptr(MienEvaluation) exported = g_steal_pointer(&evaluator->exported);
    g_autoptr(GError) error = NULL;
    g_task_propagate_boolean(G_TASK(result), &error);
    g_clear_object(&evaluator->exporting);
    if (!evaluator->document)
        return;
    if (exported != evaluator->evaluation)
        mien_evaluator_renew(evaluator);
    read_statuses(evaluator);
    g_signal_emit(evaluator, exported_signal, 0, error);
}

void mien_evaluator_export(MienEvaluator *evaluator, const char *folder)
{
    g_return_if_fail(!evaluator->exported);
    g_autofree char *old_folder = evaluator->folder;
    evaluator->folder = g_strdup(folder);
    if (g_strcmp0(old_folder, folder) != 0)
        mien_evaluator_renew(evaluator);
    evaluator->exported = mien_evaluation_ref(evaluator->evaluation);
    start_job(evaluator, run_in_thread, NULL, &evaluator->exporting, on_exported);
    read_statuses(evaluator);
}

void mien_evaluator_cancel_export(MienEvaluator *evaluator)
{
    g_cancellable_cancel(evaluator->exporting);
}

gboolean mien_evaluator_exporting(MienEvaluator *evaluator)
{
    return evaluator->exported != NULL;
}

const char *mien_evaluator_folder(MienEvaluator *evaluator)
{
    return evaluator->folder;
}
