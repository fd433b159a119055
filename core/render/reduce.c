#include "core/render/reduce.h"

#include "core/geometry/adjacency.h"

/* A surface that lies any way across a grid meets 1.5 cells for each cell's worth of area, and has two triangles for
 * each vertex. */
#define TRIANGLES_PER_CELL_AREA 3.0

/* A cell's three coordinates share one 64-bit key. */
#define CELL_BITS 21

/* Numbers keys in the order in which they are first met, and keeps a running mean of what is put in each. */
typedef struct {
    GHashTable *numbers;
    GArray *clusters;
} Clustering;

typedef struct {
    MienVec3 mean, colour;
    int size;
} Cluster;

static guint hash_key(gconstpointer key)
{
    return (guint)((*(const guint64 *)key * G_GUINT64_CONSTANT(0x9E3779B97F4A7C15)) >> 32);
}

static Clustering clustering_new(void)
{
    return (Clustering){g_hash_table_new_full(hash_key, g_int64_equal, g_free, NULL),
                        g_array_new(FALSE, TRUE, sizeof(Cluster))};
}

static void clustering_clear(Clustering *clustering)
{
    g_hash_table_unref(clustering->numbers);
    g_array_unref(clustering->clusters);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Clustering, clustering_clear)

static int clustering_add(Clustering *clustering, guint64 key, MienVec3 point, MienVec3 colour)
{
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(clustering->numbers, &key));
    if (number == 0) {
        number = g_array_set_size(clustering->clusters, clustering->clusters->len + 1)->len;
        g_hash_table_insert(clustering->numbers, g_memdup2(&key, sizeof key), GUINT_TO_POINTER(number));
    }
    Cluster *cluster = &g_array_index(clustering->clusters, Cluster, number - 1);
    float share = 1.0f / ++cluster->size;
    cluster->mean = mien_lerp(cluster->mean, point, share);
    cluster->colour = mien_lerp(cluster->colour, colour, share);
    return (int)number - 1;
}

static double surface_area(const MienMesh *mesh)
{
    double area = 0;
    for (int triangle = 0; triangle < mesh->topology->triangle_count; triangle++)
        area += mien_length(mien_triangle_cross(mesh->points, mesh->topology->triangles[triangle]));
    return area / 2;
}

/* Returns the cell of each vertex. */
static int *cluster_vertices(const MienScan *scan, int triangle_count, Clustering *cells)
{
    const MienMesh *mesh = &scan->mesh;
    MienVec3 low, high;
    mien_mesh_bounds(mesh, &low, &high);
    float per_unit = (float)sqrt(triangle_count / (TRIANGLES_PER_CELL_AREA * surface_area(mesh)));
    int *cell_of = g_new(int, mesh->topology->vertex_count);
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++) {
        MienVec3 place = mien_scale(mien_subtract(mesh->points[vertex], low), per_unit), colour = {0};
        const float coordinates[] = {place.x, place.y, place.z};
        guint64 key = 0;
        for (int axis = 0; axis < 3; axis++)
            key = key << CELL_BITS | (guint64)mien_clamp(coordinates[axis], 0, (1 << CELL_BITS) - 1);
        if (scan->vertex_colours) {
            const guint8 *bytes = scan->vertex_colours[vertex];
            colour = (MienVec3){bytes[0], bytes[1], bytes[2]};
        }
        cell_of[vertex] = clustering_add(cells, key, mesh->points[vertex], colour);
    }
    return cell_of;
}

static int find_chart(int *parents, int uv)
{
    while (parents[uv] != uv)
        uv = parents[uv] = parents[parents[uv]];
    return uv;
}

/* UVs merge within one cell and one chart of the atlas, never across a seam. Returns the new index of each. */
static int *cluster_uvs(const MienTopology *topology, const int *cell_of, Clustering *uvs)
{
    g_autofree int *parents = g_new(int, topology->uv_count);
    int *merged = g_new(int, topology->uv_count);
    for (int uv = 0; uv < topology->uv_count; uv++) {
        parents[uv] = uv;
        merged[uv] = -1;
    }
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        for (int corner = 1; corner < 3; corner++) {
            int chart = find_chart(parents, topology->triangle_uvs[triangle][0]);
            parents[find_chart(parents, topology->triangle_uvs[triangle][corner])] = chart;
        }
    for (int corner = 0; corner < topology->corner_count; corner++) {
        int uv = topology->corner_uvs[corner];
        if (merged[uv] >= 0)
            continue;
        guint64 key = (guint64)find_chart(parents, uv) << 32 | cell_of[topology->corner_vertices[corner]];
        merged[uv] = clustering_add(uvs, key, (MienVec3){topology->uvs[uv].x, topology->uvs[uv].y}, (MienVec3){0});
    }
    return merged;
}

static gboolean spans_three_cells(const int *vertices, const int *cell_of)
{
    int a = cell_of[vertices[0]], b = cell_of[vertices[1]], c = cell_of[vertices[2]];
    return a != b && b != c && c != a;
}

static void keep_triangles(const MienTopology *dense, const int *cell_of, const int *merged_uvs, MienTopology *light)
{
    for (int triangle = 0; triangle < dense->triangle_count; triangle++)
        light->face_count += spans_three_cells(dense->triangles[triangle], cell_of);
    light->face_starts = g_new0(int, light->face_count + 1);
    light->corner_vertices = g_new(int, 3 * light->face_count);
    light->corner_uvs = merged_uvs ? g_new(int, 3 * light->face_count) : NULL;
    light->face_materials = dense->face_materials ? g_new(guint16, light->face_count) : NULL;
    for (int triangle = 0, face = 0; triangle < dense->triangle_count; triangle++) {
        if (!spans_three_cells(dense->triangles[triangle], cell_of))
            continue;
        for (int corner = 0; corner < 3; corner++, light->corner_count++) {
            light->corner_vertices[light->corner_count] = cell_of[dense->triangles[triangle][corner]];
            if (merged_uvs)
                light->corner_uvs[light->corner_count] = merged_uvs[dense->triangle_uvs[triangle][corner]];
        }
        if (light->face_materials)
            light->face_materials[face] = (guint16)mien_topology_triangle_material(dense, triangle);
        light->face_starts[++face] = light->corner_count;
    }
}

static MienTopology *reduce_topology(const MienTopology *dense, const int *cell_of, int cell_count)
{
    g_auto(Clustering) uvs = clustering_new();
    g_autofree int *merged_uvs = dense->corner_uvs ? cluster_uvs(dense, cell_of, &uvs) : NULL;
    MienTopology *light = mien_value_new(&mien_topology_type);
    light->vertex_count = cell_count;
    light->uv_count = (int)uvs.clusters->len;
    light->uvs = g_new(MienVec2, light->uv_count);
    for (int uv = 0; uv < light->uv_count; uv++) {
        MienVec3 mean = g_array_index(uvs.clusters, Cluster, uv).mean;
        light->uvs[uv] = (MienVec2){mean.x, mean.y};
    }
    light->material_count = dense->material_count;
    light->material_names = mien_names_copy(dense->material_names, dense->material_count);
    light->material_colours = g_memdup2(dense->material_colours, dense->material_count * sizeof(MienVec3));
    keep_triangles(dense, cell_of, merged_uvs, light);
    mien_topology_finish(light);
    return light;
}

MienScan *mien_scan_reduce(const MienScan *scan, int triangle_count)
{
    g_auto(Clustering) cells = clustering_new();
    g_autofree int *cell_of = cluster_vertices(scan, triangle_count, &cells);
    int count = (int)cells.clusters->len;
    g_autoptr(MienTopology) topology = reduce_topology(scan->mesh.topology, cell_of, count);
    MienScan *light = mien_scan_new(topology, g_new(MienVec3, count));
    light->vertex_colours = scan->vertex_colours ? g_malloc_n(count, 3) : NULL;
    for (int cell = 0; cell < count; cell++) {
        const Cluster *cluster = &g_array_index(cells.clusters, Cluster, cell);
        light->mesh.points[cell] = cluster->mean;
        const guint8 bytes[] = {(guint8)cluster->colour.x, (guint8)cluster->colour.y, (guint8)cluster->colour.z};
        if (light->vertex_colours)
            memcpy(light->vertex_colours[cell], bytes, sizeof bytes);
    }
    for (int material = 0; material < scan->texture_count; material++)
        if (scan->textures[material])
            mien_scan_set_texture(light, material, scan->textures[material]);
    mien_mesh_set_locators(&light->mesh, scan->mesh.locators);
    return light;
}
