/* Where locators are placed: the template and a scan side by side, a prompt for the next one, and a list with each
 * one's residual. Either mesh may be missing.
 *
 * A take's markers are matched here too. The template's side then shows them as the take has them, and the scan's side
 * their places on the rig. */
#pragma once

#include "core/graph/document.h"
#include "core/view/look.h"
#include "core/view/outlets.h"

#include <adwaita.h>

#define MIEN_TYPE_PLACER (mien_placer_get_type())
G_DECLARE_FINAL_TYPE(MienPlacer, mien_placer, MIEN, PLACER, AdwBin)

GtkWidget *mien_placer_new(void);

/* Works on the locators that go with `node`. `scan` is a subject of their scans, with its surface, or NULL. The placer
 * loads the template and the residuals itself. Call it again whenever any argument is new. */
void mien_placer_show(MienPlacer *placer, MienDocument *document, MienEvaluation *evaluation, const char *node,
                      const MienSubject *scan);

/* Stops its work and lets go of all that it shows. */
void mien_placer_close(MienPlacer *placer);

/* Reads the locators from the document again. */
void mien_placer_refresh(MienPlacer *placer);

void mien_placer_set_look(MienPlacer *placer, const MienLook *look);

/* Shows the whole of both heads again. */
void mien_placer_frame(MienPlacer *placer);
