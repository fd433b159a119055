/* FBX, binary or text, through Assimp. */
#pragma once

#include "core/io/mesh/scene.h"

/* Adds every mesh, where its node puts it, in the file's own unit and vertex order. */
gboolean mien_fbx_load(const char *path, MienScene *scene, GError **error);

/* Adds the paths of its textures, with NULL for one that is missing. */
void mien_fbx_side_files(const char *path, GPtrArray *paths);
