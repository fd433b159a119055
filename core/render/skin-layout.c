#include "core/render/skin-layout.h"

#include "core/geometry/adjacency.h"
#include "core/render/stage.h"

/* Light does not cross a seam, so an atlas of many islands would show them. A sheet has a vertex for every two
 * triangles, and more the more it is cut. */
#define MOST_VERTICES_PER_TRIANGLE 0.62f

/* Halves that are mirrored onto each other would share their light. */
#define MOST_MIRRORED_SHARE 0.05f

/* How far behind the centre, in radii, the skin must lie on average to be taken for inside out. A ball's is 1. */
#define LEAST_HOLLOW 0.15f

/* A part with less of the skin is not worth three passes. */
#define LEAST_SKIN_SHARE 0.1f

static void find_welds(MienModel *model)
{
    g_autofree int *welds = mien_weld_seams(model->mesh->topology, model->mesh->points);
    for (int vertex = 0; vertex < model->mesh->topology->vertex_count && !model->welds; vertex++)
        if (welds[vertex] != vertex)
            model->welds = g_steal_pointer(&welds);
}

void mien_model_measure(MienModel *model)
{
    const MienMesh *mesh = model->mesh;
    MienBounds box = MIEN_BOUNDS_EMPTY;
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
        mien_bounds_add(&box, mesh->points[vertex]);
    model->centre = mien_bounds_centre(&box);
    model->radius = G_MINFLOAT;
    for (int vertex = 0; vertex < mesh->topology->vertex_count; vertex++)
        model->radius = fmaxf(model->radius, mien_distance(mesh->points[vertex], model->centre));
    model->millimetres = mien_mesh_millimetres(mesh);
    if (mesh->topology->triangle_count <= MIEN_MODEL_COARSE_TRIANGLES)
        find_welds(model);
}

static float uv_cross(const MienModel *model, const int *corners)
{
    MienVec2 a = model->vertices[corners[0]].uv, b = model->vertices[corners[1]].uv, c = model->vertices[corners[2]].uv;
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static MienVec3 surface_cross(const MienModel *model, const int *corners)
{
    const int sources[] = {model->sources[corners[0]], model->sources[corners[1]], model->sources[corners[2]]};
    return mien_triangle_cross(model->mesh->points, sources);
}

/* The mean over the tile, so that a scalp that is squeezed into its corner does not speak for the face. */
static float measure_tile(const MienModel *model, const MienPart *part)
{
    double sum = 0, total = G_MINFLOAT;
    for (int triangle = 0; triangle < part->triangle_count; triangle++) {
        const int *corners = model->triangles[part->first_triangle + triangle];
        float area = fabsf(uv_cross(model, corners));
        sum += sqrtf(area * mien_length(surface_cross(model, corners)));
        total += area;
    }
    return (float)(model->millimetres * sum / total);
}

static gboolean lies_flat(const MienModel *model, const MienPart *part)
{
    g_autofree guint8 *counted = g_new0(guint8, model->vertex_count);
    float areas[2] = {0};
    int vertex_count = 0;
    for (int triangle = 0; triangle < part->triangle_count; triangle++) {
        const int *corners = model->triangles[part->first_triangle + triangle];
        float area = uv_cross(model, corners);
        areas[area < 0] += fabsf(area);
        for (int corner = 0; corner < 3; corner++) {
            vertex_count += !counted[corners[corner]];
            counted[corners[corner]] = TRUE;
        }
    }
    return MIN(areas[0], areas[1]) < MOST_MIRRORED_SHARE * MAX(areas[0], areas[1]) &&
           vertex_count < MOST_VERTICES_PER_TRIANGLE * part->triangle_count;
}

void mien_model_study_skin(MienModel *model)
{
    const MienVec3 *points = model->mesh->points;
    MienPart *end = model->parts;
    int skin_triangles = 0;
    for (; end < model->parts + model->part_count && end->finish == MIEN_FINISH_SKIN; end++)
        skin_triangles += end->triangle_count;
    double depth = 0, area = 0;
    for (int triangle = 0; triangle < skin_triangles; triangle++) {
        const int *corners = model->triangles[triangle];
        MienVec3 cross = surface_cross(model, corners);
        depth += mien_dot(cross, mien_subtract(points[model->sources[corners[0]]], model->centre));
        area += mien_length(cross);
    }
    model->is_inside_out = depth < -LEAST_HOLLOW * model->radius * area;
    for (MienPart *part = model->parts; part < end; part++) {
        part->tile_mm = measure_tile(model, part);
        part->has_light_map = !model->is_inside_out && part->triangle_count >= LEAST_SKIN_SHARE * skin_triangles &&
                              lies_flat(model, part);
    }
}
