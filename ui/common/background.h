/* Work off the UI thread. The application outlives it, so a copy that is under way when the last window closes ends. */
#pragma once

#include <gio/gio.h>

/* Runs `work` in a GTask that owns `data`. `done`, which may be NULL, is called on the UI thread. */
void mien_run_in_background(gpointer owner, GTaskThreadFunc work, gpointer data, GDestroyNotify free_data,
                            GCancellable *cancellable, GAsyncReadyCallback done);

/* Ends a task that succeeded, or else failed with `error`, which it takes. */
void mien_task_finish(GTask *task, GError *error);

/* Cancels the work that `*cancellable` stands for, and forgets it. */
void mien_cancel(GCancellable **cancellable);
