#include "core/io/mesh/obj-ending.h"

#include "core/io/text.h"

/* The signs are statistics, so they are not asked of a small mesh. */
#define FEWEST_VERTICES_TO_JUDGE 100
#define MOST_UNUSED_SHARE 0.01
#define MOST_EDGE_RATIO 2

MienObjEnding mien_obj_ending(const GString *text)
{
    const char *before = memrchr(text->str, '\n', text->len - 1), *line = before ? before + 1 : text->str;
    line += strspn(line, " \t");
    if (*line == '#')
        return MIEN_OBJ_ENDS_OTHERWISE;
    if (text->str[text->len - 1] != '\n')
        return MIEN_OBJ_ENDS_MID_LINE;
    return g_ascii_tolower(*line) == 'f' ? MIEN_OBJ_ENDS_AFTER_FACE : MIEN_OBJ_ENDS_OTHERWISE;
}

/* A flag for each of `count` things: whether a corner has it. `share` is set to that of those that none has. */
static guint8 *find_used(const int *of_corner, int corner_count, int count, double *share)
{
    guint8 *used = g_new0(guint8, count + 1);
    for (int corner = 0; of_corner && corner < corner_count; corner++)
        used[of_corner[corner]] = TRUE;
    int unused = 0;
    for (int i = 0; i < count; i++)
        unused += !used[i];
    *share = (double)unused / MAX(count, 1);
    return used;
}

/* The file's last number is a corner's UV, or its vertex if there are no UVs. */
static float edge_before(const MienMesh *mesh, int corner)
{
    const MienTopology *topology = mesh->topology;
    if (!topology->corner_uvs)
        return mien_distance(mesh->points[topology->corner_vertices[corner - 1]],
                             mesh->points[topology->corner_vertices[corner]]);
    MienVec2 a = topology->uvs[topology->corner_uvs[corner - 1]], b = topology->uvs[topology->corner_uvs[corner]];
    return hypotf(a.x - b.x, a.y - b.y);
}

/* A cut through the last index leaves a valid file, but one whose last edge leaps across the mesh. */
static gboolean last_edge_leaps(const MienMesh *mesh)
{
    const MienTopology *topology = mesh->topology;
    float longest = 0;
    for (int face = 0; face + 1 < topology->face_count; face++)
        for (int corner = topology->face_starts[face] + 1; corner < topology->face_starts[face + 1]; corner++)
            longest = fmaxf(longest, edge_before(mesh, corner));
    return edge_before(mesh, topology->corner_count - 1) > MOST_EDGE_RATIO * longest;
}

/* Whether an edge of the last face has no face on its other side. */
static gboolean last_face_is_open(const MienTopology *topology)
{
    int first = topology->face_starts[topology->face_count - 1], count = MIN(topology->corner_count - first, 4);
    const int *corners = topology->corner_vertices;
    gboolean is_shared[4] = {0};
    for (int face = 0; face + 1 < topology->face_count; face++)
        for (int start = topology->face_starts[face], end = topology->face_starts[face + 1], c = start; c < end; c++)
            for (int i = 0; i < count; i++)
                is_shared[i] |= corners[c + 1 < end ? c + 1 : start] == corners[first + i] &&
                                corners[c] == corners[first + i + 1 < topology->corner_count ? first + i + 1 : first];
    for (int i = 0; i < count; i++)
        if (!is_shared[i])
            return TRUE;
    return FALSE;
}

/* Whether a vertex in no face lies where the face after the last would have taken it up. */
static gboolean surface_goes_on(const MienMesh *mesh, const guint8 *used)
{
    const int *last = mesh->topology->triangles[mesh->topology->triangle_count - 1];
    MienVec3 a = mesh->points[last[0]], b = mesh->points[last[1]], c = mesh->points[last[2]];
    float reach = mien_distance(a, b) + mien_distance(b, c) + mien_distance(c, a);
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
        if (!used[vertex] && mien_distance(mesh->points[vertex], a) < reach)
            return TRUE;
    return FALSE;
}

/* Whole files have stray vertices too, so it takes an open last face and two more signs. */
static gboolean seems_cut_after_face(const MienMesh *mesh, const guint8 *used, double unused)
{
    const MienTopology *topology = mesh->topology;
    if (unused == 0)
        return FALSE;
    double unused_uvs;
    g_free(find_used(topology->corner_uvs, topology->corner_count, topology->uv_count, &unused_uvs));
    return (unused > MOST_UNUSED_SHARE) + (unused_uvs > 0) + surface_goes_on(mesh, used) >= 2 &&
           last_face_is_open(topology);
}

gboolean mien_obj_check_ending(const MienMesh *mesh, MienObjEnding ending, const char *path, gint64 line,
                               MienProgress *progress, GError **error)
{
    const MienTopology *topology = mesh->topology;
    if (topology->face_count == 0 || topology->vertex_count < FEWEST_VERTICES_TO_JUDGE)
        return TRUE;
    double unused;
    g_autofree guint8 *used =
        find_used(topology->corner_vertices, topology->corner_count, topology->vertex_count, &unused);
    if ((ending == MIEN_OBJ_ENDS_MID_LINE && (unused > MOST_UNUSED_SHARE || last_edge_leaps(mesh))) ||
        (ending != MIEN_OBJ_ENDS_OTHERWISE && seems_cut_after_face(mesh, used, unused)))
        return mien_fail_at(
            error, path, line,
            _("the file seems truncated: it stops with its surface unfinished. Copy or export it again; "
              "if it is whole, add a last line “# end”."));
    if (unused > MOST_UNUSED_SHARE) {
        g_autofree char *name = g_filename_display_basename(path);
        mien_progress_warn(progress, _("%.0f%% of the vertices of %s are in no face. Check that the file is whole."),
                           100 * unused, name);
    }
    return TRUE;
}

gboolean mien_obj_needs_end_mark(const MienMesh *mesh)
{
    return !mien_obj_check_ending(mesh, MIEN_OBJ_ENDS_AFTER_FACE, "", 0, NULL, NULL);
}
