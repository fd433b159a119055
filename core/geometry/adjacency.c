#include "core/geometry/adjacency.h"

#include <xxhash.h>

int *mien_weld_vertices(const MienVec3 *points, int count)
{
    gsize mask = ((gsize)2 << g_bit_storage(count)) - 1;
    g_autofree int *table = g_new0(int, mask + 1); /* a vertex + 1; 0 is empty */
    int *welded = g_new(int, count);
    for (int v = 0; v < count; v++) {
        MienVec3 point = mien_add(points[v], (MienVec3){0}); /* −0 becomes 0 */
        gsize slot = XXH3_64bits(&point, sizeof point) & mask;
        for (; table[slot]; slot = (slot + 1) & mask) {
            MienVec3 other = points[table[slot] - 1];
            if (other.x == point.x && other.y == point.y && other.z == point.z)
                break;
        }
        if (!table[slot])
            table[slot] = v + 1;
        welded[v] = table[slot] - 1;
    }
    return welded;
}

static int compare_integers(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void drop_repeats(MienAdjacency *adjacency)
{
    int kept = 0;
    for (int v = 0; v < adjacency->vertex_count; v++) {
        int *list = adjacency->neighbours + adjacency->starts[v];
        int count = adjacency->starts[v + 1] - adjacency->starts[v];
        qsort(list, count, sizeof *list, compare_integers);
        adjacency->starts[v] = kept;
        for (int i = 0, last = -1; i < count; i++)
            if (list[i] != last && list[i] != v)
                adjacency->neighbours[kept++] = last = list[i];
    }
    adjacency->starts[adjacency->vertex_count] = kept;
}

MienAdjacency *mien_adjacency_new(const MienTopology *topology)
{
    MienAdjacency *adjacency = g_new(MienAdjacency, 1);
    adjacency->vertex_count = topology->vertex_count;
    adjacency->neighbours = g_new(int, 2 * (gsize)topology->corner_count + 1);
    int *starts = adjacency->starts = g_new0(int, topology->vertex_count + 1);
    for (int c = 0; c < topology->corner_count; c++)
        starts[topology->corner_vertices[c]] += 2;
    for (int v = 0; v < topology->vertex_count; v++)
        starts[v + 1] += starts[v];

    /* Each list is filled from its end, which leaves `starts` at its beginning. */
    for (int f = 0; f < topology->face_count; f++) {
        int previous = topology->corner_vertices[topology->face_starts[f + 1] - 1];
        for (int c = topology->face_starts[f]; c < topology->face_starts[f + 1]; c++) {
            int vertex = topology->corner_vertices[c];
            adjacency->neighbours[--starts[vertex]] = previous;
            adjacency->neighbours[--starts[previous]] = vertex;
            previous = vertex;
        }
    }
    drop_repeats(adjacency);
    return adjacency;
}

void mien_adjacency_free(MienAdjacency *adjacency)
{
    if (!adjacency)
        return;
    g_free(adjacency->starts);
    g_free(adjacency->neighbours);
    g_free(adjacency);
}

/* Around an inner vertex every neighbour is named by two triangles, so the exclusive-or of them all is 0. On a border
 * the two ends of the fan are left over. */
static int *find_unpaired(const MienTopology *topology, const int *welded)
{
    int *unpaired = g_new0(int, topology->vertex_count);
    for (int t = 0; t < topology->triangle_count; t++) {
        const int *corners = topology->triangles[t];
        int a = welded ? welded[corners[0]] : corners[0], b = welded ? welded[corners[1]] : corners[1];
        int c = welded ? welded[corners[2]] : corners[2];
        unpaired[a] ^= b ^ c;
        unpaired[b] ^= a ^ c;
        unpaired[c] ^= a ^ b;
    }
    return unpaired;
}

guint8 *mien_border_vertices(const MienTopology *topology, const MienVec3 *points)
{
    g_autofree int *welded = mien_weld_vertices(points, topology->vertex_count);
    g_autofree int *unpaired = find_unpaired(topology, welded);
    guint8 *border = g_new(guint8, topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++)
        border[v] = unpaired[welded[v]] != 0;
    return border;
}

static int find_root(int *parents, int vertex)
{
    while (parents[vertex] != vertex)
        vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
}

static int largest_part(const MienParts *parts, const MienTopology *topology, const MienVec3 *points)
{
    g_autofree double *areas = g_new0(double, parts->count + 1);
    for (int t = 0; t < topology->triangle_count; t++)
        areas[parts->of_vertex[topology->triangles[t][0]]] +=
            mien_length(mien_triangle_cross(points, topology->triangles[t]));
    int largest = 0;
    for (int part = 1; part < parts->count; part++)
        if (areas[part] > areas[largest])
            largest = part;
    return largest;
}

/* A seam is an open edge on both its sides. Lashes that start exactly at a lid's vertices are no part of the lid, whose
 * faces close around those vertices. */
int *mien_weld_seams(const MienTopology *topology, const MienVec3 *points)
{
    int count = topology->vertex_count;
    g_autofree int *unpaired = find_unpaired(topology, NULL);
    int *parents = mien_weld_vertices(points, count);
    g_autofree int *first_open = g_new0(int, count); /* of the vertices at one place, plus 1 */
    for (int v = 0; v < count; v++) {
        int *first = &first_open[parents[v]];
        if (unpaired[v] != 0 && *first == 0)
            *first = v + 1;
        parents[v] = unpaired[v] != 0 ? *first - 1 : v;
    }
    return parents;
}

MienParts *mien_parts_new(const MienTopology *topology, const MienVec3 *points)
{
    g_autofree int *parents = mien_weld_seams(topology, points);
    for (int t = 0; t < topology->triangle_count; t++) {
        for (int k = 1; k < 3; k++) {
            int a = find_root(parents, topology->triangles[t][0]), b = find_root(parents, topology->triangles[t][k]);
            parents[MAX(a, b)] = MIN(a, b);
        }
    }

    MienParts *parts = g_new0(MienParts, 1);
    parts->of_vertex = g_new(int, topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++) {
        int root = find_root(parents, v);
        parts->of_vertex[v] = root == v ? parts->count++ : parts->of_vertex[root];
    }
    parts->skin = largest_part(parts, topology, points);
    parts->skin_triangles = g_new(guint8, topology->triangle_count);
    for (int t = 0; t < topology->triangle_count; t++)
        parts->skin_triangles[t] = parts->of_vertex[topology->triangles[t][0]] == parts->skin;
    return parts;
}

void mien_parts_free(MienParts *parts)
{
    if (!parts)
        return;
    g_free(parts->of_vertex);
    g_free(parts->skin_triangles);
    g_free(parts);
}
