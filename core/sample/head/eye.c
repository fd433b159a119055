/* Lids and eyeballs. */
#include "core/sample/head/anatomy.h"

static const float LID_THICKNESS = 0.15f;

MienVec2 mien_lid_margin(float angle)
{
    /* The upper lid peaks towards the nose and the lower dips away from it; the outer corner is the higher. */
    float across = cosf(angle), arch = powf(fabsf(sinf(angle)), 1.65f);
    float tear_duct = 1 - 0.45f * mien_smoothstep(-0.6f, -1, across);
    float rise = sinf(angle) > 0 ? 0.46f * (1 - 0.16f * across) : -0.4f * (1 + 0.2f * across) * tear_duct;
    return (MienVec2){3.06f + 1.38f * across, -0.08f + 0.1f * across + rise * arch};
}

float mien_lid_depth(float x, float y)
{
    /* Towards the nose the lids leave the ball, to reach the tear duct. */
    float across = x - MIEN_EYE_CENTRE.x;
    across *= 1 - 0.16f * mien_smoothstep(-0.5f, -1.5f, across);
    float height_squared = mien_square(MIEN_EYE_RADIUS + LID_THICKNESS) - across * across - y * y;
    return MIEN_EYE_CENTRE.z + sqrtf(mien_soft_max(height_squared, 0.05f, 0.8f));
}

/* A ring of the lids: how far from the margin it runs, how much it follows the face and not the ball, and its relief.
 */
typedef struct {
    float distance, on_face, relief;
} LidRing;

/* From ring 2 to the lashes. */
static const LidRing UPPER_LID[] = {{0.58f, 1, 0.07f}, {0.33f, 1, 0.09f}, {0.3f, 0.1f, -0.02f},
                                    {0.2f, 0, 0.01f},  {0.11f, 0, 0.04f}, {0.035f, 0, 0.05f}};
static const LidRing LOWER_LID[] = {{0.60f, 1, 0},        {0.47f, 1, 0},        {0.36f, 0.9f, 0.01f},
                                    {0.24f, 0.6f, 0.02f}, {0.13f, 0.3f, 0.01f}, {0.045f, 0, -0.02f}};

static MienVec3 lid_point(const MienForm *form, float angle, int index)
{
    float upper = mien_smoothstep(-0.35f, 0.45f, sinf(angle)), corner = mien_square(mien_square(cosf(angle)));
    const LidRing *above = &UPPER_LID[index], *below = &LOWER_LID[index];
    float distance = mien_mix(below->distance, above->distance, upper);
    MienVec2 margin = mien_lid_margin(angle);
    float x = margin.x + 0.62f * distance * cosf(angle), y = margin.y + distance * sinf(angle);
    float on_ball = mien_lid_depth(x, y), on_face = mien_soft_max(mien_form_depth(form, x, y), on_ball, 0.15f);
    float share =
        mien_mix(mien_mix(below->on_face, above->on_face, upper), mien_smoothstep(0, 0.45f, distance), corner);
    float relief = mien_mix(below->relief, above->relief, upper) * (1 - corner);
    return (MienVec3){x, y, mien_mix(on_ball, on_face, share) + relief};
}

static void lid_spoke(gconstpointer form, MienVec3 rim, float angle, MienVec3 *points)
{
    for (int ring = 2; ring <= MIEN_RING_LASHES; ring++)
        points[ring - 1] = lid_point(form, angle, ring - 2);
    MienVec3 outer = points[1], between = mien_lerp(rim, outer, 0.5f);
    points[0] = mien_form_under(form, between);
    points[0].z += 0.35f * (outer.z - mien_form_depth(form, outer.x, outer.y));

    MienVec2 margin = mien_lid_margin(angle);
    MienVec3 waterline = {margin.x, margin.y, mien_lid_depth(margin.x, margin.y) - 0.06f};
    points[MIEN_RING_WATERLINE - 1] = waterline;
    /* The last ring sinks into the ball; in the inner corner it makes the floor of the tear duct. */
    waterline.x += 0.3f * mien_smoothstep(-0.75f, -1, cosf(angle));
    MienVec3 outwards = mien_normalise(mien_subtract(waterline, MIEN_EYE_CENTRE));
    points[MIEN_RING_TUCK - 1] = mien_add_scaled(MIEN_EYE_CENTRE, outwards, MIEN_EYE_RADIUS - 0.04f);
}

/* Degrees from the line of sight. The iris is 12 mm across, and the pupil 4. */
static const float BALL_RINGS[] = {140, 105, 80, 62, 48, 36, 25.5f, 23.3f, 21, 13.5f, 9, 4};
static const MienStuff BALL_STUFFS[] = {
    MIEN_STUFF_OUTER_SCLERA, MIEN_STUFF_OUTER_SCLERA, MIEN_STUFF_OUTER_SCLERA, MIEN_STUFF_OUTER_SCLERA,
    MIEN_STUFF_SCLERA,       MIEN_STUFF_SCLERA,       MIEN_STUFF_LIMBUS,       MIEN_STUFF_OUTER_IRIS,
    MIEN_STUFF_IRIS,         MIEN_STUFF_INNER_IRIS,   MIEN_STUFF_PUPIL,        MIEN_STUFF_PUPIL,
};

/* Radians towards the nose. The eyes meet at about a metre and a half, since parallel eyes look vacant. */
static const float CONVERGENCE = 0.022f;

static void ball_spoke(gconstpointer data, MienVec3 rim, float angle, MienVec3 *points)
{
    for (gsize ring = 0; ring < G_N_ELEMENTS(BALL_RINGS); ring++) {
        float tilt = BALL_RINGS[ring] * MIEN_DEGREE;
        MienVec3 outwards = {sinf(tilt) * cosf(angle), sinf(tilt) * sinf(angle), cosf(tilt)};
        outwards = mien_normalise(mien_add_scaled(outwards, (MienVec3){-outwards.z, 0, outwards.x}, CONVERGENCE));
        points[ring] = mien_add_scaled(MIEN_EYE_CENTRE, outwards, MIEN_EYE_RADIUS);
    }
}

void mien_add_eye(MienLoft *loft, const MienForm *form, MienRing *rim, MienVec2 uv_centre, MienVec2 uv_radii)
{
    mien_loft_extrude(loft, rim,
                      &(MienExtrusion){MIEN_PART_LIDS, MIEN_RING_TUCK, lid_spoke, form, .uv_centre = uv_centre,
                                       .uv_radii = {0.55f * uv_radii.x, 0.14f * uv_radii.y}});
    mien_loft_shell(loft, 24, rim->side, 0.23f,
                    &(MienExtrusion){MIEN_PART_EYEBALL, G_N_ELEMENTS(BALL_RINGS), ball_spoke, .stuffs = BALL_STUFFS,
                                     .closed = TRUE, .uv_centre = {1.5f + 0.25f * rim->side, 0.5f}});
}
