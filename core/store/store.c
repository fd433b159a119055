/* Opening a project, and the artist's work in it. The cache is in cache.c. */
#include "core/base/file.h"
#include "core/base/parallel.h"
#include "core/store/database.h"

#include <glib/gstdio.h>
#include <unistd.h>

#define APPLICATION_ID 0x4D69656E /* "Mien" */
#define BUSY_TIMEOUT_MS 60000
#define MEMORY_BUDGET ((gsize)384 << 20)
#define DEFAULT_CACHE_LIMIT (G_GUINT64_CONSTANT(20) << 30)

static const char schema[] = "CREATE TABLE IF NOT EXISTS work (name TEXT PRIMARY KEY, text TEXT NOT NULL);"
                             "CREATE TABLE IF NOT EXISTS cache_value (key BLOB PRIMARY KEY, size INTEGER NOT NULL,"
                             " stored_size INTEGER NOT NULL, checksum BLOB NOT NULL, used INTEGER NOT NULL);"
                             "CREATE TABLE IF NOT EXISTS cache_chunk (key BLOB, part INTEGER, data BLOB NOT NULL,"
                             " PRIMARY KEY (key, part));";

static gboolean create_tables(MienStore *store, GError **error)
{
    g_autofree char *marks = g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %d", APPLICATION_ID,
                                             MIEN_PROJECT_FORMAT_VERSION);
    gboolean made = mien_database_execute(store, "PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL") &&
                    mien_database_begin(store) && mien_database_execute(store, schema) &&
                    mien_database_execute(store, marks);
    return mien_database_end(store, made, error);
}

static gboolean check_format(MienStore *store, gboolean create, GError **error)
{
    g_autoptr(MienQuery) query = mien_database_query(store,
                                                     "SELECT application_id, user_version, (SELECT count(*) FROM "
                                                     "sqlite_master) FROM pragma_application_id, pragma_user_version",
                                                     NULL);
    if (mien_database_step(store, query) != SQLITE_ROW)
        return mien_database_fail(store, error);
    int application = sqlite3_column_int(query, 0), version = sqlite3_column_int(query, 1);
    gboolean blank = application == 0 && sqlite3_column_int(query, 2) == 0;
    sqlite3_reset(query);

    if (blank && create)
        return create_tables(store, error);
    if (application != APPLICATION_ID)
        return mien_fail(error, MIEN_ERROR_INPUT, _("%s is not a Mien project. Choose another file."), store->name);
    if (version > MIEN_PROJECT_FORMAT_VERSION)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("%s was saved by a newer Mien (format %d). Update Mien to open it."), store->name, version);
    return TRUE;
}

/* The rollback journal, SQLite's default, keeps a project one file and works on network shares; WAL does neither. */
static gboolean open_database(MienStore *store, const char *path, gboolean create, GError **error)
{
    /* An absolute path is never taken for a URI or for ":memory:". An empty one is a temporary file. */
    g_autofree char *absolute = path ? g_canonicalize_filename(path, NULL) : g_strdup("");
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (create ? SQLITE_OPEN_CREATE : 0);
    if (mien_database_note(store, sqlite3_open_v2(absolute, &store->database, flags, NULL)) != SQLITE_OK)
        return mien_database_fail(store, error);
    sqlite3_busy_timeout(store->database, BUSY_TIMEOUT_MS);
    /* Opening somebody's project runs nothing of theirs. */
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    if (!check_format(store, create, error))
        return FALSE;
    /* Debian's default writes zeros over every evicted value. */
    mien_database_execute(store, "PRAGMA secure_delete = OFF");

    gint64 limit = DEFAULT_CACHE_LIMIT;
    mien_database_integer(store, "SELECT text FROM work WHERE name = 'cache-limit'", NULL, &limit);
    store->cache_limit = limit;
    mien_database_measure(store);
    return TRUE;
}

static gboolean is_read_only(MienStore *store, const char *path)
{
    /* The journal is made beside the project. */
    g_autofree char *folder = mien_path_folder(path);
    return sqlite3_db_readonly(store->database, "main") == 1 || g_access(folder, W_OK) != 0;
}

MienStore *mien_store_open(const char *path, gboolean create, GError **error)
{
    if (path && create && !g_file_test(path, G_FILE_TEST_EXISTS)) {
        if (!mien_folder_make_for(path, error))
            return NULL;
    } else if (path && !mien_file_check(path, error)) {
        return NULL;
    }
    g_autoptr(MienStore) store = g_atomic_rc_box_new0(MienStore);
    store->name = g_strdup(path ? path : _("the temporary cache"));
    g_mutex_init(&store->lock);
    store->used = g_hash_table_new_full(mien_key_hash, mien_key_equal, g_free, NULL);
    store->recent = mien_recent_new(MEMORY_BUDGET);
    if (!open_database(store, path, create || !path, error))
        return NULL;
    if (path && is_read_only(store, path)) {
        store->overflow = mien_store_open(NULL, TRUE, error);
        if (!store->overflow)
            return NULL;
    }
    return g_steal_pointer(&store);
}

MienStore *mien_store_open_folder(const char *path, GError **error)
{
    MienStore *store = mien_store_open(NULL, TRUE, error);
    if (store)
        store->folder = g_strdup(path);
    return store;
}

gboolean mien_store_is_folder(MienStore *store)
{
    return store->folder != NULL;
}

gboolean mien_store_is_read_only(MienStore *store)
{
    return store->overflow != NULL;
}

gboolean mien_store_has_moved(MienStore *store)
{
    MIEN_LOCK(&store->lock);
    int moved = FALSE;
    sqlite3_file_control(store->database, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    return moved;
}

MienStore *mien_store_ref(MienStore *store)
{
    return g_atomic_rc_box_acquire(store);
}

static void clear_store(gpointer data)
{
    MienStore *store = data;
    sqlite3_close(store->database);
    g_clear_pointer(&store->overflow, mien_store_unref);
    mien_recent_free(store->recent);
    g_hash_table_unref(store->used);
    g_mutex_clear(&store->lock);
    g_free(store->name);
    g_free(store->folder);
}

void mien_store_unref(MienStore *store)
{
    g_atomic_rc_box_release_full(store, clear_store);
}

gboolean mien_store_read_work(MienStore *store, const char *name, char **text, GError **error)
{
    MIEN_LOCK(&store->lock);
    g_autoptr(MienQuery) query = mien_database_query(store, "SELECT text FROM work WHERE name = ?1", NULL);
    sqlite3_bind_text(query, 1, name, -1, SQLITE_STATIC);
    int result = mien_database_step(store, query);
    *text = result == SQLITE_ROW ? g_strdup((const char *)sqlite3_column_text(query, 0)) : NULL;
    return result == SQLITE_ROW || result == SQLITE_DONE || mien_database_fail(store, error);
}

static gboolean write_work(MienStore *store, const char *const *entries, GError **error)
{
    g_autoptr(MienQuery) query = mien_database_query(store, "INSERT OR REPLACE INTO work VALUES (?1, ?2)", NULL);
    gboolean written = mien_database_begin(store);
    for (; written && *entries; entries += 2) {
        sqlite3_reset(query);
        sqlite3_bind_text(query, 1, entries[0], -1, SQLITE_STATIC);
        sqlite3_bind_text(query, 2, entries[1], -1, SQLITE_STATIC);
        written = mien_database_step(store, query) == SQLITE_DONE;
    }
    return mien_database_end(store, written, error);
}

gboolean mien_store_write_work(MienStore *store, const char *const *entries, GError **error)
{
    MIEN_LOCK(&store->lock);
    g_autoptr(GError) cause = NULL;
    if (write_work(store, entries, &cause))
        return TRUE;
    return mien_database_repair(store) ? write_work(store, entries, error) : mien_fail_with(error, cause);
}

guint64 mien_store_cache_size(MienStore *store)
{
    return store->cache_size;
}

guint64 mien_store_cache_limit(MienStore *store)
{
    return store->cache_limit;
}

gboolean mien_store_set_cache_limit(MienStore *store, guint64 limit, GError **error)
{
    g_autofree char *text = g_strdup_printf("%" G_GUINT64_FORMAT, limit);
    if (!mien_store_write_work(store, (const char *[]){"cache-limit", text, NULL}, error))
        return FALSE;
    store->cache_limit = limit;
    return TRUE;
}
