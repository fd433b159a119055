#include "core/paint/weights.h"

#include "core/io/json-file.h"

#define FULL 255

static int to_byte(float weight)
{
    return (int)(mien_clamp(weight, 0, 1) * FULL + 0.5f);
}

static char *encode_layer(const float *weights, int count)
{
    GString *text = g_string_new(NULL);
    for (int start = 0, end = 0; start < count; start = end) {
        int byte = to_byte(weights[start]);
        while (end < count && to_byte(weights[end]) == byte)
            end++;
        g_string_append_printf(text, "%s%d", start > 0 ? " " : "", byte);
        if (end - start > 1)
            g_string_append_printf(text, "*%d", end - start);
    }
    return g_string_free(text, FALSE);
}

JsonObject *mien_paint_encode(const MienMask *mask)
{
    int count = mask->mesh.topology->vertex_count;
    JsonObject *data = json_object_new();
    json_object_set_int_member(data, "vertices", count);
    JsonArray *layers = mien_member_ensure_array(data, "layers");
    for (int layer = 0; layer < mask->layer_count; layer++) {
        g_autofree char *text = encode_layer(mien_mask_layer(mask, layer), count);
        json_array_add_string_element(layers, text);
    }
    return data;
}

/* Moves `text` past the number. -1 if there is none from 0 to `most`. */
static int read_number(const char **text, int most)
{
    if (!g_ascii_isdigit(**text))
        return -1;
    guint64 number = g_ascii_strtoull(*text, (char **)text, 10);
    return number <= (guint64)most ? (int)number : -1;
}

static gboolean decode_layer(const char *text, float *weights, int count)
{
    int filled = 0;
    while (filled < count) {
        int byte = read_number(&text, FULL), run = 1;
        if (*text == '*') {
            text++;
            run = read_number(&text, count - filled);
        }
        if (byte < 0 || run < 0)
            return FALSE;
        while (run-- > 0)
            weights[filled++] = (float)byte / FULL;
        text += *text == ' ';
    }
    return *text == '\0';
}

MienMask *mien_paint_decode(JsonObject *data, const MienMesh *mesh, int layer_count, GError **error)
{
    JsonArray *layers = mien_member_array(data, "layers");
    int count = mesh->topology->vertex_count, painted = mien_member_index(data, "vertices", count);
    if (painted != count) {
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("The weights were painted on a mesh of %d vertices, but this one has %d. Wire the mesh that they "
                    "were painted on, or reset them."),
                  painted, count);
        return NULL;
    }
    g_autoptr(MienMask) mask = mien_mask_new(mesh, layer_count);
    for (int layer = 0; layer < MIN(layer_count, mien_element_count(layers)); layer++)
        if (!decode_layer(mien_element_text(layers, layer, ""), mien_mask_layer(mask, layer), count)) {
            mien_fail(error, MIEN_ERROR_INPUT, _("Layer %d of the painted weights is damaged. Reset them."), layer + 1);
            return NULL;
        }
    return g_steal_pointer(&mask);
}
