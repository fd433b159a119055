#include "core/sample/script.h"

#include "core/base/transform.h"

enum { MOST_ACTIONS = 8 };

/* An action's name is a shape's, or stands for both its Left and its Right. */
typedef struct {
    const char *name;
    struct {
        const char *shape;
        float weight;
    } actions[MOST_ACTIONS];
} Expression;

// clang-format off
/* In order of usefulness, since a small shoot takes only the first few. Between them they use every shape. */
static const Expression SCANNED[] = {
    {"neutral"},
    {"smile", {{"mouthSmile", 1}, {"cheekSquint", 0.7f}, {"eyeSquint", 0.3f}, {"mouthUpperUp", 0.4f},
               {"mouthLowerDown", 0.2f}, {"jawOpen", 0.06f}}},
    {"surprise", {{"jawOpen", 0.7f}, {"browInnerUp", 1}, {"browOuterUp", 1}, {"eyeWide", 1}}},
    {"frown", {{"browDown", 1}, {"mouthFrown", 0.9f}, {"mouthShrugLower", 0.7f}}},
    {"pucker", {{"mouthPucker", 1}, {"eyeBlink", 1}}},
    {"sneer", {{"noseSneer", 1}, {"mouthUpperUp", 0.9f}, {"eyeSquint", 0.8f}}},
    {"funnel", {{"mouthFunnel", 1}, {"jawOpen", 0.2f}, {"browOuterUp", 0.8f}}},
    {"stretch", {{"mouthStretch", 1}, {"mouthLowerDown", 0.7f}, {"browInnerUp", 0.9f}}},
    {"mouth_left", {{"mouthLeft", 0.9f}, {"jawLeft", 0.7f}, {"eyeBlinkLeft", 1}, {"cheekSquintLeft", 0.8f},
                    {"browOuterUpRight", 0.7f}}},
    {"mouth_right", {{"mouthRight", 0.9f}, {"jawRight", 0.7f}, {"eyeBlinkRight", 1}, {"cheekSquintRight", 0.8f},
                     {"browOuterUpLeft", 0.7f}}},
    {"puff", {{"cheekPuff", 1}, {"mouthPress", 0.6f}, {"jawForward", 0.5f}, {"eyeWide", 0.7f}}},
    {"lips_in", {{"mouthRollLower", 0.9f}, {"mouthRollUpper", 0.9f}, {"mouthDimple", 0.8f}, {"jawOpen", 0.15f},
                 {"mouthClose", 0.15f}}},
    {"shrug", {{"mouthShrugUpper", 0.8f}, {"mouthShrugLower", 1}, {"browInnerUp", 0.6f}}},
    {"jaw_open", {{"jawOpen", 1}}},
    {"smirk", {{"mouthSmileLeft", 0.9f}, {"mouthDimpleRight", 0.4f}, {"browDownRight", 0.8f}}},
    {"chew", {{"jawOpen", 0.45f}, {"mouthClose", 0.45f}, {"eyeSquint", 1}}},
};

/* Mouth shapes of speech, and gestures. */
static const Expression ACTED[] = {
    {"ah", {{"jawOpen", 0.36f}, {"mouthLowerDown", 0.12f}, {"mouthUpperUp", 0.08f}}},
    {"eh", {{"jawOpen", 0.2f}, {"mouthStretch", 0.25f}, {"mouthLowerDown", 0.15f}, {"mouthUpperUp", 0.1f}}},
    {"ee", {{"jawOpen", 0.07f}, {"mouthSmile", 0.28f}, {"mouthLowerDown", 0.3f}, {"mouthUpperUp", 0.15f}}},
    {"oh", {{"jawOpen", 0.36f}, {"mouthClose", 0.12f}, {"mouthFunnel", 0.25f}, {"mouthPucker", 0.6f}}},
    {"oo", {{"jawOpen", 0.24f}, {"mouthClose", 0.17f}, {"mouthFunnel", 0.1f}, {"mouthPucker", 0.8f}}},
    {"mm", {{"mouthPress", 0.6f}, {"mouthRollLower", 0.25f}, {"mouthRollUpper", 0.2f}}},
    {"blink", {{"eyeBlink", 1}}},
    {"warmth", {{"mouthSmile", 0.4f}, {"cheekSquint", 0.25f}}},
    {"stress", {{"browInnerUp", 0.55f}, {"browOuterUp", 0.5f}}},
    {"doubt", {{"browDownRight", 0.8f}, {"browDownLeft", 0.3f}, {"browOuterUpLeft", 0.6f}, {"eyeSquint", 0.5f},
               {"mouthLeft", 0.35f}, {"mouthPress", 0.5f}, {"mouthShrugLower", 0.35f}}},
};

/* An expression rises for `rise` seconds to its peak at `time`, is held, and falls. */
typedef struct {
    const char *expression;
    float strength, time, rise, hold, fall;
} Beat;

static const Beat BEATS[] = {
    /* "Hello, I am Mien. Who are you?" */
    {"warmth", 0.7f, 0.6f, 0.5f, 0.2f, 1.2f}, {"stress", 1, 0.95f, 0.3f, 0.25f, 0.5f},
    {"eh", 1, 0.8f, 0.18f, 0.03f, 0.16f}, {"oh", 1, 1.08f, 0.16f, 0.1f, 0.2f}, {"oo", 0.6f, 1.36f, 0.16f, 0, 0.2f},
    {"ah", 1, 1.85f, 0.2f, 0.03f, 0.15f}, {"eh", 0.9f, 2.1f, 0.15f, 0, 0.13f}, {"mm", 1, 2.27f, 0.1f, 0.05f, 0.1f},
    {"ee", 1, 2.48f, 0.13f, 0.16f, 0.22f}, {"oo", 1, 3.1f, 0.22f, 0.05f, 0.16f}, {"ah", 0.9f, 3.36f, 0.16f, 0.03f, 0.17f},
    {"ee", 0.5f, 3.55f, 0.13f, 0, 0.13f}, {"oo", 1, 3.74f, 0.15f, 0.14f, 0.25f}, {"stress", 0.8f, 3.7f, 0.3f, 0.1f, 0.4f},
    /* The answer is puzzling, then astonishing, then welcome. */
    {"doubt", 1, 4.6f, 0.45f, 0.6f, 0.4f}, {"surprise", 0.8f, 5.85f, 0.3f, 0.55f, 0.6f},
    {"smile", 0.88f, 7.3f, 0.7f, 1.0f, 1.3f}, {"ah", 0.3f, 7.4f, 0.6f, 0.4f, 0.8f},
    {"blink", 1, 1.55f, 0.1f, 0.04f, 0.17f}, {"blink", 1, 4.1f, 0.1f, 0.04f, 0.17f},
    {"blink", 1, 6.85f, 0.1f, 0.04f, 0.17f}, {"blink", 1, 9.3f, 0.1f, 0.06f, 0.2f},
};

/* Short takes for a motion graph. Each leaves rest and comes back to it. */
static const struct {
    const char *name;
    float seconds;
    Beat beats[3];
} CLIPS[MIEN_SAMPLE_CLIP_COUNT] = {
    {"frown", 0.9f, {{"frown", 0.85f, 0.35f, 0.35f, 0.15f, 0.35f}}},
    {"idle", 1.5f, {{"warmth", 0.3f, 0.6f, 0.6f, 0.1f, 0.75f}, {"stress", 0.2f, 0.9f, 0.4f, 0.1f, 0.45f},
                    {"blink", 1, 0.45f, 0.15f, 0.04f, 0.22f}}},
    {"smile", 0.9f, {{"smile", 0.85f, 0.35f, 0.35f, 0.15f, 0.35f}}},
    {"surprise", 0.9f, {{"surprise", 0.75f, 0.35f, 0.35f, 0.15f, 0.35f}}},
};

/* Degrees by seconds: turning to the left, nodding down, and tilting to the right. */
static const MienVec2 TURN[] = {{0, 0}, {1.1f, -4}, {2.5f, 3}, {3.7f, -2}, {5, 7}, {6, 0}, {7.8f, -5}, {10, 0}};
static const MienVec2 NOD[] = {{0, 0}, {0.7f, -2}, {1.3f, 2}, {2, -1.5f}, {2.6f, 2}, {3.7f, -2}, {5.1f, 3}, {6, -4},
                               {7.2f, 1.5f}, {8, -2}, {10, 0}};
static const MienVec2 TILT[] = {{0, 0}, {1.5f, 2}, {3.2f, -1}, {5, -4}, {6.1f, 0}, {8, 4}, {10, 0}};
// clang-format on

enum { SCANNED_COUNT = G_N_ELEMENTS(SCANNED), FRAMES_A_SECOND = 30, FRAME_COUNT = 300 };

static const MienVec3 NECK_PIVOT = {0, -8, -1};
static const float MARKER_NOISE_MM = 0.08f;

static void add_expression(const MienRig *rig, const Expression *expression, float strength, float *weights)
{
    for (int action = 0; action < MOST_ACTIONS && expression->actions[action].shape; action++)
        for (int shape = 0; shape < rig->shape_count; shape++) {
            const char *wanted = expression->actions[action].shape, *name = rig->shape_names[shape];
            const char *side = g_str_has_prefix(name, wanted) ? name + strlen(wanted) : NULL;
            if (side && (!*side || g_str_equal(side, "Left") || g_str_equal(side, "Right")))
                weights[shape] = MIN(weights[shape] + strength * expression->actions[action].weight, 1);
        }
}

char *mien_script_expression_name(int index)
{
    return index < SCANNED_COUNT ? g_strdup(SCANNED[index].name) : g_strdup_printf("mix_%03d", index);
}

/* One expression above the nose and another below it, with each shape's weight varied. */
static void mix_expressions(const MienRig *rig, guint32 seed, float *weights)
{
    for (guint32 half = 0; half < 2; half++) {
        g_autofree float *chosen = g_new0(float, rig->shape_count);
        add_expression(rig, &SCANNED[1 + (int)(mien_random(seed, half) * (SCANNED_COUNT - 1))], 1, chosen);
        for (int shape = 0; shape < rig->shape_count; shape++) {
            const char *name = rig->shape_names[shape];
            gboolean of_jaw = g_str_has_prefix(name, "jaw") || g_str_equal(name, "mouthClose");
            gboolean upper = g_str_has_prefix(name, "brow") || g_str_has_prefix(name, "eye");
            if (upper == (half == 0))
                weights[shape] = roundf(chosen[shape] * (40 + 60 * mien_random(seed, of_jaw ? 2 : 3 + shape))) / 100;
        }
    }
}

MienPose *mien_script_expression(const MienRig *rig, int index)
{
    g_autofree float *weights = g_new0(float, rig->shape_count);
    if (index < SCANNED_COUNT)
        add_expression(rig, &SCANNED[index], 1, weights);
    else
        mix_expressions(rig, index, weights);
    return mien_pose_new(rig->shape_count, rig->shape_names, weights);
}

static const Expression *find_expression(const char *name)
{
    for (gsize index = 0; index < G_N_ELEMENTS(ACTED); index++)
        if (g_str_equal(ACTED[index].name, name))
            return &ACTED[index];
    const Expression *scanned = SCANNED;
    while (!g_str_equal(scanned->name, name))
        scanned++;
    return scanned;
}

static MienHeadPose head_pose_at(float time)
{
    /* The angles are small, so the half-angle vector serves as the quaternion's own. */
    MienVec3 half = {MIEN_CURVE(NOD, time), MIEN_CURVE(TURN, time), MIEN_CURVE(TILT, time)};
    half = mien_scale(half, MIEN_DEGREE / 2);
    MienQuaternion rotation = {half.x, half.y, half.z, sqrtf(1 - mien_dot(half, half))};
    MienTransform turn = mien_transform_from_quaternion(rotation, (MienVec3){0});
    return (MienHeadPose){rotation, mien_subtract(NECK_PIVOT, mien_transform_point(&turn, NECK_PIVOT))};
}

/* The head moves as it does in the long performance from `head_start` seconds on. */
static MienTake *act(const MienRig *rig, const Beat *beats, int beat_count, int frame_count, int frame_rate,
                     float head_start)
{
    MienTake *take = mien_take_new(frame_count, 0, NULL, rig->shape_count, rig->shape_names);
    take->head = g_new(MienHeadPose, frame_count);
    for (int frame = 0; frame < frame_count; frame++) {
        take->times[frame] = (double)frame / frame_rate;
        float time = (float)take->times[frame];
        take->head[frame] = head_pose_at(head_start + time);
        for (const Beat *beat = beats; beat < beats + beat_count && beat->expression; beat++) {
            float end = beat->time + beat->hold;
            float share = mien_smoothstep(beat->time - beat->rise, beat->time, time) *
                          mien_smoothstep(end + beat->fall, end, time);
            if (share > 0)
                add_expression(rig, find_expression(beat->expression), share * beat->strength,
                               mien_take_weights(take, frame));
        }
    }
    return take;
}

MienTake *mien_script_performance(const MienRig *rig)
{
    return act(rig, BEATS, G_N_ELEMENTS(BEATS), FRAME_COUNT, FRAMES_A_SECOND, 0);
}

const char *mien_script_clip_name(int clip)
{
    return CLIPS[clip].name;
}

MienTake *mien_script_clip(const MienRig *rig, int clip, int frame_rate)
{
    int frame_count = (int)ceilf((CLIPS[clip].seconds - 0.06f) * frame_rate) + 1;
    return act(rig, CLIPS[clip].beats, G_N_ELEMENTS(CLIPS[clip].beats), frame_count, frame_rate, 2.0f * clip);
}

/* One marker in five is lost once, for a fifth of a second. */
static gboolean is_hidden(guint32 marker, int frame)
{
    int start = 15 + (int)(mien_random(marker, 1) * (FRAME_COUNT - 30));
    return marker % 5 == 2 && frame >= start && frame < start + FRAMES_A_SECOND / 5;
}

MienTake *mien_script_record(const MienTake *performance, const MienRig *rig, const GArray *marks)
{
    MienTake *take = mien_take_new(performance->frame_count, (int)marks->len, rig->neutral.locators->names, 0, NULL);
    take->millimetres = 1;
    for (int frame = 0; frame < take->frame_count; frame++) {
        take->times[frame] = performance->times[frame];
        MienHeadPose head = performance->head[frame];
        MienTransform to_stage = mien_transform_from_quaternion(head.rotation, head.offset);
        for (int marker = 0; marker < take->marker_count; marker++) {
            int vertex = g_array_index(marks, MienMark, marker).vertex;
            MienVec3 point = rig->neutral.points[vertex];
            for (int shape = 0; shape < rig->shape_count; shape++)
                point = mien_add_scaled(point, mien_rig_shape(rig, shape)[vertex],
                                        mien_take_weights(performance, frame)[shape]);
            point = mien_scale(mien_transform_point(&to_stage, point), 10);
            point = mien_add_scaled(point, mien_random_normal(marker, frame), MARKER_NOISE_MM);
            mien_take_markers(take, frame)[marker] = is_hidden(marker, frame) ? (MienVec3){NAN, NAN, NAN} : point;
        }
    }
    return take;
}
