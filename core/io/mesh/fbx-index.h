/* Assimp gives every corner of an FBX mesh a vertex of its own, and forgets which vertex it was. A rig's vertex order
 * is its identity, so the file's own lists of vertices and polygons are looked up beside it. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

typedef struct MienFbxIndex MienFbxIndex;

/* `file` ends in a NUL, as mien_file_read() leaves it. Lists that cannot be made out are passed over. */
MienFbxIndex *mien_fbx_index_new(GBytes *file);
void mien_fbx_index_free(MienFbxIndex *index);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFbxIndex, mien_fbx_index_free)

/* Finds the polygon with corners at these places, and fills in their vertices' numbers. Returns the polygon's own
 * number, or −1. */
int mien_fbx_index_find(const MienFbxIndex *index, const MienVec3 *corners, int count, int *numbers);

/* The names of the files that it refers to. */
GPtrArray *mien_fbx_file_names(GBytes *file);
