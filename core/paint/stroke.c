#include "core/paint/stroke.h"

/* The share of the radius within which the brush has its full strength. */
#define HARDNESS 0.45f

struct MienStroke {
    MienMask *before;
    MienBrush brush;
    float *cover; /* for each vertex, from 0 to 1 */
};

MienStroke *mien_stroke_new(const MienMask *mask, const MienBrush *brush)
{
    MienStroke *stroke = g_new(MienStroke, 1);
    *stroke = (MienStroke){mien_value_ref(mask), *brush, g_new0(float, mask->mesh.topology->vertex_count)};
    return stroke;
}

void mien_stroke_free(MienStroke *stroke)
{
    mien_value_unref(stroke->before);
    g_free(stroke->cover);
    g_free(stroke);
}

void mien_stroke_sweep(MienStroke *stroke, MienVec3 from, MienVec3 to)
{
    const MienMesh *mesh = &stroke->before->mesh;
    MienVec3 line = mien_subtract(to, from);
    float length_squared = mien_dot(line, line);
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++) {
        MienVec3 point = mesh->points[vertex];
        float along =
            length_squared > 0 ? mien_clamp(mien_dot(mien_subtract(point, from), line) / length_squared, 0, 1) : 0;
        float reach = mien_distance(point, mien_add_scaled(from, line, along)) / stroke->brush.radius;
        stroke->cover[vertex] = MAX(stroke->cover[vertex], mien_smoothstep(1, HARDNESS, reach));
    }
}

MienMask *mien_stroke_result(const MienStroke *stroke)
{
    const MienMask *before = stroke->before;
    const MienBrush *brush = &stroke->brush;
    MienMask *after = mien_mask_new(&before->mesh, before->layer_count);
    for (int layer = 0; layer < before->layer_count; layer++) {
        float goal = layer == brush->layer && !brush->erases;
        float strength = layer == brush->layer || !brush->erases ? brush->strength : 0;
        const float *old = mien_mask_layer(before, layer);
        float *weights = mien_mask_layer(after, layer);
        for (int vertex = 0; vertex < before->mesh.topology->vertex_count; vertex++)
            weights[vertex] = old[vertex] + (goal - old[vertex]) * strength * stroke->cover[vertex];
    }
    return after;
}
