#include "core/io/rig/morph.h"

#include "core/io/rig/logic.h"

/* A normal that a shape turns by less than this many radians is left out, which keeps morph normals sparse. */
#define LEAST_TURN 1e-3f

MienVec3 *mien_unit_normals(const MienTopology *topology, const MienVec3 *points)
{
    MienVec3 *normals = g_new(MienVec3, topology->vertex_count);
    mien_vertex_normals(topology, points, normals);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        if (!(fabsf(mien_length(normals[vertex]) - 1) < 1e-4f))
            normals[vertex] = (MienVec3){0, 0, 1};
    return normals;
}

gboolean mien_target_is_in_between(const MienRig *rig, int target)
{
    return target >= rig->shape_count && rig->correctives[target - rig->shape_count].driver_count == 1;
}

float mien_target_peak(const MienRig *rig, int target)
{
    return mien_target_is_in_between(rig, target) ? rig->correctives[target - rig->shape_count].peak : 1;
}

GArray *mien_target_steps(const MienRig *rig, int target)
{
    GArray *steps = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_val(steps, target);
    for (int other = rig->shape_count; other < mien_rig_target_count(rig); other++) {
        if (!mien_target_is_in_between(rig, other) || rig->correctives[other - rig->shape_count].drivers[0] != target)
            continue;
        guint at = 0;
        while (at + 1 < steps->len &&
               mien_target_peak(rig, g_array_index(steps, int, at)) < mien_target_peak(rig, other))
            at++;
        g_array_insert_val(steps, at, other);
    }
    return steps;
}

/* Sets `points` to a corrective's full pose without the corrective, and returns their normals. */
static MienVec3 *normals_before(const MienRig *rig, int target, MienVec3 *points)
{
    const MienTopology *topology = rig->neutral.topology;
    g_autofree float *weights = mien_rig_logic_full_pose(rig, target - rig->shape_count);
    mien_rig_evaluate(rig, weights, points);
    for (int vertex = 0; vertex < topology->vertex_count; vertex++)
        points[vertex] = mien_subtract(points[vertex], mien_rig_shape(rig, target)[vertex]);
    return mien_unit_normals(topology, points);
}

MienMorph mien_morph(const MienRig *rig, int target, const MienVec3 *normals, gboolean is_nested)
{
    int vertex_count = rig->neutral.topology->vertex_count;
    MienMorph morph = {g_memdup2(mien_rig_shape(rig, target), vertex_count * sizeof(MienVec3)),
                       .vertices = g_new0(int, vertex_count)};
    g_autofree MienVec3 *points = mien_mesh_copy_points(&rig->neutral), *before = NULL;
    if (is_nested && mien_target_is_in_between(rig, target)) {
        const MienCorrective *own = &rig->correctives[target - rig->shape_count];
        for (int v = 0; v < vertex_count; v++)
            morph.offsets[v] = mien_add_scaled(morph.offsets[v], mien_rig_shape(rig, own->drivers[0])[v], own->peak);
    } else if (target >= rig->shape_count) {
        normals = before = normals_before(rig, target, points);
    }
    for (int vertex = 0; vertex < vertex_count; vertex++)
        points[vertex] = mien_add(points[vertex], morph.offsets[vertex]);
    morph.turns = mien_unit_normals(rig->neutral.topology, points);
    for (int vertex = 0; vertex < vertex_count; vertex++) {
        MienVec3 turn = mien_subtract(morph.turns[vertex], normals[vertex]), offset = morph.offsets[vertex];
        gboolean turns = mien_length(turn) > LEAST_TURN;
        morph.turns[vertex] = turns ? turn : (MienVec3){0};
        if (turns || offset.x != 0 || offset.y != 0 || offset.z != 0)
            morph.vertices[morph.count++] = vertex;
    }
    morph.count = MAX(morph.count, 1);
    return morph;
}

MienVec3 *mien_morph_pick(const MienMorph *morph, const MienVec3 *values)
{
    MienVec3 *picked = g_new(MienVec3, morph->count);
    for (int i = 0; i < morph->count; i++)
        picked[i] = values[morph->vertices[i]];
    return picked;
}

void mien_morph_clear(MienMorph *morph)
{
    g_free(morph->offsets);
    g_free(morph->turns);
    g_free(morph->vertices);
}
