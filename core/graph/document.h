/* A graph being worked on: its undo history, its file and its cache. For one thread only. */
#pragma once

#include "core/graph/edit.h"
#include "core/store/store.h"

#define MIEN_TYPE_DOCUMENT (mien_document_get_type())
G_DECLARE_FINAL_TYPE(MienDocument, mien_document, MIEN, DOCUMENT, GObject)

/* Signals:
 *   changed()  the graph, the path, the store or the modified state is new; pointers into the old graph are void */

/* An untitled document with a temporary cache. Takes `graph`; NULL gives an empty one. */
MienDocument *mien_document_new(MienGraph *graph, GError **error);

/* Opens a project, a graph file, or a template by its name. Only a project has a lasting cache. */
MienDocument *mien_document_open(const char *source, GError **error);

const MienGraph *mien_document_graph(MienDocument *document);
MienStore *mien_document_store(MienDocument *document);

/* The .mien or .miengraph file, or NULL while untitled. */
const char *mien_document_path(MienDocument *document);
gboolean mien_document_modified(MienDocument *document);

/* Applies all the edits or none, as one undo step named `label`. Steps in a row with the same `gesture` become one,
 * as when a slider is dragged; NULL never merges. */
gboolean mien_document_edit(MienDocument *document, const char *label, const char *gesture, const MienEdit *edits,
                            int count, GError **error);

/* The next edit starts a new step, whatever its gesture. */
void mien_document_end_gesture(MienDocument *document);

/* The label of the step that would be undone or redone, or NULL. */
const char *mien_document_undo_label(MienDocument *document);
const char *mien_document_redo_label(MienDocument *document);
void mien_document_undo(MienDocument *document);
void mien_document_redo(MienDocument *document);

/* Saves to `path`, or to the document's own file if it is NULL; that fails if another artist has saved there since. A
 * .miengraph gets the graph alone; anything else is a project. To carry the cache to a new project, give the old and
 * the new store to mien_store_copy_cache(). */
gboolean mien_document_save(MienDocument *document, const char *path, GError **error);
