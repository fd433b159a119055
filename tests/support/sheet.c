#include "tests/support/sheet.h"

MienMesh *test_sheet_new(int cells)
{
    int side = cells + 1;
    g_autoptr(MienTopology) topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = topology->uv_count = side * side;
    topology->face_count = cells * cells;
    topology->corner_count = 4 * topology->face_count;
    topology->face_starts = g_new(int, topology->face_count + 1);
    topology->corner_vertices = g_new(int, topology->corner_count);
    topology->uvs = g_new(MienVec2, topology->uv_count);
    MienVec3 *points = g_new(MienVec3, topology->vertex_count);
    for (int v = 0; v < topology->vertex_count; v++) {
        int column = v % side, row = v / side;
        topology->uvs[v] = (MienVec2){(float)column / cells, (float)row / cells};
        points[v] = (MienVec3){TEST_SHEET_MM * column / cells, TEST_SHEET_MM * row / cells, 0};
    }
    for (int face = 0; face < topology->face_count; face++) {
        int first = face / cells * side + face % cells;
        topology->face_starts[face] = 4 * face;
        memcpy(topology->corner_vertices + 4 * face, (int[]){first, first + 1, first + side + 1, first + side},
               4 * sizeof(int));
    }
    topology->face_starts[topology->face_count] = topology->corner_count;
    topology->corner_uvs = g_memdup2(topology->corner_vertices, topology->corner_count * sizeof(int));
    mien_topology_finish(topology);
    return mien_mesh_new(topology, points);
}
