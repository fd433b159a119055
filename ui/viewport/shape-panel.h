/* A slider for each shape of a rig. */
#pragma once

#include "core/data/rig.h"

#include <adwaita.h>

#define MIEN_TYPE_SHAPE_PANEL (mien_shape_panel_get_type())
G_DECLARE_FINAL_TYPE(MienShapePanel, mien_shape_panel, MIEN, SHAPE_PANEL, AdwBin)

/* Signals:
 *   posed()                     the artist has moved a slider
 *   pointed(const char *shape)  the pointer or the focus has come to that shape */

GtkWidget *mien_shape_panel_new(void);

/* Shapes that the rig before it had too keep their weights. */
void mien_shape_panel_set_rig(MienShapePanel *panel, const MienRig *rig);

/* One for each shape of that rig. Setting NULL sets zeros. */
const float *mien_shape_panel_weights(MienShapePanel *panel);
void mien_shape_panel_set_weights(MienShapePanel *panel, const float *weights);
