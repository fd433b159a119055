/* The node search: a popover in which typing narrows the list of all that can be added.
 *
 * Signals:
 *   chosen(const MienOffer *)  emitted just before it closes */
#pragma once

#include "core/editing/catalogue.h"

#include <gtk/gtk.h>

#define MIEN_TYPE_SEARCH (mien_search_get_type())
G_DECLARE_FINAL_TYPE(MienSearch, mien_search, MIEN, SEARCH, GtkPopover)

GtkWidget *mien_search_new(void);

/* Starts a new search. With `socket`, it offers only what can be wired to that. */
void mien_search_reset(MienSearch *search, const MienSocket *socket);
