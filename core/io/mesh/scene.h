/* The objects of a glTF or FBX file, gathered into one mesh. Those formats copy a vertex for each of its UVs, normals
 * and materials; the copies are joined again here. */
#pragma once

#include "core/base/progress.h"
#include "core/data/map.h"
#include "core/data/rig.h"
#include "core/io/json-file.h"
#include "core/io/mesh/builder.h"
#include "core/io/mesh/hierarchy.h"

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
    GArray *uvs;      /* MienVec2, in a file that numbers them apart from its vertices */
    GArray *corners, *corner_uvs, *faces, *materials, *tiles, *bindings, *shape_marks;
    GPtrArray *shape_names, *shape_offsets, *shape_curves;
    gboolean keeps_uvs; /* as they are numbered; else corners share a UV where they share its vertex and place */
    MienHierarchy *hierarchy;
    JsonObject *logic;                 /* see core/io/rig/logic.h */
    JsonObject *locators;              /* may be NULL */
    MienProgress *progress;            /* for warnings; may be NULL */
    int object_count, animation_count; /* only the first animation is read */
    MienPlacement placement;
    int bone; /* that the whole of the object in hand follows, or −1 */
    /* A file that holds its mesh whole sets these. Vertex numbers and material keys are then that mesh's. */
    MienScan *original;
} MienScene;

MienScene *mien_scene_new(void);
void mien_scene_free(MienScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienScene, mien_scene_free)

/* What follows is in the space of a new object. Vertices of different objects are never joined. */
void mien_scene_begin_object(MienScene *scene, const MienPlacement *placement);

/* The same for an object without a skin, whose vertices all follow a node of the hierarchy. `inner` places it there. */
void mien_scene_hang_object(MienScene *scene, int node, const MienPlacement *inner);

void mien_scene_add_vertex(MienScene *scene, MienSceneVertex vertex);

/* An object's faces end up sorted by `number`, and then as they came. */
void mien_scene_add_face(MienScene *scene, const int *vertices, int count, int material, int number);

/* The same, with an index into the scene's `uvs`, or −1, for each corner. A file uses only one of the two. */
void mien_scene_add_polygon(MienScene *scene, const int *vertices, const int *uvs, int count, int material);

/* The vertex follows a bone of the hierarchy by this share. Shares need not sum to 1. */
void mien_scene_add_share(MienScene *scene, int vertex, int node, float share);

/* The material that the file knows by `key`, which is added if it is new; a key of −1 is no material. `name` may be
 * NULL. Its texture is either bytes or a file's name, or both are NULL. */
int mien_scene_material(MienScene *scene, int key, const char *name, MienVec3 colour, GBytes *texture,
                        const char *file);

/* The same for a material that Mien wrote, given what mien_surface_describe() said of it. `texture` may be NULL. */
int mien_scene_own_material(MienScene *scene, JsonObject *description, GBytes *texture, const char *file);

/* The shape of that name, which is added if it is new. One without a name is named by its `position`, and a name that
 * comes twice for the same vertices gets a number. */
int mien_scene_shape(MienScene *scene, const char *name, int position);
void mien_scene_set_offset(MienScene *scene, int shape, int vertex, MienVec3 offset);

/* Refs the curve, which gives the shape's weight. */
void mien_scene_set_curve(MienScene *scene, int shape, GArray *curve);

/* Whether it has shapes or joints. */
gboolean mien_scene_is_rig(const MienScene *scene);

/* Only one of the two may be called, once. `path` is the file that the scene came from. */
MienScan *mien_scene_to_scan(MienScene *scene, const char *path, MienProgress *progress, GError **error);
MienRig *mien_scene_to_rig(MienScene *scene, const char *path, GError **error);

/* Each sets its result to NULL if the scene has none. The take's channels are the shapes of `rig`, which came of the
 * scene, or is NULL. */
gboolean mien_scene_to_take(const MienScene *scene, const MienRig *rig, MienTake **take, const char *path,
                            GError **error);
gboolean mien_scene_to_colour(const MienScene *scene, MienMap **colour, const char *path, GError **error);
