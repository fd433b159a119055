/* What Assimp loses of an FBX mesh, taken from the file's own records: which vertex each corner is, and the shapes,
 * which Assimp drops unless they come with normals. */
#pragma once

#include "core/io/fbx/record.h"
#include "core/io/mesh/scene.h"

/* The lists that the records must have been parsed with. */
extern const char *const mien_fbx_geometry_lists[];

typedef struct MienFbxGeometry MienFbxGeometry;

/* The mesh of the model of that name. It is empty if there is none. Free it with g_free(). */
MienFbxGeometry *mien_fbx_geometry_new(const MienFbxRecord *root, const char *model);

/* Finds the first polygon from corner `from` on whose corners are at these places, and fills in their vertices'
 * numbers. Returns its first corner, or −1. */
int mien_fbx_geometry_find(const MienFbxGeometry *geometry, int from, const MienVec3 *places, int count, int *numbers);

/* Gives its shapes to the scene's vertices from `first` on, which all have numbers. Returns how many of them are
 * channels. */
int mien_fbx_geometry_add_shapes(const MienFbxGeometry *geometry, MienScene *scene, int first);

/* How many shape channels all of the file's meshes have. */
int mien_fbx_count_shapes(const MienFbxRecord *root);
