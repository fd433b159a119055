/* Any file that Mien reads or writes, told by its extension. */
#pragma once

#include "core/io/asset.h"

/* A scan, a rig (from a folder, or a file with shapes), a take, a map or locators. poses.csv gives a take with a frame
 * a scan. */
gpointer mien_any_file_read(const char *path, MienProgress *progress, GError **error);

/* Writes a mesh of any kind, a take, a map of one tile or locators, with the files that belong beside it. A rig goes
 * to a folder if `path` has no extension. */
gboolean mien_any_file_write(gconstpointer value, const char *path, GError **error);

/* The same for a mesh with its colour and its take. A take's own format gets the take alone. */
gboolean mien_any_file_write_asset(const MienAsset *asset, const char *path, MienProgress *progress, GError **error);
