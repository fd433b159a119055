/* What the files of the bake share. */
#pragma once

#include "core/geometry/surface.h"
#include "core/render/occlusion/occlusion.h"

/* Rays start this far out, clear of the facets around a vertex. */
#define MIEN_RAY_LIFT_MM 0.2f

typedef struct {
    const MienModel *model;
    const MienMesh *mesh;
    MienOcclusion *result;
    guint8 *finishes; /* a MienFinish for each vertex */

    /* The rig's poses to choose from, as rows of shape weights. The first is the neutral. */
    float *poses;
    int pose_count, shape_count;

    float *open;        /* for each vertex, the share of the sky that it sees in the neutral */
    MienVec3 *revealed; /* for each vertex, where it is with the mouth open and the lids shut */
} MienBaking;

/* occlusion.c */
MienVec3 *mien_baking_points(const MienBaking *baking, int pose);

/* The solid triangles at `points` that lie within `reach` of `centre` in the neutral. Eyeballs count if `with_eyes`. */
MienSurface *mien_baking_surface(const MienBaking *baking, const MienVec3 *points, MienVec3 centre, float reach,
                                 gboolean with_eyes);

/* Takes into `revealed` what the pose moves further than it has moved so far. */
void mien_baking_reveal(MienBaking *baking, int pose);

/* Direction `ray` of `count` about the unit vector `axis`, spread by the cosine out to a sine of `width`. */
MienVec3 mien_spread_ray(MienVec3 axis, float width, int ray, int count, float turn);

/* drive.c. An opening is an eye or the mouth: samples whose light depends on how the skin around them is posed. */
typedef struct {
    MienVec3 centre; /* the probes are chosen among the skin within `reach` of it */
    float reach;
    int most_probes, most_keys, sample_count;
    /* Fills each sample's light with the mesh at `points`. */
    void (*trace)(const MienBaking *baking, const MienVec3 *points, float *samples, gpointer data);
    gpointer data;
} MienOpening;

typedef struct {
    float (*terms)[MIEN_OCCLUSION_TERMS]; /* for each sample; the caller frees them */
    MienOcclusionDrive drive;
    int darkest_pose, brightest_pose;
} MienOpeningFit;

MienOpeningFit mien_opening_fit(const MienBaking *baking, const MienOpening *opening);

/* harmonics.c. The first fills `open`; the second lets in the light that reaches `revealed`. */
void mien_bake_harmonics(MienBaking *baking);
void mien_reveal_harmonics(MienBaking *baking);

/* eyes.c and mouth.c */
void mien_bake_eyes(MienBaking *baking);
void mien_bake_mouth(MienBaking *baking);
