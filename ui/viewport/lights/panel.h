/* The lights and the shading settings of the viewer, beside its picture. */
#pragma once

#include "core/render/style.h"
#include "ui/viewport/pane/pane.h"

#include <adwaita.h>

#define MIEN_TYPE_LIGHT_PANEL (mien_light_panel_get_type())
G_DECLARE_FINAL_TYPE(MienLightPanel, mien_light_panel, MIEN, LIGHT_PANEL, AdwBin)

/* Signals:
 *   changed()  the artist has changed the style */

/* `pane` is where the lights' handles are, and must last as long. */
GtkWidget *mien_light_panel_new(MienPane *pane);

/* It lasts as long as the panel. */
const MienStyle *mien_light_panel_style(MienLightPanel *panel);

/* Goes on to the next lighting. */
void mien_light_panel_step(MienLightPanel *panel);

/* A handle for each light, on a disc whose middle is the viewer's own direction and whose rim lies straight behind the
 * head. Its data is the panel. */
extern const MienTool mien_light_tool;

/* Where a light's handle is in the pane. */
MienVec2 mien_light_panel_handle(MienLightPanel *panel, int light);
