/* One picture that the artist can move about in: a shot or a map, drawn on the easel. Places are in the widget's own
 * coordinates. */
#pragma once

#include "core/geometry/surface.h"
#include "ui/viewport/pane/easel.h"

#define MIEN_TYPE_PANE (mien_pane_get_type())
G_DECLARE_FINAL_TYPE(MienPane, mien_pane, MIEN, PANE, GtkWidget)

/* Signals:
 *   moved()  the artist has moved the camera
 * Properties:
 *   trouble  why shots are drawn without OpenGL, or NULL */

/* `description` is its accessible label. */
GtkWidget *mien_pane_new(const char *description);

/* Shows the layers of `shot`, through the pane's own camera. */
void mien_pane_show_shot(MienPane *pane, const MienShot *shot);

/* `overlay` may be NULL. */
void mien_pane_show_map(MienPane *pane, const MienMap *map, float range, const MienModel *overlay);

const MienCamera *mien_pane_camera(MienPane *pane);
void mien_pane_set_camera(MienPane *pane, const MienCamera *camera);

/* Shows the whole head again, or a map's first tile; a second time, all of its tiles. */
void mien_pane_frame(MienPane *pane);

/* What is on the screen now, which may be a frame behind what was asked for, sized as the widget is. It is borrowed. */
MienSight mien_pane_shown(MienPane *pane);

/* Where a point of the first layer's mesh is on the screen, with its depth as z; that is 0 if nothing is shown. */
MienVec3 mien_pane_project(MienPane *pane, MienVec3 point);

/* The point of `surface`, which is the first layer's mesh, that is seen at `place`. */
gboolean mien_pane_pick(MienPane *pane, const MienSurface *surface, MienVec2 place, MienHit *hit);

/* Where the pointer is over the pane, or its middle while it is worked with the keyboard. FALSE if neither. */
gboolean mien_pane_pointer(MienPane *pane, MienVec2 *place);

/* What the left button does in the place of orbiting. Any member may be NULL. */
typedef struct {
    gboolean (*press)(gpointer data, MienVec2 place, GdkModifierType modifiers); /* TRUE takes the drag */
    void (*drag)(gpointer data, MienVec2 place);
    void (*release)(gpointer data);
    void (*click)(gpointer data, MienVec2 place); /* a press that was not taken, and did not move */
    void (*draw)(gpointer data, GtkSnapshot *snapshot);
} MienTool;

/* NULL leaves the pane with none. */
void mien_pane_set_tool(MienPane *pane, const MienTool *tool, gpointer data);
