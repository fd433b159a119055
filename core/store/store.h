/* A project's SQLite file: the artist's work in one table, the cache in others. Any thread may use it. */
#pragma once

#include "core/data/value.h"
#include "core/store/key.h"

#define MIEN_PROJECT_FORMAT_VERSION 1

typedef struct MienStore MienStore;

/* Opens a project; with `create`, makes it if it is missing. A file that is not a project, or is from a newer Mien, is
 * refused untouched. NULL gives a temporary store that vanishes when it is closed. */
MienStore *mien_store_open(const char *path, gboolean create, GError **error);

/* A cache that is a folder with a file for each value. Any number of hosts may write to it at once, which SQLite over a
 * network does not allow. It keeps no work and drops nothing. */
MienStore *mien_store_open_folder(const char *path, GError **error);
gboolean mien_store_is_folder(MienStore *store);

MienStore *mien_store_ref(MienStore *store);
void mien_store_unref(MienStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienStore, mien_store_unref)

/* Whether its path no longer leads to the file that was opened. */
gboolean mien_store_has_moved(MienStore *store);

/* A read-only project still evaluates: new results go to a temporary cache. */
gboolean mien_store_is_read_only(MienStore *store);

/* The artist's work, as named texts. A missing one gives TRUE and a NULL `text`. */
gboolean mien_store_read_work(MienStore *store, const char *name, char **text, GError **error);

/* Writes all or none. `entries` is name, text, name, text, …, NULL. */
gboolean mien_store_write_work(MienStore *store, const char *const *entries, GError **error);

gboolean mien_store_has(MienStore *store, MienKey key);
gboolean mien_store_put(MienStore *store, MienKey key, gconstpointer value, GError **error);

/* NULL if the value is not there, or is damaged; a damaged one is dropped. */
gpointer mien_store_get(MienStore *store, MienKey key, const MienType *type);

/* Does nothing if `to` has the value, or `from` lacks it. */
gboolean mien_store_copy_value(MienStore *from, MienStore *to, MienKey key, GError **error);

/* The cache's size on disk, and the size that mien_store_trim() keeps it under, in bytes. */
guint64 mien_store_cache_size(MienStore *store);
guint64 mien_store_cache_limit(MienStore *store);
gboolean mien_store_set_cache_limit(MienStore *store, guint64 limit, GError **error);

/* These three may take seconds. Trimming drops the values used longest ago. */
gboolean mien_store_trim(MienStore *store, GError **error);
gboolean mien_store_clear_cache(MienStore *store, GError **error);
gboolean mien_store_copy_cache(MienStore *from, MienStore *to, GCancellable *cancellable, GError **error);
