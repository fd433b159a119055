/* Drawing one card. The smaller it is on screen, the less is on it, and the larger its title. */
#pragma once

#include "ui/canvas/lettering.h"
#include "ui/canvas/palette.h"
#include "ui/workspace/workspace.h"

/* From this zoom on, a card has its view switch and its port labels, and smaller text. */
#define MIEN_DETAIL_ZOOM 0.62

typedef struct {
    cairo_t *cairo; /* in the diagram's units */
    MienLettering *lettering;
    MienWorkspace *workspace;
    double zoom;
    GHashTable *selected; /* the set of names */
    const MienCard *viewed;
    const MienSocket *lit;   /* under the pointer */
    const MienSocket *wired; /* where a dragged wire starts: sockets that cannot take it fade */
} MienPainter;

void mien_paint_card(const MienPainter *painter, const MienCard *card);

void mien_path_rounded(cairo_t *cairo, MienRectangle bounds, double radius);
