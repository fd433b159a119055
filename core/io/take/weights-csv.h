/* weights.csv: frame, time, a column a shape, and the head's offset and quaternion. */
#pragma once

#include "core/data/take.h"
#include "core/io/table.h"

/* `table` starts at its header. The head's columns may be missing. */
MienTake *mien_weights_from_table(const MienTable *table, GError **error);

/* Fails for a take of markers that is not solved. */
GBytes *mien_weights_encode(const MienTake *take, GError **error);
