#include "core/geometry/bands.h"

#include "core/base/parallel.h"
#include "core/geometry/adjacency.h"
#include "core/solve/sparse.h"

/* Obtuse triangles give negative cotangents and slivers huge ones; either would make the filter overshoot. */
#define LARGEST_COTANGENT 50.0f

/* A vertex in no face gets this share of the cut-off squared as its area, and keeps its value. */
#define LEAST_AREA 1e-9

struct MienBands {
    int vertex_count;
    int *welded; /* vertices at one place share the lowest one's unknown, so that seams do not tear */
    double *areas;
    MienSparse *matrix;
};

static void add_triangle(MienBands *bands, const MienVec3 *points, const int *corners, double stiffness)
{
    float double_area = mien_length(mien_triangle_cross(points, corners));
    for (int k = 0; k < 3 && double_area > 0; k++) {
        int apex = corners[k], a = corners[(k + 1) % 3], b = corners[(k + 2) % 3];
        float cotangent =
            mien_dot(mien_subtract(points[a], points[apex]), mien_subtract(points[b], points[apex])) / double_area;
        mien_sparse_add_square(bands->matrix, 2, (int[]){bands->welded[a], bands->welded[b]}, (double[]){1, -1},
                               stiffness * mien_clamp(cotangent, 0, LARGEST_COTANGENT) / 2);
        bands->areas[apex] += double_area / 6;
    }
}

MienBands *mien_bands_new(const MienMesh *mesh, float cut_off, GError **error)
{
    const MienTopology *topology = mesh->topology;
    int count = topology->vertex_count;
    g_autoptr(MienBands) bands = g_new(MienBands, 1);
    *bands = (MienBands){count, mien_weld_vertices(mesh->points, count), g_new0(double, count), mien_sparse_new(count)};
    for (int t = 0; t < topology->triangle_count; t++)
        add_triangle(bands, mesh->points, topology->triangles[t], pow(cut_off / (2 * G_PI), 2));
    for (int v = 0; v < count; v++) {
        bands->areas[v] += LEAST_AREA * cut_off * cut_off;
        mien_sparse_add(bands->matrix, bands->welded[v], bands->welded[v], bands->areas[v]);
        if (bands->welded[v] != v)
            mien_sparse_add(bands->matrix, v, v, 1);
    }
    return mien_sparse_factor(bands->matrix, error) ? g_steal_pointer(&bands) : NULL;
}

void mien_bands_free(MienBands *bands)
{
    mien_sparse_free(bands->matrix);
    g_free(bands->welded);
    g_free(bands->areas);
    g_free(bands);
}

typedef struct {
    const MienBands *bands;
    const MienVec3 *fields;
    MienVec3 *low;
} Filtering;

static void filter_field(int index, int end, gpointer data)
{
    const Filtering *filtering = data;
    const MienBands *bands = filtering->bands;
    const MienVec3 *field = filtering->fields + (gsize)index * bands->vertex_count;
    MienVec3 *low = filtering->low + (gsize)index * bands->vertex_count;
    g_autofree double *values = g_new0(double, 3 * (gsize)bands->vertex_count);
    for (int v = 0; v < bands->vertex_count; v++) {
        double *row = values + 3 * bands->welded[v];
        row[0] += bands->areas[v] * field[v].x;
        row[1] += bands->areas[v] * field[v].y;
        row[2] += bands->areas[v] * field[v].z;
    }
    mien_sparse_solve(bands->matrix, values, 3);
    for (int v = 0; v < bands->vertex_count; v++) {
        const double *row = values + 3 * bands->welded[v];
        low[v] = (MienVec3){(float)row[0], (float)row[1], (float)row[2]};
    }
}

void mien_bands_low(const MienBands *bands, const MienVec3 *fields, int count, MienVec3 *low)
{
    mien_parallel_for(count, 1, filter_field, &(Filtering){bands, fields, low});
}

gboolean mien_separate_mesh(const MienMesh *mesh, const MienMesh *neutral, float cut_off_mm, MienMesh **low,
                            MienMesh **high, GError **error)
{
    int count = neutral->topology->vertex_count;
    if (mesh->topology->vertex_count != count)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The mesh has %d vertices and the neutral has %d. Wrap the scans first, so that they share "
                           "one topology."),
                         mesh->topology->vertex_count, count);
    g_autoptr(MienBands) bands = mien_bands_new(neutral, cut_off_mm / mien_mesh_millimetres(neutral), error);
    if (!bands)
        return FALSE;
    MienVec3 *low_points = g_new(MienVec3, count), *high_points = g_new(MienVec3, count);
    for (int v = 0; v < count; v++)
        low_points[v] = mien_subtract(mesh->points[v], neutral->points[v]);
    mien_bands_low(bands, low_points, 1, low_points);
    for (int v = 0; v < count; v++) {
        high_points[v] = mien_subtract(mesh->points[v], low_points[v]);
        low_points[v] = mien_add(neutral->points[v], low_points[v]);
    }
    *low = mien_mesh_new(neutral->topology, low_points);
    *high = mien_mesh_new(neutral->topology, high_points);
    mien_mesh_set_pose(*low, mesh->pose);
    mien_mesh_set_pose(*high, mesh->pose);
    return TRUE;
}
