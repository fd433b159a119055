/* Where a writer puts its files: a folder on disk, or a node's export. */
#pragma once

#include "core/base/error.h"

typedef struct {
    const char *folder;
    /* Takes the reference to `contents`, and may be called from any thread. NULL writes to disk. */
    gboolean (*write)(gpointer data, const char *path, GBytes *contents, GError **error);
    gpointer data;
} MienDestination;

/* Writes the file `name` in the folder. Takes the reference to `contents`, and returns FALSE for NULL. */
gboolean mien_destination_write(const MienDestination *destination, const char *name, GBytes *contents, GError **error);

/* A shape's or an item's name as a file name that stays in its folder on any system: separators, control characters
 * and a leading dot become %XX. No two names give the same. */
char *mien_name_escape(const char *name);

/* The name that a file's stem stands for, as UTF-8. */
char *mien_name_unescape(const char *stem);
