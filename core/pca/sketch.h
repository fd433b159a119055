/* A running principal component analysis of a matrix whose columns arrive one at a time.
 *
 * The columns so far are ≈ held · mixing. Whenever the room for columns is full, those held are merged into their
 * `rank` strongest combinations, so the time is linear in their number and the memory all but constant. */
#pragma once

#include <glib.h>

/* Rows go in chunks, so that the work on one stays in the processor's cache. */
#define MIEN_PCA_CHUNK 256

typedef struct {
    int chunk_count, rank, room;
    int held_count, column_count, most_columns;
    int merged_held, merged_columns; /* the counts just after the last merge */
    float *held;                     /* [chunk][room][MIEN_PCA_CHUNK] */
    float *mixing;                   /* [column][rank]: its share of each that was held after that merge */
    float *energies;                 /* the sum of squares of each of those */
} MienPcaSketch;

MienPcaSketch *mien_pca_sketch_new(int chunk_count, int most_columns, int rank);
void mien_pca_sketch_free(MienPcaSketch *sketch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienPcaSketch, mien_pca_sketch_free)

/* Makes room for at most MIEN_PCA_MOST_ADDED columns, and gives the first's place among those held, for the caller to
 * fill. */
#define MIEN_PCA_MOST_ADDED 48
int mien_pca_sketch_add(MienPcaSketch *sketch, int count);

/* The last merge. Those held are then orthogonal, the strongest first, and `mixing` covers every column. */
void mien_pca_sketch_finish(MienPcaSketch *sketch);

/* One chunk's rows of a held column. The next column's follow. */
static inline float *mien_pca_sketch_rows(const MienPcaSketch *sketch, int chunk, int held)
{
    return sketch->held + ((gsize)chunk * sketch->room + held) * MIEN_PCA_CHUNK;
}
