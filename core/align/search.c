#include "core/align/search.h"

/* A probe this near to the scan supports a placement. */
#define SUPPORT_MM 2.0f
/* With this share of the probes in support, no other placement can be better. */
#define CONVINCING 0.7f
#define FIRST_REACH_MM 80.0f
#define LAST_REACH_MM 6.0f

/* A shape is judged by the skin that it moves this far, and a vertex counts as lost beyond the second. */
#define TELLING_MM 3.0f
#define LOST_MM 4.0f
/* What a radian between the normals counts for. */
#define TILT_MM 2.0f
/* Another weight must lose this much less of the skin to be preferred. */
#define IMPROVEMENT 0.8f
/* The weights that are tried move the skin in steps of this length. */

#define STRIDE_MM 3.0f

/* So many turns leave no orientation more than about 40° from one of them. */
enum { PROBES = 200, TURNS = 96, STEPS = 14 };

typedef struct {
    int count;
    int vertices[PROBES];
    MienVec3 points[PROBES], normals[PROBES];
    MienVec3 centre;
} Probes;

/* Spread by vertex rather than by area, they gather where the template has features: ears, nose, eyes. */
static void choose_probes(const MienFit *fit, const float *seen, Probes *probes)
{
    const MienSkin *skin = fit->skin;
    double total = 0, area = 0, passed = 0;
    for (int v = 0; v < skin->count; v++)
        total += seen[skin->vertices[v]] * sqrtf(skin->areas[v]);
    for (int v = 0; v < skin->count; v++) {
        float share = seen[skin->vertices[v]];
        passed += share * sqrtf(skin->areas[v]);
        area += share * skin->areas[v];
        if (area > 0)
            probes->centre = mien_lerp(probes->centre, fit->points[v], (float)(share * skin->areas[v] / area));
        if (probes->count < PROBES && passed * PROBES > total * (probes->count + 0.5)) {
            probes->vertices[probes->count] = v;
            probes->points[probes->count] = fit->points[v];
            probes->normals[probes->count++] = fit->normals[v];
        }
    }
}

static MienVec3 centre_of_area(const MienMesh *scan)
{
    double sum[3] = {0}, total = 0;
    for (int t = 0; t < scan->topology->triangle_count; t++) {
        double area = mien_length(mien_triangle_cross(scan->points, scan->topology->triangles[t]));
        MienVec3 corner = scan->points[scan->topology->triangles[t][0]];
        sum[0] += area * corner.x;
        sum[1] += area * corner.y;
        sum[2] += area * corner.z;
        total += area;
    }
    return total > 0 ? (MienVec3){(float)(sum[0] / total), (float)(sum[1] / total), (float)(sum[2] / total)}
                     : (MienVec3){0};
}

/* Rigid ICP from `from_scan`. Returns the share of the probes that end on the scan. */
static float settle(MienFit *fit, const Probes *probes, MienTransform *from_scan)
{
    MienShapeWeights no_shapes = {0};
    float support = 0;
    mien_target_place(fit->target, from_scan);
    mien_target_orient(fit->target, probes->points, probes->normals, probes->count);
    for (int step = 0; step < STEPS; step++) {
        float reach = FIRST_REACH_MM * powf(LAST_REACH_MM / FIRST_REACH_MM, (float)step / (STEPS - 1));
        g_auto(MienPosing) posing = mien_posing_begin(fit->skin, &no_shapes);
        support = 0;
        for (int i = 0; i < probes->count; i++) {
            MienHit hit;
            if (!mien_target_match(fit->target, probes->points[i], probes->normals[i], reach, &hit))
                continue;
            float gap = mien_dot(mien_subtract(hit.position, probes->points[i]), hit.normal);
            mien_posing_add_vertex(&posing, probes->vertices[i], probes->points[i], hit.normal, gap,
                                   mien_smoothstep(reach, 0, hit.distance));
            support += mien_smoothstep(2 * SUPPORT_MM, 0, hit.distance) / (float)probes->count;
        }
        MienTransform motion = mien_posing_solve(&posing, MIEN_POSING_RIGID);
        *from_scan = mien_transform_then(from_scan, &motion);
        mien_target_place(fit->target, from_scan);
    }
    return support;
}

/* The super-Fibonacci spiral: evenly spread orientations. */
static MienTransform spread_turn(int index)
{
    float share = ((float)index + 0.5f) / TURNS, inner = sqrtf(share), outer = sqrtf(1 - share);
    float alpha = 2 * (float)G_PI * share * TURNS / (float)G_SQRT2, beta = 2 * (float)G_PI * share * TURNS / 1.5337512f;
    return mien_transform_from_quaternion(
        (MienQuaternion){inner * sinf(alpha), inner * cosf(alpha), outer * sinf(beta), outer * cosf(beta)},
        (MienVec3){0});
}

void mien_search_head(MienFit *fit, const MienTransform *hint, const float *seen)
{
    Probes probes = {0};
    choose_probes(fit, seen, &probes);
    MienVec3 scan_centre = centre_of_area(fit->target->scan);
    MienTransform best = *hint;
    float most = -1, outward = 1;
    /* First as the neutral lay, then turned as it was but centred, then every way. */
    for (int trial = -2; trial < TURNS && most < CONVINCING; trial++) {
        MienTransform from_scan = trial < 0 ? *hint : spread_turn(trial);
        from_scan.scale = hint->scale;
        if (trial >= -1) {
            MienVec3 shift = mien_subtract(probes.centre, mien_transform_point(&from_scan, scan_centre));
            MienTransform centring = mien_transform_from_quaternion((MienQuaternion){.w = 1}, shift);
            from_scan = mien_transform_then(&from_scan, &centring);
        }
        float support = settle(fit, &probes, &from_scan);
        if (support > most) {
            most = support;
            best = from_scan;
            outward = fit->target->outward;
        }
    }
    mien_target_place(fit->target, &best);
    fit->target->outward = outward;
}

static float largest_offset(const MienSkin *skin, int shape)
{
    float largest = 0;
    for (int v = 0; v < skin->count; v++)
        if (skin->exposed[v])
            largest = MAX(largest, mien_length(skin->shapes[(gsize)shape * skin->count + v]));
    return largest;
}

static float misfit_at(MienFit *fit, GArray *vertices, int shape, float weight)
{
    fit->expression->weights[shape] = weight;
    mien_fit_restart(fit);
    float misfit = 0;
    for (guint i = 0; i < vertices->len; i += vertices->len / PROBES + 1) {
        int v = g_array_index(vertices, int, i);
        MienHit hit;
        gboolean found = mien_target_match(fit->target, fit->points[v], fit->normals[v], LOST_MM, &hit);
        misfit += found ? MIN(hit.distance + TILT_MM * mien_distance(hit.normal, fit->normals[v]), LOST_MM) : LOST_MM;
    }
    return misfit;
}

static void search_weight(MienFit *fit, int shape, float largest_mm)
{
    const MienVec3 *offsets = fit->skin->shapes + (gsize)shape * fit->skin->count;
    g_autoptr(GArray) vertices = g_array_new(FALSE, FALSE, sizeof(int));
    for (int v = 0; v < fit->skin->count; v++)
        if (fit->usable[v] > 0 && mien_length(offsets[v]) > MAX(TELLING_MM, largest_mm / 4))
            g_array_append_val(vertices, v);
    float best = fit->expression->weights[shape], least = IMPROVEMENT * misfit_at(fit, vertices, shape, best);
    int steps = (int)ceilf(largest_mm / STRIDE_MM);
    for (int step = 0; step <= steps; step++) {
        float weight = fit->expression->lowest[shape] + (float)step / (float)steps;
        float misfit = misfit_at(fit, vertices, shape, weight);
        best = misfit < least ? weight : best;
        least = MIN(least, misfit);
    }
    fit->expression->weights[shape] = fit->expression->expected[shape] = best;
    mien_fit_restart(fit);
}

void mien_search_expression(MienFit *fit)
{
    int count = fit->expression->count;
    g_autofree float *sizes = g_new(float, count);
    for (int s = 0; s < count; s++)
        sizes[s] = largest_offset(fit->skin, s);
    for (int round = 0; round < count; round++) {
        int largest = 0;
        for (int s = 1; s < count; s++)
            largest = sizes[s] > sizes[largest] ? s : largest;
        if (sizes[largest] < 2 * TELLING_MM)
            return;
        search_weight(fit, largest, sizes[largest]);
        sizes[largest] = 0;
    }
}
