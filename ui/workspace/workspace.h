/* What the panes of one window share: the document, its evaluator, the level that is open, the selection, and the node
 * that is viewed. The viewer follows the selection unless a node is pinned.
 *
 * Signals:
 *   changed()      there is a new diagram; pointers into the old one are void
 *   selected()     the selection is new
 *   viewed()       the viewed node or the pin is new
 *   entered()      another level is open
 *   revealed()     the selection should be brought into sight
 *   refused(text)  an edit could not be made */
#pragma once

#include "core/editing/diagram.h"
#include "ui/workspace/thumbnails.h"

#define MIEN_TYPE_WORKSPACE (mien_workspace_get_type())
G_DECLARE_FINAL_TYPE(MienWorkspace, mien_workspace, MIEN, WORKSPACE, GObject)

MienWorkspace *mien_workspace_new(MienDocument *document);

/* Stops its work and drops its recovery copy, however many references to it remain. */
void mien_workspace_close(MienWorkspace *workspace);

MienDocument *mien_workspace_document(MienWorkspace *workspace);
const MienGraph *mien_workspace_graph(MienWorkspace *workspace);
MienEvaluator *mien_workspace_evaluator(MienWorkspace *workspace);
MienThumbnails *mien_workspace_thumbnails(MienWorkspace *workspace);
const MienDiagram *mien_workspace_diagram(MienWorkspace *workspace);

/* These two make one undo step, or emit "refused". See mien_document_edit() for `gesture`. */
gboolean mien_workspace_edit(MienWorkspace *workspace, const char *label, const char *gesture, const MienEdit *edit);
gboolean mien_workspace_commit(MienWorkspace *workspace, const char *label, const char *gesture,
                               const MienDraft *draft);

/* Renames a node, which stays selected and viewed. */
gboolean mien_workspace_rename(MienWorkspace *workspace, const char *node, const char *name);

/* Names of the diagram's cards; never NULL. */
const char *const *mien_workspace_selection(MienWorkspace *workspace);

/* NULL unless exactly one is selected. */
const MienCard *mien_workspace_selected_card(MienWorkspace *workspace);

void mien_workspace_select(MienWorkspace *workspace, const char *const *names);

/* NULL selects nothing. */
void mien_workspace_select_one(MienWorkspace *workspace, const char *name);

/* Opens a group, or the top for NULL. */
void mien_workspace_enter(MienWorkspace *workspace, const char *level);

/* Opens the node's level and selects it. */
void mien_workspace_reveal(MienWorkspace *workspace, const char *name);

/* NULL if there is none. */
const char *mien_workspace_viewed(MienWorkspace *workspace);
gboolean mien_workspace_pinned(MienWorkspace *workspace);
void mien_workspace_view(MienWorkspace *workspace, const char *node, gboolean pinned);

/* Views what the graph is for: its performance, or else the result furthest to the right. */
void mien_workspace_view_result(MienWorkspace *workspace);
