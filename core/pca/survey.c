#include "core/pca/survey.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"

/* Change is measured at up to so many places across and down. */
#define CHANGE_PLACES 128

/* Tiles are kept for the later passes while they fit in this. */
#define KEPT_BYTES (256 << 20)

/* Of the face rectangle's side. */
#define FADE_WIDTH 0.03f

#define SAMPLES_PER_TASK (1 << 19)

gboolean mien_pca_tally(MienPcaTally *tally, int count, GError **error)
{
    tally->done += count;
    return mien_progress_step(tally->progress, MIN((double)tally->done / MAX(tally->expected, 1), 1), error);
}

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

MienImage *mien_pca_survey_load(const MienPcaSurvey *survey, int item, GError **error)
{
    if (survey->kept[item])
        return mien_value_ref(survey->kept[item]);
    g_autoptr(MienMap) map = survey->maps->load(survey->maps->data, item, error);
    return map ? take_tile(survey->maps, item, map, survey->base, survey->udim, error) : NULL;
}

typedef struct {
    MienImage *first, *latest;
    MienImage *sums; /* 16-bit, of every surveyed item's samples; NULL when no mean is needed */
    double across[CHANGE_PLACES], down[CHANGE_PLACES], change; /* squared offsets from the first */
} TileSurvey;

static void clear_tile(gpointer data)
{
    TileSurvey *tile = data;
    mien_value_unref(tile->first);
    mien_value_unref(tile->latest);
    mien_value_unref(tile->sums);
}

MIEN_VECTORISED static void add_samples(int begin, int end, gpointer data)
{
    const TileSurvey *tile = data;
    gsize length = mien_image_index(tile->latest, 0, 1);
    guint16 *restrict sums = tile->sums->pixels;
    const guint8 *restrict samples = tile->latest->pixels;
    for (gsize i = begin * length; i < end * length; i++)
        sums[i] += samples[i];
}

/* Takes `image`. */
static void add_image(TileSurvey *tile, MienImage *image, gboolean needs_mean)
{
    if (!tile->first)
        tile->first = mien_value_ref(image);
    if (!tile->sums && needs_mean)
        tile->sums = mien_image_new(image->width, image->height, image->channels, MIEN_DEPTH_16, image->content);
    mien_value_unref(tile->latest);
    tile->latest = image;
    if (tile->sums)
        mien_parallel_for(image->height, MAX(SAMPLES_PER_TASK / image->width, 1), add_samples, tile);
    const guint8 *samples = image->pixels, *first = tile->first->pixels;
    for (int row = 0; row < CHANGE_PLACES; row++)
        for (int column = 0; column < CHANGE_PLACES; column++) {
            gsize index = mien_image_index(image, (2 * column + 1) * image->width / (2 * CHANGE_PLACES),
                                           (2 * row + 1) * image->height / (2 * CHANGE_PLACES));
            int square = 0;
            for (gsize i = index; i < index + image->channels; i++)
                square += (samples[i] - first[i]) * (samples[i] - first[i]);
            tile->across[column] += square;
            tile->down[row] += square;
            tile->change += square;
        }
}

static int liveliest_of(const TileSurvey *tiles, int count)
{
    int liveliest = 0;
    for (int i = 1; i < count; i++)
        liveliest = tiles[i].change > tiles[liveliest].change ? i : liveliest;
    return liveliest;
}

static void forget_tiles(MienPcaSurvey *survey)
{
    for (int item = 0; item < survey->maps->count; item++)
        g_clear_pointer(&survey->kept[item], mien_image_release);
}

static gboolean read_items(MienPcaSurvey *survey, const MienMap *first, TileSurvey *tiles, gboolean needs_mean,
                           GError **error)
{
    const MienMapSet *maps = survey->maps;
    for (int number = 0; number < mien_pca_surveyed_count(maps); number++) {
        int item = mien_pca_surveyed_item(maps, number);
        g_autoptr(MienMap) map = item == 0 ? mien_value_ref(first) : maps->load(maps->data, item, error);
        if (!map || !mien_pca_tally(survey->tally, 1, error))
            return FALSE;
        for (int i = 0; i < first->tile_count; i++) {
            MienImage *image = take_tile(maps, item, map, first, first->tiles[i].udim, error);
            if (!image)
                return FALSE;
            add_image(&tiles[i], image, needs_mean);
        }
        int liveliest = liveliest_of(tiles, first->tile_count);
        if (survey->udim != first->tiles[liveliest].udim)
            forget_tiles(survey);
        survey->udim = first->tiles[liveliest].udim;
        if ((number + 1) * mien_image_sample_count(tiles[liveliest].latest) <= KEPT_BYTES)
            survey->kept[item] = mien_value_ref(tiles[liveliest].latest);
    }
    return TRUE;
}

MIEN_VECTORISED static void turn_into_mean(MienImage *sums, int item_count)
{
    guint16 *samples = sums->pixels;
    float scale = 257.0f / item_count;
    for (gsize i = 0, count = mien_image_sample_count(sums); i < count; i++)
        samples[i] = (guint16)(samples[i] * scale + 0.5f);
}

/* From where to where along one axis, from 0 to 1, all but `spared` of the change at each end lies, with the fade. */
static MienVec2 find_span(const double *changes, double spared)
{
    int first = 0, last = CHANGE_PLACES - 1;
    double before = 0, after = 0;
    while (first < last && before + changes[first] < spared)
        before += changes[first++];
    while (first < last && after + changes[last] < spared)
        after += changes[last--];
    float margin = 1 + FADE_WIDTH / (1 - 2 * FADE_WIDTH) * (last + 1 - first);
    MienVec2 span = {(first - margin) / CHANGE_PLACES, (last + 1 + margin) / CHANGE_PLACES};
    /* A sliver is not worth a fade. */
    return (MienVec2){span.x < FADE_WIDTH ? 0 : span.x, span.y > 1 - FADE_WIDTH ? 1 : span.y};
}

/* A span as whole blocks of pixels within `size`. */
static void to_pixels(MienVec2 span, int size, int *start, int *length)
{
    int first = (int)floorf(mien_clamp(span.x, 0, 1) * size), end = (int)ceilf(mien_clamp(span.y, 0, 1) * size);
    *length = MIN(mien_blocks_across(MAX(end - first, 1)) * MIEN_BLOCK_SIDE, size);
    *start = MIN(first, size - *length);
}

static void find_face(MienPcaSurvey *survey, const TileSurvey *tile, const MienPcaOptions *options)
{
    MienTileArea given = options->face;
    double spared = options->left_out * tile->change / 4;
    to_pixels(given.width > 0 ? (MienVec2){given.left, given.left + given.width} : find_span(tile->across, spared),
              survey->tile->width, &survey->face.left, &survey->face.width);
    to_pixels(given.height > 0 ? (MienVec2){given.top, given.top + given.height} : find_span(tile->down, spared),
              survey->tile->height, &survey->face.top, &survey->face.height);
}

MienPcaSurvey *mien_pca_survey_new(const MienMapSet *maps, const MienPcaOptions *options, MienPcaTally *tally,
                                   GError **error)
{
    g_autoptr(MienMap) first = maps->load(maps->data, 0, error);
    if (!first)
        return NULL;
    g_autoptr(MienPcaSurvey) survey = g_new(MienPcaSurvey, 1);
    *survey = (MienPcaSurvey){maps, tally, mien_value_new(&mien_map_type), .kept = g_new0(MienImage *, maps->count)};
    g_autoptr(GArray) array = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(TileSurvey)), first->tile_count);
    g_array_set_clear_func(array, clear_tile);
    TileSurvey *tiles = (TileSurvey *)array->data;
    if (!read_items(survey, first, tiles, options->fits_base || !maps->has_neutral, error))
        return NULL;
    for (int i = 0; i < first->tile_count; i++) {
        if (tiles[i].sums)
            turn_into_mean(tiles[i].sums, mien_pca_surveyed_count(maps));
        g_autoptr(MienImage) base =
            mien_image_convert(maps->has_neutral ? tiles[i].first : tiles[i].sums, MIEN_DEPTH_8);
        mien_map_add_tile(survey->base, first->tiles[i].udim, base);
    }
    const TileSurvey *liveliest = &tiles[liveliest_of(tiles, first->tile_count)];
    survey->tile = mien_map_tile(survey->base, survey->udim);
    survey->centre = mien_value_ref(liveliest->sums ? liveliest->sums : survey->tile);
    survey->channels = survey->tile->channels < MIEN_BASIS_CHANNELS ? 1 : MIEN_BASIS_CHANNELS;
    find_face(survey, liveliest, options);
    return g_steal_pointer(&survey);
}

void mien_pca_survey_free(MienPcaSurvey *survey)
{
    forget_tiles(survey);
    g_free(survey->kept);
    mien_value_unref(survey->base);
    mien_value_unref(survey->centre);
    g_free(survey);
}

MienTileArea mien_pca_survey_face(const MienPcaSurvey *survey)
{
    float width = (float)survey->tile->width, height = (float)survey->tile->height;
    MienPixelArea face = survey->face;
    return (MienTileArea){face.left / width, face.top / height, face.width / width, face.height / height};
}

static float fade_along(float start, float length, float place)
{
    return (start > 0 ? mien_smoothstep(0, FADE_WIDTH, place) : 1) *
           (start + length < 1 - 1e-6f ? mien_smoothstep(0, FADE_WIDTH, 1 - place) : 1);
}

float mien_pca_fade(MienTileArea face, MienVec2 place)
{
    return fade_along(face.left, face.width, place.x) * fade_along(face.top, face.height, place.y);
}
