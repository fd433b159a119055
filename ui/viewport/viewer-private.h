/* What the viewer's files share. */
#pragma once

#include "core/view/look.h"
#include "ui/viewport/filmstrip.h"
#include "ui/viewport/keying/keyer.h"
#include "ui/viewport/legend.h"
#include "ui/viewport/lights/panel.h"
#include "ui/viewport/links/link-bar.h"
#include "ui/viewport/loader.h"
#include "ui/viewport/locators/placer.h"
#include "ui/viewport/notice.h"
#include "ui/viewport/paint-bar.h"
#include "ui/viewport/shape-panel.h"
#include "ui/viewport/states/state-view.h"
#include "ui/viewport/timeline.h"
#include "ui/viewport/viewer.h"

struct _MienViewer {
    AdwBin parent;
    GActionMap *actions;
    GtkWidget *output_button, *mode_button, *neutral_button, *locators_button, *shapes_button, *lights_button, *title;
    GtkWidget *pages, *picture_page, *trouble;
    MienPane *pane;
    MienPlacer *placer;
    MienKeyer *keyer;
    MienNotice *notice;
    MienLegend *legend;
    MienPaintBar *paint_bar;
    MienLinkBar *link_bar;
    MienShapePanel *shapes;
    MienLightPanel *lights;
    MienStateView *states;
    MienFilmstrip *filmstrip;
    MienTimeline *timeline;

    /* What is asked for. */
    MienDocument *document;
    MienEvaluation *evaluation;
    char *node, *item;
    int output;
    GHashTable *modes; /* the artist's choice for each MienType */
    gboolean plays_next_take;

    /* What is shown. */
    MienLoader loader;
    MienWants wants; /* of the last request */
    MienLook look;
    MienModel *staged; /* what the stage was chosen for */
    MienTransform stage;
    gboolean is_placing, is_posed;
    guint poll_source, revision;
};

/* viewer.c. Loads what is asked for, and then presents it. */
void mien_viewer_load(MienViewer *viewer);

/* The output that is shown: while locators are placed, their scans. */
MienOutlet mien_viewer_outlet(const MienViewer *viewer);
MienMode mien_viewer_mode_for(const MienViewer *viewer, const MienType *type);

/* viewer-picture.c. The first brings every part up to date with the subject; the second only the picture. */
void mien_viewer_present(MienViewer *viewer);
void mien_viewer_draw(MienViewer *viewer);

/* The scan whose wrap has failed, if that is why the node cannot be shown: better locators may mend it. Else NULL. */
char *mien_viewer_unsolved_item(const MienViewer *viewer);

/* viewer-tools.c. The tool that suits the look and the subject; its data is the viewer. */
const MienTool *mien_viewer_tool(const MienViewer *viewer);

/* viewer-bar.c */
void mien_viewer_bind_keys(GtkWidgetClass *class);
GtkWidget *mien_viewer_add_bar(MienViewer *viewer);
void mien_viewer_update_bar(MienViewer *viewer);
gboolean mien_viewer_offers(const MienViewer *viewer, MienMode mode);

/* viewer-marks.c. The frames that are marked on the viewed node, as rising ints; they are kept in the graph. */
GArray *mien_viewer_marks(const MienViewer *viewer);
void mien_viewer_toggle_mark(MienViewer *viewer);

/* Goes to the next mark in `direction`, or to that end of the take. */
void mien_viewer_seek_mark(MienViewer *viewer, int direction);
