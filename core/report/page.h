/* The pieces that a section of report.html is written with. Text reaches the page only through them, and so stays text.
 */
#pragma once

#include "core/data/image.h"

/* `markup` is a printf format whose every argument is escaped. It cannot have “%.*f”. */
G_GNUC_PRINTF(2, 3) void mien_page_put(GString *page, const char *markup, ...);

/* A row of a <table>. */
void mien_page_row(GString *page, const char *label, double value);

/* A picture at its own size, with a caption. Pictures that follow one another stand side by side. */
gboolean mien_page_picture(GString *page, const MienImage *picture, const char *caption, GError **error);
