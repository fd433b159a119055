/* An exported face: its rig, how its textures follow the rig, its take and its motion graph. It only points into the
 * bytes of face.bin and never changes, so any number of actors and threads may share it. README.md lists the arrays.
 * SPDX-License-Identifier: MIT */
#ifndef MIEN_FACE_H
#define MIEN_FACE_H

#include "mien-pack.h"
#include "mien-player.h"

#ifdef __cplusplus
extern "C" {
#endif

#define MIEN_FACE_DRIVERS 8
#define MIEN_FACE_INFLUENCES 4
#define MIEN_FACE_SHADE_TERMS 4
#define MIEN_FACE_MOST_PROBES 32

enum { MIEN_FACE_DIFFUSE, MIEN_FACE_NORMAL, MIEN_FACE_OCCLUSION, MIEN_FACE_MAPS };
enum { MIEN_FACE_FIRST_EYE, MIEN_FACE_SECOND_EYE, MIEN_FACE_MOUTH, MIEN_FACE_SHADES };

/* The groups of their arrays. */
extern const char *const mien_face_map_names[MIEN_FACE_MAPS];
extern const char *const mien_face_shade_names[MIEN_FACE_SHADES];

typedef struct {
    float rotation[4]; /* a quaternion: x, y, z, w */
    float offset[3];
} MienFacePose;

/* The shaders' block Frame. */
typedef struct {
    float head_axes[3][4], eye_centres[2][4];
    float shade_weights[MIEN_FACE_SHADES][MIEN_FACE_SHADE_TERMS];
} MienFaceFrameBlock;

/* Targets are the shapes and then the correctives. Each moves only the vertices that it lists, which rise. */
typedef struct {
    int32_t vertex_count, polygon_count, shape_count, corrective_count, joint_count;
    MienNames shape_names, joint_names;
    const float *points;                             /* [vertex][3] */
    const int32_t *polygon_starts, *polygon_corners; /* [polygon + 1], and the vertices that they span */
    const int32_t *target_starts, *target_vertices;  /* [target + 1], and the vertices that they span */
    const float *target_offsets;                     /* three for each of those */
    const int32_t *drivers;                          /* [corrective][MIEN_FACE_DRIVERS]: shapes, then -1 */
    const float *ramps;                              /* [corrective]: an in-between's low, peak and high */
    const float *pivots;                             /* [joint][3] */
    const int32_t *skin_joints;                      /* [vertex][MIEN_FACE_INFLUENCES] */
    const float *skin_shares;
    const int32_t *welds; /* [vertex]: the lowest vertex whose normal it shares across a seam; may be NULL */
} MienFaceRig;

/* PCA textures. An item's weights are [region][component][red, green, blue]. All is zero for a map that has none. */
typedef struct {
    int32_t region_count, component_count, weight_count;
    int32_t is_grey;        /* only the first of each three weights then counts */
    const float *rectangle; /* left, top, width and height in the tile */

    /* The scanned expressions that the shapes call up. Captured textures have none. */
    int32_t item_count;
    const float *items;
    const double *item_products, *shape_products; /* [region][item][item] and [region][item][shape] */
} MienFaceMap;

/* How the baked shade of an eye or the mouth follows some vertices of the lids or the lips. */
typedef struct {
    int32_t probe_count, key_count;
    const int32_t *probes;
    const float *keys;   /* [key][probe][3] */
    const float *slopes; /* [key + 1][MIEN_FACE_SHADE_TERMS]; the last is the constant */
} MienFaceShade;

typedef struct {
    int32_t frame_count; /* 0 without a take */
    const double *times;
    const float *shapes;
    const MienFacePose *joints, *head; /* either may be NULL */
    const float *diffuse;              /* captured weights; NULL if the textures follow the shapes */
} MienFaceTake;

typedef struct {
    MienPack pack;
    MienFaceRig rig;
    MienFaceMap maps[MIEN_FACE_MAPS];
    MienFaceShade shades[MIEN_FACE_SHADES];
    const MienFaceFrameBlock *frame_at_rest;
    const float *centre; /* of the head */
    const float *fading; /* the pixels in a millimetre at which the textures' changes are gone, and are whole */
    MienFaceTake take;

    /* Its rows are the shapes' weights and then the diffuse map's. Its state_count is 0 if there is no graph. */
    MienPlayGraph graph;
    MienNames state_names, trigger_names;
} MienFace;

/* Checks all of the file, so that nothing after it can read out of bounds. The bytes are borrowed, and must be aligned
 * as malloc() aligns. Returns NULL, or what is wrong. */
const char *mien_face_open(MienFace *face, const void *bytes, size_t size);

#ifdef __cplusplus
}
#endif
#endif
