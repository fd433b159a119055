#include "core/sample/keys.h"

#include "core/capture/lips.h"
#include "core/sample/shaping.h"

/* Each stands for a pair. It leaves rest at the first of its times, holds its offset between the next two, and is back
 * at the last. Lengths are centimetres. */
static const struct {
    MienVec3 rest, offset;
    const char *take;
    float seconds[4];
} BONES[] = {
    {{1.77f, -6.61f, 9.27f}, {0.02f, 0.15f, 0.04f}, "surprise", {0, 0.35f, 0.5f, 0.85f}}, /* the inner lips */
    {{1.77f, -6.92f, 9.17f}, {0, -0.14f, -0.05f}, "surprise", {0, 0.35f, 0.5f, 0.85f}},
};

JsonNode *mien_sample_keyed_bones(int frame_rate)
{
    g_autoptr(JsonObject) bones = json_object_new();
    for (gsize i = 0; i < G_N_ELEMENTS(BONES); i++)
        for (int side = 1; side >= -1; side -= 2) {
            g_autofree char *name = mien_lips_add_bone(bones, mien_on_side(BONES[i].rest, side));
            for (int key = 0; key < 4; key++) {
                MienVec3 offset = key == 1 || key == 2 ? mien_on_side(BONES[i].offset, side) : (MienVec3){0};
                mien_lips_set_key(bones, name, BONES[i].take, (int)lroundf(BONES[i].seconds[key] * frame_rate),
                                  &offset);
            }
        }
    return json_node_init_object(json_node_alloc(), bones);
}
