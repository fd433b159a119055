/* PLY, in text or binary of either byte order, with vertex colours, UVs on vertices or on faces, and the textures that
 * `comment TextureFile` names. */
#pragma once

#include "core/base/progress.h"
#include "core/data/scan.h"
#include "core/io/destination.h"

MienScan *mien_ply_read(const char *path, MienProgress *progress, GError **error);

/* Adds the paths of its textures, with NULL for one that is missing. It reads only the header. */
void mien_ply_side_files(const char *path, GPtrArray *paths);

/* Writes the binary file `name`, and a scan's textures beside it. PLY has no materials. */
gboolean mien_ply_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error);
