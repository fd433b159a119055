/* The inside of a MienStore, and short ways to talk to SQLite. Private to core/store. */
#pragma once

#include "core/store/recent.h"
#include "core/store/store.h"

#include <sqlite3.h>
#include <stdatomic.h>

struct MienStore {
    char *name;  /* for messages */
    GMutex lock; /* guards `database` and `used` */
    sqlite3 *database;
    GHashTable *used; /* keys read since their dates were last written */
    MienRecent *recent;
    MienStore *overflow; /* takes new results when the project is read-only */
    char *folder;        /* not NULL if values are files there, and the database is unused */
    int failure;         /* SQLite's last, which its own record loses whenever a query is finalised */
    /* Copies, so that asking never waits for a large write. */
    atomic_ullong cache_size, cache_limit;
};

/* All of these need the store's lock. */

typedef sqlite3_stmt MienQuery;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienQuery, sqlite3_finalize)

/* A prepared statement, with `key`, if not NULL, bound to ?1. On failure it is NULL, which SQLite's calls refuse. */
MienQuery *mien_database_query(MienStore *store, const char *sql, const MienKey *key);

/* Both remember a failure for mien_database_fail(), and give SQLite's result. */
int mien_database_note(MienStore *store, int result);
int mien_database_step(MienStore *store, MienQuery *query);

gboolean mien_database_execute(MienStore *store, const char *sql);

/* The first column of the first row. FALSE if the query fails or has no row. */
gboolean mien_database_integer(MienStore *store, const char *sql, const MienKey *key, gint64 *result);

gboolean mien_database_begin(MienStore *store);

/* Commits if `succeeded`; otherwise, or if that fails, sets the error and rolls back. */
gboolean mien_database_end(MienStore *store, gboolean succeeded, GError **error);

/* Sets an error that explains SQLite's last failure, and returns FALSE. */
gboolean mien_database_fail(MienStore *store, GError **error);

/* Reads cache_size again. */
void mien_database_measure(MienStore *store);

/* After a failure of a damaged file, makes it anew with the artist's work and an empty cache. FALSE, and the file as it
 * was, after any other failure or if the work itself cannot be read. */
gboolean mien_database_repair(MienStore *store);
