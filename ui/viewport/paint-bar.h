/* The brush: its settings, and the tool that paints with it in a pane. Each stroke is one edit of a node's data
 * parameter "weights". */
#pragma once

#include "core/data/mask.h"
#include "core/graph/document.h"
#include "core/view/subject.h"
#include "ui/viewport/pane/pane.h"

#include <adwaita.h>

#define MIEN_TYPE_PAINT_BAR (mien_paint_bar_get_type())
G_DECLARE_FINAL_TYPE(MienPaintBar, mien_paint_bar, MIEN, PAINT_BAR, AdwBin)

/* Signals:
 *   painted()  mien_paint_bar_mask() is new */

/* `keys` is the widget in which the actions "paint.erase" and "paint.symmetry" can be activated. */
GtkWidget *mien_paint_bar_new(MienPane *pane, GtkWidget *keys);

/* Its data is the bar. */
extern const MienTool mien_paint_tool;

/* Whether the node's output is painted. */
gboolean mien_node_is_painted(const MienNode *node);

/* Paints for `node`, whose mask is in `piece`, with its surface. Call it again when the document changes. With a NULL
 * piece the bar hides. */
void mien_paint_bar_attach(MienPaintBar *bar, MienDocument *document, const char *node, const MienPiece *piece);

/* The mask as it is in the document, with the stroke under way; ahead of any evaluation. NULL while hidden. */
const MienMask *mien_paint_bar_mask(MienPaintBar *bar);

/* Makes the brush larger or smaller by some steps. */
void mien_paint_bar_resize(MienPaintBar *bar, int steps);
