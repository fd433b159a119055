/* Words over the picture or in its place: how far the work is, what went wrong, or why there is nothing to see. */
#pragma once

#include "core/graph/evaluation.h"

#include <adwaita.h>

#define MIEN_TYPE_NOTICE (mien_notice_get_type())
G_DECLARE_FINAL_TYPE(MienNotice, mien_notice, MIEN, NOTICE, AdwBin)

/* Its button uses the viewer's action "locators". */
GtkWidget *mien_notice_new(void);

/* In the middle of an empty picture. `offers_placing` adds a button that leads to the locators. */
void mien_notice_explain(MienNotice *notice, const char *icon, const char *heading, const char *text,
                         gboolean offers_placing);

/* Which node is running and how far it is. It stands at the top if there `is_picture` under it. */
void mien_notice_show_progress(MienNotice *notice, MienEvaluation *evaluation, gboolean is_picture);
