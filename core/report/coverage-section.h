/* The report's section on a reconstructed rig: how well the scans cover each shape, and which of them it shows worst.
 */
#pragma once

#include <glib.h>

#define MIEN_RIG_ERROR_FIGURE "rig_error_mm"

/* Writes it from the notes of `statuses`, an array of MienNodeStatus, once for each node that made a rig. */
void mien_page_coverage(GString *page, const GPtrArray *statuses);
