/* Tells when a file that a graph reads has changed, appeared or gone. */
#pragma once

#include "core/graph/evaluation.h"

typedef struct MienWatchList MienWatchList;

/* What a planned evaluation reads. It looks at the disk, so make it off the UI thread. */
MienWatchList *mien_watch_list_new(MienEvaluation *evaluation);
void mien_watch_list_free(MienWatchList *list);

typedef struct MienWatcher MienWatcher;

/* `changed` is called once the files have been quiet for a moment. */
MienWatcher *mien_watcher_new(GSourceOnceFunc changed, gpointer user_data);
void mien_watcher_free(MienWatcher *watcher);

/* Takes the list, in place of the last. */
void mien_watcher_watch(MienWatcher *watcher, MienWatchList *list);
