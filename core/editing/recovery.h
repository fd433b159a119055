/* Copies of unsaved work, for after a crash. A running editor holds a lock on each of its copies, and the system lets
 * go of it however the editor ends: a copy that nobody has locked was left behind. */
#pragma once

#include "core/graph/document.h"

typedef struct MienRecovery MienRecovery;

MienRecovery *mien_recovery_new(void);
MienRecovery *mien_recovery_ref(MienRecovery *recovery);

/* The last reference lets go of the lock, but leaves the copy. */
void mien_recovery_unref(MienRecovery *recovery);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienRecovery, mien_recovery_unref)

/* Keeps `graph` as the unsaved state of the file `origin`, which is NULL for untitled work. Any thread may call it. */
gboolean mien_recovery_write(MienRecovery *recovery, const MienGraph *graph, const char *origin, GError **error);

/* Removes the copy, once a write under way has ended. Nothing more is written. */
void mien_recovery_discard(MienRecovery *recovery);

/* The copies that were left behind, as MienRecovery, now locked. */
GPtrArray *mien_recovery_claim_abandoned(void);

/* Of a claimed copy: what to call it, and when it was written. */
const char *mien_recovery_title(const MienRecovery *recovery);
GDateTime *mien_recovery_time(const MienRecovery *recovery);

/* Its original file, if that still opens, with the recovered work as one unsaved edit. */
MienDocument *mien_recovery_restore(MienRecovery *recovery, GError **error);
