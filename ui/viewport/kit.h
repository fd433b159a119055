/* Small parts that the viewer's widgets are built from, and marks that they draw over a picture. */
#pragma once

#include "core/base/error.h"
#include "core/base/vector.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#include <adwaita.h>

/* Gives the widget its tooltip, and the same as its accessible label. */
void mien_kit_describe(gpointer widget, const char *text);

/* A flat button for an action. `face` is an icon's name if it ends in "-symbolic", or else a label. */
GtkWidget *mien_kit_button(const char *face, const char *tooltip, const char *action);
GtkWidget *mien_kit_toggle(const char *face, const char *tooltip, const char *action);

/* Starts at the left, and is cut short when there is no room. `css_class` may be NULL. */
GtkWidget *mien_kit_label(const char *text, const char *css_class);

/* For a list that scrolls: it shows its value, and leaves the wheel alone. */
GtkWidget *mien_kit_slider(double low, double high, double step, int digits);

/* A box with a style class, or NULL, and the children that follow, ended by NULL. */
GtkWidget *mien_kit_box(GtkOrientation orientation, const char *css_class, ...) G_GNUC_NULL_TERMINATED;

/* Puts `child` over `overlay`, where the pointer passes through it unless it is `interactive`. */
void mien_kit_float(GtkWidget *overlay, GtkWidget *child, GtkAlign across, GtkAlign down, gboolean interactive);

/* Gives the widget actions under `prefix`, with itself as their data. It holds the group that is returned. */
GActionMap *mien_kit_add_actions(gpointer widget, const char *prefix, const GActionEntry *entries, int count);

/* `keys`, as gtk_shortcut_trigger_parse_string() reads them, activate `action` while the focus is in the widget. An
 * action may have a target, as in "viewer.step(1)". */
void mien_kit_bind(GtkWidgetClass *class, const char *keys, const char *action);

gboolean mien_kit_is_on(GActionMap *actions, const char *name);
void mien_kit_set_state(GActionMap *actions, const char *name, GVariant *state);
void mien_kit_enable(GActionMap *actions, const char *name, gboolean enabled);

static inline GdkRGBA mien_kit_colour(MienVec3 colour, float opacity)
{
    return (GdkRGBA){colour.x, colour.y, colour.z, opacity};
}

void mien_kit_draw_dot(GtkSnapshot *snapshot, MienVec2 centre, float radius, const GdkRGBA *colour);
void mien_kit_draw_ring(GtkSnapshot *snapshot, MienVec2 centre, float radius, float width, const GdkRGBA *colour);

/* Light text on a dark plate, whose left edge has its middle at `place`. */
void mien_kit_draw_tag(GtkSnapshot *snapshot, GtkWidget *widget, MienVec2 place, const char *text);
