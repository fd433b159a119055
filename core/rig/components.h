/* Principal components of fields that arrive a few at a time and are never all in memory. Each batch is laid beside the
 * components so far, and the strongest combinations of the two are kept. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

typedef struct {
    int vertex_count, count;
    MienVec3 *fields; /* the strongest first */
    int row_count;    /* how many fields have been added */
    float *weights;   /* a row of `count` for each of them. The columns are orthonormal. */
    double total;     /* the summed squares of all that has been added */
    double kept;      /* and of the components */
} MienComponents;

/* Keeps `count` components, at least 1. */
MienComponents *mien_components_new(int vertex_count, int count);
void mien_components_free(MienComponents *components);

void mien_components_add(MienComponents *components, const MienVec3 *const *fields, int field_count);
