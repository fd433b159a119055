#include "core/pca/compress.h"

#include "core/pca/base.h"
#include "core/pca/plan.h"
#include "core/pca/quantise.h"

/* The error is measured on about so many rows, shared among the surveyed items. */
#define MEASURED_ROWS 768
#define ROW_SHIFT 13

/* Hable's layout. Its BC7 textures leave 33 KiB of the 8.7 MiB for the three kinds' masks. */
#define SKIN_SIZE 1024
#define SKIN_RELIEF_SIZE 512
#define SKIN_MASK_SIZE 32

void mien_pca_suit_skin(MienPcaOptions *options, MienSkinMap map, gboolean has_budget)
{
    options->mask_size = SKIN_MASK_SIZE;
    options->fits_base = TRUE;
    options->shares_base = map == MIEN_SKIN_OCCLUSION;
    MienPcaLayout *layout = &options->layout;
    if (!has_budget && layout->base_size == 0)
        layout->base_size = layout->still_size = SKIN_SIZE;
    if (!has_budget && layout->component_size == 0)
        layout->component_size = map == MIEN_SKIN_DIFFUSE ? SKIN_SIZE : SKIN_RELIEF_SIZE;
}

typedef struct {
    MienPcaJob *jobs;
    int count;
    MienPcaTally tally;
    MienPcaSurvey *surveys[MIEN_PCA_MOST_JOBS];
    MienPcaForecast *forecasts[MIEN_PCA_MOST_JOBS];
    MienPcaClaim claims[MIEN_PCA_MOST_JOBS];
    MienBasis *bases[MIEN_PCA_MOST_JOBS];
} Work;

static void clear_work(Work *work)
{
    for (int i = 0; i < work->count; i++) {
        g_clear_pointer(&work->surveys[i], mien_pca_survey_free);
        g_clear_pointer(&work->forecasts[i], mien_pca_forecast_free);
        mien_value_unref(work->bases[i]);
    }
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Work, clear_work)

static gboolean can_share(const MienPcaClaim *host, const MienPcaClaim *guest)
{
    const MienMap *colour = host->survey->base, *grey = guest->survey->base;
    gboolean can = host->options.is_bc7 && guest->options.is_bc7 && colour->tile_count == grey->tile_count &&
                   host->survey->udim == guest->survey->udim;
    for (int i = 0; can && i < colour->tile_count; i++) {
        const MienImage *first = colour->tiles[i].image, *second = grey->tiles[i].image;
        can = colour->tiles[i].udim == grey->tiles[i].udim && first->channels == 3 && second->channels == 1 &&
              first->width == second->width && first->height == second->height;
    }
    return can;
}

static gboolean make_claim(Work *work, int index, gboolean has_budget, GError **error)
{
    const MienPcaJob *job = &work->jobs[index];
    MienPcaSurvey *survey = work->surveys[index] = mien_pca_survey_new(&job->maps, &job->options, &work->tally, error);
    if (!survey)
        return FALSE;
    if ((has_budget || job->options.forecasts) &&
        !(work->forecasts[index] = mien_pca_forecast_new(survey, &job->options, error)))
        return FALSE;
    MienPcaClaim *claim = &work->claims[index];
    *claim = (MienPcaClaim){survey, work->forecasts[index], job->options};
    claim->options.shares_base = claim->options.shares_base && index > 0 && can_share(claim - 1, claim);
    return TRUE;
}

static MienBasis *make_basis(const MienPcaClaim *claim, GError **error)
{
    g_autoptr(MienPcaFit) fit = mien_pca_fit_new(claim->survey, &claim->options, error);
    if (!fit || !mien_pca_quantise(fit, claim->survey, &claim->options, error))
        return NULL;
    if (claim->options.forecasts)
        fit->basis->forecast = mien_pca_plan_curve(claim, &fit->basis->forecast_count);
    return mien_value_ref(fit->basis);
}

static double measure_item(const MienBasis *basis, int item, const MienImage *image, int channels, int rows)
{
    g_autofree guint8 *decoded = g_malloc(mien_image_index(image, 0, 1));
    gint64 sum = 0;
    for (int row = 0; row < rows; row++) {
        /* The item shifts the rows, so that between them the items cover the tile. */
        int y = (row * image->height / rows + ROW_SHIFT * item) % image->height;
        const guint8 *samples = (const guint8 *)image->pixels + mien_image_index(image, 0, y);
        mien_basis_decode_row(basis, mien_basis_weights(basis, item), y, decoded);
        for (int i = 0; i < image->width * image->channels; i += image->channels)
            for (int c = i; c < i + channels; c++)
                sum += (gint64)(decoded[c] - samples[c]) * (decoded[c] - samples[c]);
    }
    return (double)sum / ((double)rows * image->width * channels);
}

static gboolean measure(MienBasis *basis, const MienPcaSurvey *survey, GError **error)
{
    int count = mien_pca_surveyed_count(survey->maps);
    double sum = 0, worst = 0;
    for (int number = 0; number < count; number++) {
        int item = mien_pca_surveyed_item(survey->maps, number);
        g_autoptr(MienImage) image = mien_pca_survey_load(survey, item, error);
        if (!image || !mien_pca_tally(survey->tally, 1, error))
            return FALSE;
        double squared_error =
            measure_item(basis, item, image, survey->channels, MIN(image->height, MAX(MEASURED_ROWS / count, 32)));
        sum += squared_error;
        basis->worst_item = squared_error > worst ? item : basis->worst_item;
        worst = MAX(worst, squared_error);
    }
    basis->decibels = (float)mien_pca_decibels(sum / count);
    return TRUE;
}

gboolean mien_pca_compress_jobs(MienPcaJob *jobs, int count, gsize budget, MienProgress *progress, GError **error)
{
    g_assert(count <= MIEN_PCA_MOST_JOBS);
    g_auto(Work) work = {jobs, count, {progress}};
    for (int i = 0; i < count; i++)
        work.tally.expected += 2 * jobs[i].maps.count + 3 * mien_pca_surveyed_count(&jobs[i].maps) + 4;
    for (int i = 0; i < count; i++)
        if (!make_claim(&work, i, budget > 0, error))
            return FALSE;
    if (!mien_pca_plan(work.claims, count, budget, error))
        return FALSE;
    for (int i = 0; i < count; i++)
        if (!(work.bases[i] = make_basis(&work.claims[i], error)))
            return FALSE;
    for (int i = 0; i < count; i++) {
        gboolean has_guest = i + 1 < count && work.claims[i + 1].options.shares_base;
        if (!work.claims[i].options.shares_base)
            mien_pca_quantise_base(work.bases[i], has_guest ? work.bases[i + 1] : NULL, jobs[i].options.is_bc7);
        if (!measure(work.bases[i], work.surveys[i], error))
            return FALSE;
    }
    for (int i = 0; i < count; i++)
        jobs[i].basis = mien_value_ref(work.bases[i]);
    return TRUE;
}

MienBasis *mien_pca_compress(const MienMapSet *maps, int component_count, int region_count, const MienMask *painted,
                             MienProgress *progress, GError **error)
{
    MienPcaJob job = {*maps, {{component_count}, region_count, painted}};
    if (mien_pca_compress_jobs(&job, 1, 0, progress, error))
        mien_progress_figure(progress, "estimated_psnr_db", job.basis->decibels);
    return job.basis;
}
