#include "core/io/gltf/document.h"

#include "core/base/file.h"
#include "core/io/gltf/glb.h"
#include "core/io/side-file.h"

#include <math.h>

gboolean mien_gltf_fail(const MienGltfDocument *document, const char *part, GError **error)
{
    return mien_fail_at(error, document->path, 0, _("its “%s” is missing or damaged. Export the file again."), part);
}

/* `size` bytes from `offset`, or NULL if they are not all there. */
static GBytes *slice(GBytes *bytes, gint64 offset, gint64 size)
{
    if (!bytes || offset < 0 || size < 0 || (gsize)(offset + size) > g_bytes_get_size(bytes))
        return NULL;
    return g_bytes_new_from_bytes(bytes, offset, size);
}

static guint32 word_at(GBytes *file, gsize offset)
{
    guint32 word = 0;
    if (offset + sizeof word <= g_bytes_get_size(file))
        memcpy(&word, (const char *)g_bytes_get_data(file, NULL) + offset, sizeof word);
    return word;
}

/* The file is three words of header, then chunks, each after its length and its type. */
static gboolean read_container(MienGltfDocument *document, GBytes *file, GError **error)
{
    if (word_at(file, 0) != MIEN_GLB_MAGIC || word_at(file, 4) != 2)
        return mien_fail_at(error, document->path, 0, _("this is not a binary glTF 2.0 file. Export it again."));
    g_autoptr(GBytes) json = slice(file, 20, word_at(file, 12));
    if (!json || word_at(file, 8) > g_bytes_get_size(file))
        return mien_fail_truncated(error, document->path, 0);
    gsize next = 20 + g_bytes_get_size(json);
    if (word_at(file, next + 4) == MIEN_GLB_BUFFER_CHUNK)
        document->chunk = slice(file, (gint64)next + 8, word_at(file, next));
    g_autofree char *text =
        g_strndup(g_bytes_get_size(json) > 0 ? g_bytes_get_data(json, NULL) : "", g_bytes_get_size(json));
    document->root = mien_json_parse_object(text, document->path, error);
    return document->root != NULL;
}

MienGltfDocument *mien_gltf_open(const char *path, GError **error)
{
    g_autoptr(MienGltfDocument) document = g_new(MienGltfDocument, 1);
    *document = (MienGltfDocument){path, .buffers = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref)};
    g_autoptr(GBytes) file = mien_file_read(path, error);
    if (file && (word_at(file, 0) == MIEN_GLB_MAGIC || mien_path_has_suffix(path, ".glb")))
        read_container(document, file, error);
    else if (file)
        document->root = mien_json_read_object(path, error);
    return document->root ? g_steal_pointer(&document) : NULL;
}

void mien_gltf_close(MienGltfDocument *document)
{
    g_clear_pointer(&document->root, json_object_unref);
    g_bytes_unref(document->chunk);
    g_ptr_array_unref(document->buffers);
    g_free(document);
}

JsonObject *mien_gltf_get(const MienGltfDocument *document, const char *list, int index)
{
    return mien_element_object(mien_member_array(document->root, list), index);
}

char *mien_gltf_file_name(JsonObject *owner)
{
    const char *uri = mien_member_text(owner, "uri", NULL);
    if (!uri || g_str_has_prefix(uri, "data:"))
        return NULL;
    char *name = g_uri_unescape_string(uri, NULL);
    return name ? name : g_strdup(uri);
}

GBytes *mien_gltf_inline_data(JsonObject *owner)
{
    const char *data = strstr(mien_member_text(owner, "uri", ""), ";base64,");
    gsize size = 0;
    guchar *bytes = data ? g_base64_decode(strchr(data, ',') + 1, &size) : NULL;
    return bytes ? g_bytes_new_take(bytes, size) : NULL;
}

gboolean mien_gltf_load_buffers(MienGltfDocument *document, GError **error)
{
    JsonObject *buffer;
    for (int i = 0; (buffer = mien_gltf_get(document, "buffers", i)); i++) {
        g_autofree char *name = mien_gltf_file_name(buffer),
                        *path = name ? mien_side_file_find(document->path, name) : NULL;
        if (name && !path)
            return mien_fail_at(error, document->path, 0, _("its buffer %s is missing. Put it beside the file."), name);
        GBytes *bytes = path ? mien_file_read(path, error) : mien_gltf_inline_data(buffer);
        if (path && !bytes)
            return FALSE;
        bytes = bytes || !document->chunk ? bytes : g_bytes_ref(document->chunk);
        g_ptr_array_add(document->buffers, bytes);
        if (!bytes || g_bytes_get_size(bytes) < (gsize)mien_member_index(buffer, "byteLength", 0))
            return mien_fail_truncated(error, path ? path : document->path, 0);
    }
    return TRUE;
}

GBytes *mien_gltf_view(const MienGltfDocument *document, int index)
{
    JsonObject *view = mien_gltf_get(document, "bufferViews", index);
    guint buffer = mien_member_index(view, "buffer", -1);
    return slice(buffer < document->buffers->len ? document->buffers->pdata[buffer] : NULL,
                 mien_member_index(view, "byteOffset", 0), mien_member_index(view, "byteLength", -1));
}

static double read_component(const guint8 *bytes, MienGltfType type, gboolean normalised)
{
    union {
        guint32 whole;
        float real;
        gint16 half;
    } number = {0};
    memcpy(&number, bytes, type >= MIEN_GLTF_UNSIGNED_INT ? 4 : type >= MIEN_GLTF_SHORT ? 2 : 1);
    switch (type) {
    case MIEN_GLTF_FLOAT:
        return number.real;
    case MIEN_GLTF_BYTE:
        return normalised ? fmax((gint8)number.whole / 127.0, -1) : (gint8)number.whole;
    case MIEN_GLTF_SHORT:
        return normalised ? fmax(number.half / 32767.0, -1) : number.half;
    default:
        return number.whole / (!normalised ? 1.0 : type == MIEN_GLTF_UNSIGNED_BYTE ? 255.0 : 65535.0);
    }
}

/* Reads `count` elements that lie where `place` says, and are of the type that `kind` says. */
static gboolean read_elements(const MienGltfDocument *document, JsonObject *place, JsonObject *kind, int count,
                              int width, double *numbers)
{
    const char *shape = mien_member_text(kind, "type", "SCALAR");
    int components = g_str_has_prefix(shape, "VEC") ? g_ascii_digit_value(shape[3])
                     : g_str_equal(shape, "MAT4")   ? 16
                                                    : 1;
    int type = mien_member_index(kind, "componentType", 0), view_index = mien_member_index(place, "bufferView", -1);
    gint64 size = type >= MIEN_GLTF_UNSIGNED_INT ? 4 : type >= MIEN_GLTF_SHORT ? 2 : 1;
    gint64 stride =
        mien_member_index(mien_gltf_get(document, "bufferViews", view_index), "byteStride", (int)size * components);
    if (type < MIEN_GLTF_BYTE || type > MIEN_GLTF_FLOAT || components < width || stride < size * components)
        return FALSE;
    g_autoptr(GBytes) view = mien_gltf_view(document, view_index);
    g_autoptr(GBytes) data =
        slice(view, mien_member_index(place, "byteOffset", 0), (count - 1) * stride + size * components);
    JsonNode *normalised = json_object_get_member(kind, "normalized");
    gboolean is_normalised = mien_json_is_boolean(normalised) && json_node_get_boolean(normalised);
    const guint8 *bytes = data ? g_bytes_get_data(data, NULL) : NULL;
    for (gint64 i = 0; bytes && i < count; i++)
        for (int axis = 0; axis < width; axis++)
            numbers[i * width + axis] = read_component(bytes + i * stride + axis * size, type, is_normalised);
    return bytes != NULL;
}

static gboolean apply_sparse(const MienGltfDocument *document, JsonObject *accessor, int count, int width,
                             double *numbers)
{
    JsonObject *sparse = mien_member_object(accessor, "sparse"), *indices = mien_member_object(sparse, "indices");
    int changed = mien_member_index(sparse, "count", 0);
    if (changed < 1 || changed > count)
        return changed == 0;
    g_autofree double *places = g_new(double, changed), *values = g_new(double, ((gsize)changed * width));
    if (!read_elements(document, indices, indices, changed, 1, places) ||
        !read_elements(document, mien_member_object(sparse, "values"), accessor, changed, width, values))
        return FALSE;
    for (gsize i = 0; i < (gsize)changed; i++) {
        if (!(places[i] >= 0 && places[i] < count))
            return FALSE;
        memcpy(numbers + (gsize)places[i] * width, values + i * width, width * sizeof *values);
    }
    return TRUE;
}

int mien_gltf_count(const MienGltfDocument *document, int accessor)
{
    return MAX(mien_member_index(mien_gltf_get(document, "accessors", accessor), "count", 0), 0);
}

/* Each number takes at least a byte. */
static gboolean has_room(const MienGltfDocument *document, JsonObject *accessor, gsize number_count)
{
    g_autoptr(GBytes) view = mien_gltf_view(document, mien_member_index(accessor, "bufferView", -1));
    return view && g_bytes_get_size(view) >= number_count;
}

double *mien_gltf_accessor(const MienGltfDocument *document, int index, int width, int *count)
{
    JsonObject *accessor = mien_gltf_get(document, "accessors", index);
    int stated = mien_member_index(accessor, "count", -1);
    gboolean has_view = accessor && json_object_has_member(accessor, "bufferView");
    /* Only data can vouch for a count: an accessor of zeros could claim any size. */
    if (stated < 1 || (*count < 0 ? !has_view : stated != *count) ||
        (has_view && !has_room(document, accessor, (gsize)stated * width)))
        return NULL;
    *count = stated;
    g_autofree double *numbers = g_try_new0(double, ((gsize)stated * width));
    if (!numbers || (has_view && !read_elements(document, accessor, accessor, stated, width, numbers)))
        return NULL;
    return apply_sparse(document, accessor, stated, width, numbers) ? g_steal_pointer(&numbers) : NULL;
}
