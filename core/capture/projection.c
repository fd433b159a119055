#include "core/capture/projection.h"

#include "core/capture/layer.h"
#include "core/image/fill.h"

/* With this much weight, a texel is all the cameras'. */
#define FULL_WEIGHT 0.004f

/* Skin changes by about this much between frames, in sRGB. A colour much further from the first frame's is more likely
 * a tooth or an eye that the mesh has failed to clear, and needs far more weight to be believed. */
#define USUAL_CHANGE 0.09f

typedef struct {
    GPtrArray *views;
    const MienProjectionOptions *options;
    MienProgress *progress;
    float slide; /* the largest of the layers' means */
} Projection;

static GPtrArray *open_views(const MienFilmedHead *head, const MienFootage *footage, MienProgress *progress,
                             GError **error)
{
    g_autoptr(GPtrArray) views = g_ptr_array_new_with_free_func((GDestroyNotify)mien_view_free);
    MienSpotting all = {0};
    for (int camera = 0; camera < footage->camera_count; camera++) {
        g_autoptr(MienView) view = mien_view_new(head, footage, camera, error);
        if (!view)
            return NULL;
        MienSpotting spotting = mien_view_find_markers(view);
        all = (MienSpotting){all.expected + spotting.expected, all.found + spotting.found,
                             MAX(all.miss_px, spotting.miss_px)};
        g_autoptr(GError) cause = NULL;
        if (mien_view_check_spotting(view, spotting, &cause)) {
            g_ptr_array_add(views, g_steal_pointer(&view));
        } else if (views->len > 0 || camera + 1 < footage->camera_count) {
            mien_progress_warn(progress, _("A camera is left out of this frame. %s"), cause->message);
        } else {
            mien_fail_with(error, cause);
            return NULL;
        }
    }
    if (all.expected > 0) {
        mien_progress_figure(progress, "markers_found_percent", 100.0 * all.found / all.expected);
        mien_progress_figure(progress, "reprojection_px", all.miss_px);
    }
    return g_steal_pointer(&views);
}

/* The weighted sums of the views' colours, and of their weights. */
static MienImage *add_views(Projection *projection, const MienTexels *texels, int udim, GError **error)
{
    const MienProjectionOptions *options = projection->options;
    const MienImage *first = options->first && options->steady ? mien_map_tile(options->first, udim) : NULL;
    g_autoptr(MienImage) sum = mien_image_new(texels->size, texels->size, 4, MIEN_DEPTH_FLOAT, MIEN_CONTENT_COLOUR);
    for (guint i = 0; i < projection->views->len; i++) {
        g_autoptr(MienImage) layer = mien_layer_new(projection->views->pdata[i], texels);
        g_autoptr(MienImage) picture = mien_layer_picture(projection->views->pdata[i], layer);
        float slide = 0;
        g_autoptr(MienImage) steady =
            first ? mien_layer_steady(layer, picture, first, mien_map_tile(options->first_seen, udim), &slide, NULL,
                                      error)
                  : mien_value_ref(layer);
        if (!steady || !mien_progress_step(projection->progress, (i + 1.0) / projection->views->len, error))
            return NULL;
        mien_layer_add(steady, picture, sum);
        projection->slide = MAX(projection->slide, slide);
    }
    return g_steal_pointer(&sum);
}

static MienVec3 backdrop_at(const MienImage *backdrop, int size, int x, int y)
{
    float colour[4] = {0};
    if (backdrop)
        mien_image_sample(backdrop, (x + 0.5f) * backdrop->width / size - 0.5f,
                          (y + 0.5f) * backdrop->height / size - 0.5f, colour);
    return backdrop && backdrop->channels < 3 ? (MienVec3){colour[0], colour[0], colour[0]}
                                              : (MienVec3){colour[0], colour[1], colour[2]};
}

/* Gaps take the backdrop, and how the pictures differ from it around them, so that no seam shows. After the first
 * frame that fades soon, so what is hidden stays still. Without a backdrop, it is the pictures' own colour that
 * spreads. */
static MienImage *finish_tile(MienImage *sum, const MienImage *backdrop, gboolean is_first, MienImage *seen)
{
    int size = sum->width;
    g_autofree MienVec3 *behind = g_new(MienVec3, ((gsize)size * size));
    for (int y = 0; y < size; y++)
        for (int x = 0; x < size; x++) {
            gsize texel = (gsize)y * size + x;
            float *own = (float *)sum->pixels + 4 * texel;
            behind[texel] = backdrop_at(backdrop, size, x, y);
            for (int c = 0; c < 3 && own[3] > 0; c++)
                own[c] = own[c] / own[3] - ((float *)&behind[texel])[c];
            float change =
                is_first ? 0 : (own[0] * own[0] + own[1] * own[1] + own[2] * own[2]) / (USUAL_CHANGE * USUAL_CHANGE);
            own[3] = mien_smoothstep(0, FULL_WEIGHT * (1 + change * change), own[3]);
            mien_image_set(seen, texel, own[3]);
        }
    mien_image_fill(sum, is_first ? 2 * size : size / 64);
    MienImage *tile = mien_image_new(size, size, 3, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (gsize texel = 0; texel < (gsize)size * size; texel++) {
        const float *own = (const float *)sum->pixels + 4 * texel;
        behind[texel] = mien_add(behind[texel], (MienVec3){own[0], own[1], own[2]});
    }
    mien_image_set_run(tile, 0, &behind->x, mien_image_sample_count(tile));
    return tile;
}

static gboolean add_tile(Projection *projection, const MienTexels *texels, int udim, MienMap *map, MienMap *seen,
                         GError **error)
{
    const MienProjectionOptions *options = projection->options;
    g_autoptr(MienImage) sum = add_views(projection, texels, udim, error);
    if (!sum)
        return FALSE;
    const MienMap *backdrop = options->first ? options->first : options->skin;
    g_autoptr(MienImage) share = mien_image_new(texels->size, texels->size, 1, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    g_autoptr(MienImage) tile =
        finish_tile(sum, backdrop ? mien_map_tile(backdrop, udim) : NULL, !options->first, share);
    mien_map_add_tile(map, udim, tile);
    mien_map_add_tile(seen, udim, share);
    return TRUE;
}

MienMap *mien_project_footage(const MienCapturedFrame *frame, const MienFootage *footage,
                              const MienProjectionOptions *options, MienMap **seen, MienProgress *progress,
                              GError **error)
{
    const MienTopology *topology = frame->mesh.topology;
    g_autoptr(MienFilmedHead) head = mien_filmed_head_new(frame);
    const MienParts *parts = head->parts;
    g_autoptr(GArray) udims = mien_texels_udims(topology, parts->skin_triangles);
    if (udims->len == 0) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The head has no UVs to project into. Choose a head that has them."));
        return NULL;
    }
    g_autoptr(GPtrArray) views = open_views(head, footage, progress, error);
    if (!views)
        return NULL;
    Projection projection = {views, options, progress};
    g_autoptr(MienMap) map = mien_value_new(&mien_map_type), shares = mien_value_new(&mien_map_type);
    for (guint i = 0; i < udims->len; i++) {
        int udim = g_array_index(udims, int, i);
        g_autoptr(MienTexels) texels = mien_texels_new(topology, parts->skin_triangles, udim, options->size);
        if (!add_tile(&projection, texels, udim, map, shares, error))
            return NULL;
    }
    if (options->first && options->steady)
        mien_progress_figure(progress, "slide_px", projection.slide);
    *seen = g_steal_pointer(&shares);
    return g_steal_pointer(&map);
}
