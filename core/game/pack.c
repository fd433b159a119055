#include "core/game/pack.h"

#include "core/io/json-file.h"
#include "runtime/mien-face.h"

#define ALIGNMENT 16

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

typedef struct {
    MienPackEntry entry;
    gsize rows, columns;
    gpointer data;
} Array;

struct MienPacker {
    GArray *arrays;
    char *group;
};

static void clear_array(gpointer array)
{
    g_free(((Array *)array)->data);
}

MienPacker *mien_packer_new(void)
{
    MienPacker *packer = g_new0(MienPacker, 1);
    packer->arrays = g_array_new(FALSE, TRUE, sizeof(Array));
    g_array_set_clear_func(packer->arrays, clear_array);
    return packer;
}

void mien_packer_free(MienPacker *packer)
{
    g_array_unref(packer->arrays);
    g_free(packer->group);
    g_free(packer);
}

void mien_packer_begin(MienPacker *packer, const char *group)
{
    g_free(packer->group);
    packer->group = g_strdup(group);
}

static gsize size_of(const Array *array)
{
    return array->rows * array->columns * mien_pack_type_size(array->entry.type);
}

void mien_packer_add(MienPacker *packer, const char *name, MienPackType type, gconstpointer data, gsize rows,
                     gsize columns)
{
    Array array = {{.type = type, .count = (guint32)(rows * columns)}, rows, columns};
    if (!data || size_of(&array) == 0)
        return;
    g_snprintf(array.entry.name, sizeof array.entry.name, "%s.%s", packer->group, name);
    array.data = g_memdup2(data, size_of(&array));
    g_array_append_val(packer->arrays, array);
}

void mien_packer_add_names(MienPacker *packer, const char *name, char *const *names, int count)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < count; i++)
        g_string_append_len(text, names[i], (gssize)strlen(names[i]) + 1);
    mien_packer_add(packer, name, MIEN_PACK_TEXT, text->str, text->len, 1);
}

static void list_array(const Array *array, JsonObject *listing)
{
    static const char *const types[] = {NULL, "text", "int32", "float32", "float64"};
    JsonObject *listed = mien_member_add_object(listing, array->entry.name);
    json_object_set_string_member(listed, "type", types[array->entry.type]);
    json_object_set_int_member(listed, "offset", array->entry.offset);
    json_object_set_int_member(listed, "rows", (gint64)array->rows);
    json_object_set_int_member(listed, "columns", (gint64)array->columns);
}

static gsize aligned(gsize offset)
{
    return (offset + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

GBytes *mien_packer_finish(MienPacker *packer, JsonObject *listing, GError **error)
{
    Array *arrays = (Array *)packer->arrays->data;
    MienPackHeader header = {.version = MIEN_PACK_VERSION, .entry_count = packer->arrays->len};
    memcpy(header.magic, MIEN_PACK_MAGIC, sizeof header.magic);
    gsize size = aligned(sizeof header + header.entry_count * sizeof(MienPackEntry));
    for (guint i = 0; i < header.entry_count; i++) {
        arrays[i].entry.offset = (guint32)size;
        size = aligned(size + size_of(&arrays[i]));
    }
    if (size > G_MAXINT32) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The face would take over 2 GB. Use a lighter mesh or a shorter take."));
        return NULL;
    }
    g_autofree guint8 *bytes = g_malloc0(size);
    memcpy(bytes, &header, sizeof header);
    for (guint i = 0; i < header.entry_count; i++) {
        memcpy(bytes + sizeof header + i * sizeof(MienPackEntry), &arrays[i].entry, sizeof(MienPackEntry));
        memcpy(bytes + arrays[i].entry.offset, arrays[i].data, size_of(&arrays[i]));
        list_array(&arrays[i], listing);
    }
    MienFace face;
    const char *fault = mien_face_open(&face, bytes, size);
    if (!fault)
        return g_bytes_new_take(g_steal_pointer(&bytes), size);
    mien_fail(error, MIEN_ERROR_INPUT, _("A game could not play this face (%s). Check the rig and the take."), fault);
    return NULL;
}
