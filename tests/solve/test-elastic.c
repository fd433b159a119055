#include "core/geometry/adjacency.h"
#include "core/solve/elastic.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

/* The forces are made from a known step, so the solver must give it back: a smooth slide along holds that are stiff
 * across it, which is the case that plain relaxation would take thousands of sweeps over. */
static void test_recovers_a_step(void)
{
    g_autoptr(MienMesh) sheet = test_sheet_new(60);
    g_autoptr(MienAdjacency) adjacency = mien_adjacency_new(sheet->topology);
    int count = adjacency->vertex_count;
    g_autofree float *weights = g_new(float, adjacency->starts[count]);
    for (int e = 0; e < adjacency->starts[count]; e++)
        weights[e] = 1;
    g_autoptr(MienElastic) elastic = mien_elastic_new(count, adjacency->starts, adjacency->neighbours, weights, 4);

    g_autofree MienVec3 *wanted = g_new(MienVec3, count), *forces = g_new(MienVec3, count),
                        *step = g_new(MienVec3, count);
    g_autofree MienTensor *holds = g_new(MienTensor, count);
    for (int v = 0; v < count; v++) {
        float wave = sinf(sheet->points[v].x / 40) * cosf(sheet->points[v].y / 50);
        wanted[v] = (MienVec3){wave, wave, -0.75f * wave};
        holds[v] = v % 500 == 0 ? MIEN_TENSOR_IDENTITY : mien_tensor_along((MienVec3){0.6f, 0, 0.8f});
    }
    mien_elastic_tension(elastic, wanted, forces);
    for (int v = 0; v < count; v++)
        forces[v] = mien_add_scaled(mien_tensor_apply(&holds[v], wanted[v]), forces[v], 0.1f);
    mien_elastic_solve(elastic, 0.1f, holds, forces, step);
    for (int v = 0; v < count; v++)
        g_assert_cmpfloat(mien_distance(step[v], wanted[v]), <, 0.05);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/elastic/recovers-a-step", test_recovers_a_step);
    return g_test_run();
}
