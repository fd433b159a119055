/* A snapshot of how a node stands in an evaluation. */
#pragma once

#include "core/base/progress.h"

typedef enum {
    MIEN_STATE_UNPLANNED, /* its key is not known yet */
    MIEN_STATE_RESTING,   /* it needs an optional input that was not given */
    MIEN_STATE_STALE,     /* some of its work is not in the cache */
    MIEN_STATE_RUNNING,
    MIEN_STATE_READY,
    MIEN_STATE_FAILED,
    MIEN_STATE_BLOCKED, /* something upstream has failed */
} MienState;

typedef struct {
    char *name; /* NULL for a node that gives one value */
    MienState state;
    double seconds; /* what it took when it was computed */
    char *error;
} MienItemStatus;

typedef struct {
    char *node, *label, *type_id;
    MienState state;
    char *error; /* the first one */
    double fraction;
    double seconds;       /* what its results took when they were computed */
    double seconds_spent; /* of those, in this evaluation */
    int computed, cached; /* items; for an export, those written and those found already written */
    int item_count;
    MienItemStatus *items;
    GPtrArray *notes; /* of MienNote, each with its item */
} MienNodeStatus;

void mien_node_status_free(MienNodeStatus *status);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienNodeStatus, mien_node_status_free)

/* The value of a figure about `item` (NULL for the whole node), or NaN. */
double mien_node_status_figure(const MienNodeStatus *status, const char *item, const char *figure);
