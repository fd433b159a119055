/* The cache. A value's archive is cut into chunks, each compressed if that pays, under one checksum. Compressing and
 * decoding happen outside the store's lock. */
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/data/archive.h"
#include "core/store/database.h"

#include <zstd.h>

#define CHUNK_SIZE ((gsize)1 << 20)
#define ZSTD_LEVEL 1

/* A chunk that is not a tenth smaller is kept raw. A chunk of full size is therefore raw, and any other is zstd. */
#define WORTHWHILE_SIZE(size) ((size)*9 / 10)

/* A value as the database holds it. */
typedef struct {
    gsize size;
    MienKey checksum;
    GPtrArray *chunks; /* of GBytes */
} Packed;

static void packed_clear(Packed *packed)
{
    g_clear_pointer(&packed->chunks, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Packed, packed_clear)

typedef struct {
    Packed *packed;
    guint8 *archive;
} Codec;

static gsize chunk_count(gsize size)
{
    return size / CHUNK_SIZE + (size % CHUNK_SIZE > 0);
}

static gsize chunk_size(const Packed *packed, int part)
{
    return MIN(CHUNK_SIZE, packed->size - part * CHUNK_SIZE);
}

static void compress_chunk(int part, int end, gpointer data)
{
    Codec *codec = data;
    const guint8 *raw = codec->archive + part * CHUNK_SIZE;
    gsize size = chunk_size(codec->packed, part);
    g_autofree guint8 *buffer = g_malloc(size);
    gsize compressed = ZSTD_compress(buffer, WORTHWHILE_SIZE(size), raw, size, ZSTD_LEVEL);
    codec->packed->chunks->pdata[part] =
        ZSTD_isError(compressed) ? g_bytes_new(raw, size) : g_bytes_new(buffer, compressed);
}

/* A chunk that does not decode leaves zeros, which fail the checksum. */
static void decompress_chunk(int part, int end, gpointer data)
{
    Codec *codec = data;
    gsize stored_size, size = chunk_size(codec->packed, part);
    gconstpointer stored = g_bytes_get_data(codec->packed->chunks->pdata[part], &stored_size);
    if (stored_size == size)
        memcpy(codec->archive + part * CHUNK_SIZE, stored, size);
    else
        ZSTD_decompress(codec->archive + part * CHUNK_SIZE, size, stored, stored_size);
}

static Packed pack(gconstpointer value)
{
    g_autoptr(GBytes) archive = mien_archive_save(value);
    Packed packed = {.chunks = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref)};
    Codec codec = {&packed, (guint8 *)g_bytes_get_data(archive, &packed.size)};
    packed.checksum = mien_key_of(codec.archive, packed.size);
    g_ptr_array_set_size(packed.chunks, (int)chunk_count(packed.size));
    mien_parallel_for((int)packed.chunks->len, 1, compress_chunk, &codec);
    return packed;
}

/* Empties `packed`, so that a large value is never in memory three times. */
static gpointer unpack(Packed *packed, const MienType *type)
{
    if (packed->chunks->len != chunk_count(packed->size))
        return NULL;
    Codec codec = {packed, mien_prefer_huge_pages(g_try_malloc0(packed->size + 1), packed->size)};
    if (!codec.archive)
        return NULL;
    g_autoptr(GBytes) archive = g_bytes_new_take(codec.archive, packed->size);
    mien_parallel_for((int)packed->chunks->len, 1, decompress_chunk, &codec);
    packed_clear(packed);
    MienKey checksum = mien_key_of(codec.archive, packed->size);
    return mien_key_equal(&checksum, &packed->checksum) ? mien_archive_load(type, archive) : NULL;
}

static gboolean delete_rows(MienStore *store, const MienKey *key)
{
    g_autoptr(MienQuery) value = mien_database_query(store, "DELETE FROM cache_value WHERE key = ?1", key);
    g_autoptr(MienQuery) chunks = mien_database_query(store, "DELETE FROM cache_chunk WHERE key = ?1", key);
    return sqlite3_step(value) == SQLITE_DONE && sqlite3_step(chunks) == SQLITE_DONE;
}

static gboolean write_packed(MienStore *store, MienKey key, const Packed *packed, GError **error)
{
    MIEN_LOCK(&store->lock);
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
        written = sqlite3_step(chunk) == SQLITE_DONE;
        stored_size += size;
    }
    if (written) {
        sqlite3_bind_int64(value, 2, (gint64)packed->size);
        sqlite3_bind_int64(value, 3, (gint64)stored_size);
        sqlite3_bind_blob(value, 4, &packed->checksum, sizeof packed->checksum, SQLITE_STATIC);
        sqlite3_bind_int64(value, 5, g_get_real_time());
        written = sqlite3_step(value) == SQLITE_DONE;
    }
    if (!mien_database_end(store, written, error))
        return FALSE;
    store->cache_size += stored_size;
    return TRUE;
}

static gboolean column_key(MienQuery *query, int column, MienKey *key)
{
    gconstpointer bytes = sqlite3_column_blob(query, column);
    if (sqlite3_column_bytes(query, column) != sizeof *key)
        return FALSE;
    memcpy(key, bytes, sizeof *key);
    return TRUE;
}

static gboolean read_packed(MienStore *store, MienKey key, Packed *packed)
{
    MIEN_LOCK(&store->lock);
    g_autoptr(MienQuery) value =
        mien_database_query(store, "SELECT size, checksum FROM cache_value WHERE key = ?1", &key);
    if (sqlite3_step(value) != SQLITE_ROW)
        return FALSE;
    packed->size = (gsize)sqlite3_column_int64(value, 0);
    column_key(value, 1, &packed->checksum);
    packed->chunks = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autoptr(MienQuery) chunk =
        mien_database_query(store, "SELECT data FROM cache_chunk WHERE key = ?1 ORDER BY part", &key);
    while (sqlite3_step(chunk) == SQLITE_ROW) {
        gconstpointer data = sqlite3_column_blob(chunk, 0);
        g_ptr_array_add(packed->chunks, g_bytes_new(data, sqlite3_column_bytes(chunk, 0)));
    }
    return TRUE;
}

gboolean mien_store_has(MienStore *store, MienKey key)
{
    if (store->overflow && mien_store_has(store->overflow, key))
        return TRUE;
    MIEN_LOCK(&store->lock);
    gint64 found;
    return mien_database_integer(store, "SELECT 1 FROM cache_value WHERE key = ?1", &key, &found);
}

gboolean mien_store_put(MienStore *store, MienKey key, gconstpointer value, GError **error)
{
    if (store->overflow)
        return mien_store_put(store->overflow, key, value, error);
    g_auto(Packed) packed = pack(value);
    if (!write_packed(store, key, &packed, error))
        return FALSE;
    mien_recent_add(store->recent, key, value, packed.size);
    return TRUE;
}

static gpointer load(MienStore *store, MienKey key, const MienType *type)
{
    g_auto(Packed) packed = {0};
    if (!read_packed(store, key, &packed))
        return NULL;
    gpointer value = unpack(&packed, type);
    if (value) {
        mien_recent_add(store->recent, key, value, packed.size);
    } else {
        MIEN_LOCK(&store->lock);
        mien_database_end(store, mien_database_begin(store) && delete_rows(store, &key), NULL);
        mien_database_measure(store);
    }
    return value;
}

gpointer mien_store_get(MienStore *store, MienKey key, const MienType *type)
{
    gpointer value =
        store->overflow ? mien_store_get(store->overflow, key, type) : mien_recent_find(store->recent, key);
    if (!value)
        value = load(store, key, type);
    if (value) {
        MIEN_LOCK(&store->lock);
        g_hash_table_add(store->used, g_memdup2(&key, sizeof key));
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
        if (sqlite3_step(query) != SQLITE_DONE)
            return FALSE;
    }
    return TRUE;
}

static gboolean evict_beyond(MienStore *store, guint64 limit)
{
    g_autoptr(MienQuery) values = mien_database_query(
        store,
        "DELETE FROM cache_value WHERE key IN (SELECT key FROM"
        " (SELECT key, sum(stored_size) OVER (ORDER BY used DESC, key) AS newer FROM cache_value) WHERE newer > ?1)",
        NULL);
    sqlite3_bind_int64(values, 1, (gint64)MIN(limit, G_MAXINT64));
    if (sqlite3_step(values) != SQLITE_DONE)
        return FALSE;
    return sqlite3_changes(store->database) == 0 ||
           mien_database_execute(store, "DELETE FROM cache_chunk WHERE key NOT IN (SELECT key FROM cache_value);"
                                        "PRAGMA incremental_vacuum");
}

gboolean mien_store_trim(MienStore *store, GError **error)
{
    if (store->overflow)
        return mien_store_trim(store->overflow, error);
    MIEN_LOCK(&store->lock);
    gboolean trimmed = mien_database_begin(store) && write_dates(store) && evict_beyond(store, store->cache_limit);
    trimmed = mien_database_end(store, trimmed, error);
    mien_database_measure(store);
    return trimmed;
}

gboolean mien_store_clear_cache(MienStore *store, GError **error)
{
    mien_recent_clear(store->recent);
    MIEN_LOCK(&store->lock);
    gboolean cleared =
        mien_database_begin(store) && mien_database_execute(store, "DELETE FROM cache_value; DELETE FROM cache_chunk;"
                                                                   "PRAGMA incremental_vacuum");
    cleared = mien_database_end(store, cleared, error);
    mien_database_measure(store);
    return cleared;
}

static GArray *list_keys(MienStore *store)
{
    MIEN_LOCK(&store->lock);
    GArray *keys = g_array_new(FALSE, FALSE, sizeof(MienKey));
    g_autoptr(MienQuery) query = mien_database_query(store, "SELECT key FROM cache_value ORDER BY used", NULL);
    for (MienKey key; sqlite3_step(query) == SQLITE_ROW;)
        if (column_key(query, 0, &key))
            g_array_append_val(keys, key);
    return keys;
}

gboolean mien_store_copy_cache(MienStore *from, MienStore *to, GCancellable *cancellable, GError **error)
{
    g_autoptr(GArray) keys = list_keys(from);
    for (guint i = 0; i < keys->len; i++) {
        if (g_cancellable_is_cancelled(cancellable))
            return mien_fail_cancelled(error);
        MienKey key = g_array_index(keys, MienKey, i);
        g_auto(Packed) packed = {0};
        if (!mien_store_has(to, key) && read_packed(from, key, &packed) && !write_packed(to, key, &packed, error))
            return FALSE;
    }
    return !from->overflow || mien_store_copy_cache(from->overflow, to, cancellable, error);
}
