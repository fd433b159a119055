/* One face on the screen: it turns a frame of weights into shader constants, and can pose the mesh. It works in memory
 * that the game hands it once, and allocates nothing.
 * SPDX-License-Identifier: MIT
 *
 *     mien_actor_follow_take(&actor, seconds);   or mien_actor_follow_row(), or write actor.shapes yourself
 *     mien_actor_update(&actor, detail);
 *     mien_actor_pose(&actor, points, normals);  or morph and skin on the graphics card
 */
#ifndef MIEN_ACTOR_H
#define MIEN_ACTOR_H

#include "mien-face.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Three rows: it carries a point p to (row . (p, 1)) for each row. */
typedef struct {
    float rows[3][4];
} MienMatrix;

typedef struct {
    float *floats;
    size_t size; /* in bytes; 0 for a map without PCA textures */
} MienFaceBlock;

typedef struct {
    const MienFace *face;

    /* What goes in. It starts at rest. */
    float *shapes;        /* [shape] */
    MienFacePose *joints; /* [joint]: each turns about its pivot, and includes its parent's motion */
    MienFacePose head;
    float *diffuse;  /* captured weights of the diffuse map */
    int is_captured; /* whether they are used, or the map follows the shapes */

    /* What mien_actor_update() gives. */
    float *targets;                      /* [shape + corrective]: the weights of the morph targets */
    MienMatrix *skinning;                /* [joint]; what a vertex's shares leave of 1 does not move */
    MienFaceBlock bases[MIEN_FACE_MAPS]; /* the blocks DiffuseBasis, NormalBasis and OcclusionBasis */
    MienFaceFrameBlock frame;            /* the block Frame */

    double *work;
    signed char *bounds[MIEN_FACE_MAPS];
} MienActor;

/* The bytes that an actor of this face works in. */
size_t mien_actor_size(const MienFace *face);

/* `face` and `memory` are borrowed. The memory must be aligned as malloc() aligns. */
void mien_actor_start(MienActor *actor, const MienFace *face, void *memory);

/* Takes what goes in from the face's take, between frames too. Before and after the take it holds still. Returns 0, and
 * changes nothing, if there is no take. */
int mien_actor_follow_take(MienActor *actor, double seconds);

/* The same from a row of the motion graph, such as a MienPlayer's `weights`. */
void mien_actor_follow_row(MienActor *actor, const float *row);

/* `detail` is the share of the textures' changes that shows: 1, or less for a face that is far away. Returns NULL, or
 * what is wrong with the input; the constants then stay as they were. */
const char *mien_actor_update(MienActor *actor, float detail);

/* The mesh as of the last update, with three floats for each vertex. `normals` may be NULL. */
void mien_actor_pose(const MienActor *actor, float *points, float *normals);

/* One vertex of it: to hang an earring on. Returns 0 if there is no such vertex. */
int mien_actor_point(const MienActor *actor, int vertex, float point[3]);

/* The shaders' block View. Its two matrices go column after column. */
typedef struct {
    float to_picture[4][4], to_shadow[4][4];
    float eye[4], up[4];
    float light_directions[4][4], light_colours[4][4];
    float sky[4], ground[4];
    float millimetres, focal_length, penumbra;
    int32_t tone_map;
} MienFaceView;

/* Parents the head to a body. `joint` is the body's skinning matrix at the neck: from where the head's mesh was
 * modelled to the world. It may turn, move and scale evenly. The result has the head's own pose in it too. */
MienMatrix mien_actor_to_world(const MienActor *actor, const MienMatrix *joint);

/* The shaders work in the mesh's coordinates. This gives them a camera and lights that stand in the world. Its
 * `millimetres` and `penumbra` are the mesh's own, and are kept. */
MienFaceView mien_face_view(const MienFaceView *world, const MienMatrix *to_world);

/* The `detail` with which Mien's viewer draws the face, given the view in its mesh's coordinates. */
float mien_face_detail(const MienFace *face, const MienFaceView *view);

/* The motion of a pose that turns about `pivot`. */
MienMatrix mien_pose_matrix(const MienFacePose *pose, const float pivot[3]);

#ifdef __cplusplus
}
#endif
#endif
