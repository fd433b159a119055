/* Evaluates one state of a graph: works out keys, then computes only what is asked for and is not in the cache. After
 * an edit, or when files may have changed, make a new one.
 *
 * Calls that take a GCancellable block, so keep them off the UI thread. Several threads may make them at once: they
 * share the work. The other calls are quick, and safe from any thread at any time. */
#pragma once

#include "core/graph/graph.h"
#include "core/graph/status.h"
#include "core/store/store.h"

typedef struct MienEvaluation MienEvaluation;

/* Copies the graph. Exports are written under `output_folder`, which may be NULL if none will run. */
MienEvaluation *mien_evaluation_new(const MienGraph *graph, MienStore *store, const char *output_folder);
MienEvaluation *mien_evaluation_ref(MienEvaluation *evaluation);
void mien_evaluation_unref(MienEvaluation *evaluation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienEvaluation, mien_evaluation_unref)

/* The evaluation's own copy. */
const MienGraph *mien_evaluation_graph(MienEvaluation *evaluation);

/* Works out the keys of `node` and its ancestors, or of every node for NULL. It reads input files, and computes
 * nothing. Returns the first fault, but plans all that it can: each node's status has its own. */
gboolean mien_evaluation_plan(MienEvaluation *evaluation, const char *node, GCancellable *cancellable, GError **error);

/* Brings `node` up to date. NULL means every export, or in a graph without exports every node that feeds no other.
 * When an item fails, work that does not need it still finishes, and the first error is returned. */
gboolean mien_evaluation_run(MienEvaluation *evaluation, const char *node, GCancellable *cancellable, GError **error);

/* One value, computing only what it needs. `port` NULL is the first output; `item` NULL is the first item. A resting
 * node gives NULL and no error. */
gpointer mien_evaluation_fetch(MienEvaluation *evaluation, const char *node, const char *port, const char *item,
                               GCancellable *cancellable, GError **error);

/* The key of that value, without computing it: equal keys mean equal values. FALSE if it is not planned. */
gboolean mien_evaluation_key(MienEvaluation *evaluation, const char *node, const char *port, const char *item,
                             MienKey *key);

/* NULL for a name that the graph lacks. */
MienNodeStatus *mien_evaluation_status(MienEvaluation *evaluation, const char *node);

/* A number that rises whenever any node's state does change, for cheap polling. */
guint mien_evaluation_revision(MienEvaluation *evaluation);

/* The paths of the files that the planned nodes read, for watching. */
GStrv mien_evaluation_files(MienEvaluation *evaluation);
