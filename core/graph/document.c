#include "core/graph/document.h"

#include "core/base/file.h"
#include "core/graph/graph-file.h"
#include "core/graph/project.h"

#define MOST_UNDO_STEPS 500

/* The graph after an undo step. Copies share their JSON, so placed and painted data is not held twice. */
typedef struct {
    MienGraph *graph;
    char *label;
    guint64 serial;
} Step;

struct _MienDocument {
    GObject parent;
    GPtrArray *steps; /* of Step; the first is the oldest state */
    guint current;
    guint64 last_serial, saved_serial;
    char *gesture; /* of the current step, while it can still grow */
    char *path;
    MienStore *store;
    gboolean is_project; /* whether `store` is the file at `path` */
    MienKey seen;        /* of the work in the file, when this document last read or wrote it */
};

G_DEFINE_FINAL_TYPE(MienDocument, mien_document, G_TYPE_OBJECT)

static guint changed_signal;

static void free_step(gpointer data)
{
    Step *step = data;
    mien_graph_free(step->graph);
    g_free(step->label);
    g_free(step);
}

static Step *step_at(MienDocument *document, guint index)
{
    return document->steps->pdata[index];
}

static void push_step(MienDocument *document, MienGraph *graph, const char *label)
{
    Step *step = g_new(Step, 1);
    *step = (Step){graph, g_strdup(label), ++document->last_serial};
    g_ptr_array_add(document->steps, step);
}

static void mien_document_finalize(GObject *object)
{
    MienDocument *document = MIEN_DOCUMENT(object);
    g_ptr_array_unref(document->steps);
    g_clear_pointer(&document->store, mien_store_unref);
    g_free(document->gesture);
    g_free(document->path);
    G_OBJECT_CLASS(mien_document_parent_class)->finalize(object);
}

static void mien_document_class_init(MienDocumentClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mien_document_finalize;
    changed_signal =
        g_signal_new("changed", MIEN_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void mien_document_init(MienDocument *document)
{
    document->steps = g_ptr_array_new_with_free_func(free_step);
}

/* Takes the graph and the project's store, which may be NULL. */
static MienDocument *create(MienGraph *graph, MienStore *project, GError **error)
{
    g_autoptr(MienDocument) document = g_object_new(MIEN_TYPE_DOCUMENT, NULL);
    push_step(document, graph, NULL);
    document->saved_serial = document->last_serial;
    document->is_project = project != NULL;
    document->store = project ? project : mien_store_open(NULL, TRUE, error);
    return document->store ? g_steal_pointer(&document) : NULL;
}

MienDocument *mien_document_new(MienGraph *graph, GError **error)
{
    return create(graph ? graph : mien_graph_new(), NULL, error);
}

/* FALSE if the file has no work of an artist's. */
static gboolean find_saved_work(MienDocument *document, MienKey *key)
{
    if (!document->is_project)
        return mien_key_of_file(document->path, key, NULL, NULL);
    /* Not the document's own store: the file may have been replaced since that was opened. */
    g_autoptr(MienStore) store = mien_store_open(document->path, FALSE, NULL);
    MienAuthor author = MIEN_AUTHOR_NOBODY;
    g_autofree char *text = NULL;
    if (!store || !mien_project_author(store, &author, NULL) || author != MIEN_AUTHOR_ARTIST ||
        !mien_store_read_work(store, "graph", &text, NULL) || !text)
        return FALSE;
    *key = mien_key_of(text, strlen(text));
    return TRUE;
}

MienDocument *mien_document_open(const char *source, GError **error)
{
    MienStore *project = NULL;
    MienGraph *graph = mien_source_load(source, &project, error);
    MienDocument *document = graph ? create(graph, project, error) : NULL;
    if (document && mien_source_kind(source) != MIEN_SOURCE_TEMPLATE) {
        document->path = g_canonicalize_filename(source, NULL);
        find_saved_work(document, &document->seen);
    }
    return document;
}

const MienGraph *mien_document_graph(MienDocument *document)
{
    return step_at(document, document->current)->graph;
}

MienStore *mien_document_store(MienDocument *document)
{
    return document->store;
}

const char *mien_document_path(MienDocument *document)
{
    return document->path;
}

gboolean mien_document_modified(MienDocument *document)
{
    return step_at(document, document->current)->serial != document->saved_serial;
}

gboolean mien_document_edit(MienDocument *document, const char *label, const char *gesture, const MienEdit *edits,
                            int count, GError **error)
{
    g_autoptr(MienGraph) graph = mien_graph_copy(mien_document_graph(document));
    for (int i = 0; i < count; i++)
        if (!mien_graph_edit(graph, &edits[i], error))
            return FALSE;

    /* Steps are dropped last, as the label and the gesture may be borrowed from one. */
    guint kept = document->current + (gesture && g_strcmp0(gesture, document->gesture) == 0 ? 0 : 1);
    char *new_gesture = g_strdup(gesture);
    g_free(document->gesture);
    document->gesture = new_gesture;
    push_step(document, g_steal_pointer(&graph), label);
    g_ptr_array_remove_range(document->steps, kept, document->steps->len - 1 - kept);
    if (document->steps->len > MOST_UNDO_STEPS + 1)
        g_ptr_array_remove_index(document->steps, 0);
    document->current = document->steps->len - 1;
    g_signal_emit(document, changed_signal, 0);
    return TRUE;
}

void mien_document_end_gesture(MienDocument *document)
{
    g_clear_pointer(&document->gesture, g_free);
}

const char *mien_document_undo_label(MienDocument *document)
{
    return document->current > 0 ? step_at(document, document->current)->label : NULL;
}

const char *mien_document_redo_label(MienDocument *document)
{
    return document->current + 1 < document->steps->len ? step_at(document, document->current + 1)->label : NULL;
}

static void go_to_step(MienDocument *document, guint index)
{
    mien_document_end_gesture(document);
    document->current = index;
    g_signal_emit(document, changed_signal, 0);
}

void mien_document_undo(MienDocument *document)
{
    if (document->current > 0)
        go_to_step(document, document->current - 1);
}

void mien_document_redo(MienDocument *document)
{
    if (document->current + 1 < document->steps->len)
        go_to_step(document, document->current + 1);
}

static gboolean save_project(MienDocument *document, const char *path, GError **error)
{
    gboolean is_open = document->is_project && g_strcmp0(path, document->path) == 0;
    /* A project deleted, moved or replaced while open is opened anew: nobody could find the old file. */
    g_autoptr(MienStore) store = is_open && !mien_store_has_moved(document->store) ? mien_store_ref(document->store)
                                                                                   : mien_store_open(path, TRUE, error);
    if (!store || !mien_project_write_graph(store, path, mien_document_graph(document), MIEN_AUTHOR_ARTIST, error))
        return FALSE;
    mien_store_unref(document->store);
    document->store = g_steal_pointer(&store);
    return TRUE;
}

gboolean mien_document_save(MienDocument *document, const char *path, GError **error)
{
    g_return_val_if_fail(path || document->path, FALSE);

    MienKey saved;
    if (!path && find_saved_work(document, &saved) && !mien_key_equal(&saved, &document->seen))
        return mien_fail(error, MIEN_ERROR_STORAGE,
                         _("Another program has saved %s since you opened it. Use Save As, to keep both or to replace "
                           "that work with yours."),
                         document->path);
    g_autofree char *absolute = g_canonicalize_filename(path ? path : document->path, NULL);
    gboolean as_project = path ? !mien_path_has_suffix(path, MIEN_GRAPH_SUFFIX) : document->is_project;
    if (as_project ? !save_project(document, absolute, error)
                   : !mien_graph_write(mien_document_graph(document), absolute, error))
        return FALSE;
    g_free(document->path);
    document->path = g_steal_pointer(&absolute);
    document->is_project = as_project;
    find_saved_work(document, &document->seen);
    document->saved_serial = step_at(document, document->current)->serial;
    go_to_step(document, document->current);
    return TRUE;
}
