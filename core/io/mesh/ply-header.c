#include "core/io/mesh/ply-header.h"

#include "core/io/text.h"

#define BLANKS " \t"

static const MienPlyType types[] = {
    {"char", "int8", 1, TRUE},           {"uchar", "uint8", 1},
    {"short", "int16", 2, TRUE},         {"ushort", "uint16", 2},
    {"int", "int32", 4, TRUE},           {"uint", "uint32", 4},
    {"float", "float32", 4, TRUE, TRUE}, {"double", "float64", 8, TRUE, TRUE},
};

static const char *const role_names[MIEN_PLY_UNUSED][5] = {
    [MIEN_PLY_X] = {"x"},
    [MIEN_PLY_Y] = {"y"},
    [MIEN_PLY_Z] = {"z"},
    [MIEN_PLY_RED] = {"red", "r", "diffuse_red"},
    [MIEN_PLY_GREEN] = {"green", "g", "diffuse_green"},
    [MIEN_PLY_BLUE] = {"blue", "b", "diffuse_blue"},
    [MIEN_PLY_U] = {"s", "u", "texture_u", "texture_s"},
    [MIEN_PLY_V] = {"t", "v", "texture_v", "texture_t"},
    [MIEN_PLY_TEXTURE] = {"texnumber"},
    [MIEN_PLY_CORNERS] = {"vertex_indices", "vertex_index"},
    [MIEN_PLY_CORNER_UVS] = {"texcoord"},
};

/* Cuts the next word from `*rest`, in lower case; "" at the end. */
static const char *cut_word(char **rest)
{
    char *word = *rest + strspn(*rest, BLANKS), *end = word;
    for (; *end && !strchr(BLANKS, *end); end++)
        *end = g_ascii_tolower(*end);
    *rest = end + (*end != '\0');
    *end = '\0';
    return word;
}

static const MienPlyType *find_type(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(types); i++)
        if (g_str_equal(name, types[i].name) || g_str_equal(name, types[i].other_name))
            return &types[i];
    return NULL;
}

static gboolean add_property(MienPlyHeader *header, char *rest)
{
    const char *first = cut_word(&rest);
    gboolean is_list = g_str_equal(first, "list");
    MienPlyProperty property = {.count_type = is_list ? find_type(cut_word(&rest)) : NULL};
    property.type = find_type(is_list ? cut_word(&rest) : first);
    if (header->elements->len == 0 || !property.type || (is_list && !property.count_type))
        return FALSE;
    const char *name = cut_word(&rest);
    while (property.role < MIEN_PLY_UNUSED && !g_strv_contains(role_names[property.role], name))
        property.role++;
    if (is_list != (property.role >= MIEN_PLY_CORNERS))
        property.role = MIEN_PLY_UNUSED;
    MienPlyElement *element = &g_array_index(header->elements, MienPlyElement, header->elements->len - 1);
    g_array_append_val(element->properties, property);
    element->types[property.role] = property.type;
    return TRUE;
}

static gboolean add_element(MienPlyHeader *header, char *rest)
{
    const char *name = cut_word(&rest);
    gint64 count;
    if (!g_ascii_string_to_signed(cut_word(&rest), 10, 0, G_MAXINT, &count, NULL))
        return FALSE;
    MienPlyElement element = {g_str_equal(name, "vertex"), g_str_equal(name, "face"), (int)count,
                              g_array_new(FALSE, FALSE, sizeof(MienPlyProperty))};
    g_array_append_val(header->elements, element);
    return TRUE;
}

static gboolean read_statement(MienPlyHeader *header, const char *keyword, char *rest)
{
    if (g_str_equal(keyword, "element"))
        return add_element(header, rest);
    if (g_str_equal(keyword, "property"))
        return add_property(header, rest);
    const char *word = cut_word(&rest);
    if (g_str_equal(keyword, "comment") && g_str_equal(word, "texturefile"))
        g_ptr_array_add(header->textures, g_strstrip(mien_text_to_utf8(rest, strlen(rest))));
    if (!g_str_equal(keyword, "format"))
        return TRUE;
    header->encoding = g_str_equal(word, "binary_little_endian") ? MIEN_PLY_LITTLE_ENDIAN
                       : g_str_equal(word, "binary_big_endian")  ? MIEN_PLY_BIG_ENDIAN
                                                                 : MIEN_PLY_TEXT;
    return header->encoding != MIEN_PLY_TEXT || g_str_equal(word, "ascii");
}

static void clear_element(gpointer element)
{
    g_array_unref(((MienPlyElement *)element)->properties);
}

MienPlyHeader *mien_ply_header_parse(const char *text, const char *path, GError **error)
{
    if (g_ascii_strncasecmp(text + strspn(text, BLANKS "\r\n"), "ply", 3) != 0) {
        mien_fail_at(error, path, 0, _("this is not a PLY file. Check that it is the right file."));
        return NULL;
    }
    g_autoptr(MienPlyHeader) header = g_new0(MienPlyHeader, 1);
    header->elements = g_array_new(FALSE, FALSE, sizeof(MienPlyElement));
    g_array_set_clear_func(header->elements, clear_element);
    header->textures = g_ptr_array_new_with_free_func(g_free);
    for (const char *at = text, *end; *(end = at + strcspn(at, "\r\n"));) {
        g_autofree char *line = g_strndup(at, end - at);
        at = end + (end[0] == '\r' && end[1] == '\n' ? 2 : 1);
        header->line_count++;
        header->size = at - text;
        char *rest = line;
        const char *keyword = cut_word(&rest);
        if (g_str_equal(keyword, "end_header"))
            return g_steal_pointer(&header);
        if (!read_statement(header, keyword, rest)) {
            mien_fail_at(error, path, header->line_count,
                         _("this line of the header is not PLY. Export the mesh again."));
            return NULL;
        }
    }
    mien_fail_truncated(error, path, header->line_count + 1);
    return NULL;
}

void mien_ply_header_free(MienPlyHeader *header)
{
    g_array_unref(header->elements);
    g_ptr_array_unref(header->textures);
    g_free(header);
}
