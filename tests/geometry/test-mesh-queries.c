#include "core/data/mesh.h"
#include "core/geometry/adjacency.h"
#include "core/geometry/surface.h"
#include "core/geometry/texels.h"
#include "tests/support/support.h"

/* A small square at z = 1, then a 2 × 1 sheet at z = 0 whose two squares are split along a seam. All three squares have
 * the UVs of tile 1002. */
static MienMesh *make_sheets(void)
{
    static const MienVec3 points[] = {{0, 0, 1}, {.5f, 0, 1}, {.5f, .5f, 1}, {0, .5f, 1}, {0, 0, 0}, {1, 0, 0},
                                      {1, 1, 0}, {0, 1, 0},   {1, 0, 0},     {2, 0, 0},   {2, 1, 0}, {1, 1, 0}};
    static const MienVec2 uvs[] = {{1, 0}, {2, 0}, {2, 1}, {1, 1}};
    g_autoptr(MienTopology) topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = topology->corner_count = 12;
    topology->face_count = 3;
    topology->uv_count = 4;
    topology->face_starts = g_memdup2((int[]){0, 4, 8, 12}, 4 * sizeof(int));
    topology->uvs = g_memdup2(uvs, sizeof uvs);
    topology->corner_vertices = g_new(int, 12);
    topology->corner_uvs = g_new(int, 12);
    for (int c = 0; c < 12; c++) {
        topology->corner_vertices[c] = c;
        topology->corner_uvs[c] = c % 4;
    }
    mien_topology_finish(topology);
    return mien_mesh_new(topology, g_memdup2(points, sizeof points));
}

static void test_nearest(void)
{
    g_autoptr(MienMesh) mesh = make_sheets();
    g_autoptr(MienParts) parts = mien_parts_new(mesh->topology, mesh->points);
    g_autoptr(MienSurface) sheet = mien_surface_new(mesh->topology, mesh->points, parts->skin_triangles);
    MienHit hit;
    for (int i = 0; i < 500; i++) {
        MienVec3 point = {(float)(i % 25) * 0.17f - 1, (float)(i % 19) * 0.15f - 1, 0.9f};
        MienVec3 expected = {mien_clamp(point.x, 0, 2), mien_clamp(point.y, 0, 1), 0};
        g_assert_true(mien_surface_nearest(sheet, point, INFINITY, &hit));
        g_assert_cmpfloat(mien_distance(mien_topology_blend(mesh->topology, mesh->points, hit.at), expected), <, 1e-3);
    }
    g_assert_false(mien_surface_nearest(sheet, (MienVec3){1, 1, 1}, 0.5f, &hit));
    g_assert_false(mien_surface_nearest_facing(sheet, (MienVec3){1, 1, 1}, 5, (MienVec3){0, 0, -1}, 0, &hit));
    g_assert_true(mien_surface_nearest(sheet, (MienVec3){1, 1, 1}, 5, &hit));
    g_assert_cmpint(hit.at.triangle, ==, 2);
}

static void test_rays(void)
{
    g_autoptr(MienMesh) mesh = make_sheets();
    g_autoptr(MienSurface) surface = mien_surface_new(mesh->topology, mesh->points, NULL);
    MienVec3 origin = {0.3f, 0.1f, 3}, down = {0, 0, -1};
    MienHit hit;
    g_assert_true(mien_surface_cast(surface, origin, down, INFINITY, &hit));
    g_assert_cmpfloat(mien_distance(hit.position, (MienVec3){0.3f, 0.1f, 1}), <, 1e-5);
    g_assert_cmpfloat(hit.normal.z, >, 0.99);
    g_assert_true(mien_surface_blocks(surface, origin, down, 2.1f));
    g_assert_false(mien_surface_blocks(surface, origin, down, 1.9f));
}

static void test_parts_join_across_seams(void)
{
    g_autoptr(MienMesh) mesh = make_sheets();
    g_autoptr(MienParts) parts = mien_parts_new(mesh->topology, mesh->points);
    g_assert_cmpint(parts->count, ==, 2);
    g_assert_cmpint(parts->skin, ==, 1);
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(mesh->topology);
    g_assert_cmpint(adjacency->starts[1], ==, 2);
    g_assert_cmpint(adjacency->neighbours[1], ==, 3);
}

static void test_texels_show_the_skin(void)
{
    g_autoptr(MienMesh) mesh = make_sheets();
    g_autoptr(MienParts) parts = mien_parts_new(mesh->topology, mesh->points);
    g_autoptr(GArray) udims = mien_texels_udims(mesh->topology, parts->skin_triangles);
    g_assert_cmpuint(udims->len, ==, 1);
    g_assert_cmpint(g_array_index(udims, int, 0), ==, 1002);
    g_autoptr(MienTexels) texels = mien_texels_new(mesh->topology, parts->skin_triangles, 1002, 8);
    for (int y = 0; y < 8; y++) {
        for (int x = 0; x < 8; x++) {
            MienSurfacePoint at;
            g_assert_true(mien_texels_point(texels, x, y, &at));
            MienVec3 expected = {(x + 0.5f) / 8, 1 - (y + 0.5f) / 8, 0};
            g_assert_cmpfloat(mien_distance(mien_topology_blend(mesh->topology, mesh->points, at), expected), <, 1e-5);
        }
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/surface/nearest", test_nearest);
    g_test_add_func("/surface/rays", test_rays);
    g_test_add_func("/parts/join-across-seams", test_parts_join_across_seams);
    g_test_add_func("/texels/show-the-skin", test_texels_show_the_skin);
    return g_test_run();
}
