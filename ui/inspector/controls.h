/* A control for each kind of parameter. It knows nothing of graphs: it shows a JSON value, and tells of a new one.
 *
 * Signals:
 *   edited(JsonNode *)  the user has set a value
 *   grasped()           the user takes hold of it: what follows is a new undo step */
#pragma once

#include "core/graph/parameter.h"

#include <gtk/gtk.h>

#define MIEN_TYPE_CONTROL (mien_control_get_type())
G_DECLARE_FINAL_TYPE(MienControl, mien_control, MIEN, CONTROL, GtkBox)

/* `label` names it for screen readers and file choosers. */
GtkWidget *mien_control_new(const MienParameter *parameter, const char *label);

/* `value` has passed mien_parameter_check(). */
void mien_control_show(MienControl *control, JsonNode *value);
