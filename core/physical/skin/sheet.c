#include "core/physical/skin/sheet.h"

#include "core/geometry/adjacency.h"

/* A cut keeps this share of an edge away from its ends, so that no triangle has no area. */
#define CUT_MARGIN 0.05f

MienTopology *mien_sheet_topology(int vertex_count, const int *triangles, int triangle_count)
{
    MienTopology *topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = vertex_count;
    topology->face_count = triangle_count;
    topology->corner_count = 3 * triangle_count;
    topology->corner_vertices = g_memdup2(triangles, topology->corner_count * sizeof(int));
    topology->face_starts = g_new(int, triangle_count + 1);
    for (int face = 0; face <= triangle_count; face++)
        topology->face_starts[face] = 3 * face;
    mien_topology_finish(topology);
    return topology;
}

MienMesh *mien_sheet_new(const MienVec3 *points, int point_count, const int *triangles, int triangle_count, int **kept)
{
    g_autofree int *numbers = g_new0(int, point_count), *corners = g_new(int, (3 * triangle_count));
    g_autofree int *old = g_new(int, point_count);
    MienVec3 *used = g_new(MienVec3, point_count);
    int count = 0;
    for (int corner = 0; corner < 3 * triangle_count; corner++)
        numbers[triangles[corner]] = TRUE;
    for (int vertex = 0; vertex < point_count; vertex++)
        if (numbers[vertex]) {
            old[count] = vertex;
            used[count] = points[vertex];
            numbers[vertex] = count++;
        }
    for (int corner = 0; corner < 3 * triangle_count; corner++)
        corners[corner] = numbers[triangles[corner]];
    if (kept)
        *kept = g_steal_pointer(&old);
    g_autoptr(MienTopology) topology = mien_sheet_topology(count, corners, triangle_count);
    return mien_mesh_new(topology, used);
}

static int find_edge(const MienAdjacency *adjacency, int from, int to)
{
    int edge = adjacency->starts[from];
    while (adjacency->neighbours[edge] != to)
        edge++;
    return edge;
}

MienMesh *mien_sheet_cut(const MienMesh *sheet, const float *field)
{
    const MienTopology *topology = sheet->topology;
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(topology);
    int count = topology->vertex_count, most = count + adjacency->starts[count];
    g_autofree MienVec3 *points = g_renew(MienVec3, mien_mesh_copy_points(sheet), most);
    g_autoptr(GArray) triangles = g_array_new(FALSE, FALSE, sizeof(int[3]));
    for (int triangle = 0; triangle < topology->triangle_count; triangle++) {
        int polygon[4], size = 0;
        for (int corner = 0; corner < 3; corner++) {
            int a = topology->triangles[triangle][corner], b = topology->triangles[triangle][(corner + 1) % 3];
            if (field[a] > 0)
                polygon[size++] = a;
            if ((field[a] > 0) == (field[b] > 0))
                continue;
            int low = MIN(a, b), high = MAX(a, b), cut = count + find_edge(adjacency, low, high);
            float share = mien_clamp(field[low] / (field[low] - field[high]), CUT_MARGIN, 1 - CUT_MARGIN);
            points[cut] = mien_lerp(points[low], points[high], share);
            polygon[size++] = cut;
        }
        for (int corner = 2; corner < size; corner++)
            g_array_append_vals(triangles, (int[]){polygon[0], polygon[corner - 1], polygon[corner]}, 1);
    }
    return mien_sheet_new(points, most, (const int *)triangles->data, (int)triangles->len, NULL);
}

float *mien_sheet_areas(const MienMesh *sheet)
{
    float *areas = g_new0(float, sheet->topology->vertex_count);
    for (int triangle = 0; triangle < sheet->topology->triangle_count; triangle++) {
        const int *corners = sheet->topology->triangles[triangle];
        float third = mien_length(mien_triangle_cross(sheet->points, corners)) / 6;
        for (int corner = 0; corner < 3; corner++)
            areas[corners[corner]] += third;
    }
    return areas;
}

int *mien_sheet_borders(const MienTopology *topology)
{
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(topology);
    g_autofree guint8 *walked = g_new0(guint8, adjacency->starts[topology->vertex_count]);
    for (int triangle = 0; triangle < topology->triangle_count; triangle++)
        for (int corner = 0; corner < 3; corner++)
            walked[find_edge(adjacency, topology->triangles[triangle][corner],
                             topology->triangles[triangle][(corner + 1) % 3])] = TRUE;
    int *next = g_new(int, topology->vertex_count);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++) {
        next[vertex] = -1;
        for (int edge = adjacency->starts[vertex]; edge < adjacency->starts[vertex + 1]; edge++)
            if (!walked[find_edge(adjacency, adjacency->neighbours[edge], vertex)])
                next[vertex] = adjacency->neighbours[edge];
    }
    return next;
}

/* Bellman-Ford with a queue, which on a mesh visits each vertex only a few times. */
void mien_sheet_spread(const MienMesh *sheet, float *distances, int *owners)
{
    int count = sheet->topology->vertex_count, first = 0, waiting = 0;
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(sheet->topology);
    g_autofree int *queue = g_new(int, count);
    g_autofree guint8 *queued = g_new0(guint8, count);
    for (int vertex = 0; vertex < count; vertex++)
        if ((queued[vertex] = isfinite(distances[vertex])))
            queue[waiting++] = vertex;
    for (; waiting > 0; waiting--, first = (first + 1) % count) {
        int vertex = queue[first];
        for (int edge = adjacency->starts[vertex]; edge < adjacency->starts[vertex + 1]; edge++) {
            int other = adjacency->neighbours[edge];
            float distance = distances[vertex] + mien_distance(sheet->points[vertex], sheet->points[other]);
            if (distance >= distances[other])
                continue;
            distances[other] = distance;
            if (owners)
                owners[other] = owners[vertex];
            if (!queued[other])
                queue[(first + waiting++) % count] = other;
            queued[other] = TRUE;
        }
        queued[vertex] = FALSE;
    }
}

float *mien_sheet_distances(const MienMesh *sheet, int vertex)
{
    float *distances = g_new(float, sheet->topology->vertex_count);
    for (int other = 0; other < sheet->topology->vertex_count; other++)
        distances[other] = other == vertex ? 0 : INFINITY;
    mien_sheet_spread(sheet, distances, NULL);
    return distances;
}

int mien_sheet_nearest_vertex(const MienMesh *sheet, MienVec3 point)
{
    int nearest = 0;
    for (int vertex = 1; vertex < sheet->topology->vertex_count; vertex++)
        if (mien_distance(sheet->points[vertex], point) < mien_distance(sheet->points[nearest], point))
            nearest = vertex;
    return nearest;
}
