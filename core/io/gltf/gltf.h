/* glTF 2.0: as .gltf or .glb, in metres. */
#pragma once

#include "core/io/asset.h"
#include "core/io/mesh/scene.h"

/* Adds every mesh of the file's scene, where its node puts it, with its skin and the first animation. */
gboolean mien_gltf_load(const char *path, MienScene *scene, GError **error);

/* Adds the paths of its buffers and images, with NULL for one that is missing. */
void mien_gltf_side_files(const char *path, GPtrArray *paths);

/* A mesh, a scan with its colour, or a rig with its shapes as morph targets. `colour` textures the skin, a material a
 * tile; `take`, solved for the rig, becomes the animation. Both may be NULL. */
GBytes *mien_gltf_encode(const MienMesh *mesh, const MienMap *colour, const MienTake *take, GError **error);

gboolean mien_gltf_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error);

/* Writes the file `name`: a .glb, or a .gltf with a .bin beside it. */
gboolean mien_gltf_write_asset(const MienAsset *asset, const MienDestination *destination, const char *name,
                               GError **error);
