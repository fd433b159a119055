/* Placing the links of a robot head on its skin: the bar that names, mirrors and removes them, and the tool that adds
 * and drags them in a pane. Each change is one edit of the Actuators node's placed links. */
#pragma once

#include "core/graph/document.h"
#include "core/view/subject.h"
#include "ui/viewport/pane/pane.h"

#include <adwaita.h>

#define MIEN_TYPE_LINK_BAR (mien_link_bar_get_type())
G_DECLARE_FINAL_TYPE(MienLinkBar, mien_link_bar, MIEN, LINK_BAR, AdwBin)

/* `keys` is the widget in which the action "links.delete" can be activated. */
GtkWidget *mien_link_bar_new(MienPane *pane, GtkWidget *keys);

/* Its data is the bar. */
extern const MienTool mien_link_tool;

/* Shows the links, if `subject` is of actuators, with their surface, and returns whether it is. The bar itself shows
 * only if `node` lets them be placed. Call it again when the document changes. `subject` may be NULL. */
gboolean mien_link_bar_attach(MienLinkBar *bar, MienDocument *document, const char *node, const MienSubject *subject);
