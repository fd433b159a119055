/* A farm job: a folder that every machine can reach, with a frozen graph, its steps, and a file for each result.
 * docs/farm.md describes the folder. Steps are cut into parts, and one worker runs one part. */
#pragma once

#include "core/graph/steps.h"

#define MIEN_JOB_SUFFIX ".farm"
#define MIEN_JOB_GRAPH "graph.miengraph"
#define MIEN_JOB_KNOWN_FILES "inputs.keys"
#define MIEN_JOB_CANCELLED "cancelled"

/* What a job asks of the farm for each worker. 0 or NULL leaves it to the farm. */
typedef struct {
    char *partition;
    int cores, megabytes, minutes;
} MienJobNeeds;

typedef struct {
    char *folder;
    char *token;         /* tells this submission from all others */
    gboolean on_slurm;   /* or else another manager starts the workers */
    char *node;          /* that was asked for, or NULL for every export */
    char *output_folder; /* absolute */
    MienJobNeeds needs;
    GPtrArray *steps; /* of MienStep */
} MienJob;

/* A job without steps. Copies its arguments. */
MienJob *mien_job_new(const char *folder, const char *node, const char *output_folder, const MienJobNeeds *needs,
                      gboolean on_slurm);
void mien_job_free(MienJob *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienJob, mien_job_free)

gboolean mien_job_exists(const char *folder);
MienJob *mien_job_read(const char *folder, GError **error);
gboolean mien_job_write(const MienJob *job, GError **error);

char *mien_job_path(const MienJob *job, const char *name);

/* The workers' cache. */
MienStore *mien_job_results(const MienJob *job, GError **error);

int mien_step_part_count(const MienStep *step);

/* A part has the items from its first up to the next part's first. */
int mien_step_first_item(const MienStep *step, int part);

typedef enum {
    MIEN_PART_WAITING,
    MIEN_PART_RUNNING,
    MIEN_PART_DONE,
    MIEN_PART_FAILED,
    MIEN_PART_BLOCKED, /* by a failure in an earlier step */
    MIEN_PART_CANCELLED,
    MIEN_PART_STATE_COUNT,
} MienPartState;

/* As files and JSON spell them. */
extern const char *const mien_part_state_names[MIEN_PART_STATE_COUNT];

/* What a part's worker last said of itself. `message` may be NULL. */
gboolean mien_job_write_state(const MienJob *job, int step, int part, MienPartState state, const char *message,
                              GError **error);
MienPartState mien_job_read_state(const MienJob *job, int step, int part, char **message);

/* Removes the states and the logs of the job that had this folder before. */
void mien_job_forget_states(const MienJob *job);

gboolean mien_job_is_cancelled(const MienJob *job);
