#include "core/capture/layer.h"

#include "core/base/parallel.h"
#include "core/base/srgb.h"
#include "core/base/statistics.h"
#include "core/image/filter.h"

#define ROWS_IN_A_RANGE 16
#define CLEARANCE_MM 0.3f

/* Up to this many pixels for a texel, a picture is sampled as it is. */
#define SHARP_PIXELS 1.6f

typedef struct {
    const MienView *view;
    const MienTexels *texels;
    MienImage *layer;
} Laying;

/* Rays are cast only in the triangles that the edge of a shadow crosses. */
static MienVec3 lay_texel(const MienView *view, MienSurfacePoint at)
{
    const MienMesh *mesh = &view->head->frame->mesh;
    const int *corners = mesh->topology->triangles[at.triangle];
    int hidden = 0;
    MienVec3 laid = {0};
    float depth = 0;
    for (int k = 0; k < 3; k++) {
        MienVec3 pixel = view->pixels[corners[k]];
        hidden += view->is_hidden[corners[k]];
        depth += at.weights[k] * pixel.z;
        laid = mien_add_scaled(laid, (MienVec3){pixel.x * pixel.z, pixel.y * pixel.z, view->weights[corners[k]]},
                               at.weights[k]);
    }
    if (hidden == 3 || !(laid.z > 0) || !(depth > 0) ||
        (hidden > 0 && mien_view_is_blocked(view, mien_topology_blend(mesh->topology, mesh->points, at), CLEARANCE_MM)))
        return (MienVec3){0};
    return (MienVec3){laid.x / depth, laid.y / depth, laid.z};
}

static void lay_rows(int begin, int end, gpointer data)
{
    const Laying *laying = data;
    MienSurfacePoint at;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < laying->texels->size; x++)
            if (mien_texels_point(laying->texels, x, y, &at))
                ((MienVec3 *)laying->layer->pixels)[(gsize)y * laying->texels->size + x] = lay_texel(laying->view, at);
}

MienImage *mien_layer_new(const MienView *view, const MienTexels *texels)
{
    MienImage *layer = mien_image_new(texels->size, texels->size, 3, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    mien_parallel_for(texels->size, ROWS_IN_A_RANGE, lay_rows, &(Laying){view, texels, layer});
    return layer;
}

/* The usual step through the picture from one texel to the next. */
static float pixels_in_a_texel(const MienImage *layer)
{
    const int stride = 7;
    const MienVec3 *laid = layer->pixels;
    gsize count = (gsize)layer->width * (layer->height - 1);
    g_autofree float *steps = g_new(float, count / stride + 1);
    int found = 0;
    for (gsize i = 0; i < count; i += stride) {
        MienVec3 right = mien_subtract(laid[i + 1], laid[i]), down = mien_subtract(laid[i + layer->width], laid[i]);
        if (laid[i].z > 0 && laid[i + 1].z > 0 && laid[i + layer->width].z > 0)
            steps[found++] = sqrtf(fabsf(right.x * down.y - right.y * down.x));
    }
    return mien_median(steps, found);
}

MienImage *mien_layer_picture(const MienView *view, const MienImage *layer)
{
    float gained[3][256];
    for (int c = 0; c < 3; c++)
        for (int level = 0; level < 256; level++)
            gained[c][level] = mien_srgb_from_linear(view->calibration.gain[c] * mien_srgb_to_linear(level / 255.0f));
    const MienImage *bytes = view->picture;
    g_autoptr(MienImage) picture =
        mien_image_new(bytes->width, bytes->height, 4, MIEN_DEPTH_FLOAT, MIEN_CONTENT_COLOUR);
    for (gsize i = 0; i < mien_image_sample_count(view->markers); i++) {
        float *pixel = (float *)picture->pixels + 4 * i;
        for (int c = 0; c < 3; c++)
            pixel[c] = gained[c][((const guint8 *)bytes->pixels)[3 * i + c]];
        pixel[3] = 1 - ((const guint8 *)view->markers->pixels)[i] * (1.0f / 255);
    }
    float pixels = pixels_in_a_texel(layer);
    return pixels > SHARP_PIXELS
               ? mien_image_blur(picture, 0.35f * sqrtf(pixels * pixels - SHARP_PIXELS * SHARP_PIXELS))
               : g_steal_pointer(&picture);
}

static void catmull_rom(float t, float weights[4])
{
    weights[0] = t * (t * (2 - t) - 1) / 2;
    weights[1] = (t * t * (3 * t - 5) + 2) / 2;
    weights[2] = t * (t * (4 - 3 * t) + 1) / 2;
    weights[3] = t * t * (t - 1) / 2;
}

/* Bicubic, since a bilinear sample would blur the pores more in some frames than in others. */
static void sample_sharply(const MienImage *picture, float x, float y, float sum[4])
{
    x = mien_clamp(x, 0, picture->width - 1);
    y = mien_clamp(y, 0, picture->height - 1);
    int left = (int)x, top = (int)y;
    float across[4], down[4];
    catmull_rom(x - left, across);
    catmull_rom(y - top, down);
    for (int j = 0; j < 4; j++)
        for (int i = 0; i < 4; i++) {
            const float *pixel =
                (const float *)picture->pixels + mien_image_index(picture, CLAMP(left + i - 1, 0, picture->width - 1),
                                                                  CLAMP(top + j - 1, 0, picture->height - 1));
            for (int c = 0; c < 4; c++)
                sum[c] += across[i] * down[j] * pixel[c];
        }
}

typedef struct {
    const MienImage *layer, *picture;
    MienImage *sum;
} Adding;

static void add_rows(int begin, int end, gpointer data)
{
    const Adding *adding = data;
    for (gsize i = (gsize)begin * adding->layer->width; i < (gsize)end * adding->layer->width; i++) {
        MienVec3 laid = ((const MienVec3 *)adding->layer->pixels)[i];
        if (laid.z <= 0)
            continue;
        float colour[4] = {0}, *sum = (float *)adding->sum->pixels + 4 * i;
        sample_sharply(adding->picture, laid.x, laid.y, colour);
        float weight = laid.z * mien_smoothstep(0.5f, 1, colour[3]);
        for (int c = 0; c < 4; c++)
            sum[c] += weight * (c < 3 ? colour[c] : 1);
    }
}

void mien_layer_add(const MienImage *layer, const MienImage *picture, MienImage *sum)
{
    mien_parallel_for(layer->height, ROWS_IN_A_RANGE, add_rows, &(Adding){layer, picture, sum});
}
