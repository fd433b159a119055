/* Wavefront OBJ. Vertices, polygons and UVs keep their order, since that order is a rig's identity. */
#pragma once

#include "core/base/progress.h"
#include "core/data/scan.h"
#include "core/io/destination.h"

/* The mesh, with the colours and textures of its MTL file. The file is streamed, and parsed on all cores. */
MienScan *mien_obj_read(const char *path, MienProgress *progress, GError **error);

/* The mesh without its MTL file. It may have no faces, as a rig's shape need not. */
MienScan *mien_obj_read_geometry(const char *path, GError **error);

/* The OBJ text of a mesh, or of a scan with its vertex colours. `library` names its MTL file, and may be NULL. */
GBytes *mien_obj_encode(const MienMesh *mesh, const char *library);

/* Writes the file `name`, and beside it the MTL file and a scan's textures, where it has them. */
gboolean mien_obj_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error);
