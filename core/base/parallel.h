/* The one pool that owns the cores. The scheduler's tasks and the loops inside them share its budget, so a loop gets
 * help only from cores that have no task. */
#pragma once

#include <glib.h>

/* How many cores to use; 0 means all. */
void mien_parallel_set_jobs(int jobs);
int mien_parallel_jobs(void);

/* From now on, threads that compute lower their priority, so that a window gets a core the moment that it needs one. */
void mien_parallel_give_way(void);

typedef void (*MienRangeFunc)(int begin, int end, gpointer data);

/* Calls `func` on [0, count) in ranges of `grain`, and returns when all are done. Loops may nest.
 *
 * The ranges do not depend on the number of threads. To sum the same way on any machine, keep a partial sum for each
 * range (its index is begin / grain) and add them in order. */
void mien_parallel_for(int count, int grain, MienRangeFunc func, gpointer data);

/* A scheduler thread holds a core from begin to end. */
void mien_parallel_begin_task(void);
void mien_parallel_end_task(void);

/* Holds `mutex` until the end of the enclosing block. */
#define MIEN_LOCK(mutex) G_GNUC_UNUSED g_autoptr(GMutexLocker) G_PASTE(locker, __LINE__) = g_mutex_locker_new(mutex)
