/* Text on the canvas. Shaping costs far more than drawing, so laid-out texts are kept between frames. */
#pragma once

#include "core/editing/rectangle.h"

#include <pango/pangocairo.h>

typedef struct {
    int size; /* in the canvas's units */
    gboolean bold;
    int lines; /* the most; longer text ends in an ellipsis */
    PangoAlignment alignment;
} MienLetterStyle;

typedef struct MienLettering MienLettering;

MienLettering *mien_lettering_new(const PangoFontDescription *font);
void mien_lettering_free(MienLettering *lettering);

/* The lettering's own, until the next call. */
PangoLayout *mien_lettering_layout(MienLettering *lettering, const char *text, MienLetterStyle style, double width);

/* Draws across `place`, centred in its height; from its top if it has no height. Returns the text's width. */
double mien_lettering_draw(MienLettering *lettering, cairo_t *cairo, const char *text, MienLetterStyle style,
                           MienRectangle place);
