#include "core/store/database.h"

int mien_database_note(MienStore *store, int result)
{
    /* Misuse only follows a query that could not be prepared, which is the failure to tell of. */
    if (result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE && result != SQLITE_MISUSE)
        store->failure = result;
    return result;
}

int mien_database_step(MienStore *store, MienQuery *query)
{
    return mien_database_note(store, sqlite3_step(query));
}

MienQuery *mien_database_query(MienStore *store, const char *sql, const MienKey *key)
{
    MienQuery *query = NULL;
    if (mien_database_note(store, sqlite3_prepare_v2(store->database, sql, -1, &query, NULL)) == SQLITE_OK && key)
        sqlite3_bind_blob(query, 1, key, sizeof *key, SQLITE_STATIC);
    return query;
}

gboolean mien_database_execute(MienStore *store, const char *sql)
{
    return mien_database_note(store, sqlite3_exec(store->database, sql, NULL, NULL, NULL)) == SQLITE_OK;
}

gboolean mien_database_integer(MienStore *store, const char *sql, const MienKey *key, gint64 *result)
{
    g_autoptr(MienQuery) query = mien_database_query(store, sql, key);
    if (mien_database_step(store, query) != SQLITE_ROW)
        return FALSE;
    *result = sqlite3_column_int64(query, 0);
    return TRUE;
}

gboolean mien_database_begin(MienStore *store)
{
    return mien_database_execute(store, "BEGIN IMMEDIATE");
}

gboolean mien_database_end(MienStore *store, gboolean succeeded, GError **error)
{
    if (succeeded && mien_database_execute(store, "COMMIT"))
        return TRUE;
    mien_database_fail(store, error);
    sqlite3_exec(store->database, "ROLLBACK", NULL, NULL, NULL);
    return FALSE;
}

gboolean mien_database_fail(MienStore *store, GError **error)
{
    const char *name = store->name;
    switch (store->failure) {
    case SQLITE_FULL:
        return mien_fail(error, MIEN_ERROR_STORAGE, _("The disk that holds %s is full. Free some space and try again."),
                         name);
    case SQLITE_BUSY:
        return mien_fail(error, MIEN_ERROR_STORAGE, _("Another program keeps %s locked. Close it and try again."),
                         name);
    case SQLITE_READONLY:
        return mien_fail(error, MIEN_ERROR_STORAGE, _("%s is read-only. Save it under another name."), name);
    case SQLITE_NOTADB:
        return mien_fail(error, MIEN_ERROR_INPUT, _("%s is not a Mien project. Choose another file."), name);
    case SQLITE_CORRUPT:
        return mien_fail(error, MIEN_ERROR_INPUT, _("%s is damaged or cut short. Restore it from a copy."), name);
    default:
        return mien_fail(error, MIEN_ERROR_STORAGE, _("Cannot use %s: %s. Check the free space and the permissions."),
                         name, sqlite3_errstr(store->failure));
    }
}

void mien_database_measure(MienStore *store)
{
    gint64 size = 0;
    mien_database_integer(store, "SELECT total(stored_size) FROM cache_value", NULL, &size);
    store->cache_size = size;
}
