#include "core/identity/parts.h"

#include "core/geometry/adjacency.h"

/* A part grows from the skin if it lies all within this of it, and this share of its vertices are on an open edge. */
#define GROWN_MM 12.0f
#define SHEET_SHARE 0.2f

static void clear_part(gpointer part)
{
    g_array_unref(((MienLoosePart *)part)->vertices);
}

static gboolean grows_from(const MienSurface *skin, const MienMesh *head, const GArray *vertices, const guint8 *border,
                           float reach)
{
    guint open = 0;
    for (guint i = 0; i < vertices->len; i++)
        open += border[g_array_index(vertices, int, i)];
    gboolean grows = open > SHEET_SHARE * vertices->len;
    for (guint i = 0; grows && i < vertices->len; i++)
        grows = mien_surface_nearest(skin, head->points[g_array_index(vertices, int, i)], reach, &(MienHit){0});
    return grows;
}

GArray *mien_loose_parts(const MienMesh *head, const MienSurface *skin)
{
    g_autoptr(MienParts) parts = mien_parts_new(head->topology, head->points);
    g_autofree guint8 *border = mien_border_vertices(head->topology, head->points);
    GArray *loose = g_array_new(FALSE, FALSE, sizeof(MienLoosePart));
    g_array_set_clear_func(loose, clear_part);
    for (int part = 0; part < parts->count; part++)
        g_array_append_vals(loose, &(MienLoosePart){g_array_new(FALSE, FALSE, sizeof(int))}, 1);
    for (int v = 0; v < head->topology->vertex_count; v++)
        g_array_append_val(g_array_index(loose, MienLoosePart, parts->of_vertex[v]).vertices, v);
    g_array_remove_index(loose, parts->skin);
    float reach = GROWN_MM / mien_mesh_millimetres(head);
    for (guint i = 0; i < loose->len; i++) {
        MienLoosePart *part = &g_array_index(loose, MienLoosePart, i);
        part->grows_from_skin = grows_from(skin, head, part->vertices, border, reach);
    }
    return loose;
}
