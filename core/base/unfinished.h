/* Files that are still being written. They have hidden names until they are whole, so that a program that is killed,
 * or a disk that fills, never leaves half of one where it would be taken for the whole. */
#pragma once

#include "core/base/error.h"

/* A new hidden path in `folder`, for a file or a folder. */
char *mien_unfinished_path(const char *folder);

/* Moves what is in the folder `unfinished` into `folder`. A folder that is not there yet appears at one stroke. */
gboolean mien_unfinished_publish(const char *unfinished, const char *folder, GError **error);

/* Removes it, with all that is in it. */
void mien_unfinished_remove(const char *unfinished);

/* Removes what programs that died on this host left in `folder`. */
void mien_unfinished_sweep(const char *folder);

/* Writes `path` by way of a hidden file. A `lasting` one is on the disk before it takes its name. Sets errno. */
gboolean mien_unfinished_write(const char *path, GBytes *contents, gboolean lasting);

/* mien_file_write() for the artist's work: it outlasts a power cut, follows a link, and leaves a read-only file alone.
 */
gboolean mien_file_save(const char *path, GBytes *contents, GError **error);

/* Sets the error for a write that failed with errno `code`, and returns FALSE. */
gboolean mien_file_fail_to_write(const char *path, int code, GError **error);
