/* The state that the stages of rig reconstruction share. Private to core/rig. */
#pragma once

#include "core/geometry/bands.h"
#include "core/rig/reconstruct.h"

/* An actor's shape differs from the template's by about this share of its size. */
#define MIEN_STYLE_SPREAD 0.2

typedef struct {
    MienExpressions *expressions;
    int vertex_count, shape_count, expression_count;
    float millimetres;
    MienBands *bands;
    MienRig *guess;      /* the template's shapes on the actor's face */
    MienVec3 *guess_low; /* their low band */
    MienRig *rig;        /* the result so far */
    MienTake *poses;
    GArray *samples; /* vertices of the skin that some shape moves, thinned */
} MienFitting;

/* poses.c: refines one expression's weights against `rig`, and removes its head motion unless it is steady. */
void mien_fit_pose(MienFitting *fitting, int index);

/* style.c: sets `rig` to the guess, with each shape turned and scaled region by region to match the low band. */
void mien_fit_style(MienFitting *fitting, const GArray *regions);

/* detail.c: shares what `rig` still misses among the shapes that move each vertex. */
void mien_fit_detail(MienFitting *fitting, float sharpness);

/* misses.c */

/* For each vertex, the expression's offset less what `rig` makes of its weights. */
void mien_fit_miss(const MienFitting *fitting, const MienRig *rig, int expression, MienVec3 *miss);

/* With W the poses (a row an expression) and R the misses: returns Wᵀ R, a field a shape. */
MienVec3 *mien_fit_pulls(const MienFitting *fitting, const MienRig *rig);

/* Wᵀ W */
double *mien_fit_overlaps(const MienFitting *fitting);
