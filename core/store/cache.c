/* The cache. Packing and unpacking happen outside the store's lock. */
#include "core/base/parallel.h"
#include "core/store/database.h"
#include "core/store/value-files.h"

/* Dates of use are written in batches of this many. */
#define MOST_UNDATED_KEYS 4096

static gboolean delete_rows(MienStore *store, const MienKey *key)
{
    g_autoptr(MienQuery) value = mien_database_query(store, "DELETE FROM cache_value WHERE key = ?1", key);
    g_autoptr(MienQuery) chunks = mien_database_query(store, "DELETE FROM cache_chunk WHERE key = ?1", key);
    return mien_database_step(store, value) == SQLITE_DONE && sqlite3_step(chunks) == SQLITE_DONE;
}

static gboolean write_rows(MienStore *store, MienKey key, const MienPacked *packed, GError **error)
{
    g_autoptr(MienQuery) chunk = mien_database_query(store, "INSERT INTO cache_chunk VALUES (?1, ?2, ?3)", &key);
    g_autoptr(MienQuery) value =
        mien_database_query(store, "INSERT INTO cache_value VALUES (?1, ?2, ?3, ?4, ?5)", &key);
    gboolean written = mien_database_begin(store) && delete_rows(store, &key);
    gsize stored_size = 0;
    for (guint part = 0; written && part < packed->chunks->len; part++) {
        gsize size;
        gconstpointer data = g_bytes_get_data(packed->chunks->pdata[part], &size);
        sqlite3_reset(chunk);
        sqlite3_bind_int64(chunk, 2, part);
        sqlite3_bind_blob(chunk, 3, data, (int)size, SQLITE_STATIC);
        written = mien_database_step(store, chunk) == SQLITE_DONE;
        stored_size += size;
    }
    if (written) {
        sqlite3_bind_int64(value, 2, (gint64)packed->size);
        sqlite3_bind_int64(value, 3, (gint64)stored_size);
        sqlite3_bind_blob(value, 4, &packed->checksum, sizeof packed->checksum, SQLITE_STATIC);
        sqlite3_bind_int64(value, 5, g_get_real_time());
        written = mien_database_step(store, value) == SQLITE_DONE;
    }
    if (!mien_database_end(store, written, error))
        return FALSE;
    store->cache_size += stored_size;
    return TRUE;
}

static gboolean write_packed(MienStore *store, MienKey key, const MienPacked *packed, GError **error)
{
    if (store->folder)
        return mien_value_file_write(store->folder, key, packed, error);
    MIEN_LOCK(&store->lock);
    g_autoptr(GError) cause = NULL;
    if (write_rows(store, key, packed, &cause))
        return TRUE;
    return mien_database_repair(store) ? write_rows(store, key, packed, error) : mien_fail_with(error, cause);
}

static gboolean column_key(MienQuery *query, int column, MienKey *key)
{
    gconstpointer bytes = sqlite3_column_blob(query, column);
    if (sqlite3_column_bytes(query, column) != sizeof *key)
        return FALSE;
    memcpy(key, bytes, sizeof *key);
    return TRUE;
}

static gboolean read_packed(MienStore *store, MienKey key, MienPacked *packed)
{
    if (store->folder)
        return mien_value_file_read(store->folder, key, packed);
    MIEN_LOCK(&store->lock);
    g_autoptr(MienQuery) value =
        mien_database_query(store, "SELECT size, checksum FROM cache_value WHERE key = ?1", &key);
    if (mien_database_step(store, value) != SQLITE_ROW)
        return FALSE;
    packed->size = (gsize)sqlite3_column_int64(value, 0);
    column_key(value, 1, &packed->checksum);
    packed->chunks = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autoptr(MienQuery) chunk =
        mien_database_query(store, "SELECT data FROM cache_chunk WHERE key = ?1 ORDER BY part", &key);
    while (mien_database_step(store, chunk) == SQLITE_ROW) {
        gconstpointer data = sqlite3_column_blob(chunk, 0);
        g_ptr_array_add(packed->chunks, g_bytes_new(data, sqlite3_column_bytes(chunk, 0)));
    }
    return TRUE;
}

gboolean mien_store_has(MienStore *store, MienKey key)
{
    if (store->overflow && mien_store_has(store->overflow, key))
        return TRUE;
    if (store->folder)
        return mien_value_file_exists(store->folder, key);
    MIEN_LOCK(&store->lock);
    gint64 found;
    return mien_database_integer(store, "SELECT 1 FROM cache_value WHERE key = ?1", &key, &found);
}

gboolean mien_store_put(MienStore *store, MienKey key, gconstpointer value, GError **error)
{
    if (store->overflow)
        return mien_store_put(store->overflow, key, value, error);
    g_auto(MienPacked) packed = mien_pack(value);
    if (!write_packed(store, key, &packed, error))
        return FALSE;
    mien_recent_add(store->recent, key, value, packed.size);
    return TRUE;
}

static gpointer load(MienStore *store, MienKey key, const MienType *type)
{
    g_auto(MienPacked) packed = {0};
    if (!read_packed(store, key, &packed))
        return NULL;
    gpointer value = mien_unpack(&packed, type);
    if (value) {
        mien_recent_add(store->recent, key, value, packed.size);
    } else if (store->folder) {
        mien_value_file_remove(store->folder, key);
    } else {
        MIEN_LOCK(&store->lock);
        mien_database_end(store, mien_database_begin(store) && delete_rows(store, &key), NULL);
        mien_database_measure(store);
    }
    return value;
}

static gboolean write_dates(MienStore *store)
{
    GHashTableIter keys;
    g_hash_table_iter_init(&keys, store->used);
    for (gpointer key; g_hash_table_iter_next(&keys, &key, NULL); g_hash_table_iter_remove(&keys)) {
        g_autoptr(MienQuery) query = mien_database_query(store, "UPDATE cache_value SET used = ?2 WHERE key = ?1", key);
        sqlite3_bind_int64(query, 2, g_get_real_time());
        if (mien_database_step(store, query) != SQLITE_DONE)
            return FALSE;
    }
    return TRUE;
}

static void note_use(MienStore *store, MienKey key)
{
    MIEN_LOCK(&store->lock);
    g_hash_table_add(store->used, g_memdup2(&key, sizeof key));
    if (g_hash_table_size(store->used) < MOST_UNDATED_KEYS)
        return;
    mien_database_end(store, mien_database_begin(store) && write_dates(store), NULL);
    g_hash_table_remove_all(store->used);
}

gpointer mien_store_get(MienStore *store, MienKey key, const MienType *type)
{
    gpointer value =
        store->overflow ? mien_store_get(store->overflow, key, type) : mien_recent_find(store->recent, key);
    if (!value)
        value = load(store, key, type);
    if (value && !store->overflow && !store->folder)
        note_use(store, key);
    return value;
}

static gboolean evict_beyond(MienStore *store, guint64 limit)
{
    g_autoptr(MienQuery) values = mien_database_query(
        store,
        "DELETE FROM cache_value WHERE key IN (SELECT key FROM"
        " (SELECT key, sum(stored_size) OVER (ORDER BY used DESC, key) AS newer FROM cache_value) WHERE newer > ?1)",
        NULL);
    sqlite3_bind_int64(values, 1, (gint64)MIN(limit, G_MAXINT64));
    if (mien_database_step(store, values) != SQLITE_DONE)
        return FALSE;
    return sqlite3_changes(store->database) == 0 ||
           mien_database_execute(store, "DELETE FROM cache_chunk WHERE key NOT IN (SELECT key FROM cache_value);"
                                        "PRAGMA incremental_vacuum");
}

/* A cache too damaged to remove values from is dropped whole. */
static gboolean end_removal(MienStore *store, gboolean succeeded, GError **error)
{
    g_autoptr(GError) cause = NULL;
    succeeded = mien_database_end(store, succeeded, &cause) || mien_database_repair(store);
    mien_database_measure(store);
    return succeeded || mien_fail_with(error, cause);
}

gboolean mien_store_trim(MienStore *store, GError **error)
{
    if (store->overflow)
        return mien_store_trim(store->overflow, error);
    MIEN_LOCK(&store->lock);
    gboolean trimmed = mien_database_begin(store) && write_dates(store) && evict_beyond(store, store->cache_limit);
    return end_removal(store, trimmed, error);
}

gboolean mien_store_clear_cache(MienStore *store, GError **error)
{
    mien_recent_clear(store->recent);
    if (store->folder) {
        g_autoptr(GArray) keys = mien_value_files_list(store->folder);
        for (guint i = 0; i < keys->len; i++)
            mien_value_file_remove(store->folder, g_array_index(keys, MienKey, i));
    }
    MIEN_LOCK(&store->lock);
    gboolean cleared =
        mien_database_begin(store) && mien_database_execute(store, "DELETE FROM cache_value; DELETE FROM cache_chunk;"
                                                                   "PRAGMA incremental_vacuum");
    return end_removal(store, cleared, error);
}

static GArray *list_keys(MienStore *store)
{
    if (store->folder)
        return mien_value_files_list(store->folder);
    MIEN_LOCK(&store->lock);
    GArray *keys = g_array_new(FALSE, FALSE, sizeof(MienKey));
    g_autoptr(MienQuery) query = mien_database_query(store, "SELECT key FROM cache_value ORDER BY used", NULL);
    for (MienKey key; mien_database_step(store, query) == SQLITE_ROW;)
        if (column_key(query, 0, &key))
            g_array_append_val(keys, key);
    return keys;
}

gboolean mien_store_copy_value(MienStore *from, MienStore *to, MienKey key, GError **error)
{
    g_auto(MienPacked) packed = {0};
    return mien_store_has(to, key) || !read_packed(from, key, &packed) || write_packed(to, key, &packed, error);
}

gboolean mien_store_copy_cache(MienStore *from, MienStore *to, GCancellable *cancellable, GError **error)
{
    g_autoptr(GArray) keys = list_keys(from);
    for (guint i = 0; i < keys->len; i++) {
        if (g_cancellable_is_cancelled(cancellable))
            return mien_fail_cancelled(error);
        if (!mien_store_copy_value(from, to, g_array_index(keys, MienKey, i), error))
            return FALSE;
    }
    return !from->overflow || mien_store_copy_cache(from->overflow, to, cancellable, error);
}
