/* The items of a set as thumbnails, with a flag on each that failed or has a warning. */
#pragma once

#include "core/view/outlets.h"
#include "core/view/subject.h"

#include <adwaita.h>

#define MIEN_TYPE_FILMSTRIP (mien_filmstrip_get_type())
G_DECLARE_FINAL_TYPE(MienFilmstrip, mien_filmstrip, MIEN, FILMSTRIP, AdwBin)

/* Signals:
 *   chosen(const char *item)  by the artist */

GtkWidget *mien_filmstrip_new(void);

/* A row to lie under the picture, or two columns to stand beside it. */
void mien_filmstrip_set_upright(MienFilmstrip *filmstrip, gboolean upright);

/* With fewer than two names, or NULL, it hides. */
void mien_filmstrip_set_items(MienFilmstrip *filmstrip, const char *const *names, const char *current);

/* Takes the flags and the tooltips from a node's items and notes. */
void mien_filmstrip_set_status(MienFilmstrip *filmstrip, const MienNodeStatus *status);

/* Pictures the items one by one, computing those that are stale. Old thumbnails stay until the new are there. */
void mien_filmstrip_picture(MienFilmstrip *filmstrip, MienEvaluation *evaluation, MienOutlet outlet, gboolean heat_map);
void mien_filmstrip_stop(MienFilmstrip *filmstrip);

/* Chooses the item that is `count` further on. */
void mien_filmstrip_step(MienFilmstrip *filmstrip, int count);
