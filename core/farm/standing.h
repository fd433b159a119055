/* How far a farm job is, from what its workers have written and what Slurm says. */
#pragma once

#include "core/farm/job.h"

/* How many items are in each state. An item has the state of its part. */
typedef struct {
    int items[MIEN_PART_STATE_COUNT];
} MienTally;

typedef struct {
    MienJob *job;
    MienTally whole;
    MienTally *steps;
    GPtrArray *errors; /* of text */
} MienJobStanding;

MienJobStanding *mien_job_standing(const char *folder, GError **error);
void mien_job_standing_free(MienJobStanding *standing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienJobStanding, mien_job_standing_free)

int mien_tally_total(const MienTally *tally);

/* Whether any item is waiting or running. */
gboolean mien_tally_is_active(const MienTally *tally);

/* One state for all its items. */
MienPartState mien_tally_state(const MienTally *tally);

/* Such as "12 done, 1 failed", translated. */
char *mien_tally_describe(const MienTally *tally);
