/* The inside of an evaluation. plan.c turns nodes into keyed tasks, scheduler.c picks the tasks that are needed, run.c
 * runs one, and status.c describes them. */
#pragma once

#include "core/graph/evaluation.h"
#include "core/graph/record.h"

#include <stdatomic.h>

typedef struct MienTask MienTask;
typedef struct MienPlan MienPlan;

/* Something that an item reads: a file, or a value that `list` took from one. */
typedef struct {
    char *role;
    char *path;
    MienValue *value;
    MienKey contents;
} MienListed;

typedef struct {
    char *name;
    GArray *entries; /* of MienListed */
} MienListedItem;

struct MienListing {
    const MienPlan *plan;
    GPtrArray *items; /* of MienListedItem; one without a name if the node gives one value */
    gboolean has_neutral;
};

/* Where one value is, or will be. */
typedef struct {
    const char *name; /* NULL outside a set */
    MienTask *task;
    MienKey key;
} MienSlot;

/* What a wire carries. */
typedef struct {
    const MienType *type;
    gboolean is_set, has_neutral;
    int count;
    MienSlot slots[];
} MienFlow;

/* One run of a node: for one item, or for all. */
struct MienTask {
    MienPlan *plan;
    const char *item;
    int index; /* among the plan's tasks */
    MienKey key;
    GPtrArray *needs; /* of MienTask */

    /* Guarded by the evaluation's lock. */
    MienState state;
    MienRecord *record;     /* while it is ready */
    MienProgress *progress; /* while it runs */
    GError *error;          /* why it failed or is blocked */
    gboolean computed;
    int losses; /* how often its cached outputs turned out to be gone */
    guint visit;
};

/* A node of the graph, planned. Nothing in it but its tasks' guarded fields changes once `planned` is set. */
struct MienPlan {
    const MienNode *node;
    gboolean planned; /* set under the evaluation's lock */
    gboolean resting, blocked;
    GError *error;           /* its own, or when it is blocked its ancestor's */
    GPtrArray *warnings;     /* of text */
    GPtrArray *parameters;   /* of JsonNode, in the descriptor's order */
    GPtrArray *sources;      /* the plans wired to it */
    const MienFlow **inputs; /* in the descriptor's order; NULL where nothing arrives */
    MienFlow **outputs;      /* likewise */
    const MienFlow *spanned; /* the set whose items its one task gives, or NULL */
    MienListing *listing;    /* NULL unless it reads files */
    GPtrArray *tasks;
};

struct MienEvaluation {
    MienGraph *graph;
    MienStore *store;
    char *output_folder;
    GHashTable *plans; /* node name → MienPlan, one for every node */

    GMutex planning_lock;
    GHashTable *acyclic; /* names of the nodes known to have no cycle upstream */

    GMutex lock;
    GCond task_ended;
    int running;
    guint visit;
    atomic_uint revision;
};

/* evaluation.c */
/* Plans, and gives the MienTasks that mien_evaluation_run() brings up to date. */
GPtrArray *mien_evaluation_targets(MienEvaluation *evaluation, const char *node, GCancellable *cancellable,
                                   GError **error);
/* An export is ready if this cache wrote its files and they are still there, untouched. */
void mien_task_check_export(MienEvaluation *evaluation, MienTask *task, GCancellable *cancellable);

/* plan.c */
MienPlan *mien_plan_new(const MienNode *node);
void mien_plan_free(MienPlan *plan);
/* FALSE only when cancelled; faults are left in the plans. Needs the planning lock. */
gboolean mien_plan_make(MienEvaluation *evaluation, MienPlan *plan, GCancellable *cancellable);
JsonNode *mien_plan_parameter(const MienPlan *plan, const char *id);
/* What `item` sees of a parameter. NULL for per-item data that has nothing for it. */
JsonNode *mien_plan_parameter_for(const MienPlan *plan, const char *id, const char *item);
int mien_flow_find(const MienFlow *flow, const char *name);
/* The slot that a task reads on an input that takes one value, or NULL. */
const MienSlot *mien_task_input(const MienTask *task, int port);
/* Puts the node's name, and the item's, before an error's message. */
void mien_plan_locate_error(const MienPlan *plan, const char *item, GError **error);

/* listing.c */
/* Calls the node's `list` and hashes the files. */
MienListing *mien_listing_make(const MienPlan *plan, GCancellable *cancellable, GError **error);
void mien_listing_free(MienListing *listing);
const MienListed *mien_listed_item_find(const MienListedItem *item, const char *role);
/* Whether the item's files are still as they were hashed. */
gboolean mien_listed_item_unchanged(const MienListedItem *item, GError **error);

/* scheduler.c */
/* Runs whatever the MienTasks in `targets` need, then the targets. */
gboolean mien_schedule(MienEvaluation *evaluation, const GPtrArray *targets, GCancellable *cancellable, GError **error);
/* A ready slot's value. If the cache has lost it, its task turns stale and the error is MIEN_ERROR_STALE. */
gpointer mien_slot_load(MienEvaluation *evaluation, const MienSlot *slot, const MienType *type, GError **error);

/* run.c */
/* Runs a task whose needs are ready, and caches its outputs and its record. */
MienRecord *mien_task_run(MienEvaluation *evaluation, const MienTask *task, MienProgress *progress, GError **error);
