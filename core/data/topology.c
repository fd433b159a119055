#include "core/data/topology.h"

#include "core/data/archive.h"

/* A mesh of triangles alone, as large scans are, is its own triangulation and needs no second copy. */
static gpointer fan_polygons(const MienTopology *topology, int *corner_values)
{
    if (!corner_values || topology->triangle_count == topology->face_count)
        return corner_values;
    int *triangles = g_new(int, 3 * (gsize)topology->triangle_count), *next = triangles;
    for (int face = 0; face < topology->face_count; face++) {
        int first = topology->face_starts[face];
        for (int corner = first + 2; corner < topology->face_starts[face + 1]; corner++) {
            *next++ = corner_values[first];
            *next++ = corner_values[corner - 1];
            *next++ = corner_values[corner];
        }
    }
    return triangles;
}

void mien_topology_finish(MienTopology *topology)
{
    topology->triangle_count = topology->corner_count - 2 * topology->face_count;
    topology->triangles = fan_polygons(topology, topology->corner_vertices);
    topology->triangle_uvs = fan_polygons(topology, topology->corner_uvs);
}

int mien_topology_triangle_face(const MienTopology *topology, int triangle)
{
    if (topology->triangle_count == topology->face_count)
        return triangle;
    int low = 0, high = topology->face_count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        if (topology->face_starts[middle] - 2 * middle <= triangle)
            low = middle;
        else
            high = middle;
    }
    return low;
}

int mien_topology_triangle_material(const MienTopology *topology, int triangle)
{
    return topology->face_materials ? topology->face_materials[mien_topology_triangle_face(topology, triangle)] : 0;
}

static gboolean is_sound(const MienTopology *topology)
{
    const int *starts = topology->face_starts;
    if (topology->vertex_count < 0 || starts[0] != 0 || starts[topology->face_count] != topology->corner_count)
        return FALSE;
    for (int face = 0; face < topology->face_count; face++)
        if ((gint64)starts[face + 1] - starts[face] < 3 ||
            (topology->face_materials && topology->face_materials[face] >= topology->material_count))
            return FALSE;
    for (int corner = 0; corner < topology->corner_count; corner++)
        if ((guint)topology->corner_vertices[corner] >= (guint)topology->vertex_count ||
            (topology->corner_uvs && (guint)topology->corner_uvs[corner] >= (guint)topology->uv_count))
            return FALSE;
    return TRUE;
}

static void archive_topology(gpointer value, MienArchive *archive)
{
    MienTopology *topology = value;
    mien_archive_field(archive, &topology->vertex_count);
    mien_archive_count(archive, &topology->face_count);
    mien_archive_count(archive, &topology->corner_count);
    mien_archive_count(archive, &topology->uv_count);
    mien_archive_count(archive, &topology->material_count);
    mien_archive_array(archive, &topology->face_starts, (gsize)topology->face_count + 1);
    mien_archive_array(archive, &topology->corner_vertices, topology->corner_count);
    mien_archive_optional_array(archive, &topology->corner_uvs, topology->corner_count);
    mien_archive_array(archive, &topology->uvs, topology->uv_count);
    mien_archive_optional_array(archive, &topology->face_materials, topology->face_count);
    mien_archive_names(archive, &topology->material_names, topology->material_count);
    mien_archive_array(archive, &topology->material_colours, topology->material_count);
    if (mien_archive_loaded(archive))
        mien_archive_require(archive, is_sound(topology));
    if (mien_archive_loaded(archive))
        mien_topology_finish(topology);
}

static void clear_topology(gpointer value)
{
    MienTopology *topology = value;
    if (topology->triangle_count != topology->face_count) {
        g_free(topology->triangles);
        g_free(topology->triangle_uvs);
    }
    g_free(topology->face_starts);
    g_free(topology->corner_vertices);
    g_free(topology->corner_uvs);
    g_free(topology->uvs);
    g_free(topology->face_materials);
    g_strfreev(topology->material_names);
    g_free(topology->material_colours);
}

const MienType mien_topology_type = {
    "topology", N_("topology"), NULL, sizeof(MienTopology), clear_topology, archive_topology,
};
