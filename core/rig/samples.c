#include "core/rig/samples.h"

#include "core/geometry/adjacency.h"

#include <cblas.h>

#define MOST_SAMPLES 3000

GArray *mien_samples_choose(const MienRig *rig, float least_motion_mm)
{
    const MienMesh *neutral = &rig->neutral;
    g_autoptr(MienParts) parts = mien_parts_new(neutral->topology, neutral->points);
    float least = least_motion_mm / mien_mesh_millimetres(neutral);
    GArray *samples = g_array_new(FALSE, FALSE, sizeof(int));
    for (int v = 0; v < neutral->topology->vertex_count; v++) {
        gboolean moves = least == 0;
        for (int shape = 0; shape < rig->shape_count && !moves; shape++)
            moves = mien_length(mien_rig_shape(rig, shape)[v]) >= least;
        if (moves && parts->of_vertex[v] == parts->skin)
            g_array_append_val(samples, v);
    }
    guint kept = MIN(samples->len, MOST_SAMPLES);
    for (guint i = 0; i < kept; i++)
        g_array_index(samples, int, i) = g_array_index(samples, int, (gsize)i * samples->len / kept);
    return g_array_set_size(samples, kept);
}

MienVec3 *mien_samples_gather(const GArray *samples, const MienVec3 *fields, int vertex_count, int count)
{
    MienVec3 *gathered = g_new(MienVec3, ((gsize)count * samples->len));
    for (gsize field = 0; field < (gsize)count; field++)
        for (guint i = 0; i < samples->len; i++)
            gathered[field * samples->len + i] = fields[field * vertex_count + g_array_index(samples, int, i)];
    return gathered;
}

void mien_fields_add(const MienVec3 *fields, int length, int count, const float *weights, float factor, MienVec3 *sum)
{
    for (int i = 0; i < count; i++)
        if (weights[i] != 0)
            cblas_saxpy(3 * length, factor * weights[i], (const float *)(fields + (gsize)i * length), 1, (float *)sum,
                        1);
}
