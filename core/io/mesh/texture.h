/* The image files that go with a mesh file, whatever its format. */
#pragma once

#include "core/base/progress.h"
#include "core/data/scan.h"
#include "core/io/destination.h"

/* The image beside the mesh that has its stem, or NULL. It stands in for a texture that is not named or not found. */
char *mien_texture_stand_in(const char *mesh_path);

/* Gives a material the texture that the file `owner` calls `name`. A missing one is a warning, and the stand-in is
 * used; a damaged one is an error. */
gboolean mien_texture_attach(MienScan *scan, int material, const char *mesh_path, const char *owner, const char *name,
                             MienProgress *progress, GError **error);

/* Gives a material the bytes of an image file, if they decode. `name` names them in errors. */
gboolean mien_texture_attach_bytes(MienScan *scan, int material, GBytes *image_file, const char *name, GError **error);

/* Gives the stand-in, if there is one, to a scan that has UVs and one material at most, but no texture. */
gboolean mien_texture_attach_stand_in(MienScan *scan, const char *mesh_path, GError **error);

/* The image file of a scan's or a rig's material, or NULL. */
GBytes *mien_mesh_texture(const MienMesh *mesh, int material);

/* Writes those, and returns the file name for each material, or NULL for one without. */
GPtrArray *mien_textures_write(const MienMesh *mesh, const MienDestination *destination, const char *stem,
                               GError **error);
