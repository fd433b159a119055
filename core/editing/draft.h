/* Several edit commands that make one undo step. A draft tries each on its own copy of the graph, so that an operation
 * can look at the result before it chooses the next. After a refused edit it takes no more, and committing it gives
 * that error: operations need not check each step. */
#pragma once

#include "core/graph/document.h"

typedef struct MienDraft MienDraft;

MienDraft *mien_draft_new(const MienGraph *graph);
void mien_draft_free(MienDraft *draft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienDraft, mien_draft_free)

/* The graph with the edits so far. */
const MienGraph *mien_draft_graph(const MienDraft *draft);

/* Copies the edit and applies it. */
void mien_draft_edit(MienDraft *draft, const MienEdit *edit);

/* Sets a parameter (MIEN_EDIT_SET_PARAMETER) or an extra member (MIEN_EDIT_SET_EXTRA) to text; NULL removes it. */
void mien_draft_set_text(MienDraft *draft, MienEditKind kind, const char *node, const char *id, const char *text);

/* Makes the graph equal to `graph`. */
void mien_draft_replace(MienDraft *draft, const MienGraph *graph);

/* Applies the edits to the document that the draft was made from. An empty draft makes no undo step. */
gboolean mien_draft_commit(const MienDraft *draft, MienDocument *document, const char *label, const char *gesture,
                           GError **error);
