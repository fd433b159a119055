/* Mesh files of any format that Mien knows, with the textures and locators beside them. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/data/scan.h"
#include "core/io/asset.h"

/* Whether `path` has the extension of a mesh. */
gboolean mien_mesh_file_is(const char *path);

/* Whether it is of a format that can hold shapes. */
gboolean mien_mesh_file_holds_shapes(const char *path);

/* The mesh with its colour, and the locators of <stem>.locators.json if there is one. */
MienScan *mien_mesh_file_read_scan(const char *path, MienProgress *progress, GError **error);

/* The mesh with its locators, and its shapes if the format holds any. */
MienRig *mien_mesh_file_read_rig(const char *path, MienProgress *progress, GError **error);

/* All that the file holds: a rig if it has shapes or joints, and else a scan. */
gboolean mien_mesh_file_read_asset(const char *path, MienAsset *asset, MienProgress *progress, GError **error);

/* The paths of the other files that those would read, with NULL for each that is missing. Quick for any size. */
GPtrArray *mien_mesh_file_side_files(const char *path);

/* Writes the file `name` in the format of its extension, and the mesh's locators, if it has any, beside it. */
gboolean mien_mesh_file_write(const MienMesh *mesh, const MienDestination *destination, const char *name,
                              GError **error);

/* The same with the colour and the take, in the formats that can hold them. */
gboolean mien_mesh_file_write_asset(const MienAsset *asset, const MienDestination *destination, const char *name,
                                    GError **error);

/* Whether `name` has the extension of such a format. */
gboolean mien_mesh_file_holds_takes(const char *name);
