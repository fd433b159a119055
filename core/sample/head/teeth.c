/* Two arches of teeth in their gums, and the tongue. */
#include "core/sample/head/anatomy.h"

enum { TEETH_A_SIDE = 6 };

typedef struct {
    MienPart part;
    float up;                   /* 1 if the roots point up, else −1 */
    float bite, front;          /* the height of the incisors' edges, and how far forward they are */
    float crown;                /* the incisors' height */
    float climb;                /* of the edges, for each centimetre towards the back */
    float widths[TEETH_A_SIDE]; /* from the first incisor to the first molar */
} Arch;

static const Arch ARCHES[] = {
    {MIEN_PART_UPPER_TEETH, 1, -7.04f, 8.92f, 1.1f, 0.085f, {0.86f, 0.68f, 0.76f, 0.7f, 0.68f, 1.0f}},
    {MIEN_PART_LOWER_TEETH, -1, -6.9f, 8.58f, 0.9f, 0.02f, {0.54f, 0.59f, 0.69f, 0.7f, 0.72f, 1.1f}},
};

/* The point `along` the arch from its middle, `out` towards the lips, and `up` towards the roots. */
static MienVec3 on_arch(const Arch *arch, float along, float out, float up)
{
    /* A catenary, which has a closed form by arc length.  */
    const float bend = 1.9f;
    float slope = along / bend, secant = sqrtf(1 + slope * slope);
    return (MienVec3){bend * asinhf(slope) + out * slope / secant,
                      arch->bite + arch->up * up + arch->climb * bend * (secant - 1),
                      arch->front - bend * (secant - 1) + out / secant};
}

typedef struct {
    const Arch *arch;
    float along, width;
} Tooth;

static void tooth_spoke(gconstpointer data, MienVec3 rim, float angle, MienVec3 *points)
{
    /* From the root to the edge: shares of the crown's height, of its width, and of an incisor's thickness. */
    static const MienVec3 sections[] = {{1.15f, 0.9f, 1}, {0.55f, 1.03f, 0.85f}, {0.1f, 1, 0.4f}, {0, 0.8f, 0.22f}};
    const Tooth *tooth = data;
    float molar = mien_smoothstep(1.6f, 3.2f, tooth->along), crown = tooth->arch->crown * (1 - 0.28f * molar);
    /* A square with rounded corners. */
    float across = mien_clamp(1.25f * cosf(angle), -1, 1), out = mien_clamp(1.25f * sinf(angle), -1, 1);
    for (gsize ring = 0; ring < G_N_ELEMENTS(sections); ring++) {
        float half = 0.3f * mien_mix(sections[ring].z, 1.3f * sections[ring].y, molar);
        points[ring] = on_arch(tooth->arch, tooth->along + 0.52f * tooth->width * sections[ring].y * across,
                               half * (tooth->arch->up * out - 1), crown * sections[ring].x);
    }
}

static void gum_spoke(gconstpointer data, MienVec3 rim, float angle, MienVec3 *points)
{
    /* Shares of the crown's height, and half the thickness. The ring runs along the outside and back along the inside.
     */
    static const MienVec2 sections[] = {{1.55f, 0.3f}, {1.05f, 0.42f}, {0.88f, 0.27f}};
    const Arch *arch = data;
    float along = 4.8f * cosf(angle), out = arch->up * mien_clamp(5 * sinf(angle), -1, 1);
    float crown = arch->crown * (1 - 0.28f * mien_smoothstep(1.6f, 3.2f, fabsf(along)));
    for (gsize ring = 0; ring < G_N_ELEMENTS(sections); ring++)
        points[ring] = on_arch(arch, along, sections[ring].y * out - 0.36f, crown * sections[ring].x);
    points[3] = on_arch(arch, 0.98f * along, 0.02f * out - 0.36f, 0.8f * crown);
}

static void tongue_spoke(gconstpointer data, MienVec3 rim, float angle, MienVec3 *points)
{
    /* From the root to the tip: half width, height of the middle, and depth. */
    static const MienVec3 sections[] = {{1.7f, -7.9f, 3.4f},   {1.9f, -7.4f, 4.8f},  {1.75f, -7.35f, 6.2f},
                                        {1.35f, -7.45f, 7.2f}, {0.85f, -7.5f, 7.7f}, {0.35f, -7.5f, 7.9f}};
    for (gsize ring = 0; ring < G_N_ELEMENTS(sections); ring++)
        points[ring] = (MienVec3){sections[ring].x * cosf(angle),
                                  sections[ring].y + 0.3f * sections[ring].x * sinf(angle), sections[ring].z};
}

static void add_arch(MienLoft *loft, const Arch *arch)
{
    float along = 0, row = 0.25f + 0.125f * arch->up;
    for (int index = 0; index < TEETH_A_SIDE; index++) {
        Tooth tooth = {arch, along + arch->widths[index] / 2, arch->widths[index]};
        along += tooth.width;
        for (int side = -1; side <= 1; side += 2)
            mien_loft_shell(loft, 8, side, 0.038f,
                            &(MienExtrusion){arch->part, 4, tooth_spoke, &tooth, .stuff = MIEN_STUFF_TEETH,
                                             .closed = TRUE, .uv_centre = {2.5f + side * (index + 0.5f) * 0.08f, row}});
    }
    mien_loft_shell(
        loft, 32, 1, 0.11f,
        &(MienExtrusion){arch->part, 4, gum_spoke, arch, .stuff = MIEN_STUFF_GUMS, .uv_centre = {2.625f, row + 0.5f}});
}

void mien_add_teeth(MienLoft *loft)
{
    for (gsize arch = 0; arch < G_N_ELEMENTS(ARCHES); arch++)
        add_arch(loft, &ARCHES[arch]);
    mien_loft_shell(loft, 12, 1, 0.11f,
                    &(MienExtrusion){MIEN_PART_LOWER_TEETH, 6, tongue_spoke, .stuff = MIEN_STUFF_TONGUE, .closed = TRUE,
                                     .uv_centre = {2.875f, 0.75f}});
}
