/* What the link bar and its tool share. */
#pragma once

#include "core/physical/head/actuators.h"
#include "core/view/placing.h"
#include "ui/viewport/links/link-bar.h"

struct _MienLinkBar {
    AdwBin parent;
    MienPane *pane;
    GActionMap *actions;
    GtkWidget *name, *hint;

    MienDocument *document; /* NULL where the links are only shown */
    char *node;
    MienPiece *piece;
    MienLocators *links; /* as they are in the document, ahead of any evaluation */
    char *current;

    gboolean is_dragging;
    MienVec2 grip;    /* from the pointer to the link */
    MienVec3 dropped; /* where the dragged link is now */
};

/* `name` may be NULL. */
void mien_link_bar_choose(MienLinkBar *bar, const char *name);

/* Puts a link there and chooses it, unless its pad would overlap another's. */
void mien_link_bar_place(MienLinkBar *bar, const char *label, const char *name, MienVec3 point);

/* The point of the skin's outside that a hit on it lies under. */
MienVec3 mien_link_bar_outside(const MienLinkBar *bar, const MienHit *hit);
