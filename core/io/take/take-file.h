/* Takes of any format that Mien knows: markers as C3D, TRC or BVH, weights as CSV. */
#pragma once

#include "core/base/progress.h"
#include "core/data/take.h"

/* Whether `path` has the extension of a take. */
gboolean mien_take_file_is(const char *path);

/* The same for the formats of markers. */
gboolean mien_marker_file_is(const char *path);

/* Whether a table has a column of times or frames, and so is no list of locators. TRUE if it cannot be read. */
gboolean mien_take_file_has_times(const char *path);

MienTake *mien_take_read(const char *path, GError **error);

/* The same, with a warning if its names are garbled. */
MienTake *mien_take_import(const char *path, MienProgress *progress, GError **error);

/* Encodes in the format that `name`'s extension stands for. */
GBytes *mien_take_encode(const MienTake *take, const char *name, GError **error);
