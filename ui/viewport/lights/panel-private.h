/* What panel.c shares with handles.c. */
#pragma once

#include "ui/viewport/lights/panel.h"

typedef enum {
    MIEN_SLIDER_EXPOSURE,
    MIEN_SLIDER_STRENGTH,
    MIEN_SLIDER_YAW,
    MIEN_SLIDER_PITCH,
    MIEN_SLIDER_SIZE,
    MIEN_SLIDER_COUNT
} MienLightSlider;

struct _MienLightPanel {
    AdwBin parent;
    MienPane *pane;
    MienStyle style;
    int light;             /* the one that the sliders show */
    gboolean drags_freely; /* over the whole picture, and not by a handle */

    /* Made when the panel is first shown. */
    GtkWidget *settings[MIEN_SETTING_COUNT], *lights[MIEN_STYLE_LIGHTS], *sliders[MIEN_SLIDER_COUNT];
    gboolean is_updating;
};

/* Brings the widgets up to date with the style, and says that it has changed. */
void mien_light_panel_changed(MienLightPanel *panel);
