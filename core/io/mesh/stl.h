/* STL: bare triangles with no unit, as 3D printers take them. Read as binary or text, written as binary. */
#pragma once

#include "core/base/progress.h"
#include "core/data/scan.h"
#include "core/io/destination.h"

/* Corners at exactly one place become one vertex, numbered as they first appear. */
MienScan *mien_stl_read(const char *path, MienProgress *progress, GError **error);

/* The mesh's triangles with every coordinate times `scale`. Printers take the numbers for millimetres, so for a print
 * pass the millimetres in one unit of the mesh. */
GBytes *mien_stl_encode(const MienMesh *mesh, float scale);

/* Writes the file `name`, in the mesh's own unit. */
gboolean mien_stl_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error);
