#include "core/io/mesh/mtl.h"

#include "core/io/mesh/builder.h"
#include "core/io/mesh/texture.h"
#include "core/io/number.h"
#include "core/io/side-file.h"
#include "core/io/text.h"

/* Exporters name the library at the top, below a licence at most. Looking no further keeps a scan's key quick. */
#define HEAD_BYTES (16 << 10)

#define BLANKS " \t"

typedef struct {
    char *name;
    MienVec3 colour;
    char *texture;       /* as the file spells it, or NULL */
    const char *library; /* the path of that file */
    gboolean is_moved;   /* by the options of its texture */
} Material;

static void clear_material(gpointer material)
{
    g_free(((Material *)material)->name);
    g_free(((Material *)material)->texture);
}

/* The rest of a line that starts with `keyword`, or NULL. */
static char *statement_of(char *line, const char *keyword)
{
    gsize length = strlen(keyword);
    line = g_strstrip(line);
    if (g_ascii_strncasecmp(line, keyword, length) != 0 || !g_ascii_isspace(line[length]))
        return NULL;
    return line + length + strspn(line + length, BLANKS);
}

static char *unquote(char *name)
{
    gsize length = strlen(name);
    if (length < 2 || name[0] != '"' || name[length - 1] != '"')
        return name;
    name[length - 1] = '\0';
    return name + 1;
}

/* `names` is one name that may hold spaces, or several. */
static void add_libraries(GPtrArray *paths, const char *obj_path, char *names)
{
    char *path = mien_side_file_find(obj_path, unquote(names));
    if (path) {
        g_ptr_array_add(paths, path);
        return;
    }
    g_auto(GStrv) words = g_strsplit_set(names, BLANKS, -1);
    for (int i = 0; words[i]; i++)
        if ((path = mien_side_file_find(obj_path, words[i])))
            g_ptr_array_add(paths, path);
}

/* A mesh that was renamed with its library still names the old one, so the mesh's own stem is tried too. */
static GPtrArray *find_libraries(const char *obj_path)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(MienTextStream) stream = mien_text_stream_open(obj_path, NULL);
    g_autoptr(GString) head = g_string_new(NULL);
    if (!stream || !mien_text_stream_read(stream, HEAD_BYTES, head, NULL))
        return paths;
    g_autofree char *text = mien_text_to_utf8(head->str, head->len);
    for (char *rest = text, *line; (line = strsep(&rest, "\n"));) {
        char *names = statement_of(line, "mtllib");
        if (names)
            add_libraries(paths, obj_path, names);
    }
    char *own = paths->len == 0 ? mien_side_file_by_suffix(obj_path, ".mtl") : NULL;
    if (own)
        g_ptr_array_add(paths, own);
    return paths;
}

static char *next_word(char *text)
{
    text += strcspn(text, BLANKS);
    return text + strspn(text, BLANKS);
}

/* Whether an option scales or shifts the texture. */
static gboolean moves_texture(char *option)
{
    gboolean moves = FALSE, is_scale = option[1] == 's';
    if ((!is_scale && option[1] != 'o') || !g_ascii_isspace(option[2]))
        return FALSE;
    for (int axis = 0; axis < 2; axis++) {
        double number;
        const char *end = mien_number_scan(option = next_word(option), &number);
        moves |= end && g_ascii_isspace(*end) && number != is_scale;
    }
    return moves;
}

/* Skips options such as "-s 1 1 1 -clamp on". Each has one argument, and any further ones are numbers. */
static char *texture_name(char *text, gboolean *is_moved)
{
    while (*text == '-' && *next_word(next_word(text))) {
        *is_moved |= moves_texture(text);
        text = next_word(next_word(text));
        double number;
        for (const char *end; (end = mien_number_scan(text, &number)) && g_ascii_isspace(*end);)
            text = next_word(text);
    }
    return g_strdup(unquote(text));
}

/* One number is a grey. A spectral colour leaves the default. */
static void read_colour(char *text, MienVec3 *colour)
{
    double channels[3];
    int count = 0;
    for (; count < 3 && mien_number_scan(text, &channels[count]); text = next_word(text))
        count++;
    for (int c = 0; count > 0 && c < 3; c++)
        ((float *)colour)[c] = mien_clamp((float)channels[count == 3 ? c : 0], 0, 1);
}

static gboolean read_library(const char *path, GArray *materials, GError **error)
{
    g_autofree char *text = mien_text_read(path, error);
    Material *material = NULL;
    for (char *rest = text, *line, *value; (line = strsep(&rest, "\n"));) {
        if ((value = statement_of(line, "newmtl"))) {
            g_array_append_vals(materials, &(Material){g_strdup(value), MIEN_DEFAULT_MATERIAL_COLOUR, NULL, path}, 1);
            material = &g_array_index(materials, Material, materials->len - 1);
        } else if (material && (value = statement_of(line, "Kd"))) {
            read_colour(value, &material->colour);
        } else if (material && !material->texture && (value = statement_of(line, "map_Kd"))) {
            material->texture = texture_name(value, &material->is_moved);
        }
    }
    return text != NULL;
}

static GArray *read_libraries(const GPtrArray *libraries, GError **error)
{
    g_autoptr(GArray) materials = g_array_new(FALSE, FALSE, sizeof(Material));
    g_array_set_clear_func(materials, clear_material);
    for (guint i = 0; i < libraries->len; i++)
        if (!read_library(libraries->pdata[i], materials, error))
            return NULL;
    return g_steal_pointer(&materials);
}

void mien_mtl_side_files(const char *obj_path, GPtrArray *paths)
{
    g_autoptr(GPtrArray) libraries = find_libraries(obj_path);
    g_autoptr(GArray) materials = read_libraries(libraries, NULL);
    for (guint i = 0; i < libraries->len; i++)
        g_ptr_array_add(paths, g_strdup(libraries->pdata[i]));
    for (guint i = 0; materials && i < materials->len; i++) {
        const Material *material = &g_array_index(materials, Material, i);
        if (material->texture)
            g_ptr_array_add(paths, mien_side_file_find(material->library, material->texture));
    }
}

/* By its name, in other letter case if need be. A mesh of one material takes a library's only one, whatever its name.
 */
static const Material *find_material(const GArray *materials, const MienTopology *topology, int index)
{
    const Material *all = (const Material *)materials->data, *similar = NULL;
    if (topology->material_count <= 1 && materials->len == 1)
        return all;
    for (guint i = 0; topology->material_count > 0 && i < materials->len; i++) {
        if (strcmp(all[i].name, topology->material_names[index]) == 0)
            return &all[i];
        if (g_ascii_strcasecmp(all[i].name, topology->material_names[index]) == 0)
            similar = &all[i];
    }
    return similar;
}

gboolean mien_mtl_apply(MienScan *scan, const char *obj_path, gboolean names_library, MienProgress *progress,
                        GError **error)
{
    g_autoptr(GPtrArray) libraries = find_libraries(obj_path);
    g_autoptr(GArray) materials = read_libraries(libraries, error);
    if (!materials)
        return FALSE;
    if (names_library && libraries->len == 0) {
        g_autofree char *name = g_filename_display_basename(obj_path);
        mien_progress_warn(progress, _("The MTL file of %s is missing. Put it beside the mesh, with the mesh's name."),
                           name);
    }
    MienTopology *topology = scan->mesh.topology;
    for (int i = 0; i < MAX(topology->material_count, 1); i++) {
        const Material *material = find_material(materials, topology, i);
        if (material && topology->material_count > 0)
            topology->material_colours[i] = material->colour;
        if (material && material->is_moved)
            mien_progress_warn(progress,
                               _("The scale and offset of the texture %s are not used. Bake them into the UVs."),
                               material->texture);
        if (material && material->texture &&
            !mien_texture_attach(scan, i, obj_path, material->library, material->texture, progress, error))
            return FALSE;
    }
    return TRUE;
}

void mien_mtl_append_statement(GString *text, const char *keyword, const char *name)
{
    g_autofree char *one_line = g_strdelimit(g_strdup(name), "\r\n\\", '_');
    g_string_append_printf(text, "%s %s\n", keyword, one_line);
}

GBytes *mien_mtl_encode(const MienTopology *topology, const GPtrArray *textures)
{
    GString *text = g_string_new(NULL);
    gboolean has_materials = topology->material_count > 0;
    for (int i = 0; i < MAX(topology->material_count, 1); i++) {
        MienVec3 colour = has_materials ? topology->material_colours[i] : (MienVec3){1, 1, 1};
        mien_mtl_append_statement(text, "newmtl", has_materials ? topology->material_names[i] : MIEN_DEFAULT_MATERIAL);
        mien_append_floats(g_string_append(text, "Kd"), ' ', (const float *)&colour, 3);
        g_string_append_c(text, '\n');
        if (i < (int)textures->len && textures->pdata[i])
            mien_mtl_append_statement(text, "map_Kd", textures->pdata[i]);
        g_string_append_c(text, '\n');
    }
    return g_string_free_to_bytes(text);
}
