/* Mending a project whose cache is damaged below the level of values, in SQLite's own pages. */
#include "core/store/database.h"

static gboolean copy_work(MienStore *from, MienStore *to)
{
    g_autoptr(MienQuery) rows = mien_database_query(from, "SELECT name, text FROM work", NULL);
    g_autoptr(MienQuery) insert = mien_database_query(to, "INSERT INTO work VALUES (?1, ?2)", NULL);
    int result;
    while ((result = sqlite3_step(rows)) == SQLITE_ROW) {
        sqlite3_reset(insert);
        sqlite3_bind_value(insert, 1, sqlite3_column_value(rows, 0));
        sqlite3_bind_value(insert, 2, sqlite3_column_value(rows, 1));
        if (sqlite3_step(insert) != SQLITE_DONE)
            return FALSE;
    }
    return result == SQLITE_DONE;
}

/* A backup replaces every page in one transaction, and reads none of the old ones as a tree. */
static gboolean overwrite(MienStore *store, MienStore *fresh)
{
    sqlite3_backup *backup = sqlite3_backup_init(store->database, "main", fresh->database, "main");
    gboolean copied = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
    return sqlite3_backup_finish(backup) == SQLITE_OK && copied;
}

gboolean mien_database_repair(MienStore *store)
{
    g_autoptr(MienStore) fresh = store->failure == SQLITE_CORRUPT ? mien_store_open(NULL, TRUE, NULL) : NULL;
    if (!fresh)
        return FALSE;
    /* The lock is kept from reading to writing, so that nobody saves in between. */
    gboolean repaired = mien_database_execute(store, "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT") &&
                        copy_work(store, fresh) && overwrite(store, fresh);
    mien_database_execute(store, "PRAGMA locking_mode = NORMAL");
    mien_database_measure(store); /* which also lets the lock go */
    return repaired;
}
