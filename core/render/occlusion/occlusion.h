/* What a head hides from the light, baked once so that drawing needs no rays: spherical harmonics for each vertex, and
 * the shade of the lids and the lips as they open and close. It is plain data in the mesh's coordinates, for the
 * renderer and for games alike. */
#pragma once

#include "core/render/model.h"

#define MIEN_HARMONICS 9

/* The eyes' and the mouth's occlusion is compressed to a mean and three principal components. */
#define MIEN_OCCLUSION_TERMS 4

#define MIEN_MOST_PROBES 6
#define MIEN_MOST_KEY_POSES 20

/* Gives the weights of those terms from where a few vertices of the lids or the lips are:
 *
 *     weights = constant + Σ key k: slopes[k] · √(Σ probe p: |points[probes[p]] − keys[k][p]|²)
 *
 * It is exact at each pose that was baked, and runs straight between them. Since it reads only points, it follows
 * shapes, joints and captured geometry alike. */
typedef struct {
    int probe_count, key_count;
    int probes[MIEN_MOST_PROBES]; /* the mesh's vertices */
    MienVec3 keys[MIEN_MOST_KEY_POSES][MIEN_MOST_PROBES];
    float slopes[MIEN_MOST_KEY_POSES][MIEN_OCCLUSION_TERMS], constant[MIEN_OCCLUSION_TERMS];
} MienOcclusionDrive;

typedef struct {
    MienValue value;
    int vertex_count; /* of the mesh */
    MienVec3 axes[3]; /* the actor's left, up and forward */

    /* For each vertex, what is blocked in each direction, from 0 to 1: real spherical harmonics in the order
     * 1, y, z, x, xy, yz, 3z² − 1, xz, x² − y². */
    float (*harmonics)[MIEN_HARMONICS];

    /* Float terms for both eyes side by side, each from −90° to 90° of longitude, and from 90° down to −90° of
     * latitude. NULL for a head without two eyeballs. */
    MienImage *eye_map;
    MienVec3 eye_centres[2];
    MienOcclusionDrive eye_drives[2];

    /* For each vertex, terms for the share of a wide light in front that reaches it: 1, 0, 0, 0 outside the mouth.
     * NULL for a head without teeth or gums. */
    float (*mouth)[MIEN_OCCLUSION_TERMS];
    MienOcclusionDrive mouth_drive;
} MienOcclusion;

MIEN_DECLARE_VALUE(MienOcclusion, occlusion)

/* Bakes a rig over the ranges of its shapes, or any other mesh as it is. If its shapes mean little one at a time, as
 * principal components do, give `pose_count` rows of their weights to bake over; else NULL and 0. It takes up to a
 * second, and gives the same bytes on any number of threads. */
MienOcclusion *mien_occlusion_bake(const MienModel *model, const float *poses, int pose_count);

/* Fills MIEN_OCCLUSION_TERMS weights for the mesh's posed `points`. */
void mien_occlusion_weights(const MienOcclusionDrive *drive, const MienVec3 *points, float *weights);

/* The share of light from the unit vector `direction` that the harmonics of a vertex block. It may overshoot. */
float mien_harmonics_at(const float *harmonics, MienVec3 direction);
