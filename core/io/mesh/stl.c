#include "core/io/mesh/stl.h"

#include "core/base/file.h"
#include "core/geometry/adjacency.h"
#include "core/io/mesh/builder.h"
#include "core/io/number.h"
#include "core/io/text.h"

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

/* A binary file is a title, a count, and for each triangle its normal, its corners and two spare bytes. */
#define TITLE_BYTES 80
#define HEADER_BYTES (TITLE_BYTES + sizeof(guint32))
#define TRIANGLE_BYTES (4 * sizeof(MienVec3) + sizeof(guint16))

#define BLANKS " \t\n"

static guint64 stated_count(const char *bytes, gsize size)
{
    guint32 count = 0;
    if (size >= HEADER_BYTES)
        memcpy(&count, bytes + TITLE_BYTES, sizeof count);
    return count;
}

/* Many binary files begin with "solid" too, so the first word tells nothing. Every count below 16 million has a zero
 * byte, which text has only as UTF-16 or UTF-32. */
static gboolean is_binary(const char *bytes, gsize size)
{
    if (size < HEADER_BYTES || size == HEADER_BYTES + stated_count(bytes, size) * TRIANGLE_BYTES)
        return size >= HEADER_BYTES;
    gboolean is_wide =
        g_str_has_prefix(bytes, "\xff\xfe") || g_str_has_prefix(bytes, "\xfe\xff") || !bytes[0] != !bytes[1];
    return !is_wide && memchr(bytes, '\0', HEADER_BYTES) != NULL;
}

static gboolean read_binary(const char *bytes, gsize size, GArray *corners, const char *path, GError **error)
{
    guint64 count = stated_count(bytes, size);
    if (size < HEADER_BYTES + count * TRIANGLE_BYTES)
        return mien_fail_truncated(error, path, 0);
    if (size >= HEADER_BYTES + (count + 1) * TRIANGLE_BYTES)
        return mien_fail_at(error, path, 0, _("it holds more triangles than its header says. Export the mesh again."));
    for (gsize triangle = 0; triangle < count; triangle++)
        g_array_append_vals(corners, bytes + HEADER_BYTES + triangle * TRIANGLE_BYTES + sizeof(MienVec3), 3);
    return TRUE;
}

static const char *after_word(const char *line, const char *word)
{
    gsize length = strlen(word);
    line += strspn(line, BLANKS);
    gboolean matches = g_ascii_strncasecmp(line, word, length) == 0 && strchr(BLANKS, line[length]);
    return matches ? line + length : NULL;
}

static gboolean read_corner(const char *at, GArray *corners)
{
    float point[3];
    for (int axis = 0; axis < 3; axis++) {
        double number;
        if (!(at = mien_number_scan(at + strspn(at, BLANKS), &number)) || !strchr(BLANKS, *at))
            return FALSE;
        point[axis] = (float)number;
    }
    g_array_append_vals(corners, point, 1);
    return TRUE;
}

static gboolean read_text(const char *path, GArray *corners, GError **error)
{
    g_autofree char *text = mien_text_read(path, error);
    if (!text)
        return FALSE;
    if (!after_word(text, "solid"))
        return mien_fail_at(error, path, 0, _("this is not an STL file. Export the mesh again."));
    gboolean is_closed = FALSE;
    gint64 number = 1;
    guint facet_start = 0;
    for (char *rest = text, *line; (line = strsep(&rest, "\n")); number++) {
        const char *corner = after_word(line, "vertex");
        if (corner && !read_corner(corner, corners))
            return rest ? mien_fail_at(error, path, number,
                                       _("a vertex needs three finite numbers. Repair the mesh and export it again."))
                        : mien_fail_truncated(error, path, number);
        gboolean ends_solid = after_word(line, "endsolid") != NULL, ends_facet = after_word(line, "endloop") != NULL;
        if ((ends_facet || ends_solid) && corners->len != facet_start + 3 * ends_facet)
            return mien_fail_at(error, path, number, _("a facet needs three vertices. Export the mesh again."));
        facet_start += 3 * ends_facet;
        is_closed = ends_solid || (is_closed && !corner);
    }
    return is_closed || mien_fail_truncated(error, path, 0);
}

static MienScan *join_corners(const GArray *corners, const char *path, GError **error)
{
    const MienVec3 *points = (MienVec3 *)corners->data;
    g_autoptr(MienMeshBuilder) mesh = mien_mesh_builder_new();
    g_autofree int *firsts = mien_weld_vertices(points, (int)corners->len), *vertices = g_new(int, corners->len);
    for (int corner = 0; corner < (int)corners->len; corner++) {
        vertices[corner] = firsts[corner] == corner ? (int)mesh->points->len : vertices[firsts[corner]];
        if (firsts[corner] == corner)
            g_array_append_vals(mesh->points, &points[corner], 1);
        mien_mesh_builder_corner(mesh, vertices[corner], NULL);
        if (corner % 3 == 2)
            mien_mesh_builder_face(mesh, -1);
    }
    return mien_mesh_builder_finish(mesh, path, error);
}

MienScan *mien_stl_read(const char *path, MienProgress *progress, GError **error)
{
    g_autoptr(GBytes) file = mien_file_read(path, error);
    if (!file)
        return NULL;
    gsize size;
    const char *bytes = g_bytes_get_data(file, &size);
    g_autoptr(GArray) corners = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    gboolean is_read =
        is_binary(bytes, size) ? read_binary(bytes, size, corners, path, error) : read_text(path, corners, error);
    return is_read && mien_progress_step(progress, 0.5, error) ? join_corners(corners, path, error) : NULL;
}

GBytes *mien_stl_encode(const MienMesh *mesh, float scale)
{
    const MienTopology *topology = mesh->topology;
    gsize size = HEADER_BYTES + topology->triangle_count * TRIANGLE_BYTES;
    char *bytes = g_malloc0(size);
    g_strlcpy(bytes, "Binary STL from Mien", TITLE_BYTES);
    memcpy(bytes + TITLE_BYTES, &topology->triangle_count, sizeof(guint32));
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        MienVec3 facet[4] = {mien_normalise(mien_triangle_cross(mesh->points, topology->triangles[triangle]))};
        for (int i = 0; i < 3; i++)
            facet[1 + i] = mien_scale(mesh->points[topology->triangles[triangle][i]], scale);
        memcpy(bytes + HEADER_BYTES + triangle * TRIANGLE_BYTES, facet, sizeof facet);
    }
    return g_bytes_new_take(bytes, size);
}

gboolean mien_stl_write(const MienMesh *mesh, const MienDestination *destination, const char *name, GError **error)
{
    return mien_destination_write(destination, name, mien_stl_encode(mesh, 1), error);
}
