#include "core/geometry/paths.h"

#include "core/geometry/adjacency.h"

/* A path from a place that has come as far as a vertex. */
typedef struct {
    float distance;
    int vertex, place;
} Path;

typedef struct {
    const MienMesh *mesh;
    int *welded;
    int *starts, *faces; /* welded vertex v is a corner of faces[starts[v]] up to faces[starts[v + 1]] */
    GArray *heap;        /* of paths, the shortest first */
    MienNearPlace *nearest;
    int most;
    float reach;
} Search;

static void list_faces(Search *search)
{
    const MienTopology *topology = search->mesh->topology;
    for (int corner = 0; corner < topology->corner_count; corner++)
        search->starts[search->welded[topology->corner_vertices[corner]]]++;
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        search->starts[vertex + 1] += search->starts[vertex];
    for (int face = 0; face < topology->face_count; face++)
        for (int corner = topology->face_starts[face]; corner < topology->face_starts[face + 1]; corner++)
            search->faces[--search->starts[search->welded[topology->corner_vertices[corner]]]] = face;
}

/* Where the vertex would keep the place. NULL if it has it already, or has enough nearer ones. */
static MienNearPlace *free_slot(const Search *search, int vertex, int place)
{
    MienNearPlace *slots = search->nearest + (gsize)vertex * search->most;
    for (int i = 0; i < search->most && slots[i].place != place; i++)
        if (slots[i].place < 0)
            return &slots[i];
    return NULL;
}

static void push(Search *search, Path path)
{
    if (!(path.distance < search->reach) || !free_slot(search, path.vertex, path.place))
        return;
    guint at = search->heap->len;
    Path *heap = (Path *)g_array_set_size(search->heap, at + 1)->data;
    for (; at > 0 && heap[(at - 1) / 2].distance > path.distance; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = path;
}

static Path pop(Search *search)
{
    Path *heap = (Path *)search->heap->data, shortest = heap[0], last = heap[search->heap->len - 1];
    guint count = search->heap->len - 1, at = 0;
    for (guint child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= last.distance)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    g_array_set_size(search->heap, count);
    return shortest;
}

/* Goes on from `point`, which a path has reached in `face`, to each of its corners. */
static void cross_face(Search *search, int face, MienVec3 point, Path path)
{
    const MienTopology *topology = search->mesh->topology;
    for (int corner = topology->face_starts[face]; corner < topology->face_starts[face + 1]; corner++) {
        int vertex = search->welded[topology->corner_vertices[corner]];
        push(search, (Path){path.distance + mien_distance(point, search->mesh->points[vertex]), vertex, path.place});
    }
}

MienNearPlace *mien_paths_nearest(const MienMesh *mesh, const MienSurfacePoint *places, int count, int most,
                                  float reach)
{
    const MienTopology *topology = mesh->topology;
    g_autofree int *welded = mien_weld_seams(topology, mesh->points);
    g_autofree int *starts = g_new0(int, topology->vertex_count + 1), *faces = g_new(int, topology->corner_count);
    g_autoptr(GArray) heap = g_array_new(FALSE, FALSE, sizeof(Path));
    MienNearPlace *nearest = g_new(MienNearPlace, ((gsize)topology->vertex_count * most));
    for (gsize i = 0; i < (gsize)topology->vertex_count * most; i++)
        nearest[i] = (MienNearPlace){-1, reach};
    Search search = {mesh, welded, starts, faces, heap, nearest, most, reach};
    list_faces(&search);
    for (int place = 0; place < count; place++)
        cross_face(&search, mien_topology_triangle_face(topology, places[place].triangle),
                   mien_topology_blend(topology, mesh->points, places[place]), (Path){.place = place});
    while (heap->len > 0) {
        Path path = pop(&search);
        MienNearPlace *slot = free_slot(&search, path.vertex, path.place);
        if (!slot)
            continue;
        *slot = (MienNearPlace){path.place, path.distance};
        for (int i = starts[path.vertex]; i < starts[path.vertex + 1]; i++)
            cross_face(&search, faces[i], mesh->points[path.vertex], path);
    }
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        memmove(nearest + (gsize)vertex * most, nearest + (gsize)welded[vertex] * most, most * sizeof *nearest);
    return nearest;
}
