#include "core/sample/head/form.h"

#include <lapacke.h>

/* Every point of the head can be seen from here, so the surface is one distance for each direction. */
static const MienVec3 MIDDLE = {0, -2, -0.5f};

/* The left half, in contours from the front to the back. */
// clang-format off
static const MienVec3 POINTS[] = {
    /* crown */
    {0, 10.9f, -0.8f}, {0, 10.3f, 3.4f}, {3.7f, 10.15f, -0.8f}, {3.3f, 9.6f, 3.6f}, {0, 9.9f, -5.2f},
    /* hairline */
    {0, 7.5f, 7.7f}, {3.1f, 7.5f, 6.95f}, {5.65f, 7.5f, 3.8f}, {6.55f, 7.5f, -1.2f}, {4.75f, 7.5f, -5.8f}, {0, 7.5f, -8.1f},
    /* forehead */
    {0, 5.2f, 8.92f}, {2.7f, 5.2f, 8.42f}, {5.0f, 5.0f, 6.75f}, {6.8f, 4.6f, 3.3f}, {7.5f, 4.2f, -1.5f},
    {5.6f, 4.0f, -6.6f}, {0, 3.6f, -9.4f}, {0, 3.4f, 9.26f}, {2.8f, 3.4f, 8.8f},
    /* brow ridge and temple */
    {0, 1.9f, 9.35f}, {1.5f, 1.8f, 9.2f}, {3.1f, 1.8f, 8.9f}, {4.7f, 1.7f, 7.82f}, {5.85f, 1.8f, 5.9f},
    {6.85f, 1.6f, 3.2f},
    /* root of the nose, and the top of the socket */
    {0, 0.6f, 8.9f}, {1.6f, 0.8f, 8.38f}, {3.1f, 0.95f, 8.5f}, {4.5f, 0.85f, 7.72f},
    /* eye line */
    {1.55f, -0.15f, 7.95f}, {3.1f, -0.1f, 8.1f}, {4.6f, 0, 7.3f}, {5.6f, 0, 6.1f}, {7.15f, 0, 0}, {5.7f, 0, -6.0f},
    {0, 0, -9.2f},
    /* bottom of the socket */
    {0, -1.3f, 8.9f}, {1.7f, -1.25f, 8.27f}, {3.1f, -1.3f, 8.17f}, {4.6f, -1.2f, 7.52f},
    /* cheekbone and arch */
    {1.8f, -2.6f, 8.65f}, {3.3f, -2.7f, 8.45f}, {4.9f, -2.4f, 7.5f}, {6.15f, -2.0f, 5.6f}, {6.8f, -1.7f, 3.0f},
    /* base of the nose, cheek, and the skull's base */
    {0, -3.2f, 9.3f}, {1.7f, -4.1f, 8.8f}, {2.5f, -4.0f, 8.78f}, {3.4f, -4.2f, 8.4f}, {4.85f, -4.3f, 7.1f}, {6.05f, -4.3f, 4.4f},
    {6.55f, -4.0f, 1.2f}, {6.0f, -3.8f, -2.6f}, {4.0f, -4.0f, -6.0f}, {0, -4.0f, -7.5f},
    /* the arch of the teeth */
    {0, -5.1f, 9.72f}, {1.4f, -5.3f, 9.38f}, {0, -6.8f, 9.62f}, {1.4f, -6.8f, 9.28f}, {2.65f, -6.7f, 8.5f},
    {3.35f, -6.2f, 8.12f}, {4.2f, -6.6f, 7.15f}, {5.4f, -6.5f, 4.7f}, {6.05f, -6.3f, 1.7f},
    /* above the chin */
    {0, -8.45f, 9.1f}, {1.5f, -8.4f, 8.8f}, {3.1f, -8.4f, 7.7f},
    /* chin and jaw line */
    {0, -9.8f, 9.55f}, {1.3f, -9.8f, 9.2f}, {2.85f, -9.8f, 7.45f}, {4.45f, -8.9f, 4.9f}, {5.6f, -7.8f, 2.0f},
    {0, -11.05f, 8.6f}, {1.4f, -10.95f, 8.2f},
    /* under the jaw */
    {0, -11.35f, 6.4f}, {2.3f, -10.75f, 5.6f}, {3.95f, -9.9f, 2.9f}, {0, -11.9f, 4.3f},
    /* neck */
    {5.45f, -7.0f, -0.8f}, {4.3f, -7.5f, -4.5f}, {0, -7.5f, -6.5f},
    {5.05f, -10.0f, 0}, {4.2f, -11.0f, -4.6f}, {0, -11.0f, -6.7f},
    {0, -13.5f, 3.5f}, {2.9f, -12.8f, 2.3f}, {5.2f, -13.0f, -1.2f},
    {0, -17.0f, 3.0f}, {3.3f, -16.8f, 1.9f}, {5.9f, -16.0f, -1.9f}, {4.9f, -15.0f, -5.7f}, {0, -14.5f, -7.6f},
};
// clang-format on

enum { POINT_COUNT = G_N_ELEMENTS(POINTS), UNKNOWNS = POINT_COUNT + 3 };

/* How far the surface may miss a point in order to stay fair. */
static const double SLACK = 2e-4;

/* 1 / distance is a sum of cubic radial functions of the direction, and of 1, y and z. The reciprocal is used because
 * it is as gentle on the neck, which is seen at a grazing angle, as on the skull. */
struct MienForm {
    MienVec3 directions[POINT_COUNT];
    double weights[UNKNOWNS];
};

static void evaluate_basis(const MienForm *form, MienVec3 direction, double *basis)
{
    for (int point = 0; point < POINT_COUNT; point++) {
        double left = mien_distance(direction, form->directions[point]);
        double right = mien_distance(direction, mien_on_side(form->directions[point], -1));
        basis[point] = left * left * left + right * right * right;
    }
    basis[POINT_COUNT] = 1;
    basis[POINT_COUNT + 1] = direction.y;
    basis[POINT_COUNT + 2] = direction.z;
}

MienForm *mien_form_new(void)
{
    MienForm *form = g_new0(MienForm, 1);
    for (int point = 0; point < POINT_COUNT; point++) {
        form->directions[point] = mien_normalise(mien_subtract(POINTS[point], MIDDLE));
        form->weights[point] = 1 / mien_distance(POINTS[point], MIDDLE);
    }
    g_autofree double *system = g_new0(double, (UNKNOWNS * UNKNOWNS));
    for (int point = 0; point < POINT_COUNT; point++) {
        double *row = system + point * UNKNOWNS;
        evaluate_basis(form, form->directions[point], row);
        row[point] += SLACK;
        for (int term = POINT_COUNT; term < UNKNOWNS; term++)
            system[term * UNKNOWNS + point] = row[term];
    }
    lapack_int pivots[UNKNOWNS];
    LAPACKE_dgesv(LAPACK_COL_MAJOR, UNKNOWNS, 1, system, UNKNOWNS, pivots, form->weights, UNKNOWNS);
    return form;
}

void mien_form_free(MienForm *form)
{
    g_free(form);
}

static MienVec3 surface_towards(const MienForm *form, MienVec3 direction)
{
    double basis[UNKNOWNS], nearness = 0;
    evaluate_basis(form, direction, basis);
    for (int term = 0; term < UNKNOWNS; term++)
        nearness += form->weights[term] * basis[term];
    return mien_add_scaled(MIDDLE, direction, (float)(1 / nearness));
}

MienVec3 mien_form_at(const MienForm *form, float azimuth, float elevation)
{
    float level = cosf(elevation);
    return surface_towards(form, (MienVec3){level * sinf(azimuth), sinf(elevation), level * cosf(azimuth)});
}

MienVec3 mien_form_under(const MienForm *form, MienVec3 point)
{
    return surface_towards(form, mien_normalise(mien_subtract(point, MIDDLE)));
}

float mien_form_depth(const MienForm *form, float x, float y)
{
    MienVec3 point = {x, y, 9.5f - 0.11f * x * x};
    for (int round = 0; round < 4; round++)
        point.z = mien_form_under(form, point).z;
    return point.z;
}

/* The nose is a union of solids, each given by its signed distance. */

static float cone(MienVec3 point, MienVec3 from, float from_radius, MienVec3 to, float to_radius)
{
    MienVec3 axis = mien_subtract(to, from);
    float along = mien_clamp(mien_dot(mien_subtract(point, from), axis) / mien_dot(axis, axis), 0, 1);
    return mien_distance(point, mien_lerp(from, to, along)) - mien_mix(from_radius, to_radius, along);
}

/* `height` is the point's own distance from the face. */
static float nose_distance(MienVec3 point, float height)
{
    point.x = sqrtf(point.x * point.x + 0.02f);
    float bridge = cone(point, (MienVec3){0, 0.5f, 8.35f}, 0.6f, (MienVec3){0, -2.8f, 10.15f}, 0.68f);
    float wall = cone(point, (MienVec3){0, -1.0f, 8.0f}, 0.85f, (MienVec3){0, -3.2f, 9.3f}, 1.05f);
    float tip = mien_distance(point, (MienVec3){0.24f, -3.38f, 10.42f}) - 0.74f;
    float columella = cone(point, (MienVec3){0, -3.78f, 10.45f}, 0.45f, (MienVec3){0, -4.14f, 9.7f}, 0.42f);
    float wing = cone(point, (MienVec3){1.14f, -3.85f, 9.22f}, 0.6f, (MienVec3){0.62f, -3.66f, 9.95f}, 0.57f);
    float body = mien_soft_min(mien_soft_min(bridge, wall, 0.9f), mien_soft_min(tip, columella, 0.3f), 0.45f);
    float fillet = mien_mix(0.5f, 1.3f, mien_smoothstep(-3.8f, -1.8f, point.y));
    return mien_soft_min(mien_soft_min(body, height, fillet), wing, 0.36f);
}

float mien_form_nostril(MienVec3 point)
{
    /* An oval that slants from the wing's base towards the tip. */
    float x = fabsf(point.x) - 0.7f, z = point.z - 9.78f;
    MienVec3 local = {0.85f * x + 0.53f * z, point.y + 4.3f, 0.85f * z - 0.53f * x};
    return mien_smoothstep(1, 0.3f, mien_reach(local, (MienVec3){0}, (MienVec3){0.36f, 0.52f, 0.54f}));
}

MienVec3 mien_form_raise_nose(MienVec3 point)
{
    if (point.z < 7 || nose_distance(point, 0) >= 0)
        return point;
    /* The paths fan out, so that the steep sides and the underside get their share of vertices. */
    MienVec3 path = mien_normalise((MienVec3){0.3f * point.x, -0.42f * mien_smoothstep(-2.2f, -4.4f, point.y), 1});
    float inside = 0, outside = 3;
    for (int round = 0; round < 16; round++) {
        float middle = (inside + outside) / 2;
        *(nose_distance(mien_add_scaled(point, path, middle), middle) < 0 ? &inside : &outside) = middle;
    }
    point = mien_add_scaled(point, path, inside);
    return mien_add_scaled(point, (MienVec3){0, 0.36f, -0.12f}, mien_form_nostril(point));
}
