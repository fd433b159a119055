/* The objects of a glTF or FBX file, gathered into one mesh. Those formats copy a vertex for each of its UVs, normals
 * and materials; the copies are joined again here. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/io/mesh/builder.h"

/* An affine map, which may scale unevenly or mirror: p ↦ rows · (p, 1). */
typedef struct {
    double rows[3][4];
} MienPlacement;

#define MIEN_PLACEMENT_IDENTITY ((MienPlacement){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

MienPlacement mien_placement_within(const MienPlacement *parent, const MienPlacement *child);

typedef struct {
    MienVec3 point;
    /* Its place in its object's original order. Without one (−1), copies are told by lying and moving alike. */
    int number;
    gboolean has_uv, has_colour;
    MienVec2 uv;
    MienVec3 colour; /* sRGB */
    int object;      /* set by the scene */
} MienSceneVertex;

typedef struct {
    GArray *vertices; /* MienSceneVertex */
    GArray *corners, *faces, *materials;
    GPtrArray *shape_names, *shape_offsets;
    int object_count;
    MienPlacement placement;
    /* A file that holds its mesh whole sets these. Vertex numbers and material keys are then that mesh's. */
    MienScan *original;
    float metres; /* in one unit of it */
} MienScene;

MienScene *mien_scene_new(void);
void mien_scene_free(MienScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienScene, mien_scene_free)

/* What follows is in the space of a new object. Vertices of different objects are never joined. */
void mien_scene_begin_object(MienScene *scene, const MienPlacement *placement);

void mien_scene_add_vertex(MienScene *scene, MienSceneVertex vertex);

/* An object's faces end up sorted by `number`, and then as they came. */
void mien_scene_add_face(MienScene *scene, const int *vertices, int count, int material, int number);

/* The material that the file knows by `key`, which is added if it is new; a key of −1 is no material. `name` may be
 * NULL. Its texture is either bytes or a file's name, or both are NULL. */
int mien_scene_material(MienScene *scene, int key, const char *name, MienVec3 colour, GBytes *texture,
                        const char *file);

/* The shape of that name, which is added if it is new. One without a name is named by its `position`. */
int mien_scene_shape(MienScene *scene, const char *name, int position);
void mien_scene_set_offset(MienScene *scene, int shape, int vertex, MienVec3 offset);

/* Only one of the two may be called, once. `path` is the file that the scene came from. */
MienScan *mien_scene_to_scan(MienScene *scene, const char *path, MienProgress *progress, GError **error);
MienRig *mien_scene_to_rig(MienScene *scene, const char *path, GError **error);
