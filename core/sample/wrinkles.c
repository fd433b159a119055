#include "core/sample/wrinkles.h"

#include "core/base/parallel.h"
#include "core/geometry/texels.h"
#include "core/sample/head/anatomy.h"
#include "core/sample/shapes.h"

/* Furrows are a millimetre or two wide, so a finer map would show nothing more. */
enum { LARGEST_SIZE = 1024 };

/* A row of furrows, one to each unit of `phase`: 1 in a furrow, a little under 0 between, and 0 on average. */
static float furrows(float phase)
{
    return mien_bell((phase - floorf(phase) - 0.5f) / 0.3f) - 0.27f;
}

/* Each pattern gives the depth and the blood of a point of the sculpt's left side. `wobble` is slow noise. */

static MienVec2 forehead_lines(MienVec3 at, float wobble)
{
    float area = mien_blob(at, (MienVec3){0, 4.3f, 8}, (MienVec3){7.5f, 3.1f, 8});
    float phase = (at.y - 0.22f * mien_bell((at.x - 2.8f) / 3) + 0.012f * at.x * at.x + 0.13f * wobble) / 0.85f;
    return (MienVec2){0.06f * area * furrows(phase) * (1 + 0.4f * wobble), 0.55f * area};
}

static MienVec2 frown_lines(MienVec3 at, float wobble)
{
    float area = mien_blob(at, (MienVec3){0, 2, 9.3f}, (MienVec3){2.1f, 1.9f, 3});
    return (MienVec2){0.08f * area * furrows((at.x + 0.06f * wobble - 0.07f * (at.y - 2)) / 0.95f), 0.8f * area};
}

static MienVec2 crows_feet(MienVec3 at, float wobble)
{
    float area = mien_blob(at, (MienVec3){5.3f, -0.3f, 6.5f}, (MienVec3){1.6f, 1.8f, 2});
    float phase = 3.2f * atan2f(at.y, 8.4f - at.z) + 0.2f * wobble;
    float cheek = mien_blob(at, (MienVec3){4.2f, -2.2f, 7.7f}, (MienVec3){2.6f, 2, 3});
    return (MienVec2){0.04f * area * furrows(phase), 0.5f * cheek};
}

static MienVec2 nose_lines(MienVec3 at, float wobble)
{
    float area = mien_blob(at, (MienVec3){0.6f, -0.6f, 9.1f}, (MienVec3){1.3f, 1.9f, 2});
    return (MienVec2){0.045f * area * furrows((at.y - 0.7f * at.x * at.x + 0.08f * wobble) / 0.48f), 0.7f * area};
}

static MienVec2 smile_fold(MienVec3 at, float wobble)
{
    float distance = mien_smile_fold_distance(at) + 0.03f * wobble, length = mien_bell((at.y + 5.4f) / 3.6f);
    float fold = mien_bell(distance / 0.4f) - 0.25f * mien_bell(distance / 1.1f);
    float cheek = mien_blob(at, (MienVec3){4.2f, -3.8f, 7.7f}, (MienVec3){2.8f, 3, 3.5f});
    float stretched = mien_blob(at, (MienVec3){0, -6.6f, 9.6f}, (MienVec3){3.2f, 2.2f, 3});
    return (MienVec2){0.06f * fold * length, 0.65f * cheek - 0.5f * stretched};
}

static MienVec2 lip_lines(MienVec3 at, float wobble)
{
    float y = at.y - mien_lip_line(0), area = mien_blob(at, (MienVec3){0, -6.8f, 9.6f}, (MienVec3){3.2f, 2.1f, 3});
    return (MienVec2){0.022f * area * furrows(at.x / (0.36f + 0.06f * fabsf(y)) + 0.4f * wobble), 0.7f * area};
}

static MienVec2 chin_dimples(MienVec3 at, float wobble)
{
    float area = mien_blob(at, (MienVec3){0, -9.7f, 9.2f}, (MienVec3){2.4f, 1.7f, 3});
    return (MienVec2){0.03f * area * mien_noise(mien_scale(at, 3.5f), 0), -0.6f * area};
}

static MienVec2 blanched_cheek(MienVec3 at, float wobble)
{
    return (MienVec2){0, -0.45f * mien_blob(at, (MienVec3){4, -6, 7.2f}, (MienVec3){3, 3, 3.5f})};
}

/* A pattern shows as strongly as the weighted sum of its shapes on that side of the face. */
static const struct {
    MienVec2 (*at)(MienVec3 point, float wobble);
    const char *shapes[2];
    float shares[2];
} PATTERNS[] = {
    {forehead_lines, {"browInnerUp", "browOuterUp"}, {0.6f, 0.5f}},
    {frown_lines, {"browDown", "noseSneer"}, {1, 0.3f}},
    {crows_feet, {"cheekSquint", "eyeSquint"}, {0.8f, 0.6f}},
    {nose_lines, {"noseSneer", "cheekSquint"}, {1, 0.1f}},
    {smile_fold, {"mouthSmile", "mouthUpperUp"}, {0.85f, 0.6f}},
    {lip_lines, {"mouthPucker", "mouthFunnel"}, {1, 0.5f}},
    {chin_dimples, {"mouthShrugLower", "mouthPress"}, {1, 0.4f}},
    {blanched_cheek, {"cheekPuff", "jawOpen"}, {1, 0.4f}},
};

enum { PATTERN_COUNT = G_N_ELEMENTS(PATTERNS) };

/* A texel that a pattern touches. */
typedef struct {
    int index;
    float left; /* 1 on the left of the face, 0 on the right */
    MienVec2 effect;
} Touch;

struct MienWrinkles {
    int size;
    GArray *touches[PATTERN_COUNT];
};

MienWrinkles *mien_wrinkles_new(const MienHead *head, int texture_size)
{
    MienWrinkles *wrinkles = g_new(MienWrinkles, 1);
    int size = wrinkles->size = MIN(texture_size, LARGEST_SIZE);
    for (int pattern = 0; pattern < PATTERN_COUNT; pattern++)
        wrinkles->touches[pattern] = g_array_new(FALSE, FALSE, sizeof(Touch));
    g_autoptr(MienTexels) texels = mien_texels_new(head->mesh->topology, NULL, 1001, size);
    for (int index = 0; index < size * size; index++) {
        MienSurfacePoint place;
        if (!mien_texels_point(texels, index % size, index / size, &place))
            continue;
        MienVec3 at = mien_topology_blend(head->mesh->topology, head->mesh->points, place);
        if (at.z < 4)
            continue;
        float wobble = mien_noise(mien_scale(at, 0.9f), 1);
        for (int pattern = 0; pattern < PATTERN_COUNT; pattern++) {
            Touch touch = {index, mien_smoothstep(-1.5f, 1.5f, at.x), PATTERNS[pattern].at(mien_on_left(at), wobble)};
            if (touch.effect.x != 0 || touch.effect.y != 0)
                g_array_append_val(wrinkles->touches[pattern], touch);
        }
    }
    return wrinkles;
}

void mien_wrinkles_free(MienWrinkles *wrinkles)
{
    for (int pattern = 0; pattern < PATTERN_COUNT; pattern++)
        g_array_unref(wrinkles->touches[pattern]);
    g_free(wrinkles);
}

static float strength_of(int pattern, const MienPose *pose, const char *side)
{
    float strength = 0;
    for (int index = 0; index < 2; index++) {
        const char *shape = PATTERNS[pattern].shapes[index];
        g_autofree char *sided = g_strconcat(shape, side, NULL);
        strength += PATTERNS[pattern].shares[index] * (mien_pose_weight(pose, shape) + mien_pose_weight(pose, sided));
    }
    return strength;
}

MienImage *mien_wrinkles_pose(const MienWrinkles *wrinkles, const MienPose *pose)
{
    MienImage *posed = mien_image_new(wrinkles->size, wrinkles->size, 2, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    MienVec2 *effects = posed->pixels;
    for (int pattern = 0; pattern < PATTERN_COUNT; pattern++) {
        float left = strength_of(pattern, pose, "Left"), right = strength_of(pattern, pose, "Right");
        for (guint index = 0; index < wrinkles->touches[pattern]->len; index++) {
            const Touch *touch = &g_array_index(wrinkles->touches[pattern], Touch, index);
            float strength = mien_mix(right, left, touch->left);
            effects[touch->index].x += strength * touch->effect.x;
            effects[touch->index].y += strength * touch->effect.y;
        }
    }
    return posed;
}

typedef struct {
    const MienImage *posed, *skin;
    MienImage *tinted;
} Tinting;

static void tint_rows(int begin, int end, gpointer data)
{
    /* The share of each channel lost in a centimetre of furrow, and to a unit of blood. */
    static const float shade[3] = {2.6f, 3.1f, 3.1f}, blood[3] = {0, 0.06f, 0.04f};
    const Tinting *tinting = data;
    const MienImage *posed = tinting->posed;
    float scale = (float)posed->width / tinting->skin->width;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < tinting->skin->width; x++) {
            gsize index = mien_image_index(tinting->skin, x, y);
            const guint8 *from = (const guint8 *)tinting->skin->pixels + index;
            guint8 *to = (guint8 *)tinting->tinted->pixels + index;
            const float *nearest =
                (const float *)posed->pixels + mien_image_index(posed, (int)(x * scale), (int)(y * scale));
            float effect[2] = {nearest[0], nearest[1]};
            if (scale < 1 && effect[0] != 0)
                mien_image_sample(posed, (x + 0.5f) * scale - 0.5f, (y + 0.5f) * scale - 0.5f, effect);
            for (int channel = 0; channel < 3; channel++) {
                float kept = 1 - shade[channel] * effect[0] - blood[channel] * effect[1];
                to[channel] = (guint8)mien_clamp(from[channel] * kept + 0.5f, 0, 255);
            }
        }
}

MienImage *mien_wrinkles_tint(const MienImage *posed, const MienImage *skin)
{
    Tinting tinting = {posed, skin, mien_image_new(skin->width, skin->height, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR)};
    mien_parallel_for(skin->height, 32, tint_rows, &tinting);
    return tinting.tinted;
}
