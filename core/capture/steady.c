/* Takes the swimming out of a layer. Bones follow the skin only at the markers, and what they miss between them shifts
 * each camera's picture another way, so each is slid on its own, before they are blended. */
#include "core/capture/layer.h"
#include "core/image/flow.h"

/* A texel with less weight than this is too blurred to be matched. */
#define MATCHED_WEIGHT 0.002f

typedef struct {
    int left, top, width, height;
} Window;

static Window window_of(const MienImage *layer)
{
    int left = layer->width, top = layer->height, right = -1, bottom = -1;
    for (int y = 0; y < layer->height; y++)
        for (int x = 0; x < layer->width; x++)
            if (((const MienVec3 *)layer->pixels)[(gsize)y * layer->width + x].z > MATCHED_WEIGHT) {
                left = MIN(left, x);
                right = MAX(right, x);
                top = MIN(top, y);
                bottom = y;
            }
    return (Window){left, top, right - left + 1, bottom - top + 1};
}

/* Where either has nothing, both show the same, so that no edge is there to be matched. */
static void cut_pair(const MienImage *layer, const MienImage *picture, const MienImage *reference,
                     const MienImage *known, Window window, MienImage *from, MienImage *to)
{
    for (int y = 0; y < window.height; y++)
        for (int x = 0; x < window.width; x++) {
            gsize texel = (gsize)(window.top + y) * layer->width + window.left + x, index = (gsize)y * window.width + x;
            MienVec3 laid = ((const MienVec3 *)layer->pixels)[texel];
            float own[4] = {0};
            MienVec3 first = {mien_image_get(reference, 3 * texel), mien_image_get(reference, 3 * texel + 1),
                              mien_image_get(reference, 3 * texel + 2)};
            if (laid.z > 0)
                mien_image_sample(picture, laid.x, laid.y, own);
            float share = mien_smoothstep(0, MATCHED_WEIGHT, laid.z) * own[3] * mien_image_get(known, texel);
            ((MienVec3 *)from->pixels)[index] = first;
            ((MienVec3 *)to->pixels)[index] = mien_lerp(first, (MienVec3){own[0], own[1], own[2]}, share);
        }
}

/* The layer between its texels. It has no weight unless all four around have. */
static MienVec3 layer_between(const MienImage *layer, float x, float y)
{
    if (!(x >= 0 && y >= 0 && x < layer->width - 1 && y < layer->height - 1))
        return (MienVec3){0};
    const MienVec3 *above = (const MienVec3 *)layer->pixels + (gsize)y * layer->width + (int)x,
                   *below = above + layer->width;
    if (MIN(MIN(above[0].z, above[1].z), MIN(below[0].z, below[1].z)) <= 0)
        return (MienVec3){0};
    float across = x - floorf(x);
    return mien_lerp(mien_lerp(above[0], above[1], across), mien_lerp(below[0], below[1], across), y - floorf(y));
}

MienImage *mien_layer_steady(const MienImage *layer, const MienImage *picture, const MienImage *reference,
                             const MienImage *known, float *slide, MienProgress *progress, GError **error)
{
    Window window = window_of(layer);
    *slide = 0;
    if (MIN(window.width, window.height) < 8)
        return mien_value_ref(layer);
    g_autoptr(MienImage) from = mien_image_new(window.width, window.height, 3, MIEN_DEPTH_FLOAT, MIEN_CONTENT_COLOUR);
    g_autoptr(MienImage) to = mien_image_new(window.width, window.height, 3, MIEN_DEPTH_FLOAT, MIEN_CONTENT_COLOUR);
    cut_pair(layer, picture, reference, known, window, from, to);
    g_autoptr(MienImage) flow = mien_optical_flow(from, to, 1, progress, error);
    if (!flow)
        return NULL;
    MienImage *slid = mien_image_new(layer->width, layer->height, 3, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    memcpy(slid->pixels, layer->pixels, mien_image_sample_count(layer) * sizeof(float));
    double sum = 0, total = 0;
    for (int y = 0; y < window.height; y++)
        for (int x = 0; x < window.width; x++) {
            MienVec3 *laid = (MienVec3 *)slid->pixels + (gsize)(window.top + y) * layer->width + window.left + x;
            MienVec2 step = ((const MienVec2 *)flow->pixels)[(gsize)y * window.width + x];
            MienVec3 there =
                laid->z > 0 ? layer_between(layer, window.left + x + step.x, window.top + y + step.y) : *laid;
            if (there.z <= 0)
                continue;
            *laid = (MienVec3){there.x, there.y, MIN(there.z, laid->z)};
            sum += laid->z * hypotf(step.x, step.y);
            total += laid->z;
        }
    *slide = total > 0 ? (float)(sum / total) : 0;
    return slid;
}
