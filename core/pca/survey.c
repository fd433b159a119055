#include "core/pca/survey.h"

/* Every so many samples show how much a tile changes. A prime, so that all channels and columns are met. */
#define CHANGE_STRIDE 101

static MienImage *take_tile(const MienMapSet *maps, int item, const MienMap *map, const MienMap *base, int udim,
                            GError **error)
{
    const MienImage *image = mien_map_tile(map, udim), *wanted = mien_map_tile(base, udim);
    if (!image)
        mien_fail(error, MIEN_ERROR_INPUT, _("“%s” has no tile %d, as “%s” has. Give every image the same tiles."),
                  maps->names[item], MAX(udim, 1001), maps->names[0]);
    else if (image->content != MIEN_CONTENT_COLOUR && image->content != MIEN_CONTENT_DATA)
        mien_fail(error, MIEN_ERROR_INPUT, _("“%s” holds signed values. Compress maps that run from 0 to 1."),
                  maps->names[item]);
    else if (image->width != wanted->width || image->height != wanted->height || image->channels != wanted->channels)
        mien_fail(error, MIEN_ERROR_INPUT,
                  _("“%s” is %d × %d with %d channels, but “%s” is %d × %d with %d. Save them all alike."),
                  maps->names[item], image->width, image->height, image->channels, maps->names[0], wanted->width,
                  wanted->height, wanted->channels);
    else
        return mien_image_convert(image, MIEN_DEPTH_8);
    return NULL;
}

MienImage *mien_pca_load_tile(const MienMapSet *maps, int item, const MienMap *base, int udim, GError **error)
{
    g_autoptr(MienMap) map = maps->load(maps->data, item, error);
    return map ? take_tile(maps, item, map, base, udim, error) : NULL;
}

typedef struct {
    MienImage *first;
    guint32 *sums; /* of every item's samples; NULL when the base is the neutral */
    double change;
} TileSurvey;

static void clear_survey(gpointer survey)
{
    mien_value_unref(((TileSurvey *)survey)->first);
    g_free(((TileSurvey *)survey)->sums);
}

static void add_image(TileSurvey *survey, const MienImage *image, gboolean needs_mean)
{
    gsize count = mien_image_sample_count(image);
    if (!survey->first)
        *survey = (TileSurvey){mien_value_ref(image), needs_mean ? g_new0(guint32, count) : NULL};
    const guint8 *samples = image->pixels, *first = survey->first->pixels;
    for (gsize i = 0; i < count; i += CHANGE_STRIDE)
        survey->change += (samples[i] - first[i]) * (samples[i] - first[i]);
    for (gsize i = 0; survey->sums && i < count; i++)
        survey->sums[i] += samples[i];
}

static MienImage *base_of(const TileSurvey *survey, guint32 item_count)
{
    const MienImage *first = survey->first;
    if (!survey->sums)
        return mien_value_ref(first);
    MienImage *mean = mien_image_new(first->width, first->height, first->channels, first->depth, first->content);
    for (gsize i = 0, count = mien_image_sample_count(mean); i < count; i++)
        ((guint8 *)mean->pixels)[i] = (guint8)((survey->sums[i] + item_count / 2) / item_count);
    return mean;
}

gboolean mien_pca_survey(MienBasis *basis, const MienMapSet *maps, MienProgress *progress, GError **error)
{
    g_autoptr(MienMap) first = maps->load(maps->data, 0, error);
    if (!first)
        return FALSE;
    g_autoptr(GArray) surveys = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(TileSurvey)), first->tile_count);
    g_array_set_clear_func(surveys, clear_survey);
    TileSurvey *tiles = (TileSurvey *)surveys->data;
    int needed = maps->has_neutral && first->tile_count == 1 ? 1 : maps->count;
    for (int item = 0; item < needed; item++) {
        g_autoptr(MienMap) map = item == 0 ? mien_value_ref(first) : maps->load(maps->data, item, error);
        if (!map || !mien_progress_step(progress, 0, error))
            return FALSE;
        for (int i = 0; i < first->tile_count; i++) {
            g_autoptr(MienImage) image = take_tile(maps, item, map, first, first->tiles[i].udim, error);
            if (!image)
                return FALSE;
            add_image(&tiles[i], image, !maps->has_neutral);
        }
    }
    basis->base = mien_value_new(&mien_map_type);
    int liveliest = 0;
    for (int i = 0; i < first->tile_count; i++) {
        g_autoptr(MienImage) base = base_of(&tiles[i], maps->count);
        mien_map_add_tile(basis->base, first->tiles[i].udim, base);
        liveliest = tiles[i].change > tiles[liveliest].change ? i : liveliest;
    }
    basis->udim = first->tiles[liveliest].udim;
    return TRUE;
}
