/* What the tables of shape weights share: a row a frame, a column a shape. */
#pragma once

#include "core/data/take.h"
#include "core/io/table.h"

/* A take with a frame for each row below the header, a second apart, and a channel for each named column but those
 * of remarks and those in `others`, which ends with NULL. With `blank_is_zero` a cell may be left empty. */
MienTake *mien_weight_table_read(const MienTable *table, const char *const *others, gboolean blank_is_zero,
                                 GError **error);

/* Appends a comma and a name for each channel. */
void mien_weight_table_append_names(GString *csv, const MienTake *take);
