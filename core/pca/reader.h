/* Reads a set's face rectangles at the components' size, a batch at a time. */
#pragma once

#include "core/pca/survey.h"

#define MIEN_PCA_MOST_IN_BATCH 16

typedef struct {
    const MienPcaSurvey *survey;
    int width, height;
    MienImage **kept; /* for each item, if all fit in memory; else NULL */
} MienPcaReader;

MienPcaReader *mien_pca_reader_new(const MienPcaSurvey *survey, int width, int height);
void mien_pca_reader_free(MienPcaReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPcaReader, mien_pca_reader_free)

typedef struct {
    int first, count;
    MienImage *images[MIEN_PCA_MOST_IN_BATCH]; /* 8-bit */
} MienPcaBatch;

/* Calls `func` on each batch in turn. */
gboolean mien_pca_read(MienPcaReader *reader, void (*func)(const MienPcaBatch *batch, gpointer data), gpointer data,
                       GError **error);
