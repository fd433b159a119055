#include "core/align/fit.h"

#include <cblas.h>

/* A pin outweighs the scan and the elasticity by this much. */
#define PIN_GRIP 1000.0f
/* A weak tie of every vertex to its posed place, over the stiffness. Far from any evidence, such as behind a scan of
 * the face alone, the departure fades over about 1 / √this edges. */
#define ANCHOR 2e-4f
/* Beyond this miss a locator's pull stops growing. */
#define LOCATOR_SLACK_MM 3.0f
/* The elastic energy that counts as much as one standard deviation of a shape's weight. */
#define TENSION_PRECISION 0.1f
/* Actors give about the expression that was asked for. */
#define ASKED_FIRMNESS 60.0f
/* Skin that no shape moves is still to within this; other skin misses its posed place by a share of its motion. */
#define STILLNESS_MM 0.15f

#define MOTION_DOUBT 0.3f
/* Plain skin that no shape moves this far is scalp, nape or shoulder. */
#define SCALP_MOBILITY_MM 3.0f
/* Skin slides over the skull more freely than it leaves it. */
#define SIDEWAYS_SHARE 0.2f
/* Skin this far from every locator may be neck or shoulders, which move without the skull. */
#define SKULL_REACH_MM 120.0f

/* A triangle with less than this share of its posed area, or turned this far from its posed normal, is about to turn
 * over. */
#define CRUSHED_SHARE 0.1f
#define TURNED_COSINE 0.3f

enum { LOCATOR_RINGS = 2, UNFOLDING_ROUNDS = 24, WIDEST_UNFOLDING = 3 };

gboolean mien_fit_masks_check(const MienFitMasks *masks, const MienRig *template, GError **error)
{
    const MienMask *both[] = {masks->exclude, masks->pin};
    int wanted = template->neutral.topology->vertex_count;
    for (int i = 0; i < 2; i++)
        if (both[i] && both[i]->mesh.topology->vertex_count != wanted)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("A mask has %d vertices and the template has %d. Paint the mask on the template."),
                             both[i]->mesh.topology->vertex_count, wanted);
    return TRUE;
}

static float *gather_mask(const MienSkin *skin, const MienMask *mask)
{
    float *weights = g_new0(float, skin->count);
    for (int layer = 0; mask && layer < mask->layer_count; layer++)
        for (int v = 0; v < skin->count; v++)
            weights[v] = mien_clamp(weights[v] + mien_mask_layer(mask, layer)[skin->vertices[v]], 0, 1);
    return weights;
}

/* The change of weights that best takes up the elastic energy of `to` − `from`. */
static void explain_departure(const MienSkin *skin, const MienVec3 *from, const MienVec3 *to,
                              MienShapeWeights *expression)
{
    int count = expression->count;
    if (count == 0)
        return;
    g_autofree MienVec3 *departure = g_new(MienVec3, skin->count), *tension = g_new(MienVec3, skin->count);
    for (int v = 0; v < skin->count; v++)
        departure[v] = mien_subtract(to[v], from[v]);
    mien_elastic_tension(skin->elastic, departure, tension);
    g_autofree double *matrix = g_new(double, ((gsize)count * count)), *vector = g_new(double, count);
    for (int s = 0; s < count; s++)
        vector[s] = TENSION_PRECISION * expression->size *
                    cblas_dsdot(3 * skin->count, &tension->x, 1, &skin->shapes[(gsize)s * skin->count].x, 1);
    for (int i = 0; i < count * count; i++)
        matrix[i] = TENSION_PRECISION * expression->size * expression->size * skin->shape_tension[i];
    mien_shape_weights_improve(expression, matrix, count, vector);
}

/* The neutral's size, and what it already shows of each shape, against the template. Scalp that the neutral's scan
 * did not show would only seem to move. */
static void adopt_neutral(MienFit *fit, const MienWrap *neutral)
{
    const MienSkin *skin = fit->skin;
    MienTransform growth = MIEN_TRANSFORM_IDENTITY, to_skin = MIEN_TRANSFORM_IDENTITY;
    mien_transform_fit(skin->points, fit->rest, skin->mobility, skin->count, TRUE, &growth);
    for (int v = 0; v < skin->count; v++)
        fit->posed[v] = mien_transform_point(&growth, skin->points[v]);
    MienShapeWeights *expression = fit->expression;
    expression->size = (float)growth.scale;
    explain_departure(skin, fit->posed, fit->rest, expression);
    for (int s = 0; s < expression->count; s++) {
        /* Smaller weights are only the difference between two faces. */
        expression->lowest[s] = expression->weights[s] > 0.5f ? -MIN(expression->weights[s], 1) : 0;
        expression->weights[s] = 0;
    }
    for (int v = 0; v < skin->count; v++)
        if (skin->plain[v] && skin->mobility[v] < SCALP_MOBILITY_MM && neutral->seen[skin->vertices[v]] == 0)
            fit->excluded[v] = 1;
    to_skin.scale = skin->millimetres;
    mien_landmarks_bind(fit->landmarks, neutral->mesh.locators, &to_skin, fit->rest);
}

static void expect_pose(MienFit *fit, const MienPose *pose)
{
    MienShapeWeights *expression = fit->expression;
    for (int s = 0; s < expression->count; s++)
        expression->weights[s] = expression->expected[s] = mien_pose_weight(pose, fit->skin->rig->shape_names[s]);
    expression->firmness = ASKED_FIRMNESS;
}

MienFit *mien_fit_new(const MienSkin *skin, const MienMesh *scan, const MienWrap *neutral, const MienFitMasks *masks)
{
    int count = skin->count;
    MienFit *fit = g_new(MienFit, 1);
    *fit = (MienFit){
        .skin = skin,
        .target = mien_target_new(scan),
        .landmarks = mien_landmarks_new(skin),
        .expression = mien_shape_weights_new(skin->rig->shape_count),
        .whole_rest = mien_skin_millimetre_points(skin, neutral ? &neutral->mesh : &skin->rig->neutral),
        .rest = g_new(MienVec3, count),
        .posed = g_new(MienVec3, count),
        .points = g_new(MienVec3, count),
        .normals = g_new(MienVec3, count),
        .usable = g_new(float, count),
        .excluded = gather_mask(skin, masks->exclude),
        .pinned = gather_mask(skin, masks->pin),
        .locks = g_new0(MienLock, count),
        .matched = g_new0(float, count),
        .holds = g_new0(MienTensor, count),
        .forces = g_new0(MienVec3, count),
    };
    mien_skin_gather(skin, fit->whole_rest, fit->rest);
    if (neutral)
        adopt_neutral(fit, neutral);
    if (neutral && scan->pose)
        expect_pose(fit, scan->pose);
    for (int v = 0; v < count; v++)
        fit->usable[v] = skin->exposed[v] * (1 - fit->excluded[v]);
    mien_fit_restart(fit);
    return fit;
}

void mien_fit_free(MienFit *fit)
{
    if (!fit)
        return;
    mien_target_free(fit->target);
    mien_landmarks_free(fit->landmarks);
    mien_shape_weights_free(fit->expression);

    gpointer arrays[] = {fit->whole_rest, fit->rest,   fit->posed, fit->points,  fit->normals, fit->usable,
                         fit->excluded,   fit->pinned, fit->locks, fit->matched, fit->holds,   fit->forces};
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_free(arrays[i]);
    g_free(fit);
}

static void add_shapes(const MienShapeWeights *expression, const MienVec3 *shapes, float unit, int count,
                       MienVec3 *points)
{
    for (int s = 0; s < expression->count; s++)
        if (expression->weights[s] != 0)
            cblas_saxpy(3 * count, expression->weights[s] * expression->size * unit, &shapes[(gsize)s * count].x, 1,
                        &points->x, 1);
}

static void update_posed(MienFit *fit)
{
    memcpy(fit->posed, fit->rest, fit->skin->count * sizeof *fit->posed);
    add_shapes(fit->expression, fit->skin->shapes, 1, fit->skin->count, fit->posed);
}

void mien_fit_restart(MienFit *fit)
{
    update_posed(fit);
    mien_fit_set_points(fit, fit->posed);
}

MienVec3 *mien_fit_whole_posed(const MienFit *fit)
{
    const MienRig *rig = fit->skin->rig;
    int count = rig->neutral.topology->vertex_count;
    MienVec3 *whole = g_memdup2(fit->whole_rest, count * sizeof *whole);
    add_shapes(fit->expression, rig->offsets, fit->skin->millimetres, count, whole);
    return whole;
}

void mien_fit_set_points(MienFit *fit, const MienVec3 *points)
{
    memmove(fit->points, points, fit->skin->count * sizeof *points);
    mien_vertex_normals(fit->skin->topology, fit->points, fit->normals);
}

void mien_fit_look(MienFit *fit)
{
    const MienSkin *skin = fit->skin;
    g_autofree MienVec3 *whole = mien_fit_whole_posed(fit);
    g_autofree guint8 *exposed = g_new(guint8, skin->count);
    mien_skin_find_exposed(skin, whole, exposed);
    for (int v = 0; v < skin->count; v++)
        fit->usable[v] = exposed[v] && skin->outer[v] ? 1 - fit->excluded[v] : 0;
}

static void pull(MienFit *fit, int vertex, const MienTensor *hold, MienVec3 gap, float weight)
{
    mien_tensor_add(&fit->holds[vertex], hold, weight);
    fit->forces[vertex] = mien_add_scaled(fit->forces[vertex], mien_tensor_apply(hold, gap), weight);
}

/* Spreads a pull over `rings` of neighbours, so that it moves a patch and raises no spike. */
static void pull_patch(MienFit *fit, int vertex, MienVec3 gap, float weight, int rings)
{
    if (rings == 0) {
        pull(fit, vertex, &MIEN_TENSOR_IDENTITY, gap, weight);
        return;
    }
    const MienAdjacency *adjacency = fit->skin->adjacency;
    int first = adjacency->starts[vertex], end = adjacency->starts[vertex + 1];
    for (int e = first; e <= end; e++)
        pull_patch(fit, e < end ? adjacency->neighbours[e] : vertex, gap, weight / (float)(end - first + 1), rings - 1);
}

static void pull_locators(MienFit *fit, float weight)
{
    for (int i = 0; i < fit->landmarks->count; i++) {
        const MienLandmark *landmark = &fit->landmarks->items[i];
        if (!landmark->trusted)
            continue;
        MienVec3 gap = mien_subtract(mien_transform_point(&fit->target->from_scan, landmark->on_scan),
                                     mien_landmark_position(fit->landmarks, i, fit->points));
        float share = LOCATOR_SLACK_MM / MAX(mien_length(gap), LOCATOR_SLACK_MM);
        for (int k = 0; k < 3; k++)
            pull_patch(fit, fit->skin->topology->triangles[landmark->at.triangle][k], gap,
                       weight * share * MAX(landmark->at.weights[k], 0), LOCATOR_RINGS);
    }
}

void mien_fit_relax(MienFit *fit, float stiffness, float locator_grip)
{
    int count = fit->skin->count;
    g_autofree MienVec3 *departure = g_new(MienVec3, count), *step = g_new(MienVec3, count);
    for (int v = 0; v < count; v++)
        departure[v] = mien_subtract(fit->points[v], fit->posed[v]);
    mien_elastic_tension(fit->skin->elastic, departure, step);
    for (int v = 0; v < count; v++) {
        const MienLock *lock = &fit->locks[v];
        MienTensor plane = mien_tensor_along(lock->normal);
        float tie = stiffness * ANCHOR + PIN_GRIP * MAX(stiffness, 1) * powf(fit->pinned[v], 4);
        fit->forces[v] = mien_add_scaled(fit->forces[v], step[v], -stiffness);
        pull(fit, v, &plane, mien_subtract(lock->point, fit->points[v]), lock->weight);
        pull(fit, v, &MIEN_TENSOR_IDENTITY, mien_scale(departure[v], -1), tie);
    }
    pull_locators(fit, stiffness * locator_grip);

    mien_elastic_solve(fit->skin->elastic, stiffness, fit->holds, fit->forces, step);
    for (int v = 0; v < count; v++)
        step[v] = mien_add(fit->points[v], step[v]);
    mien_fit_set_points(fit, step);
    memset(fit->holds, 0, count * sizeof *fit->holds);
    memset(fit->forces, 0, count * sizeof *fit->forces);
}

void mien_fit_explain(MienFit *fit)
{
    explain_departure(fit->skin, fit->posed, fit->points, fit->expression);
    update_posed(fit);
}

void mien_fit_move(MienFit *fit, const MienTransform *motion)
{
    MienTransform from_scan = mien_transform_then(&fit->target->from_scan, motion);
    mien_target_place(fit->target, &from_scan);
    for (int v = 0; v < fit->skin->count; v++) {
        fit->points[v] = mien_transform_point(motion, fit->points[v]);
        fit->normals[v] = mien_transform_direction(motion, fit->normals[v]);
        fit->locks[v].point = mien_transform_point(motion, fit->locks[v].point);
        fit->locks[v].normal = mien_transform_direction(motion, fit->locks[v].normal);
    }
}

static float near_skull(const MienFit *fit, int vertex)
{
    const MienLocators *locators = fit->skin->rig->neutral.locators;
    float nearest = locators->count > 0 ? INFINITY : 0;
    for (int i = 0; i < locators->count; i++)
        nearest = MIN(
            nearest, mien_distance(mien_scale(locators->points[i], fit->skin->millimetres), fit->skin->points[vertex]));
    return mien_smoothstep(SKULL_REACH_MM, SKULL_REACH_MM / 2, nearest);
}

void mien_fit_stabilise(MienFit *fit)
{
    const MienSkin *skin = fit->skin;
    g_autofree float *shares = g_new(float, skin->count);
    for (int v = 0; v < skin->count; v++)
        shares[v] = fit->locks[v].weight * skin->areas[v] * near_skull(fit, v);
    MienShapeWeights no_shapes = {0};
    for (int round = 0; round < 4; round++) {
        g_auto(MienPosing) posing = mien_posing_begin(skin, &no_shapes);
        for (int v = 0; v < skin->count; v++) {
            if (shares[v] == 0)
                continue;
            MienVec3 across = mien_perpendicular(fit->normals[v]),
                     departure = mien_subtract(fit->points[v], fit->posed[v]);
            MienVec3 axes[] = {fit->normals[v], across, mien_cross(fit->normals[v], across)};
            float doubt = STILLNESS_MM + MOTION_DOUBT * mien_distance(fit->posed[v], fit->rest[v]);
            for (int k = 0; k < (fit->matched[v] > 0 ? 3 : 1); k++) {
                float gap = mien_dot(departure, axes[k]),
                      share = k == 0 ? shares[v] : SIDEWAYS_SHARE * shares[v] * fit->matched[v];
                mien_posing_add_vertex(&posing, v, fit->posed[v], axes[k], gap, share / (doubt * doubt + gap * gap));
            }
        }
        MienTransform motion = mien_posing_solve(&posing, MIEN_POSING_RIGID);
        mien_fit_move(fit, &motion);
    }
}

/* Marks the corners of the triangles that are crushed or turned over, and returns whether there are any. */
static gboolean mark_folds(const MienFit *fit, float *folded)
{
    const MienTopology *topology = fit->skin->topology;
    gboolean found = FALSE;
    for (int t = 0; t < topology->triangle_count; t++) {
        const int *corners = topology->triangles[t];
        MienVec3 now = mien_triangle_cross(fit->points, corners), posed = mien_triangle_cross(fit->posed, corners);
        if (mien_dot(now, posed) <
            MAX(CRUSHED_SHARE * mien_length(posed), TURNED_COSINE * mien_length(now)) * mien_length(posed)) {
            folded[corners[0]] = folded[corners[1]] = folded[corners[2]] = 1;
            found = TRUE;
        }
    }
    return found;
}

void mien_fit_unfold(MienFit *fit)
{
    const MienAdjacency *adjacency = fit->skin->adjacency;
    for (int round = 0; round < UNFOLDING_ROUNDS; round++) {
        g_autofree float *folded = g_new0(float, fit->skin->count);
        if (!mark_folds(fit, folded))
            break;
        /* A stubborn fold is ironed out more widely. */
        mien_skin_smooth(fit->skin, folded, round * WIDEST_UNFOLDING / UNFOLDING_ROUNDS);
        for (int v = 0; v < fit->skin->count; v++) {
            MienVec3 departure = {0};
            float total = 0;
            for (int e = adjacency->starts[v]; folded[v] > 0 && e < adjacency->starts[v + 1]; e++) {
                int other = adjacency->neighbours[e];
                float weight = 1 / (FLT_EPSILON + mien_distance(fit->posed[v], fit->posed[other]));
                departure = mien_add_scaled(departure, mien_subtract(fit->points[other], fit->posed[other]), weight);
                total += weight;
            }
            if (total > 0)
                fit->points[v] = mien_add_scaled(fit->posed[v], departure, 1 / total);
        }
    }
    mien_fit_set_points(fit, fit->points);
}
