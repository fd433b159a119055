#include "core/io/mesh/ply.h"

#include "core/base/file.h"
#include "core/io/mesh/texture.h"

/* Many programs read only lists counted by one byte, and a face's UVs are two numbers a corner. */
#define MOST_CORNERS (G_MAXUINT8 / 2)

/* Appends 32-bit numbers, lowest byte first. */
static void append_words(GString *file, gconstpointer words, int count)
{
    for (int i = 0; i < count; i++) {
        guint32 word;
        memcpy(&word, (const char *)words + i * sizeof word, sizeof word);
        word = GUINT32_TO_LE(word);
        g_string_append_len(file, (const char *)&word, sizeof word);
    }
}

static void append_header(GString *file, const MienTopology *topology, gboolean has_colours, const GPtrArray *textures)
{
    g_string_append(file, "ply\nformat binary_little_endian 1.0\n");
    for (guint i = 0; i < textures->len; i++)
        g_string_append_printf(file, "comment TextureFile %s\n",
                               textures->pdata[i] ? (char *)textures->pdata[i] : "none");
    g_string_append_printf(file, "element vertex %d\nproperty float x\nproperty float y\nproperty float z\n",
                           topology->vertex_count);
    if (has_colours)
        g_string_append(file, "property uchar red\nproperty uchar green\nproperty uchar blue\n");
    g_string_append_printf(file, "element face %d\nproperty list uchar int vertex_indices\n", topology->face_count);
    if (topology->corner_uvs)
        g_string_append(file, "property list uchar float texcoord\n");
    if (textures->len > 1)
        g_string_append(file, "property int texnumber\n");
    g_string_append(file, "end_header\n");
}

static GBytes *encode(const MienMesh *mesh, const GPtrArray *textures, GError **error)
{
    const MienTopology *topology = mesh->topology;
    guint8(*colours)[3] = mien_value_is(mesh, &mien_scan_type) ? ((const MienScan *)mesh)->vertex_colours : NULL;
    g_autoptr(GString) file = g_string_new(NULL);
    append_header(file, topology, colours != NULL, textures);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++) {
        append_words(file, &mesh->points[vertex], 3);
        if (colours)
            g_string_append_len(file, (const char *)colours[vertex], 3);
    }
    for (int face = 0; face < topology->face_count; face++) {
        int first = topology->face_starts[face], count = topology->face_starts[face + 1] - first;
        if (count > MOST_CORNERS) {
            mien_fail(error, MIEN_ERROR_INPUT, _("PLY cannot hold a face of %d corners. Use OBJ."), count);
            return NULL;
        }
        append_words(g_string_append_c(file, (char)count), topology->corner_vertices + first, count);
        if (topology->corner_uvs)
            g_string_append_c(file, (char)(2 * count));
        for (int corner = first; topology->corner_uvs && corner < first + count; corner++)
            append_words(file, &topology->uvs[topology->corner_uvs[corner]], 2);
        if (textures->len > 1)
            append_words(file, &(int){topology->face_materials ? topology->face_materials[face] : 0}, 1);
    }
    return g_string_free_to_bytes(g_steal_pointer(&file));
}

gboolean mien_ply_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error)
{
    g_autofree char *stem = mien_path_stem(name);
    g_autoptr(GPtrArray) textures = mien_textures_write(mesh, destination, stem, error);
    return textures && mien_destination_write(destination, name, encode(mesh, textures, error), error);
}
