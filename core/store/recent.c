#include "core/store/recent.h"

#include "core/base/parallel.h"

/* About what a value costs beyond its bytes, so that tiny ones cannot pile up uncounted. */
#define ENTRY_OVERHEAD 1024

typedef struct {
    MienKey key;
    MienValue *value;
    gsize size;
    GList link;
} Entry;

struct MienRecent {
    GMutex lock;
    GHashTable *entries; /* key → Entry */
    GQueue order;        /* the latest first */
    gsize size, budget;
};

MienRecent *mien_recent_new(gsize budget)
{
    MienRecent *recent = g_new0(MienRecent, 1);
    g_mutex_init(&recent->lock);
    recent->entries = g_hash_table_new(mien_key_hash, mien_key_equal);
    recent->budget = budget;
    return recent;
}

static void drop_oldest(MienRecent *recent)
{
    Entry *entry = g_queue_pop_tail_link(&recent->order)->data;
    g_hash_table_remove(recent->entries, &entry->key);
    recent->size -= entry->size;
    mien_value_unref(entry->value);
    g_free(entry);
}

void mien_recent_clear(MienRecent *recent)
{
    MIEN_LOCK(&recent->lock);
    while (recent->order.length > 0)
        drop_oldest(recent);
}

void mien_recent_free(MienRecent *recent)
{
    mien_recent_clear(recent);
    g_hash_table_unref(recent->entries);
    g_mutex_clear(&recent->lock);
    g_free(recent);
}

void mien_recent_add(MienRecent *recent, MienKey key, gconstpointer value, gsize size)
{
    size += ENTRY_OVERHEAD;
    MIEN_LOCK(&recent->lock);
    if (size > recent->budget || g_hash_table_contains(recent->entries, &key))
        return;
    while (recent->size + size > recent->budget)
        drop_oldest(recent);
    Entry *entry = g_new(Entry, 1);
    *entry = (Entry){key, mien_value_ref(value), size, {.data = entry}};
    g_hash_table_insert(recent->entries, &entry->key, entry);
    g_queue_push_head_link(&recent->order, &entry->link);
    recent->size += size;
}

gpointer mien_recent_find(MienRecent *recent, MienKey key)
{
    MIEN_LOCK(&recent->lock);
    Entry *entry = g_hash_table_lookup(recent->entries, &key);
    if (!entry)
        return NULL;
    g_queue_unlink(&recent->order, &entry->link);
    g_queue_push_head_link(&recent->order, &entry->link);
    return mien_value_ref(entry->value);
}
