#include "core/physical/skin/shell.h"

#include "core/data/archive.h"
#include "core/physical/skin/sheet.h"

MienShell *mien_shell_with_thickness(const MienShell *shell, const float *thickness)
{
    int count = shell->sheet.topology->vertex_count;
    MienShell *copy = mien_value_new(&mien_shell_type);
    mien_mesh_init(&copy->sheet, shell->sheet.topology, mien_mesh_copy_points(&shell->sheet));
    copy->layer_count = shell->layer_count;
    copy->fibres = g_memdup2(shell->fibres, count * sizeof *shell->fibres);
    copy->deepest = g_memdup2(shell->deepest, count * sizeof *shell->deepest);
    copy->thickness = g_new(float, count);
    for (int vertex = 0; vertex < count; vertex++)
        copy->thickness[vertex] = MIN(thickness[vertex], shell->deepest[vertex]);
    return copy;
}

double *mien_shell_corners(const MienShell *shell, const double *thickness)
{
    int count = shell->sheet.topology->vertex_count;
    const float *points = (const float *)shell->sheet.points, *fibres = (const float *)shell->fibres;
    double *corners = g_new(double, (3 * count * (shell->layer_count + 1)));
    for (int level = 0; level <= shell->layer_count; level++)
        for (int i = 0; i < 3 * count; i++)
            corners[3 * count * level + i] = points[i] + (thickness ? thickness[i / 3] : shell->thickness[i / 3]) *
                                                             fibres[i] * level / shell->layer_count;
    return corners;
}

/* The prism is swept out by sliding its vertices down one by one, the lowest number first, so that neighbouring prisms
 * cut the wall between them along the same diagonal. */
static void split_prism(const int triangle[3], int top, int stride, int *tetrahedra)
{
    for (int own = 0; own < 3; own++) {
        int a = triangle[own], b = triangle[(own + 1) % 3], c = triangle[(own + 2) % 3];
        const int corners[4] = {top + a, top + c + (c < a ? stride : 0), top + b + (b < a ? stride : 0),
                                top + stride + a};
        memcpy(tetrahedra + 4 * own, corners, sizeof corners);
    }
}

MienBody *mien_shell_body(const MienShell *shell)
{
    const MienTopology *topology = shell->sheet.topology;
    int count = topology->vertex_count;
    g_autofree double *corners = mien_shell_corners(shell, NULL);
    g_autofree int *tetrahedra = g_new(int, (4 * mien_shell_element_count(shell)));
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        for (int layer = 0; layer < shell->layer_count; layer++)
            split_prism(topology->triangles[triangle], layer * count, count,
                        tetrahedra + 12 * (triangle * shell->layer_count + layer));
    return mien_body_new(count * (shell->layer_count + 1), corners, mien_shell_element_count(shell), tetrahedra);
}

MienTopology *mien_shell_hull(const MienShell *shell)
{
    const MienTopology *topology = shell->sheet.topology;
    int count = topology->vertex_count;
    g_autoptr(GArray) triangles = g_array_new(FALSE, FALSE, sizeof(int[3]));
    g_array_append_vals(triangles, topology->triangles, topology->triangle_count);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        const int *outer = topology->triangles[triangle];
        g_array_append_vals(triangles, (int[]){count + outer[0], count + outer[2], count + outer[1]}, 1);
    }
    g_autofree int *next = mien_sheet_borders(topology);
    for (int a = 0; a < count; a++) {
        int b = next[a];
        if (b > a)
            g_array_append_vals(triangles, (int[]){b, a, count + a, b, count + a, count + b}, 2);
        else if (b >= 0)
            g_array_append_vals(triangles, (int[]){b, a, count + b, a, count + a, count + b}, 2);
    }
    return mien_sheet_topology(2 * count, (const int *)triangles->data, (int)triangles->len);
}

MienVec3 *mien_shell_hull_points(const MienShell *shell, const float *thickness)
{
    int count = shell->sheet.topology->vertex_count;
    MienVec3 *points = g_renew(MienVec3, mien_mesh_copy_points(&shell->sheet), (2 * count));
    for (int vertex = 0; vertex < count; vertex++)
        points[count + vertex] = mien_add_scaled(points[vertex], shell->fibres[vertex], thickness[vertex]);
    return points;
}

static void archive_shell(gpointer value, MienArchive *archive)
{
    MienShell *shell = value;
    int count = shell->sheet.topology->vertex_count;
    mien_archive_field(archive, &shell->layer_count);
    mien_archive_require(archive, shell->layer_count > 0 && shell->layer_count <= 16);
    mien_archive_array(archive, &shell->fibres, count);
    mien_archive_array(archive, &shell->thickness, count);
    mien_archive_array(archive, &shell->deepest, count);
}

static void clear_shell(gpointer value)
{
    MienShell *shell = value;
    g_free(shell->fibres);
    g_free(shell->thickness);
    g_free(shell->deepest);
}

const MienType mien_shell_type = {"shell", N_("shell"), &mien_mesh_type, sizeof(MienShell), clear_shell, archive_shell};
