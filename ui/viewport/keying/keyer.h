/* The viewer's page for a Lip Bones node: a camera's picture with the head drawn over it, on which the artist adds
 * bones and drags them into place. Each drag is one edit of the node's keyed bones. */
#pragma once

#include "core/graph/document.h"
#include "core/graph/evaluation.h"

#include <adwaita.h>

#define MIEN_TYPE_KEYER (mien_keyer_get_type())
G_DECLARE_FINAL_TYPE(MienKeyer, mien_keyer, MIEN, KEYER, AdwBin)

/* Signals:
 *   chosen(const char *item)  the artist has stepped to another frame */

GtkWidget *mien_keyer_new(void);

/* Whether the node's bones are keyed. It may be NULL. */
gboolean mien_node_is_keyed(const MienNode *node);

/* Loads that frame of the node, and shows the last one meanwhile. */
void mien_keyer_show(MienKeyer *keyer, MienDocument *document, MienEvaluation *evaluation, const char *node,
                     const char *item);

/* Lets go of the document and the frame. */
void mien_keyer_close(MienKeyer *keyer);
