#include "core/graph/listing.h"

#include "core/base/parallel.h"
#include "core/data/archive.h"
#include "core/graph/evaluation-private.h"

static void clear_listed(gpointer data)
{
    MienListed *listed = data;
    g_free(listed->role);
    g_free(listed->path);
    mien_value_unref(listed->value);
}

static void free_item(gpointer data)
{
    MienListedItem *item = data;
    g_free(item->name);
    g_array_unref(item->entries);
    g_free(item);
}

void mien_listing_free(MienListing *listing)
{
    g_ptr_array_unref(listing->items);
    g_free(listing);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienListing, mien_listing_free)

const char *mien_listing_text(MienListing *listing, const char *parameter)
{
    return json_node_get_string(mien_plan_parameter(listing->plan, parameter));
}

int mien_listing_integer(MienListing *listing, const char *parameter)
{
    return (int)json_node_get_double(mien_plan_parameter(listing->plan, parameter));
}

void mien_listing_add_item(MienListing *listing, const char *name, gboolean is_neutral)
{
    MienListedItem *item = g_new(MienListedItem, 1);
    *item = (MienListedItem){name ? g_utf8_make_valid(name, -1) : NULL, g_array_new(FALSE, FALSE, sizeof(MienListed))};
    g_array_set_clear_func(item->entries, clear_listed);
    listing->has_neutral |= is_neutral;
    g_ptr_array_add(listing->items, item);
}

static void add_entry(MienListing *listing, MienListed entry)
{
    if (listing->items->len == 0)
        mien_listing_add_item(listing, NULL, FALSE);
    MienListedItem *item = listing->items->pdata[listing->items->len - 1];
    g_array_append_val(item->entries, entry);
}

void mien_listing_add_file(MienListing *listing, const char *role, const char *path)
{
    add_entry(listing, (MienListed){g_strdup(role), g_strdup(path)});
}

void mien_listing_add_value(MienListing *listing, const char *role, gconstpointer value)
{
    g_autoptr(GBytes) bytes = mien_archive_save(value);
    add_entry(listing, (MienListed){g_strdup(role), NULL, mien_value_ref(value),
                                    mien_key_of(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes))});
}

const MienListed *mien_listed_item_find(const MienListedItem *item, const char *role)
{
    for (guint i = 0; item && i < item->entries->len; i++)
        if (strcmp(g_array_index(item->entries, MienListed, i).role, role) == 0)
            return &g_array_index(item->entries, MienListed, i);
    return NULL;
}

gboolean mien_listed_item_unchanged(const MienListedItem *item, GError **error)
{
    for (guint i = 0; item && i < item->entries->len; i++) {
        const MienListed *listed = &g_array_index(item->entries, MienListed, i);
        MienKey contents = listed->contents;
        if (listed->path && !mien_key_of_file(listed->path, &contents, NULL, error))
            return FALSE;
        if (!mien_key_equal(&contents, &listed->contents))
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("%s changed while it was being read. Run again once it is saved."), listed->path);
    }
    return TRUE;
}

typedef struct {
    GPtrArray *files; /* of MienListed */
    GError **errors;
    GCancellable *cancellable;
} Hashing;

static void hash_file(int index, int end, gpointer data)
{
    Hashing *hashing = data;
    MienListed *file = hashing->files->pdata[index];
    mien_key_of_file(file->path, &file->contents, hashing->cancellable, &hashing->errors[index]);
}

static gboolean hash_files(MienListing *listing, GCancellable *cancellable, GError **error)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new();
    for (guint i = 0; i < listing->items->len; i++) {
        GArray *entries = ((MienListedItem *)listing->items->pdata[i])->entries;
        for (guint e = 0; e < entries->len; e++)
            if (g_array_index(entries, MienListed, e).path)
                g_ptr_array_add(files, &g_array_index(entries, MienListed, e));
    }
    g_autofree GError **errors = g_new0(GError *, files->len);
    mien_parallel_for((int)files->len, 1, hash_file, &(Hashing){files, errors, cancellable});
    gboolean hashed = TRUE;
    for (guint i = 0; i < files->len; i++) {
        if (hashed && errors[i])
            hashed = mien_fail_with(error, errors[i]);
        g_clear_error(&errors[i]);
    }
    return hashed;
}

MienListing *mien_listing_make(const MienPlan *plan, GCancellable *cancellable, GError **error)
{
    g_autoptr(MienListing) listing = g_new(MienListing, 1);
    *listing = (MienListing){plan, g_ptr_array_new_with_free_func(free_item)};
    if (!plan->node->type->list(listing, error) || !hash_files(listing, cancellable, error))
        return NULL;
    if (listing->items->len == 0)
        mien_listing_add_item(listing, NULL, FALSE);
    return g_steal_pointer(&listing);
}
