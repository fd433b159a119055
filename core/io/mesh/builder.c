#include "core/io/mesh/builder.h"

#include "core/io/text.h"

/* Of one vertex. Trying all would take for ever on a fan of a million faces. */
#define MOST_UVS_TRIED 256

MienMeshBuilder *mien_mesh_builder_new(void)
{
    MienMeshBuilder *builder = g_new(MienMeshBuilder, 1);
    *builder = (MienMeshBuilder){
        .points = g_array_new(FALSE, FALSE, sizeof(MienVec3)),
        .colours = g_array_new(FALSE, FALSE, sizeof(MienByteColour)),
        .uvs = g_array_new(FALSE, FALSE, sizeof(MienVec2)),
        .face_starts = g_array_new(FALSE, FALSE, sizeof(int)),
        .corner_vertices = g_array_new(FALSE, FALSE, sizeof(int)),
        .corner_uvs = g_array_new(FALSE, FALSE, sizeof(int)),
        .face_materials = g_array_new(FALSE, TRUE, sizeof(guint16)),
        .material_names = g_ptr_array_new_with_free_func(g_free),
        .material_colours = g_array_new(FALSE, FALSE, sizeof(MienVec3)),
        .material_indices = g_hash_table_new(g_str_hash, g_str_equal),
        .newest_uv = g_array_new(FALSE, TRUE, sizeof(int)),
        .older_uv = g_array_new(FALSE, FALSE, sizeof(int)),
    };
    g_array_append_vals(builder->face_starts, &(int){0}, 1);
    return builder;
}

void mien_mesh_builder_free(MienMeshBuilder *builder)
{
    GArray *arrays[] = {builder->points,         builder->colours,          builder->uvs,
                        builder->face_starts,    builder->corner_vertices,  builder->corner_uvs,
                        builder->face_materials, builder->material_colours, builder->newest_uv,
                        builder->older_uv};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    g_hash_table_unref(builder->material_indices);
    g_ptr_array_unref(builder->material_names);
    g_free(builder);
}

int mien_mesh_builder_material(MienMeshBuilder *builder, const char *name, MienVec3 colour)
{
    gpointer index;
    if (g_hash_table_lookup_extended(builder->material_indices, name, NULL, &index))
        return GPOINTER_TO_INT(index);
    int material = (int)builder->material_names->len;
    g_ptr_array_add(builder->material_names, g_strdup(name));
    g_array_append_val(builder->material_colours, colour);
    g_hash_table_insert(builder->material_indices, builder->material_names->pdata[material], GINT_TO_POINTER(material));
    return material;
}

/* Lengthens an array with bytes of all ones: white as a colour, -1 as an index. */
static void pad(GArray *array, guint length)
{
    gsize from = array->len, size = g_array_get_element_size(array);
    if (from < length)
        memset(g_array_set_size(array, length)->data + from * size, 0xff, (length - from) * size);
}

void mien_mesh_builder_colour(MienMeshBuilder *builder, int vertex, MienVec3 colour)
{
    pad(builder->colours, vertex + 1);
    guint8 *bytes = g_array_index(builder->colours, MienByteColour, vertex);
    const float channels[] = {colour.x, colour.y, colour.z};
    for (int c = 0; c < 3; c++)
        bytes[c] = (guint8)(mien_clamp(channels[c], 0, 1) * 255 + 0.5f);
}

void mien_mesh_builder_colours(MienMeshBuilder *builder, const GArray *colours)
{
    float brightest = 0;
    for (gsize i = 0; i < 3 * (gsize)colours->len; i++)
        brightest = fmaxf(brightest, g_array_index(colours, float, i));
    /* Colours from 0 to 1 may overshoot a little, but never to 2. */
    float scale = brightest >= 2 ? 1 / 255.0f : 1;
    for (int vertex = (int)colours->len - 1; vertex >= 0; vertex--)
        mien_mesh_builder_colour(builder, vertex, mien_scale(g_array_index(colours, MienVec3, vertex), scale));
}

static int share_uv(MienMeshBuilder *builder, int vertex, MienVec2 uv)
{
    if ((guint)vertex >= builder->newest_uv->len)
        g_array_set_size(builder->newest_uv, vertex + 1);
    int *newest = &g_array_index(builder->newest_uv, int, vertex);
    for (int link = *newest, tried = 0; link > 0 && tried++ < MOST_UVS_TRIED;
         link = g_array_index(builder->older_uv, int, link - 1)) {
        MienVec2 known = g_array_index(builder->uvs, MienVec2, link - 1);
        if (known.x == uv.x && known.y == uv.y)
            return link - 1;
    }
    g_array_append_val(builder->uvs, uv);
    g_array_append_vals(builder->older_uv, newest, 1);
    *newest = (int)builder->uvs->len;
    return *newest - 1;
}

void mien_mesh_builder_corner(MienMeshBuilder *builder, int vertex, const MienVec2 *uv)
{
    if (uv) {
        int index = share_uv(builder, vertex, *uv);
        pad(builder->corner_uvs, builder->corner_vertices->len);
        g_array_append_val(builder->corner_uvs, index);
    }
    g_array_append_val(builder->corner_vertices, vertex);
}

void mien_mesh_builder_face(MienMeshBuilder *builder, int material)
{
    guint face = builder->face_starts->len - 1, start = g_array_index(builder->face_starts, int, face);
    int end = (int)builder->corner_vertices->len;
    if (end - start < 3) {
        g_array_set_size(builder->corner_vertices, start);
        g_array_set_size(builder->corner_uvs, MIN(builder->corner_uvs->len, start));
        return;
    }
    g_array_append_val(builder->face_starts, end);
    if (material >= 0)
        g_array_index(g_array_set_size(builder->face_materials, face + 1), guint16, face) = (guint16)material;
}

static gboolean is_finite(const GArray *array, int floats_each)
{
    gboolean finite = TRUE;
    for (gsize i = 0; i < (gsize)array->len * floats_each; i++)
        finite &= isfinite(g_array_index(array, float, i)) != 0;
    return finite;
}

/* In a mesh that has UVs, corners without one share the origin. */
static void complete_uvs(MienMeshBuilder *builder)
{
    pad(builder->corner_uvs, builder->corner_vertices->len);
    int *indices = (int *)builder->corner_uvs->data, origin = (int)builder->uvs->len;
    guint count = builder->corner_uvs->len, missing = 0;
    for (guint corner = 0; corner < count; corner++)
        if (indices[corner] < 0) {
            indices[corner] = origin;
            missing++;
        }
    if (missing == count)
        g_array_set_size(builder->corner_uvs, 0);
    else if (missing > 0)
        g_array_append_vals(builder->uvs, &(MienVec2){0}, 1);
}

/* The elements, without the room that the array had for more. NULL if there are none. */
static gpointer take_elements(GArray *array)
{
    gsize length, size = g_array_get_element_size(array);
    gpointer elements = g_array_steal(array, &length);
    return g_realloc(elements, length * size);
}

MienScan *mien_mesh_builder_finish(MienMeshBuilder *builder, const char *path, GError **error)
{
    if (!is_finite(builder->points, 3) || !is_finite(builder->uvs, 2)) {
        mien_fail_at(error, path, 0,
                     _("a vertex or a UV is not a finite number. Repair the mesh and export it again."));
        return NULL;
    }
    if (builder->material_names->len > G_MAXUINT16) {
        mien_fail_at(error, path, 0, _("it has more than %d materials. Merge them."), G_MAXUINT16);
        return NULL;
    }
    if (builder->corner_uvs->len > 0)
        complete_uvs(builder);
    if (builder->corner_uvs->len == 0)
        g_array_set_size(builder->uvs, 0);
    if (builder->colours->len > 0)
        pad(builder->colours, builder->points->len);
    if (builder->material_names->len > 0)
        g_array_set_size(builder->face_materials, builder->face_starts->len - 1);

    g_autoptr(MienTopology) topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = (int)builder->points->len;
    topology->face_count = (int)builder->face_starts->len - 1;
    topology->corner_count = (int)builder->corner_vertices->len;
    topology->uv_count = (int)builder->uvs->len;
    topology->material_count = (int)builder->material_names->len;
    topology->face_starts = take_elements(builder->face_starts);
    topology->corner_vertices = take_elements(builder->corner_vertices);
    topology->corner_uvs = take_elements(builder->corner_uvs);
    topology->uvs = take_elements(builder->uvs);
    topology->face_materials = take_elements(builder->face_materials);
    topology->material_names = mien_names_copy((char **)builder->material_names->pdata, topology->material_count);
    topology->material_colours = take_elements(builder->material_colours);
    mien_topology_finish(topology);
    MienScan *scan = mien_scan_new(topology, take_elements(builder->points));
    scan->vertex_colours = take_elements(builder->colours);
    return scan;
}
