/* What the files of the scene share. */
#pragma once

#include "core/io/mesh/scene.h"

typedef struct {
    int key;
    char *name;
    MienVec3 colour;
    GBytes *texture, *tile; /* `tile` is the first tile of the skin's colour that it shows */
    char *file;
} MienSceneMaterial;

typedef struct {
    int udim;
    GBytes *texture;
} MienSceneTile;

typedef struct {
    int object, number, first, count, material;
} MienSceneFace;

/* A vertex's strongest bones, strongest first. One of them may be the head, so there is one more than a rig keeps. */
typedef struct {
    int nodes[MIEN_MOST_INFLUENCES + 1];
    float shares[MIEN_MOST_INFLUENCES + 1];
    float total; /* with those that were too weak */
} MienSceneBinding;

MienVec3 mien_scene_offset(const MienScene *scene, guint shape, guint vertex);
const MienSceneBinding *mien_scene_binding(const MienScene *scene, guint vertex);

/* The mesh with its materials' textures. `joined` is set to the mesh's vertex for each of the scene's. */
MienScan *mien_scene_join(MienScene *scene, int **joined, const char *path, MienProgress *progress, GError **error);
