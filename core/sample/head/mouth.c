/* Lips, and the bag behind them. */
#include "core/sample/head/anatomy.h"

/* Curves from the middle of the mouth (0) to its corner (1). */
static const MienVec2 LIP_LINE[] = {{0, -6.84f}, {0.08f, -6.83f}, {0.3f, -6.77f}, {0.7f, -6.78f}, {1, -6.7f}};
static const MienVec2 UPPER_HEIGHT[] = {{0, 0.63f}, {0.21f, 0.72f}, {0.5f, 0.6f}, {0.82f, 0.32f}, {1, 0.06f}};
static const MienVec2 LOWER_HEIGHT[] = {{0, 0.88f}, {0.3f, 0.9f}, {0.6f, 0.73f}, {0.85f, 0.38f}, {1, 0.06f}};
static const MienVec2 PHILTRUM[] = {{0, -0.06f}, {0.05f, -0.045f}, {0.2f, 0.04f}, {0.42f, 0}};

/* A ring of the lips: its height as a share of the vermilion's, its further distance beyond that, and its relief. */
typedef struct {
    float share, beyond, relief;
} LipRing;

/* From ring 2 to the inner lip. Behind the line where they meet, the lips slope up together, so that no teeth show when
 * they part by a hair. */
static const LipRing UPPER_LIP[] = {
    {1, 0.52f, 0.11f}, {1, 0.28f, 0.21f}, {1, 0.09f, 0.33f},  {1, 0, 0.38f},      {0.8f, 0, 0.42f},  {0.55f, 0, 0.41f},
    {0.3f, 0, 0.32f},  {0.08f, 0, 0.19f}, {0.001f, 0, 0.02f}, {0.17f, 0, -0.27f}, {0.6f, 0, -0.45f},
};
static const LipRing LOWER_LIP[] = {
    {1, 0.55f, 0.02f}, {1, 0.3f, 0.11f},  {1, 0.11f, 0.25f},  {1, 0, 0.34f},      {0.8f, 0, 0.45f},  {0.55f, 0, 0.46f},
    {0.3f, 0, 0.36f},  {0.08f, 0, 0.19f}, {0.001f, 0, 0.02f}, {-0.09f, 0, -0.3f}, {0.55f, 0, -0.5f},
};

float mien_lip_line(float x)
{
    return MIEN_CURVE(LIP_LINE, fabsf(x) / MIEN_MOUTH_HALF_WIDTH);
}

static MienVec3 lip_point(const MienForm *form, float angle, int ring)
{
    float across = cosf(angle), out = fabsf(across), sine = sinf(angle);
    const LipRing *lip = sine > 0 ? &UPPER_LIP[ring - 2] : &LOWER_LIP[ring - 2];
    float height = sine > 0 ? MIEN_CURVE(UPPER_HEIGHT, out) : -MIEN_CURVE(LOWER_HEIGHT, out);
    height *= mien_smoothstep(0, 0.1f, fabsf(sine));
    /* The skin further out forgets the cupid's bow. */
    height = mien_mix(height, (sine > 0 ? 0.72f : 0.94f) * sine, mien_smoothstep(0, 0.7f, lip->beyond));
    float x = (MIEN_MOUTH_HALF_WIDTH + 0.07f * (lip->share - 1) + 0.8f * lip->beyond * out) * across;
    float y = mien_lip_line(MIEN_MOUTH_HALF_WIDTH * across) + height * lip->share + lip->beyond * sine;

    float fullness = ring > MIEN_RING_CONTACT ? 1 : powf(fabsf(sine), 1.7f);
    float dimple = -0.16f * mien_smoothstep(0.6f, 1, out) * mien_smoothstep(0.7f, 0, lip->beyond + 0.25f * lip->share);
    float z = mien_form_depth(form, x, y) + lip->relief * fullness + dimple;
    if (sine > 0 && ring <= MIEN_RING_VERMILION)
        z += MIEN_CURVE(PHILTRUM, out) * (1 - 0.5f * lip->beyond);
    return (MienVec3){x, y, z};
}

static void lip_spoke(gconstpointer form, MienVec3 rim, float angle, MienVec3 *points)
{
    for (int ring = 2; ring <= MIEN_RING_INNER_LIP; ring++)
        points[ring - 1] = lip_point(form, angle, ring);
    MienVec3 outer = points[1];
    points[0] = mien_form_under(form, mien_lerp(rim, outer, 0.5f));
    points[0].z += 0.35f * (outer.z - mien_form_depth(form, outer.x, outer.y));
}

/* Each ring's half width and half height, its depth in the middle, and how far back its sides sweep. */
static const float BAG[][4] = {
    {2.75f, 1.3f, 8.8f, 1.4f}, {3.2f, 1.9f, 8.1f, 2.0f}, {3.3f, 2.0f, 5.5f, 0.8f}, {2.2f, 1.4f, 3.2f, 0}};

static void bag_spoke(gconstpointer data, MienVec3 rim, float angle, MienVec3 *points)
{
    float across = cosf(angle), up = sinf(angle);
    for (gsize ring = 0; ring < G_N_ELEMENTS(BAG); ring++)
        points[ring] = (MienVec3){BAG[ring][0] * across, mien_lip_line(0) + 0.15f + BAG[ring][1] * up,
                                  BAG[ring][2] + 0.2f * up - BAG[ring][3] * across * across};
}

void mien_add_mouth(MienLoft *loft, const MienForm *form, MienRing *rim, MienVec2 uv_centre, MienVec2 uv_radii)
{
    mien_loft_extrude(loft, rim,
                      &(MienExtrusion){MIEN_PART_LIPS, MIEN_RING_INNER_LIP, lip_spoke, form, .uv_centre = uv_centre,
                                       .uv_radii = {0.6f * uv_radii.x, 0.05f * uv_radii.y}});
    /* The bag is one piece with the skin, so in a tile of its own it would double the maps. The nape leaves it a
     * corner. */
    const MienVec2 island = {0.045f, 0.038f};
    for (int spoke = 0; spoke < rim->count; spoke++) {
        MienVec2 uv = {island.x + 0.033f * cosf(rim->angles[spoke]), island.y + 0.033f * sinf(rim->angles[spoke])};
        rim->knots[spoke] = mien_loft_add_seam(loft, rim->knots[spoke], uv);
    }
    mien_loft_extrude(loft, rim,
                      &(MienExtrusion){MIEN_PART_MOUTH_BAG, G_N_ELEMENTS(BAG), bag_spoke, .stuff = MIEN_STUFF_MOUTH,
                                       .closed = TRUE, .uv_centre = island, .uv_radii = {0.008f, 0.008f}});
}
