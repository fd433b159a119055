/* A skin's thickness as a smooth function of a few samples. Moving least squares over the UVs interpolates the samples'
 * values to w, and a vertex is e^w times as thick as it was, within its limits. Where the skin is attached, w is 0. */
#pragma once

#include "core/physical/design/mount.h"

/* The nearest samples, that a vertex's plane is fitted to. */
#define MIEN_FIELD_REACH 10

typedef struct {
    int vertex_count, sample_count;
    /* For each of the shell's vertices: */
    int (*samples)[MIEN_FIELD_REACH];
    double (*shares)[MIEN_FIELD_REACH];
    double *start, *least, *most; /* thicknesses */
    /* For each sample: */
    int *places;          /* its vertex */
    double *lows, *highs; /* of its value */
    double *roughness;    /* samples × samples: the quadratic form of ∫ |∇w|² */
} MienThicknessField;

/* For the skin's own shell. Samples lie four times as densely where `density`, which may be NULL, is 1 as where it is
 * 0. */
MienThicknessField *mien_thickness_field_new(const MienMount *mount, int sample_count, const float *density,
                                             double least_mm, double most_mm);
void mien_thickness_field_free(MienThicknessField *field);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienThicknessField, mien_thickness_field_free)

/* The thickness at each of a mount's vertices. `slopes`, which may be NULL, gets its derivative by w there. */
double *mien_thickness_field_evaluate(const MienThicknessField *field, const MienMount *mount, const double *values,
                                      double *slopes);
