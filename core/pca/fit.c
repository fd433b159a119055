#include "core/pca/fit.h"

#include "core/base/parallel.h"
#include "core/pca/cluster.h"
#include "core/pca/masks.h"
#include "core/pca/plan.h"
#include "core/pca/start.h"

#include <cblas.h>

#define CHUNK MIEN_PCA_CHUNK
#define CELL MIEN_PCA_CELL_PIXELS

/* The sample then has hundreds of pixels for each weight of a column. Its rows of cells fill whole chunks. */
#define MOST_CELLS_ACROSS 64
#define CELLS_IN_CHUNK (CHUNK / CELL)

/* How many combinations of the columns the sample keeps for each region, and at least for each component. */
#define RANK_PER_REGION 12
#define RANK_PER_COMPONENT 3

/* Later rounds gain hundredths of a decibel. */
#define REFINING_ROUNDS 2

#define CHUNKS_PER_TASK 32

static int count_cells_across(const MienPcaReader *reader, gboolean is_plain)
{
    int across = MIN(MAX(reader->width, reader->height) / 6, MOST_CELLS_ACROSS / (is_plain ? 2 : 1));
    return MAX(across / CELLS_IN_CHUNK, 1) * CELLS_IN_CHUNK;
}

/* Pixel centres, jittered on a grid of 4 × 8 in each cell. */
static MienVec2 *choose_places(int width, int height, int across)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    MienVec2 *places = g_new(MienVec2, (across * across * CELL));
    for (int i = 0; i < across * across * CELL; i++) {
        int column = i / CELL % across * 4 + i % 4, row = i / CELL / across * 8 + i % CELL / 4;
        guint32 jitter = g_rand_int(random);
        int x = (int)((column + (jitter & 0xffff) / 65536.0) * width / (across * 4));
        int y = (int)((row + (jitter >> 16) / 65536.0) * height / (across * 8));
        places[i] = (MienVec2){(x + 0.5f) / width, (y + 0.5f) / height};
    }
    return places;
}

typedef struct {
    const MienPcaFit *fit;
    int channels, first_held;
    const MienPcaBatch *batch;
} Sampling;

static void sample_chunks(int begin, int end, gpointer data)
{
    const Sampling *sampling = data;
    const MienImage *centre = sampling->fit->centre;
    for (int chunk = begin; chunk < end; chunk++) {
        gsize indices[CHUNK];
        float centres[MIEN_BASIS_CHANNELS][CHUNK];
        for (int i = 0; i < CHUNK; i++) {
            MienVec2 place = sampling->fit->places[chunk * CHUNK + i];
            indices[i] = mien_image_index(centre, (int)(place.x * centre->width), (int)(place.y * centre->height));
            for (int c = 0; c < sampling->channels; c++)
                centres[c][i] = 255 * mien_image_get(centre, indices[i] + c);
        }
        float *row = mien_pca_sketch_rows(sampling->fit->sample, chunk, sampling->first_held);
        for (int item = 0; item < sampling->batch->count; item++)
            for (int c = 0; c < sampling->channels; c++, row += CHUNK) {
                const guint8 *bytes = (const guint8 *)sampling->batch->images[item]->pixels + c;
                for (int i = 0; i < CHUNK; i++)
                    row[i] = bytes[indices[i]] - centres[c][i];
            }
    }
}

static void sample_batch(const MienPcaBatch *batch, gpointer data)
{
    Sampling *sampling = data;
    sampling->batch = batch;
    sampling->first_held = mien_pca_sketch_add(sampling->fit->sample, batch->count * sampling->channels);
    mien_parallel_for(sampling->fit->sample->chunk_count, CHUNKS_PER_TASK, sample_chunks, sampling);
}

static MienBasis *begin_basis(const MienPcaSurvey *survey, int component_count)
{
    MienBasis *basis = mien_value_new(&mien_basis_type);
    basis->udim = survey->udim;
    basis->width = survey->tile->width;
    basis->height = survey->tile->height;
    basis->face = mien_pca_survey_face(survey);
    basis->component_count = component_count;
    basis->item_count = survey->maps->count;
    basis->item_names = mien_names_copy(survey->maps->names, survey->maps->count);
    return basis;
}

static gboolean learn_weights(MienPcaFit *fit, MienPcaReader *reader, const MienPcaOptions *options, GError **error)
{
    MienBasis *basis = fit->basis;
    int region_count = mien_pca_region_count(options), channels = reader->survey->channels;
    int across = count_cells_across(reader, region_count == 1), chunk_count = across * across / CELLS_IN_CHUNK;
    fit->places = choose_places(reader->width, reader->height, across);
    fit->sample = mien_pca_sketch_new(chunk_count, basis->item_count * channels,
                                      MAX(RANK_PER_REGION * region_count, RANK_PER_COMPONENT * basis->component_count));
    if (!mien_pca_read(reader, sample_batch, &(Sampling){fit, channels}, error))
        return FALSE;
    mien_pca_sketch_finish(fit->sample);
    if (!options->painted) {
        g_autofree guint8 *labels = mien_pca_cluster(fit->sample, across, region_count, basis->component_count);
        mien_pca_soften_regions(basis, mien_pca_mask_size(options), region_count, labels, across);
    }
    fit->covers = g_new(MienPcaCover, chunk_count);
    for (gsize chunk = 0; chunk < (gsize)chunk_count; chunk++)
        fit->covers[chunk] = mien_pca_cover(basis, fit->places + chunk * CHUNK);
    fit->model = mien_pca_model_start(fit->sample, fit->covers, region_count, basis->component_count);
    for (int round = 0; region_count > 1 && round < REFINING_ROUNDS; round++) {
        if (!mien_pca_tally(reader->survey->tally, 0, error))
            return FALSE;
        mien_pca_model_refine(fit->model, fit->sample, fit->covers, NULL);
    }
    return TRUE;
}

MienPcaFit *mien_pca_fit_new(const MienPcaSurvey *survey, const MienPcaOptions *options, GError **error)
{
    g_autoptr(MienPcaFit) fit = g_new0(MienPcaFit, 1);
    fit->basis = begin_basis(survey, options->layout.component_count);
    if (options->painted && !mien_pca_paint_regions(fit->basis, mien_pca_mask_size(options), options->painted, error))
        return NULL;
    MienPcaSize size = mien_pca_scale(survey->face.width, survey->face.height, options->layout.component_size);
    g_autoptr(MienPcaReader) reader = mien_pca_reader_new(survey, size.width, size.height);
    fit->centre = mien_image_resample(survey->centre, &survey->face, size.width, size.height, MIEN_DEPTH_FLOAT);
    if (!learn_weights(fit, reader, options, error))
        return NULL;
    g_autoptr(MienPcaModel) model = mien_pca_fit_item_model(fit);
    mien_pca_model_prepare(model);
    fit->components = mien_pca_components_solve(reader, fit->centre, fit->basis, model, error);
    return fit->components ? g_steal_pointer(&fit) : NULL;
}

void mien_pca_fit_free(MienPcaFit *fit)
{
    for (int chunk = 0; fit->covers && chunk < fit->sample->chunk_count; chunk++)
        g_free(fit->covers[chunk].masks);
    g_free(fit->covers);
    g_free(fit->places);
    g_clear_pointer(&fit->components, mien_pca_components_free);
    g_clear_pointer(&fit->model, mien_pca_model_free);
    g_clear_pointer(&fit->sample, mien_pca_sketch_free);
    mien_value_unref(fit->centre);
    mien_value_unref(fit->basis);
    g_free(fit);
}

MienPcaModel *mien_pca_fit_item_model(const MienPcaFit *fit)
{
    const MienPcaModel *held = fit->model;
    MienPcaModel *model = mien_pca_model_new(fit->sample->column_count, held->region_count, held->component_count);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, held->region_count * held->component_count,
                model->column_count, held->column_count, 1, held->weights, held->column_count, fit->sample->mixing,
                fit->sample->rank, 0, model->weights, model->column_count);
    return model;
}
