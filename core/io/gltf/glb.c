#include "core/io/gltf/glb.h"

#include "core/base/vector.h"

/* glTF is little-endian, and buffers are copied as they lie in memory. */
G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

#define WIDEST_ELEMENT 4

MienGlb *mien_glb_new(void)
{
    MienGlb *glb = g_new(MienGlb, 1);
    *glb = (MienGlb){json_object_new(), g_string_new(NULL)};
    JsonObject *asset = mien_member_add_object(glb->root, "asset");
    json_object_set_string_member(asset, "version", "2.0");
    json_object_set_string_member(asset, "generator", MIEN_GLTF_GENERATOR MIEN_VERSION);
    return glb;
}

void mien_glb_free(MienGlb *glb)
{
    json_object_unref(glb->root);
    g_string_free(glb->buffer, TRUE);
    g_free(glb);
}

JsonObject *mien_glb_add(MienGlb *glb, const char *list, int *index)
{
    JsonArray *array = mien_member_ensure_array(glb->root, list);
    if (index)
        *index = mien_element_count(array);
    return mien_element_add_object(array);
}

static void pad_to_word(GString *bytes, char filler)
{
    while (bytes->len % sizeof(guint32) != 0)
        g_string_append_c(bytes, filler);
}

int mien_glb_add_view(MienGlb *glb, gconstpointer bytes, gsize size, MienGltfTarget target)
{
    int index;
    JsonObject *view = mien_glb_add(glb, "bufferViews", &index);
    json_object_set_int_member(view, "buffer", 0);
    json_object_set_int_member(view, "byteOffset", (gint64)glb->buffer->len);
    json_object_set_int_member(view, "byteLength", (gint64)size);
    if (target != MIEN_GLTF_NO_TARGET)
        json_object_set_int_member(view, "target", target);
    pad_to_word(g_string_append_len(glb->buffer, bytes, (gssize)size), '\0');
    return index;
}

static JsonObject *add_accessor(MienGlb *glb, MienGltfType type, int count, int width, int *index)
{
    static const char *const shapes[WIDEST_ELEMENT] = {"SCALAR", "VEC2", "VEC3", "VEC4"};
    JsonObject *accessor = mien_glb_add(glb, "accessors", index);
    json_object_set_int_member(accessor, "componentType", type);
    json_object_set_int_member(accessor, "count", count);
    json_object_set_string_member(accessor, "type", width <= WIDEST_ELEMENT ? shapes[width - 1] : "MAT4");
    return accessor;
}

static void set_bounds(JsonObject *accessor, const float *floats, int count, int width)
{
    float low[WIDEST_ELEMENT], high[WIDEST_ELEMENT];
    for (int axis = 0; axis < width; axis++) {
        low[axis] = high[axis] = floats[axis];
        for (gsize i = axis; i < (gsize)count * width; i += width) {
            low[axis] = MIN(low[axis], floats[i]);
            high[axis] = MAX(high[axis], floats[i]);
        }
    }
    json_object_set_array_member(accessor, "min", mien_json_floats(low, width));
    json_object_set_array_member(accessor, "max", mien_json_floats(high, width));
}

int mien_glb_add_floats(MienGlb *glb, gconstpointer floats, int count, int width, MienGltfTarget target)
{
    int index, view = mien_glb_add_view(glb, floats, (gsize)count * width * sizeof(float), target);
    JsonObject *accessor = add_accessor(glb, MIEN_GLTF_FLOAT, count, width, &index);
    json_object_set_int_member(accessor, "bufferView", view);
    set_bounds(accessor, floats, count, width);
    return index;
}

int mien_glb_add_indices(MienGlb *glb, const int *indices, int count)
{
    int index, view = mien_glb_add_view(glb, indices, count * sizeof *indices, MIEN_GLTF_INDICES);
    json_object_set_int_member(add_accessor(glb, MIEN_GLTF_UNSIGNED_INT, count, 1, &index), "bufferView", view);
    return index;
}

int mien_glb_add_joints(MienGlb *glb, const guint16 *fours, int count)
{
    int index, view = mien_glb_add_view(glb, fours, 4 * sizeof *fours * count, MIEN_GLTF_VERTICES);
    json_object_set_int_member(add_accessor(glb, MIEN_GLTF_UNSIGNED_SHORT, count, 4, &index), "bufferView", view);
    return index;
}

int mien_glb_add_matrices(MienGlb *glb, const float *sixteens, int count)
{
    int index, view = mien_glb_add_view(glb, sixteens, 16 * sizeof *sixteens * count, MIEN_GLTF_NO_TARGET);
    json_object_set_int_member(add_accessor(glb, MIEN_GLTF_FLOAT, count, 16, &index), "bufferView", view);
    return index;
}

int mien_glb_add_offsets(MienGlb *glb, gconstpointer floats, int count)
{
    const MienVec3 *offsets = floats;
    g_autofree int *places = g_new(int, count);
    g_autofree MienVec3 *values = g_new(MienVec3, count);
    int moved = 0, index;
    for (int i = 0; i < count; i++) {
        places[moved] = i;
        values[moved] = offsets[i];
        moved += offsets[i].x != 0 || offsets[i].y != 0 || offsets[i].z != 0;
    }
    if (moved * (sizeof *places + sizeof *values) >= count * sizeof *values)
        return mien_glb_add_floats(glb, floats, count, 3, MIEN_GLTF_VERTICES);
    JsonObject *accessor = add_accessor(glb, MIEN_GLTF_FLOAT, count, 3, &index);
    set_bounds(accessor, floats, count, 3);
    /* An accessor without data is all zeros by the standard, but some engines refuse one. */
    if (moved == 0) {
        places[0] = 0;
        moved = 1;
    }
    JsonObject *sparse = mien_member_add_object(accessor, "sparse");
    json_object_set_int_member(sparse, "count", moved);
    JsonObject *indices = mien_member_add_object(sparse, "indices");
    json_object_set_int_member(indices, "bufferView",
                               mien_glb_add_view(glb, places, moved * sizeof *places, MIEN_GLTF_NO_TARGET));
    json_object_set_int_member(indices, "componentType", MIEN_GLTF_UNSIGNED_INT);
    json_object_set_int_member(mien_member_add_object(sparse, "values"), "bufferView",
                               mien_glb_add_view(glb, values, moved * sizeof *values, MIEN_GLTF_NO_TARGET));
    return index;
}

static void append_pair(GString *file, gsize first, gsize second)
{
    const guint32 words[] = {(guint32)first, (guint32)second};
    g_string_append_len(file, (const char *)words, sizeof words);
}

GBytes *mien_glb_finish_apart(MienGlb *glb, const char *buffer_name)
{
    JsonObject *buffer = mien_glb_add(glb, "buffers", NULL);
    g_autofree char *uri = g_uri_escape_string(buffer_name, NULL, FALSE);
    json_object_set_string_member(buffer, "uri", uri);
    json_object_set_int_member(buffer, "byteLength", (gint64)glb->buffer->len);
    return mien_json_encode_object(glb->root);
}

GBytes *mien_glb_finish(MienGlb *glb, GError **error)
{
    json_object_set_int_member(mien_glb_add(glb, "buffers", NULL), "byteLength", (gint64)glb->buffer->len);
    g_autoptr(GBytes) text = mien_json_encode_object(glb->root);
    g_autoptr(GString) json = g_string_new(g_bytes_get_data(text, NULL));
    pad_to_word(json, ' ');
    /* Three words of header, and two before each chunk. */
    gsize size = 7 * sizeof(guint32) + json->len + glb->buffer->len;
    if (size > G_MAXINT) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The glTF file would be over 2 GB. Use smaller maps or a shorter take."));
        return NULL;
    }
    GString *file = g_string_sized_new(size);
    append_pair(file, MIEN_GLB_MAGIC, 2);
    g_string_append_len(file, (const char *)&(guint32){(guint32)size}, sizeof(guint32));
    append_pair(file, json->len, MIEN_GLB_JSON_CHUNK);
    g_string_append_len(file, json->str, (gssize)json->len);
    append_pair(file, glb->buffer->len, MIEN_GLB_BUFFER_CHUNK);
    return g_string_free_to_bytes(g_string_append_len(file, glb->buffer->str, (gssize)glb->buffer->len));
}
