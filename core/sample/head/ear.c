/* The ear, as rings about the middle of its bowl (the concha). */
#include "core/sample/head/anatomy.h"

static const MienVec3 BOWL = {7, -1.55f, -0.55f};

/* Closed curves with a key every 30°: from the back, over the top, past the face and round the lobe. The first three
 * are distances from the bowl's middle. */
enum { KEYS = 12 };
static const float ROOT[KEYS] = {1.15f, 1.4f, 1.85f, 2.2f, 2.15f, 1.55f, 1.35f, 1.45f, 2.05f, 2.0f, 1.45f, 1.15f};
static const float OUTLINE[KEYS] = {1.9f, 2.5f, 3.15f, 3.1f, 2.2f, 1.3f, 1.08f, 1.2f, 2.1f, 2.65f, 2.1f, 1.8f};
static const float CONCHA[KEYS] = {0.95f, 1.1f, 1.2f, 1.1f, 0.85f, 0.62f, 0.38f, 0.55f, 0.95f, 0.72f, 0.75f, 0.9f};
/* How far the outline stands off the head. */
static const float STAND[KEYS] = {1.25f, 1.3f, 1.1f, 0.8f, 0.5f, 0.2f, 0.1f, 0.12f, 0.4f, 0.8f, 1.05f, 1.25f};
/* How far the bowl's edge does: the antihelix behind, the tragus in front. */
static const float BOWL_STAND[KEYS] = {1.05f, 0.95f, 0.72f, 0.5f, 0.3f, 0.2f, 0.42f, 0.3f, 0.3f, 0.8f, 0.95f, 1.0f};
/* How strongly the outline rolls over into a helix. */
static const float ROLL[KEYS] = {0.85f, 1, 1, 1, 0.9f, 0.35f, 0, 0, 0, 0, 0.15f, 0.55f};

enum { RING_COUNT = 11 };

static void ear_spoke(gconstpointer form, MienVec3 rim, float angle, MienVec3 *points)
{
    float root = mien_closed_curve(ROOT, KEYS, angle), outline = mien_closed_curve(OUTLINE, KEYS, angle);
    float concha = mien_closed_curve(CONCHA, KEYS, angle), roll = mien_closed_curve(ROLL, KEYS, angle);
    float stand = mien_closed_curve(STAND, KEYS, angle), edge = mien_closed_curve(BOWL_STAND, KEYS, angle);
    float width = outline - concha, helix = MIN(0.42f, 0.4f * width), thickness = MIN(0.42f, 0.7f * stand);
    /* Distance from the middle, and height off the head. */
    const MienVec2 section[RING_COUNT] = {
        {root, 0},
        {mien_mix(root, outline, 0.35f) - 0.1f * roll, 0.55f * (stand - thickness)},
        {outline - 0.06f * roll, stand - thickness},
        {outline - 0.05f, stand - 0.25f * thickness},
        {outline - 0.5f * helix, stand + 0.04f},
        {outline - helix, mien_mix(stand, edge, 0.2f) - 0.04f * roll},
        {outline - helix - 0.08f * width, mien_mix(stand, edge, 0.4f) - 0.33f * roll},
        {concha + 0.22f * width, edge + 0.06f},
        {concha, edge - 0.08f},
        {0.88f * concha, 0.25f * edge - 0.15f},
        {0.45f * concha, -0.35f},
    };
    for (int ring = 0; ring < RING_COUNT; ring++) {
        MienVec3 point = {BOWL.x, BOWL.y + section[ring].x * sinf(angle), BOWL.z - section[ring].x * cosf(angle)};
        for (int round = 0; round < 2; round++)
            point.x = mien_form_under(form, point).x;
        points[ring] = mien_add(point, (MienVec3){section[ring].y, 0, 0});
    }
}

void mien_add_ear(MienLoft *loft, const MienForm *form, MienRing *rim, MienVec2 uv_centre, MienVec2 uv_radii)
{
    mien_loft_extrude(loft, rim,
                      &(MienExtrusion){MIEN_PART_EAR, RING_COUNT, ear_spoke, form, .closed = TRUE,
                                       .uv_centre = uv_centre, .uv_radii = {0.1f * uv_radii.x, 0.1f * uv_radii.y}});
}
