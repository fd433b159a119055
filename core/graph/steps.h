/* The work that an evaluation has left, cut into steps for other machines. A step is items of one node that need none
 * of each other. */
#pragma once

#include "core/graph/evaluation.h"

typedef struct {
    char *name; /* NULL for a node that runs once */
    MienKey key;
} MienStepItem;

typedef struct {
    char *node;
    GArray *items; /* of MienStepItem */
    GArray *after; /* of int: the earlier steps that it needs */
} MienStep;

MienStep *mien_step_new(const char *node);
void mien_step_free(MienStep *step);

/* The MienSteps that mien_evaluation_run() would take, in an order that works. What they need of the evaluation's cache
 * is copied to `workers`. */
GPtrArray *mien_evaluation_steps(MienEvaluation *evaluation, const char *node, MienStore *workers,
                                 GCancellable *cancellable, GError **error);

/* Runs one item of a step. If earlier steps have not given what it needs, the error is MIEN_ERROR_STALE. */
gboolean mien_evaluation_run_step_item(MienEvaluation *evaluation, const char *node, const MienStepItem *item,
                                       GCancellable *cancellable, GError **error);
