#include "core/identity/parts.h"

#include "core/geometry/adjacency.h"
#include "core/look/finishes.h"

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

/* A flag for each part. Teeth are often open shells, so their shape alone does not tell. */
static guint8 *find_named_bodies(const MienTopology *topology, const MienParts *parts)
{
    guint8 *is_body = g_new0(guint8, parts->count);
    for (int material = 0; material < topology->material_count; material++) {
        MienFinish finish = mien_finish_named(topology->material_names[material]);
        gboolean is_solid = finish == MIEN_FINISH_TEETH || finish == MIEN_FINISH_GUMS || finish == MIEN_FINISH_IRIS ||
                            finish == MIEN_FINISH_EYEBALL;
        for (int face = 0; is_solid && topology->face_materials && face < topology->face_count; face++)
            if (topology->face_materials[face] == material)
                is_body[parts->of_vertex[topology->corner_vertices[topology->face_starts[face]]]] = TRUE;
    }
    return is_body;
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
    g_autofree guint8 *is_body = find_named_bodies(head->topology, parts);
    float reach = GROWN_MM / mien_mesh_millimetres(head);
    for (int i = 0; i < parts->count; i++) {
        MienLoosePart *part = &g_array_index(loose, MienLoosePart, i);
        part->grows_from_skin =
            i != parts->skin && !is_body[i] && grows_from(skin, head, part->vertices, border, reach);
    }
    g_array_remove_index(loose, parts->skin);
    return loose;
}
