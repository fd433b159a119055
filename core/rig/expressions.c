#include "core/rig/expressions.h"

#include "core/align/units.h"
#include "core/base/spelling.h"
#include "core/base/statistics.h"
#include "core/data/wrap.h"
#include "core/geometry/surface.h"
#include "core/rig/samples.h"

#include <cblas.h>

/* More placings of a locator than this would not move their mean. */
#define MOST_PLACINGS 100

/* Expressions go into the principal components in batches of at least this many. */
#define LEAST_BATCH 32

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
                                     mien_parts_new(template->neutral.topology, template->neutral.points),
                                     NULL,
                                     1,
                                     g_array_new(FALSE, FALSE, sizeof(MienExpression)),
                                     .seen = g_new0(float, template->neutral.topology->vertex_count)};
    g_array_set_clear_func(expressions->list, clear_expression);
    return expressions;
}

void mien_expressions_free(MienExpressions *expressions)
{
    mien_value_unref(expressions->template);
    mien_value_unref(expressions->neutral);
    mien_parts_free(expressions->parts);
    g_array_unref(expressions->list);
    g_clear_pointer(&expressions->components, mien_components_free);
    g_clear_pointer(&expressions->steadier, mien_steadier_free);
    g_free(expressions->seen);
    g_free(expressions);
}

/* Lays the mesh on the neutral, or the neutral on the template, at its real size where its unit can be told. */
static gboolean find_placement(MienExpressions *expressions, const MienMesh *mesh, MienTransform *placement,
                               MienProgress *progress)
{
    const MienMesh *template = &expressions->template->neutral, *neutral = expressions->neutral;
    const MienVec3 *target = neutral ? neutral->points : template->points;
    int count = template->topology->vertex_count;
    MienTransform fitted;
    if (!mien_transform_fit(mesh->points, target, NULL, count, TRUE, &fitted))
        return FALSE;
    double millimetres = mien_mesh_millimetres(template), fitted_unit = fitted.scale * millimetres;
    double unit = mien_unit_from_fit(fitted_unit, neutral ? expressions->placement.scale * millimetres : 0);
    if (unit == 0 && !neutral)
        mien_progress_warn(progress, _("The neutral is in no usual unit, so the rig has the template's size. For the "
                                       "actor's real size, export the meshes in millimetres."));
    MienVec3 centre = {0};
    for (int v = 0; v < count; v++)
        centre = mien_lerp(centre, target[v], 1.0f / (v + 1));
    MienTransform resize = mien_resize_about(centre, unit > 0 ? unit / fitted_unit : 1);
    *placement = mien_transform_then(&fitted, &resize);
    if (neutral && !expressions->steadier)
        expressions->steadier = mien_steadier_new(expressions->template, neutral);
    if (neutral)
        mien_steadier_refine(expressions->steadier, mesh->points, placement);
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
        int shape = mien_spelling_find(template->shape_names, template->shape_count, pose->shapes[i]);
        if (shape >= 0)
            weights[shape] = pose->weights[i];
        else if (pose->weights[i] != 0)
            mien_progress_warn(
                progress, _("Its pose uses the shape “%s”, which the template lacks. Check the columns of poses.csv."),
                pose->shapes[i]);
    }
    return weights;
}

static void set_neutral(MienExpressions *expressions, const MienVec3 *points, const MienTransform *placement)
{
    const MienMesh *template = &expressions->template->neutral;
    expressions->neutral =
        mien_mesh_new(template->topology, g_memdup2(points, template->topology->vertex_count * sizeof *points));
    expressions->placement = *placement;
    expressions->scale = (float)placement->scale;
    carry_locators(template->locators, &MIEN_TRANSFORM_IDENTITY, template->topology, expressions->parts->skin_triangles,
                   template->points, points, expressions->neutral->locators);
}

/* Where the mesh lay, if its unit was the neutral's and the neutral lay where the rig does. */
static MienHeadPose head_pose(const MienExpressions *expressions, MienTransform placement)
{
    placement.scale = expressions->placement.scale;
    MienTransform back = mien_transform_invert(&placement), head = mien_transform_then(&back, &expressions->placement);
    return (MienHeadPose){mien_transform_quaternion(&head), mien_transform_point(&head, (MienVec3){0})};
}

/* Moves the expressions that are still held whole into the principal components, if there are `least` of them. */
static void fold(MienExpressions *expressions, int least)
{
    int first = 1 + (expressions->components ? expressions->components->row_count : 0);
    int total = (int)expressions->list->len, most = expressions->most_components;
    if (most == 0 || total - 1 <= most || total - first < least)
        return;
    if (!expressions->components)
        expressions->components = mien_components_new(expressions->neutral->topology->vertex_count, most);
    g_autofree const MienVec3 **fields = g_new(const MienVec3 *, total - first);
    for (int index = first; index < total; index++)
        fields[index - first] = mien_expression_at(expressions, index)->offsets;
    mien_components_add(expressions->components, fields, total - first);
    for (int index = first; index < total; index++) {
        g_clear_pointer(&mien_expression_at(expressions, index)->offsets, g_free);
        g_clear_pointer(&mien_expression_at(expressions, index)->seen, g_free);
    }
}

static gboolean add(MienExpressions *expressions, const char *name, const MienMesh *mesh, MienProgress *progress,
                    GError **error)
{
    const MienTopology *topology = expressions->template->neutral.topology;
    int count = topology->vertex_count;
    if (mesh->topology->vertex_count != count)
        return mien_fail(
            error, MIEN_ERROR_INPUT,
            _("“%s” has %d vertices and the template has %d. Wrap it first, so that it has the template's topology."),
            name, mesh->topology->vertex_count, count);
    const MienWrap *wrap = mien_value_is(mesh, &mien_wrap_type) ? (const MienWrap *)mesh : NULL;
    MienTransform placement = MIEN_TRANSFORM_IDENTITY;
    if (!wrap && !find_placement(expressions, mesh, &placement, progress))
        return mien_fail(error, MIEN_ERROR_INPUT, _("The vertices of “%s” lie on one line. Export the mesh again."),
                         name);

    MienVec3 *points = g_new(MienVec3, count);
    for (int v = 0; v < count; v++)
        points[v] = mien_transform_point(&placement, mesh->points[v]);
    if (!expressions->neutral)
        set_neutral(expressions, points, &placement);
    MienExpression expression = {g_strdup(name),
                                 points,
                                 g_new(float, count),
                                 read_pose(expressions->template, mesh->pose, progress),
                                 mien_locators_new(),
                                 wrap != NULL,
                                 head_pose(expressions, placement)};
    if (expressions->list->len < MOST_PLACINGS)
        carry_locators(mesh->locators, &placement, topology, expressions->parts->skin_triangles, points,
                       expressions->neutral->points, expression.locators);
    for (int v = 0; v < count; v++) {
        expression.offsets[v] = mien_subtract(points[v], expressions->neutral->points[v]);
        expression.seen[v] = wrap ? wrap->seen[v] : 1;
        expressions->seen[v] += expression.seen[v];
    }
    g_array_append_val(expressions->list, expression);
    fold(expressions, MAX(expressions->most_components, LEAST_BATCH));
    return TRUE;
}

gboolean mien_expressions_add(MienExpressions *expressions, const char *name, const MienMesh *mesh,
                              MienProgress *progress, GError **error)
{
    mien_progress_about(progress, name);
    gboolean added = add(expressions, name, mesh, progress, error);
    mien_progress_about(progress, NULL);
    return added;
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
            int found = mien_spelling_find(locators->names, locators->count, own->names[i]);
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

MienMesh *mien_neutral_for(const MienRig *template, const char *name, const MienMesh *mesh, MienProgress *progress,
                           GError **error)
{
    if (mien_value_is(mesh, &mien_sequence_type) &&
        mesh->topology->vertex_count == template->neutral.topology->vertex_count)
        return mien_value_ref(mesh);
    g_autoptr(MienExpressions) expressions = mien_expressions_new(template);
    if (!add(expressions, name, mesh, progress, error))
        return NULL;
    mien_expressions_pool_locators(expressions);
    return mien_value_ref(expressions->neutral);
}

static MienSequence *sequence_of_expressions(const MienExpressions *expressions, GStrv names)
{
    int count = (int)expressions->list->len - 1;
    MienSequence *sequence = mien_sequence_new(expressions->neutral, count, names + 1);
    sequence->frames = mien_take_new(count + 1, 0, NULL, count, names + 1);
    for (int index = 0; index < count; index++) {
        memcpy(mien_rig_shape(&sequence->components, index), mien_expression_at(expressions, index + 1)->offsets,
               expressions->neutral->topology->vertex_count * sizeof(MienVec3));
        mien_take_weights(sequence->frames, index + 1)[index] = 1;
    }
    return sequence;
}

/* Each component is scaled so that its largest weight is 1. */
static MienSequence *sequence_of_components(const MienComponents *components, const MienMesh *neutral)
{
    int count = components->count;
    g_auto(GStrv) names = g_new0(char *, count + 1);
    for (int component = 0; component < count; component++)
        names[component] = g_strdup_printf("component_%03d", component + 1);
    MienSequence *sequence = mien_sequence_new(neutral, count, names);
    sequence->frames = mien_take_new(components->row_count + 1, 0, NULL, count, names);
    for (int component = 0; component < count; component++) {
        const float *weights = components->weights + component;
        float largest = weights[cblas_isamax(components->row_count, weights, count) * count];
        mien_fields_add(components->fields + (gsize)component * components->vertex_count, components->vertex_count, 1,
                        &largest, 1, mien_rig_shape(&sequence->components, component));
        for (int row = 0; largest != 0 && row < components->row_count; row++)
            mien_take_weights(sequence->frames, row + 1)[component] = weights[(gsize)row * count] / largest;
    }
    return sequence;
}

static void label_frames(const MienExpressions *expressions, MienSequence *sequence)
{
    const MienRig *template = expressions->template;
    int count = sequence->frames->frame_count;
    sequence->asked = mien_take_new(count, 0, NULL, template->shape_count, template->shape_names);
    sequence->labelled = g_new(guint8, count);
    for (int frame = 0; frame < count; frame++) {
        const float *asked = mien_expression_at(expressions, frame)->asked;
        sequence->labelled[frame] = asked != NULL;
        for (int shape = 0; asked && shape < template->shape_count; shape++)
            mien_take_weights(sequence->asked, frame)[shape] = asked[shape];
    }
}

MienSequence *mien_expressions_finish(MienExpressions *expressions, double frame_rate, gboolean with_head,
                                      MienProgress *progress)
{
    mien_expressions_pool_locators(expressions);
    fold(expressions, 1);
    int count = (int)expressions->list->len, vertex_count = expressions->neutral->topology->vertex_count;
    GStrv names = g_new0(char *, count + 1);
    for (int frame = 0; frame < count; frame++)
        names[frame] = g_strdup(mien_expression_at(expressions, frame)->name);
    const MienComponents *components = expressions->components;
    MienSequence *sequence = components ? sequence_of_components(components, expressions->neutral)
                                        : sequence_of_expressions(expressions, names);
    sequence->names = names;
    label_frames(expressions, sequence);
    sequence->frames->head = with_head ? g_new(MienHeadPose, count) : NULL;
    for (int frame = 0; frame < count; frame++) {
        sequence->frames->times[frame] = frame / frame_rate;
        if (with_head)
            sequence->frames->head[frame] = mien_expression_at(expressions, frame)->head;
    }
    sequence->seen = g_new(float, vertex_count);
    for (int v = 0; v < vertex_count; v++)
        sequence->seen[v] = expressions->seen[v] / count;
    if (components)
        mien_progress_figure(progress, "components_loss_mm",
                             mien_mesh_millimetres(&expressions->template->neutral) *
                                 sqrt(MAX(components->total - components->kept, 0) / (count - 1) / vertex_count));
    return sequence;
}
