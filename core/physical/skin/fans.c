#include "core/physical/skin/fans.h"

#include "core/physical/skin/sheet.h"

static int add_vertex(MienFans *fans, MienVec3 point)
{
    g_array_append_val(fans->points, point);
    g_ptr_array_add(fans->fans, g_array_sized_new(FALSE, FALSE, sizeof(int), 8));
    return (int)fans->points->len - 1;
}

static void add_triangle(MienFans *fans, int a, int b, int c)
{
    int corners[3] = {a, b, c}, triangle = (int)fans->triangles->len;
    g_array_append_vals(fans->triangles, corners, 1);
    for (int corner = 0; corner < 3; corner++)
        g_array_append_val(fans->fans->pdata[corners[corner]], triangle);
    fans->triangle_count++;
}

static void remove_triangle(MienFans *fans, int triangle)
{
    int *corners = mien_fans_corners(fans, triangle);
    for (int corner = 0; corner < 3; corner++) {
        GArray *fan = fans->fans->pdata[corners[corner]];
        guint index = 0;
        while (g_array_index(fan, int, index) != triangle)
            index++;
        g_array_remove_index_fast(fan, index);
    }
    corners[0] = -1;
    fans->triangle_count--;
}

MienFans *mien_fans_new(const MienMesh *sheet)
{
    MienFans *fans = g_new0(MienFans, 1);
    fans->points = g_array_new(FALSE, FALSE, sizeof(MienVec3));
    fans->triangles = g_array_new(FALSE, FALSE, sizeof(int[3]));
    fans->fans = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int vertex = 0; vertex < sheet->topology->vertex_count; vertex++)
        add_vertex(fans, sheet->points[vertex]);
    for (int triangle = 0; triangle < sheet->topology->triangle_count; triangle++) {
        const int *corners = sheet->topology->triangles[triangle];
        add_triangle(fans, corners[0], corners[1], corners[2]);
    }
    return fans;
}

void mien_fans_free(MienFans *fans)
{
    g_array_unref(fans->points);
    g_array_unref(fans->triangles);
    g_ptr_array_unref(fans->fans);
    g_free(fans);
}

MienMesh *mien_fans_finish(const MienFans *fans, int **kept)
{
    g_autoptr(GArray) left = g_array_new(FALSE, FALSE, sizeof(int[3]));
    for (int triangle = 0; triangle < (int)fans->triangles->len; triangle++)
        if (mien_fans_corners(fans, triangle)[0] >= 0)
            g_array_append_vals(left, mien_fans_corners(fans, triangle), 1);
    return mien_sheet_new(mien_fans_points(fans), (int)fans->points->len, (const int *)left->data, (int)left->len,
                          kept);
}

int mien_fans_blade(const MienFans *fans, int vertex, int index, int others[2])
{
    int triangle = g_array_index((GArray *)fans->fans->pdata[vertex], int, index);
    const int *corners = mien_fans_corners(fans, triangle);
    int own = corners[0] == vertex ? 0 : corners[1] == vertex ? 1 : 2;
    others[0] = corners[(own + 1) % 3];
    others[1] = corners[(own + 2) % 3];
    return triangle;
}

/* The triangle that has the edge, or −1. */
static int find_edge(const MienFans *fans, int from, int to, int *apex)
{
    for (int index = 0, others[2]; index < mien_fans_size(fans, from); index++) {
        int triangle = mien_fans_blade(fans, from, index, others);
        *apex = others[1];
        if (others[0] == to)
            return triangle;
    }
    return *apex = -1;
}

int mien_fans_apex(const MienFans *fans, int from, int to)
{
    int apex;
    find_edge(fans, from, to, &apex);
    return apex;
}

/* Removes the triangle that has the edge, if there is one, and returns its apex. */
static int take_edge(MienFans *fans, int from, int to)
{
    int apex, triangle = find_edge(fans, from, to, &apex);
    if (triangle >= 0)
        remove_triangle(fans, triangle);
    return apex;
}

gboolean mien_fans_on_border(const MienFans *fans, int vertex)
{
    /* In a closed fan each neighbour comes first once and second once. */
    int unpaired = 0;
    for (int index = 0, others[2]; index < mien_fans_size(fans, vertex); index++) {
        mien_fans_blade(fans, vertex, index, others);
        unpaired ^= others[0] ^ others[1];
    }
    return unpaired != 0;
}

void mien_fans_split(MienFans *fans, int from, int to)
{
    int middle = add_vertex(fans, mien_lerp(mien_fans_points(fans)[from], mien_fans_points(fans)[to], 0.5f));
    for (int side = 0; side < 2; side++) {
        int a = side ? to : from, b = side ? from : to, apex = take_edge(fans, a, b);
        if (apex < 0)
            continue;
        add_triangle(fans, a, middle, apex);
        add_triangle(fans, middle, b, apex);
    }
}

gboolean mien_fans_can_collapse(const MienFans *fans, int from, int to)
{
    int left = mien_fans_apex(fans, from, to), right = mien_fans_apex(fans, to, from);
    if ((left < 0 && right < 0) || (left >= 0 && right >= 0 && mien_fans_on_border(fans, from)))
        return FALSE;
    if (mien_fans_size(fans, from) + mien_fans_size(fans, to) < 3 || (left >= 0 && mien_fans_size(fans, left) < 2) ||
        (right >= 0 && mien_fans_size(fans, right) < 2))
        return FALSE;
    for (int index = 0, others[2]; index < mien_fans_size(fans, from); index++) {
        mien_fans_blade(fans, from, index, others);
        for (int i = 0; i < 2; i++)
            if (others[i] != to && others[i] != left && others[i] != right &&
                (mien_fans_apex(fans, to, others[i]) >= 0 || mien_fans_apex(fans, others[i], to) >= 0))
                return FALSE;
    }
    return TRUE;
}

void mien_fans_collapse(MienFans *fans, int from, int to)
{
    for (int others[2]; mien_fans_size(fans, from) > 0;) {
        remove_triangle(fans, mien_fans_blade(fans, from, 0, others));
        if (others[0] != to && others[1] != to)
            add_triangle(fans, to, others[0], others[1]);
    }
}

void mien_fans_flip(MienFans *fans, int from, int to)
{
    int left = take_edge(fans, from, to), right = take_edge(fans, to, from);
    add_triangle(fans, left, from, right);
    add_triangle(fans, right, to, left);
}
