#include "core/pca/reader.h"

#include "core/base/parallel.h"

#define KEPT_BYTES (128 << 20)
#define BATCH_BYTES (128 << 20)

static gsize image_bytes(const MienPcaReader *reader)
{
    return (gsize)reader->width * reader->height * reader->survey->tile->channels;
}

MienPcaReader *mien_pca_reader_new(const MienPcaSurvey *survey, int width, int height)
{
    MienPcaReader *reader = g_new(MienPcaReader, 1);
    *reader = (MienPcaReader){survey, width, height};
    if (image_bytes(reader) * survey->maps->count <= KEPT_BYTES)
        reader->kept = g_new0(MienImage *, survey->maps->count);
    return reader;
}

void mien_pca_reader_free(MienPcaReader *reader)
{
    for (int item = 0; reader->kept && item < reader->survey->maps->count; item++)
        mien_value_unref(reader->kept[item]);
    g_free(reader->kept);
    g_free(reader);
}

typedef struct {
    MienPcaReader *reader;
    MienPcaBatch batch;
    GError *errors[MIEN_PCA_MOST_IN_BATCH];
} Loading;

static MienImage *load_item(MienPcaReader *reader, int item, GError **error)
{
    if (reader->kept && reader->kept[item])
        return mien_value_ref(reader->kept[item]);
    g_autoptr(MienImage) tile = mien_pca_survey_load(reader->survey, item, error);
    if (!tile)
        return NULL;
    MienImage *image = mien_image_resample(tile, &reader->survey->face, reader->width, reader->height, MIEN_DEPTH_8);
    if (reader->kept)
        reader->kept[item] = mien_value_ref(image);
    return image;
}

static void load_items(int begin, int end, gpointer data)
{
    Loading *loading = data;
    for (int i = begin; i < end; i++)
        loading->batch.images[i] = load_item(loading->reader, loading->batch.first + i, &loading->errors[i]);
}

static void clear_loading(Loading *loading)
{
    for (int i = 0; i < loading->batch.count; i++) {
        mien_value_unref(loading->batch.images[i]);
        g_clear_error(&loading->errors[i]);
    }
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Loading, clear_loading)

gboolean mien_pca_read(MienPcaReader *reader, void (*func)(const MienPcaBatch *batch, gpointer data), gpointer data,
                       GError **error)
{
    int count = reader->survey->maps->count;
    int step = (int)CLAMP(BATCH_BYTES / image_bytes(reader), 1, MIEN_PCA_MOST_IN_BATCH);
    for (int first = 0; first < count; first += step) {
        g_auto(Loading) loading = {reader, {first, MIN(step, count - first)}};
        mien_parallel_for(loading.batch.count, 1, load_items, &loading);
        for (int i = 0; i < loading.batch.count; i++)
            if (!loading.batch.images[i]) {
                g_propagate_error(error, g_steal_pointer(&loading.errors[i]));
                return FALSE;
            }
        func(&loading.batch, data);
        if (!mien_pca_tally(reader->survey->tally, loading.batch.count, error))
            return FALSE;
    }
    return TRUE;
}
