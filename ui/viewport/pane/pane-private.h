/* What pane.c, which draws, shares with input.c. */
#pragma once

#include "ui/viewport/pane/pane.h"

typedef enum {
    MIEN_DRAG_NONE,
    MIEN_DRAG_UNDECIDED, /* a click, unless it moves */
    MIEN_DRAG_TOOL,
    MIEN_DRAG_ORBIT,
    MIEN_DRAG_PAN,
    MIEN_DRAG_ZOOM,
} MienDrag;

struct _MienPane {
    GtkWidget parent;
    MienEasel *easel;
    MienSight wanted;  /* sized as the widget is */
    gboolean fits_map; /* until the artist moves it */
    gboolean fits_every_tile;
    MienDrawing *shown; /* may be NULL */
    gboolean is_drawing, is_stale;
    double fine_seconds;    /* what the last shot at full quality took */
    GCancellable *refining; /* of a slow drawing at full quality, while it is under way */
    float draft_scale;      /* the pixels of a draft in one of the widget's */
    guint settle_source;    /* runs out when changes have stopped */
    char *trouble;

    const MienTool *tool;
    gpointer tool_data;
    MienDrag drag;
    MienVec2 drag_start, pointer;
    gboolean has_pointer, uses_keyboard;
    double pinch;
};

/* Draws again, and says that the view has moved. */
void mien_pane_moved(MienPane *pane);

void mien_pane_add_controllers(MienPane *pane);
