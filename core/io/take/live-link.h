/* The CSV of Epic's Live Link Face app: a timecode, ARKit's weights, and the angles of the head and the eyes. */
#pragma once

#include "core/data/take.h"
#include "core/io/table.h"

/* Whether a table, which starts at its header, is such a take. */
gboolean mien_live_link_is(const MienTable *table);

/* Times start at 0, and keep the gaps of dropped frames. Rows in which the app saw no face are left out of the table.
 * The head and the eyes' joints turn about the origin, with Y up and the face towards +Z. */
MienTake *mien_live_link_from_table(MienTable *table, GError **error);
