/* What the placer's files share. */
#pragma once

#include "core/view/placing.h"
#include "ui/viewport/loader.h"
#include "ui/viewport/locators/list.h"
#include "ui/viewport/locators/placer.h"
#include "ui/viewport/pane/pane.h"

typedef struct {
    MienPlacer *placer;
    GtkWidget *box, *title;
    MienPane *pane;
    char *node;             /* that keeps the locators */
    MienSubject *subject;   /* NULL while this side is empty */
    MienLocators *locators; /* as in the document, with any drag under way; never NULL */
    MienTransform stage;
} MienSide;

struct _MienPlacer {
    AdwBin parent;
    GActionMap *actions;
    GtkWidget *prompt, *remark, *rename_popover, *rename_entry;
    GtkWidget *locator_buttons, *marker_buttons, *locator_menu;
    MienLocatorList *list;

    MienDocument *document;
    MienLook look;
    MienSide template, scan;
    MienSide *active;    /* the side that renaming, deleting and mirroring act on */
    gboolean is_matched; /* whether the scan is staged as the template is, so that one camera suits both */
    gboolean has_edited; /* since these meshes were first shown */
    char *current;       /* the chosen locator, or NULL */

    MienLoader template_loader, solve_loader;
    MienEvaluation *evaluation;
    char *solver;
    MienNodeStatus *solved; /* the last that has residuals for this scan, or NULL */

    MienVec2 grip; /* from the pointer to the locator that it drags */
    gboolean has_dragged;
};

/* placer.c */
void mien_placer_choose(MienPlacer *placer, const char *name);

/* Chooses the next locator after the current one that the template has and the scan lacks. FALSE if there is none. */
gboolean mien_placer_choose_missing(MienPlacer *placer);
void mien_placer_activate(MienPlacer *placer, MienSide *side);
void mien_placer_follow_camera(MienSide *side);
void mien_side_draw(MienSide *side);

static inline const MienPiece *mien_side_piece(const MienSide *side)
{
    return side->subject->pieces[MIEN_ROLE_VALUE];
}

/* NULL unless markers are being matched. */
static inline const MienMatches *mien_placer_matches(const MienPlacer *placer)
{
    return mien_subject_value(placer->scan.subject, &mien_matches_type);
}

/* Whether this side shows the markers as the take has them, which cannot be changed. */
static inline gboolean mien_side_is_take(const MienSide *side)
{
    return side == &side->placer->template && mien_placer_matches(side->placer);
}

/* Its index on that side, or -1. */
static inline int mien_side_find(const MienSide *side, const char *name)
{
    return name ? mien_locators_find(side->locators, name) : -1;
}

/* status.c. Brings the list, the words and the buttons up to date. */
void mien_placer_update(MienPlacer *placer);

/* What the list says of a locator. */
MienLocatorRow mien_placer_row(const MienPlacer *placer, const char *name);

/* In millimetres, or NaN. */
static inline double mien_placer_residual(const MienPlacer *placer, const char *name)
{
    return mien_placer_row(placer, name).residual_mm;
}

/* tool.c. Its data is a MienSide. */
extern const MienTool mien_locator_tool;

/* commands.c */
void mien_side_change(MienSide *side, const char *label, const MienLocatorChange *changes, int count);

/* Shows `text` in the place of the solver's word, until the next change. */
void mien_placer_complain(MienPlacer *placer, const char *text);
void mien_placer_bind_keys(GtkWidgetClass *class);

/* Adds the actions, and returns the bar that has the prompt and their buttons. */
GtkWidget *mien_placer_add_commands(MienPlacer *placer);

/* files.c. Both ask for a file, for the active side. */
void mien_placer_import(GSimpleAction *action, GVariant *parameter, gpointer data);
void mien_placer_export(GSimpleAction *action, GVariant *parameter, gpointer data);

/* markers.c. Adds the actions for matching markers, and returns their buttons. */
GtkWidget *mien_placer_add_marker_commands(MienPlacer *placer);
