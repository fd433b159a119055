/* Plays a motion graph live, and edits it. It surrounds the viewer's picture with the states, a button for each
 * trigger and the editing tools; while no motion graph is viewed, only the picture shows. */
#pragma once

#include "ui/viewport/states/gamepad.h"
#include "ui/viewport/states/parts.h"

#define MIEN_TYPE_STATE_VIEW (mien_state_view_get_type())
G_DECLARE_FINAL_TYPE(MienStateView, mien_state_view, MIEN, STATE_VIEW, AdwBin)

/* Signals:
 *   moved()  mien_state_view_face() is new */
struct _MienStateView {
    AdwBin parent;
    MienDirector *director;
    MienGamepads *gamepads; /* from when a motion graph is first shown */
    MienPane *pane;
    GActionMap *actions;
    GtkWidget *diagram, *side, *form, *strip, *deck, *play, *triggers;
    gboolean is_paused;
    guint tick;
    gint64 last_tick;
};

/* `picture` is or holds `pane`. */
GtkWidget *mien_state_view_new(GtkWidget *picture, MienPane *pane);

/* Shows the `motion` that comes from `node`, and starts to play. With NULL it hides. */
void mien_state_view_show(MienStateView *view, MienDocument *document, const char *node, const MienMotion *motion);

/* The geometry's weights and then the texture's. NULL unless `motion` is the one that is shown. */
const float *mien_state_view_face(MienStateView *view, const MienMotion *motion);
