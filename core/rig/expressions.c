#include "core/rig/expressions.h"

#include "core/base/statistics.h"
#include "core/data/wrap.h"
#include "core/geometry/surface.h"

/* Heads differ in size by less than this factor; a larger difference is a difference of unit. */
#define HEAD_SIZE_RANGE 1.4

static void clear_expression(gpointer data)
{
    MienExpression *expression = data;
    g_free(expression->name);
    g_free(expression->offsets);
    g_free(expression->seen);
    g_free(expression->asked);
    mien_value_unref(expression->locators);
}

MienExpressions *mien_expressions_new(const MienRig *template)
{
    MienExpressions *expressions = g_new(MienExpressions, 1);
    *expressions = (MienExpressions){mien_value_ref(template),
                                     mien_parts_new(template->neutral.topology, template->neutral.points), NULL, 1,
                                     g_array_new(FALSE, FALSE, sizeof(MienExpression))};
    g_array_set_clear_func(expressions->list, clear_expression);
    return expressions;
}

void mien_expressions_free(MienExpressions *expressions)
{
    mien_value_unref(expressions->template);
    mien_value_unref(expressions->neutral);
    mien_parts_free(expressions->parts);
    g_array_unref(expressions->list);
    g_free(expressions);
}

static gboolean is_alike_in_size(double a, double b)
{
    return a < b * HEAD_SIZE_RANGE && b < a * HEAD_SIZE_RANGE;
}

/* Lays the mesh on the neutral, or the neutral on the template, at its real size where its unit can be told. */
static gboolean find_placement(MienExpressions *expressions, const MienMesh *mesh, MienTransform *placement)
{
    const MienMesh *template = &expressions->template->neutral;
    const MienVec3 *target = expressions->neutral ? expressions->neutral->points : template->points;
    int count = template->topology->vertex_count;
    MienTransform fitted;
    if (!mien_transform_fit(mesh->points, target, NULL, count, TRUE, &fitted))
        return FALSE;
    float millimetres = mien_mesh_millimetres(template);
    double scale = mien_nearest_unit((float)fitted.scale * millimetres) / millimetres;
    if (expressions->neutral && is_alike_in_size(fitted.scale, expressions->scale))
        scale = expressions->scale;
    else if (!is_alike_in_size(fitted.scale, scale))
        scale = fitted.scale;
    if (!expressions->neutral)
        expressions->scale = (float)scale;

    /* Scaling about the fitted centre keeps the two centres together. */
    MienVec3 centre = {0};
    for (int v = 0; v < count; v++)
        centre = mien_lerp(centre, target[v], 1.0f / (v + 1));
    double change = scale / fitted.scale;
    MienTransform resize =
        mien_transform_from_quaternion((MienQuaternion){.w = 1}, mien_scale(centre, (float)(1 - change)));
    resize.scale = change;
    *placement = mien_transform_then(&fitted, &resize);
    return TRUE;
}

/* Sets each of `locators`, which lie on `topology` at the points `from`, where that skin is at the points `to`. */
static void carry_locators(const MienLocators *locators, const MienTransform *placement, const MienTopology *topology,
                           const guint8 *skin_triangles, const MienVec3 *from, const MienVec3 *to,
                           MienLocators *carried)
{
    g_autoptr(MienSurface) skin = locators->count > 0 ? mien_surface_new(topology, from, skin_triangles) : NULL;
    for (int i = 0; i < locators->count; i++) {
        MienVec3 place = mien_transform_point(placement, locators->points[i]);
        MienHit hit;
        if (mien_surface_nearest(skin, place, INFINITY, &hit))
            mien_locators_set(carried, locators->names[i], mien_topology_blend(topology, to, hit.at));
    }
}

static float *read_pose(const MienRig *template, const MienPose *pose, MienProgress *progress)
{
    if (!pose)
        return NULL;
    float *weights = g_new0(float, template->shape_count + 1);
    for (int i = 0; i < pose->count; i++) {
        int shape = mien_names_find(template->shape_names, template->shape_count, pose->shapes[i]);
        if (shape >= 0)
            weights[shape] = pose->weights[i];
        else if (pose->weights[i] != 0)
            mien_progress_warn(
                progress, _("Its pose uses the shape “%s”, which the template lacks. Check the columns of poses.csv."),
                pose->shapes[i]);
    }
    return weights;
}

gboolean mien_expressions_add(MienExpressions *expressions, const char *name, const MienMesh *mesh,
                              MienProgress *progress, GError **error)
{
    const MienMesh *template = &expressions->template->neutral;
    int count = template->topology->vertex_count;
    if (mesh->topology->vertex_count != count)
        return mien_fail(
            error, MIEN_ERROR_INPUT,
            _("“%s” has %d vertices and the template has %d. Wrap it first, so that it has the template's topology."),
            name, mesh->topology->vertex_count, count);
    const MienWrap *wrap = mien_value_is(mesh, &mien_wrap_type) ? (const MienWrap *)mesh : NULL;
    MienTransform placement = MIEN_TRANSFORM_IDENTITY;
    if (!wrap && !find_placement(expressions, mesh, &placement))
        return mien_fail(error, MIEN_ERROR_INPUT, _("The vertices of “%s” lie on one line. Export the mesh again."),
                         name);

    MienVec3 *points = g_new(MienVec3, count);
    for (int v = 0; v < count; v++)
        points[v] = mien_transform_point(&placement, mesh->points[v]);
    if (!expressions->neutral) {
        expressions->neutral = mien_mesh_new(template->topology, g_memdup2(points, count * sizeof *points));
        carry_locators(template->locators, &MIEN_TRANSFORM_IDENTITY, template->topology,
                       expressions->parts->skin_triangles, template->points, points, expressions->neutral->locators);
    }
    MienLocators *locators = mien_locators_new();
    carry_locators(mesh->locators, &placement, template->topology, expressions->parts->skin_triangles, points,
                   expressions->neutral->points, locators);
    mien_progress_about(progress, name);
    MienExpression expression = {
        g_strdup(name), points,      g_new(float, count), read_pose(expressions->template, mesh->pose, progress),
        locators,       wrap != NULL};
    mien_progress_about(progress, NULL);
    for (int v = 0; v < count; v++) {
        expression.offsets[v] = mien_subtract(points[v], expressions->neutral->points[v]);
        expression.seen[v] = wrap ? wrap->seen[v] : 1;
    }
    g_array_append_val(expressions->list, expression);
    return TRUE;
}

/* The mean without the lowest and the highest fifth, where the misplaced ones are. */
static float middle_mean(float *values, int count)
{
    float low = mien_quantile(values, count, 0.2f), high = mien_quantile(values, count, 0.8f), sum = 0;
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (values[i] >= low && values[i] <= high) {
            sum += values[i];
            kept++;
        }
    return sum / kept;
}

void mien_expressions_pool_locators(MienExpressions *expressions)
{
    int total = (int)expressions->list->len;
    g_autofree float *axes = g_new(float, 3 * (gsize)total);
    const MienLocators *own = mien_expression_at(expressions, 0)->locators;
    for (int i = 0; i < own->count; i++) {
        int count = 0;
        for (int e = 0; e < total; e++) {
            const MienLocators *locators = mien_expression_at(expressions, e)->locators;
            int found = mien_locators_find(locators, own->names[i]);
            if (found < 0)
                continue;
            axes[count] = locators->points[found].x;
            axes[total + count] = locators->points[found].y;
            axes[2 * total + count++] = locators->points[found].z;
        }
        mien_locators_set(expressions->neutral->locators, own->names[i],
                          (MienVec3){middle_mean(axes, count), middle_mean(axes + total, count),
                                     middle_mean(axes + 2 * total, count)});
    }
}
