/* Chooses the sizes and numbers of components that lose least within a budget of texture memory.
 *
 * The loss is the squared error, summed over every channel of every tile of every kind of map. */
#pragma once

#include "core/pca/forecast.h"

typedef struct {
    int width, height;
} MienPcaSize;

/* A picture's size when its longer side is at most `longer`. One that shrinks has whole BC7 blocks. */
MienPcaSize mien_pca_scale(int width, int height, int longer);

int mien_pca_region_count(const MienPcaOptions *options);
int mien_pca_mask_size(const MienPcaOptions *options);

typedef struct {
    const MienPcaSurvey *survey;
    const MienPcaForecast *forecast; /* may be NULL without a budget */
    MienPcaOptions options;
} MienPcaClaim;

/* Fills in the zeros of each claim's layout. One that shares a base gets the base's sizes of the one before. */
gboolean mien_pca_plan(MienPcaClaim *claims, int count, gsize budget, GError **error);

/* For this claim alone, whatever its layout: the decibels of the animated tile, y, in each number of MiB, x. */
MienVec2 *mien_pca_plan_curve(const MienPcaClaim *claim, int *count);

/* Of a mean squared error in bytes. */
double mien_pca_decibels(double squared_error);
