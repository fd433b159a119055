#include "core/sample/shapes.h"

#include "core/sample/head/anatomy.h"

/* A vertex as a shape sees it: mirrored, if need be, so that the shape's own side is +X. */
typedef struct {
    MienVec3 at;
    MienTrait trait;
    float upper; /* 1 above the mouth, −1 below it, and 0 on the line out from its corners */
    float half;  /* 1 on the shape's side, 0 on the other; the two sides' add up to 1 */
    float lids;  /* 1 where the skin rests on the eyeball, which only the lids' own shapes may move */
} Spot;

static const MienVec3 STILL = {0, 0, 0};

/* Lids */

/* The share of its margin's motion that each ring takes. */
static const float UPPER_LID_SHARES[] = {0, 0.01f, 0.04f, 0.09f, 0.2f, 0.5f, 0.78f, 0.96f, 1, 1};
static const float LOWER_LID_SHARES[] = {0, 0.12f, 0.3f, 0.45f, 0.6f, 0.75f, 0.88f, 0.97f, 1, 1};

/* Slides the lids over the ball; each closes that share of the gap between them. */
static MienVec3 close_lids(const Spot *spot, float upper, float lower)
{
    if (spot->trait.part != MIEN_PART_LIDS || spot->at.x < 0)
        return STILL;
    float angle = spot->trait.angle, gap = mien_lid_margin(-angle).y - mien_lid_margin(angle).y;
    /* Towards the corners the lids meet half way, or the upper would fold over the corner. */
    float even = mien_smoothstep(0.7f, 1, fabsf(cosf(angle))) / 2;
    float rise = gap * (gap < 0 ? mien_mix(upper, lower, even) * UPPER_LID_SHARES[spot->trait.ring]
                                : mien_mix(lower, upper, even) * LOWER_LID_SHARES[spot->trait.ring]);
    /* The outer corner is drawn down with the upper lid. */
    rise -= 0.12f * upper * mien_smoothstep(0.5f, 1, cosf(angle)) * LOWER_LID_SHARES[spot->trait.ring];
    MienVec3 at = spot->at;
    return (MienVec3){0, rise, mien_lid_depth(at.x, at.y + rise) - mien_lid_depth(at.x, at.y)};
}

/* The skin about `centre` moves by `offset`. */
static MienVec3 pull(const Spot *spot, MienVec3 centre, MienVec3 radii, MienVec3 offset)
{
    return mien_scale(offset, mien_blob(spot->at, centre, radii) * (1 - spot->lids));
}

static MienVec3 eye_blink(const Spot *spot)
{
    return close_lids(spot, 0.88f, 0.13f);
}

static MienVec3 eye_wide(const Spot *spot)
{
    return close_lids(spot, -0.2f, -0.04f);
}

static MienVec3 eye_squint(const Spot *spot)
{
    return mien_add(close_lids(spot, 0.08f, 0.22f), pull(spot, (MienVec3){4.2f, -1.1f, 7.7f}, (MienVec3){2.6f, 1.9f, 3},
                                                         (MienVec3){-0.1f, 0.12f, 0.06f}));
}

/* Brows, cheeks and nose */

/* The forehead slides as a sheet: its motion fades slowly towards the scalp, and quickly towards the eye. */
static MienVec3 move_brow(const Spot *spot, float x, float width, MienVec3 offset)
{
    MienVec3 at = spot->at;
    float share = mien_bell((at.x - x) / width) * mien_smoothstep(-0.3f, 1.7f, at.y) * mien_smoothstep(8, 2, at.y);
    offset.z += offset.y * mien_mix(0.35f, -0.3f, mien_smoothstep(1, 4, at.y));
    return mien_scale(offset, share * mien_smoothstep(3, 6, at.z) * (1 - spot->lids));
}

static MienVec3 brow_down(const Spot *spot)
{
    float inwards = -0.32f * mien_smoothstep(-0.2f, 1.6f, spot->at.x);
    return mien_add(move_brow(spot, 2.1f, 4.6f, (MienVec3){inwards, -0.5f, 0.2f}), close_lids(spot, 0.05f, 0));
}

static MienVec3 brow_inner_up(const Spot *spot)
{
    return move_brow(spot, 0, 6, (MienVec3){-0.04f * spot->at.x, 0.75f, 0});
}

static MienVec3 brow_outer_up(const Spot *spot)
{
    return move_brow(spot, 4.3f, 4, (MienVec3){0.03f, 0.7f, 0});
}

float mien_smile_fold_distance(MienVec3 point)
{
    static const MienVec2 fold[] = {{-9.5f, 2.8f},  {-7.4f, 3.2f}, {-6, 3.0f},
                                    {-4.6f, 2.35f}, {-3.4f, 1.8f}, {-2, 1.4f}};
    return fabsf(point.x) - MIEN_CURVE(fold, point.y);
}

/* The cheek's fat bunches up outside the fold. */
static MienVec3 bunch_cheek(const Spot *spot, MienVec3 offset)
{
    float outside = mien_smoothstep(-0.3f, 1.3f, mien_smile_fold_distance(spot->at));
    return pull(spot, (MienVec3){3.7f, -4.1f, 8}, (MienVec3){4.4f, 4.6f, 5.5f}, mien_scale(offset, outside));
}

static MienVec3 cheek_squint(const Spot *spot)
{
    MienVec3 lift = pull(spot, (MienVec3){4.1f, -2.2f, 7.8f}, (MienVec3){3.4f, 3.2f, 4}, (MienVec3){0, 0.3f, 0.18f});
    return mien_add(lift, close_lids(spot, 0.03f, 0.17f));
}

static MienVec3 cheek_puff(const Spot *spot)
{
    MienVec3 at = mien_on_left(spot->at);
    float cheek = mien_blob(at, (MienVec3){4, -6.1f, 7.2f}, (MienVec3){5, 5, 6});
    float lips = mien_blob(at, (MienVec3){0, -6.7f, 9.5f}, (MienVec3){4.5f, 3, 4});
    return (MienVec3){0.15f * spot->at.x * cheek, 0, 0.5f * cheek + 0.25f * lips};
}

static MienVec3 nose_sneer(const Spot *spot)
{
    MienVec3 wing =
        pull(spot, (MienVec3){1.6f, -3.3f, 8.9f}, (MienVec3){2.8f, 3.5f, 3.2f}, (MienVec3){0.04f, 0.42f, 0.08f});
    return mien_add(wing, move_brow(spot, 0.8f, 3, (MienVec3){0, -0.18f, 0.05f}));
}

/* Jaw */

static float jaw_share(const Spot *spot)
{
    if (spot->trait.part >= MIEN_PART_EYEBALL)
        return spot->trait.part == MIEN_PART_LOWER_TEETH;
    MienVec3 at = spot->at;
    float below = mien_smoothstep(1.05f, -0.95f, spot->upper) * mien_smoothstep(-1.5f, -6, at.y);
    return below * mien_smoothstep(-2, 5.5f, at.z) * mien_smoothstep(-15, -11, at.y);
}

/* The jaw turns about its joints, which slide forward as it does. */
static MienVec3 swing_jaw(MienVec3 at)
{
    const float turn = 15 * MIEN_DEGREE, y = at.y + 2, z = at.z - 1.2f;
    return (MienVec3){0, y * (cosf(turn) - 1) - z * sinf(turn) - 0.15f, y * sinf(turn) + z * (cosf(turn) - 1) + 0.6f};
}

/* 1 on the lips, fading over `reach` round them. */
static float near_lips(const Spot *spot, float reach)
{
    MienVec3 at = spot->at;
    float distance = hypotf(MAX(fabsf(at.x) - 2, 0), at.y - mien_lip_line(0));
    return mien_smoothstep(0.3f + reach, 0.3f, distance) * mien_smoothstep(3.5f, 7, at.z);
}

static MienVec3 jaw_open(const Spot *spot)
{
    MienVec3 offset = mien_scale(swing_jaw(spot->at), jaw_share(spot));
    if (spot->trait.part < MIEN_PART_EYEBALL)
        offset.x -= 0.08f * spot->at.x * near_lips(spot, 4) * (1 - mien_square(spot->upper));
    return offset;
}

static MienVec3 jaw_forward(const Spot *spot)
{
    return (MienVec3){0, 0, 0.55f * jaw_share(spot)};
}

static MienVec3 jaw_sideways(const Spot *spot)
{
    return mien_scale((MienVec3){0.09f * (spot->at.z - 1.2f), 0, -0.04f * spot->at.x}, jaw_share(spot));
}

/* Lips */

/* One lip, `which` being 1 for the upper and −1 for the lower; 0 at the corners. */
static float on_lip(const Spot *spot, float which, float reach)
{
    return near_lips(spot, reach) * mien_smoothstep(-0.2f, 1.1f, which * spot->upper) *
           mien_smoothstep(0, 0.3f, which * spot->upper);
}

/* 1 where the lips meet, 0 at the vermilion's edge and beyond. */
static float on_lip_edge(const Spot *spot)
{
    if (spot->trait.part != MIEN_PART_LIPS)
        return 0;
    return mien_smoothstep(MIEN_RING_VERMILION - 3, MIEN_RING_CONTACT, spot->trait.ring) * fabsf(spot->upper);
}

static MienVec3 move_corner(const Spot *spot, float reach, MienVec3 offset)
{
    MienVec3 at = spot->at;
    float along = mien_square(mien_clamp(at.x / MIEN_MOUTH_HALF_WIDTH, 0, 1));
    float distance = mien_length((MienVec3){MAX(at.x - MIEN_MOUTH_HALF_WIDTH, 0), at.y - mien_lip_line(at.x), 0});
    float share = mien_bell(distance / reach) * mien_smoothstep(2, 7, at.z);
    /* The lips stretch evenly, but curve most near the corner, where both motions ease off. */
    float stretch = mien_soft_min(MAX(at.x, 0) / MIEN_MOUTH_HALF_WIDTH, 1, 0.6f);
    along = mien_mix(along, mien_smoothstep(0, 3.3f, at.x), mien_smoothstep(0, 1.2f, distance));
    return (MienVec3){offset.x * share * stretch, offset.y * share * along, offset.z * share * along};
}

static MienVec3 mouth_smile(const Spot *spot)
{
    MienVec3 offset = move_corner(spot, 4.2f, (MienVec3){0.66f, 0.62f, -0.68f});
    /* The upper lip is drawn flat across the teeth, while the lower hangs in a curve. */
    offset.y *= 1 - 0.42f * on_lip(spot, 1, 3);
    offset.y += 0.1f * mien_bell(spot->at.x / 1.3f) * on_lip(spot, 1, 0.9f) * spot->half;
    offset = mien_add_scaled(offset, (MienVec3){0, 0.24f, -0.16f}, on_lip(spot, 1, 2.6f) * spot->half);
    offset = mien_add_scaled(offset, (MienVec3){0, 0.03f, -0.18f}, on_lip(spot, -1, 2.5f) * spot->half);
    return mien_add(offset, bunch_cheek(spot, (MienVec3){0.12f, 0.22f, 0.5f}));
}

static MienVec3 mouth_frown(const Spot *spot)
{
    return move_corner(spot, 3.4f, (MienVec3){0.1f, -0.55f, -0.08f});
}

static MienVec3 mouth_dimple(const Spot *spot)
{
    return move_corner(spot, 2.4f, (MienVec3){0.35f, 0.08f, -0.5f});
}

static MienVec3 mouth_stretch(const Spot *spot)
{
    MienVec3 offset = move_corner(spot, 4.4f, (MienVec3){0.6f, -0.38f, -0.4f});
    return mien_add_scaled(offset, (MienVec3){0, -0.2f, -0.08f}, on_lip(spot, -1, 3) * spot->half);
}

static MienVec3 mouth_press(const Spot *spot)
{
    float squeeze = 0.3f * (mien_lip_line(spot->at.x) - spot->at.y);
    return mien_scale((MienVec3){0.03f * spot->at.x, squeeze, -0.14f}, near_lips(spot, 1.8f) * spot->half);
}

static MienVec3 mouth_upper_up(const Spot *spot)
{
    MienVec3 lip = mien_scale((MienVec3){0, 0.5f, 0.06f}, on_lip(spot, 1, 3) * spot->half);
    return mien_add(lip, bunch_cheek(spot, (MienVec3){0, 0.1f, 0.15f}));
}

static MienVec3 mouth_lower_down(const Spot *spot)
{
    return mien_scale((MienVec3){0.03f * spot->at.x, -0.55f, 0.1f}, on_lip(spot, -1, 3.2f) * spot->half);
}

static MienVec3 mouth_sideways(const Spot *spot)
{
    return mien_scale((MienVec3){0.8f, 0.05f * spot->at.x, -0.17f * spot->at.x}, near_lips(spot, 4.2f));
}

static MienVec3 mouth_pucker(const Spot *spot)
{
    float x = mien_soft_max(mien_soft_min(spot->at.x, 2.7f, 1), -2.7f, 1);
    MienVec3 offset = mien_scale((MienVec3){-0.33f * x, 0, 0.5f + 0.05f * x * x}, near_lips(spot, 3.4f));
    float pout = near_lips(spot, 1.3f);
    return mien_add_scaled(offset, (MienVec3){0, 0.25f * (spot->at.y - mien_lip_line(x)), 0.2f * fabsf(spot->upper)},
                           pout);
}

static MienVec3 mouth_funnel(const Spot *spot)
{
    MienVec3 offset = mien_scale((MienVec3){-0.18f * spot->at.x, 0, 0.35f}, near_lips(spot, 3.2f));
    offset = mien_add_scaled(offset, (MienVec3){0, 0.28f, 0.25f}, on_lip(spot, 1, 1.8f));
    return mien_add_scaled(offset, (MienVec3){0, -0.38f, 0.3f}, on_lip(spot, -1, 2));
}

static MienVec3 roll_lip(const Spot *spot, float which)
{
    float tuck = 0.5f * (mien_lip_line(spot->at.x) - spot->at.y);
    return mien_scale((MienVec3){0, tuck, -0.25f - 0.22f * on_lip_edge(spot)}, on_lip(spot, which, 1.9f));
}

static MienVec3 mouth_roll_upper(const Spot *spot)
{
    return roll_lip(spot, 1);
}

static MienVec3 mouth_roll_lower(const Spot *spot)
{
    return roll_lip(spot, -1);
}

static MienVec3 mouth_shrug_upper(const Spot *spot)
{
    return mien_scale((MienVec3){0, 0.22f, 0.25f}, on_lip(spot, 1, 2.2f));
}

static MienVec3 mouth_shrug_lower(const Spot *spot)
{
    MienVec3 chin = pull(spot, (MienVec3){0, -9.8f, 9.2f}, (MienVec3){3.4f, 2.8f, 3.5f}, (MienVec3){0, 0.35f, 0.22f});
    float lips = near_lips(spot, 2.2f) * mien_bell(spot->at.x / 4);
    chin = mien_add_scaled(chin, (MienVec3){0, 0.22f, 0.08f}, lips);
    return mien_add_scaled(chin, (MienVec3){0, 0, 0.18f}, on_lip(spot, -1, 1.5f));
}

/* With an equal jawOpen, the lips meet again. */
static MienVec3 mouth_close(const Spot *spot)
{
    float reach = spot->upper > 0 ? 2.6f : 4.2f;
    return mien_scale(swing_jaw(spot->at), (0.3f - jaw_share(spot)) * near_lips(spot, reach));
}

typedef enum {
    PAIRED = 1 << 0, /* comes as Left and Right */
    EXACT = 1 << 1,  /* must close or stay rigid, so it is the same for everybody */
    BONY = 1 << 2,   /* moves the teeth too */
} Manner;

static const struct {
    const char *name;
    MienVec3 (*move)(const Spot *spot);
    Manner manner;
} SHAPES[] = {
    {"browDown", brow_down, PAIRED},
    {"browInnerUp", brow_inner_up, 0},
    {"browOuterUp", brow_outer_up, PAIRED},
    {"cheekPuff", cheek_puff, 0},
    {"cheekSquint", cheek_squint, PAIRED},
    {"eyeBlink", eye_blink, PAIRED | EXACT},
    {"eyeSquint", eye_squint, PAIRED | EXACT},
    {"eyeWide", eye_wide, PAIRED | EXACT},
    {"jaw", jaw_sideways, PAIRED | EXACT | BONY},
    {"jawForward", jaw_forward, EXACT | BONY},
    {"jawOpen", jaw_open, EXACT | BONY},
    {"mouth", mouth_sideways, PAIRED},
    {"mouthClose", mouth_close, EXACT},
    {"mouthDimple", mouth_dimple, PAIRED},
    {"mouthFrown", mouth_frown, PAIRED},
    {"mouthFunnel", mouth_funnel, 0},
    {"mouthLowerDown", mouth_lower_down, PAIRED},
    {"mouthPress", mouth_press, PAIRED},
    {"mouthPucker", mouth_pucker, 0},
    {"mouthRollLower", mouth_roll_lower, EXACT},
    {"mouthRollUpper", mouth_roll_upper, EXACT},
    {"mouthShrugLower", mouth_shrug_lower, 0},
    {"mouthShrugUpper", mouth_shrug_upper, 0},
    {"mouthSmile", mouth_smile, PAIRED},
    {"mouthStretch", mouth_stretch, PAIRED},
    {"mouthUpperUp", mouth_upper_up, PAIRED},
    {"noseSneer", nose_sneer, PAIRED},
};

/* The sine of the elliptic angle whose foci are the mouth's corners: it jumps across the lips and nowhere else. */
static float upper_of(MienVec3 at, MienTrait trait)
{
    if (trait.part == MIEN_PART_MOUTH_BAG || (trait.part == MIEN_PART_LIPS && trait.ring > MIEN_RING_VERMILION))
        return sinf(trait.angle);
    float y = at.y - mien_lip_line(at.x), focus = MIEN_MOUTH_HALF_WIDTH;
    float cosine = (hypotf(at.x + focus, y) - hypotf(at.x - focus, y)) / (2 * focus);
    return copysignf(sqrtf(MAX(1 - cosine * cosine, 0)), y);
}

static Spot spot_of(const MienHead *head, int vertex, float side)
{
    static const float lid_shares[] = {0, 0.1f, 0.25f, 0.45f, 0.75f, 0.9f, 1, 1, 1, 1};
    Spot spot = {mien_on_side(head->mesh->points[vertex], side), head->traits[vertex]};
    spot.upper = upper_of(spot.at, spot.trait);
    spot.half = mien_smoothstep(-1.6f, 1.6f, spot.at.x);
    spot.lids = spot.trait.part == MIEN_PART_LIDS ? lid_shares[spot.trait.ring] : 0;
    return spot;
}

/* Stronger or weaker by up to a quarter, and turned by about 10°, in ways that change slowly over the face. The two
 * sides of a pair are alike but not equal. */
static MienVec3 personalise(const Spot *spot, MienVec3 offset, guint32 shape, float side)
{
    float strength = 0.2f * (2 * mien_random(shape, 0) - 1) + 0.06f * side * (2 * mien_random(shape, 1) - 1);
    MienVec3 slow = mien_scale(mien_on_left(spot->at), 0.25f);
    MienVec3 turn = mien_scale(mien_random_normal(shape, 1), 0.13f);
    float across = mien_clamp(spot->at.x / 2.5f, -1, 1);
    turn = (MienVec3){turn.x, turn.y * across, turn.z * across};
    MienVec3 change = mien_add_scaled(mien_cross(turn, offset), offset, strength + 0.12f * mien_noise(slow, shape));
    return mien_add_scaled(offset, change, 1 - spot->lids);
}

static void fill_shape(const Spot *spots, int count, guint32 shape, float side, gboolean personal, MienVec3 *offsets)
{
    for (int vertex = 0; vertex < count; vertex++) {
        const Spot *spot = &spots[vertex];
        gboolean rigid = spot->trait.part >= MIEN_PART_EYEBALL;
        if (spot->at.z < -2 || spot->trait.part == MIEN_PART_EAR || (rigid && !(SHAPES[shape].manner & BONY)))
            continue;
        MienVec3 offset = SHAPES[shape].move(spot);
        if (personal && !(SHAPES[shape].manner & EXACT) && mien_dot(offset, offset) > 0)
            offset = personalise(spot, offset, shape, side);
        offsets[vertex] = mien_on_side(offset, side);
    }
}

MienRig *mien_shapes_new(const MienHead *head, gboolean personal)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (gsize shape = 0; shape < G_N_ELEMENTS(SHAPES); shape++) {
        g_ptr_array_add(names, g_strconcat(SHAPES[shape].name, SHAPES[shape].manner & PAIRED ? "Left" : "", NULL));
        if (SHAPES[shape].manner & PAIRED)
            g_ptr_array_add(names, g_strconcat(SHAPES[shape].name, "Right", NULL));
    }
    MienRig *rig = mien_rig_new(head->mesh, (int)names->len, (char **)names->pdata);

    int count = head->mesh->topology->vertex_count, next = 0;
    g_autofree Spot *left = g_new(Spot, count), *right = g_new(Spot, count);
    for (int vertex = 0; vertex < count; vertex++) {
        left[vertex] = spot_of(head, vertex, 1);
        right[vertex] = spot_of(head, vertex, -1);
    }
    for (guint32 shape = 0; shape < G_N_ELEMENTS(SHAPES); shape++) {
        fill_shape(left, count, shape, 1, personal, mien_rig_shape(rig, next++));
        if (SHAPES[shape].manner & PAIRED)
            fill_shape(right, count, shape, -1, personal, mien_rig_shape(rig, next++));
    }
    return rig;
}
