/* FBX: read as binary or text from 2011 on, written as binary FBX 2014 in centimetres. */
#pragma once

#include "core/io/asset.h"
#include "core/io/mesh/scene.h"

/* Adds every mesh, where its node puts it, in the file's own unit and vertex order, with its skin and the first take.
 */
gboolean mien_fbx_load(const char *path, MienScene *scene, GError **error);

/* Adds the paths of its textures, with NULL for one that is missing. */
void mien_fbx_side_files(const char *path, GPtrArray *paths);

/* Writes the file `name`, with its textures inside it. */
gboolean mien_fbx_write(const MienAsset *asset, const MienDestination *destination, const char *name, GError **error);
