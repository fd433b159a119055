#include "core/pca/plan.h"

#define USUAL_MASK_SIZE 64

/* Larger components are made only when asked for: their floats would take gigabytes. */
#define LARGEST_USUAL_COMPONENTS 2048
#define MOST_PLANNED_COMPONENTS 64
#define SMALLEST_SIZE 16

/* Decoding rounds to bytes, which no layout can beat. */
#define ROUNDING_LOSS (1 / 12.0)

/* More memory is worth taking only if it cuts the loss to this share. */
#define LEAST_GAIN 0.998

/* Each point of a curve takes at least so much more memory than the one before. */
#define CURVE_STEP 1.15

#define MIB 1048576.0

MienPcaSize mien_pca_scale(int width, int height, int longer)
{
    if (longer >= MAX(width, height))
        return (MienPcaSize){width, height};
    double blocks = (double)(longer / MIEN_BLOCK_SIDE) / MAX(width, height); // NOLINT(bugprone-integer-division)
    return (MienPcaSize){MIN(MAX((int)lround(width * blocks), 1) * MIEN_BLOCK_SIDE, width),
                         MIN(MAX((int)lround(height * blocks), 1) * MIEN_BLOCK_SIDE, height)};
}

int mien_pca_region_count(const MienPcaOptions *options)
{
    return options->painted ? MIN(options->painted->layer_count + 1, MIEN_BASIS_MOST_REGIONS) : options->region_count;
}

int mien_pca_mask_size(const MienPcaOptions *options)
{
    return options->mask_size > 0 ? options->mask_size : USUAL_MASK_SIZE;
}

double mien_pca_decibels(double squared_error)
{
    return 10 * log10(255.0 * 255.0 / MAX(squared_error, 1e-4));
}

typedef struct {
    gsize bytes;
    double loss;
    double tile_decibels; /* of the last claim's animated tile */
    MienPcaLayout layouts[MIEN_PCA_MOST_JOBS];
} Plan;

static GArray *new_plans(void)
{
    return g_array_new(FALSE, FALSE, sizeof(Plan));
}

static int compare_bytes(gconstpointer a, gconstpointer b)
{
    const Plan *first = a, *second = b;
    if (first->bytes != second->bytes)
        return first->bytes < second->bytes ? -1 : 1;
    return (first->loss > second->loss) - (first->loss < second->loss);
}

/* Leaves the plans that no smaller one matches, the smallest first. */
static GArray *keep_best(GArray *plans)
{
    g_array_sort(plans, compare_bytes);
    Plan *all = (Plan *)plans->data;
    guint kept = 0;
    for (guint i = 0; i < plans->len; i++)
        if (kept == 0 || all[i].loss < LEAST_GAIN * all[kept - 1].loss)
            all[kept++] = all[i];
    return g_array_set_size(plans, kept);
}

/* Each of `plans` with each of `more`, which are for other claims. Takes both. */
static GArray *combine(GArray *plans, GArray *more)
{
    GArray *sums = new_plans();
    for (guint i = 0; i < plans->len; i++)
        for (guint j = 0; j < more->len; j++) {
            Plan sum = g_array_index(plans, Plan, i), added = g_array_index(more, Plan, j);
            sum.bytes += added.bytes;
            sum.loss += added.loss;
            sum.tile_decibels = added.tile_decibels;
            for (int claim = 0; claim < MIEN_PCA_MOST_JOBS; claim++)
                if (added.layouts[claim].component_count > 0)
                    sum.layouts[claim] = added.layouts[claim];
            g_array_append_val(sums, sum);
        }
    g_array_unref(plans);
    g_array_unref(more);
    return keep_best(sums);
}

static GArray *only(Plan plan)
{
    return g_array_append_vals(new_plans(), &plan, 1);
}

/* Sizes to try are powers of two and the halfway steps, from `first` down. 0 after the last, or after one given. */
static int next_size(int size, int given)
{
    int power = 1 << (g_bit_storage(size - 1) - 1);
    return given > 0 || size <= SMALLEST_SIZE ? 0 : size > power * 3 / 2 ? power * 3 / 2 : power;
}

static int first_size(int largest, int given)
{
    return given > 0 ? given : largest;
}

static int longer_side(const MienImage *image)
{
    return MAX(image->width, image->height);
}

static gsize bytes_of(const MienPcaClaim *claim, int width, int height, int longer)
{
    MienPcaSize size = mien_pca_scale(width, height, longer);
    return mien_basis_picture_memory(size.width, size.height, claim->options.is_bc7);
}

static int size_of_tile(const MienPcaSurvey *survey, MienPcaLayout layout, int tile)
{
    return survey->base->tiles[tile].udim == survey->udim ? layout.base_size : layout.still_size;
}

/* A claim's choices of components, with the base's sizes of `layout`. */
static GArray *plan_components(const MienPcaClaim *claims, int index, MienPcaLayout layout)
{
    const MienPcaClaim *claim = &claims[index];
    const MienPcaSurvey *survey = claim->survey;
    double animated = ROUNDING_LOSS, still = 0;
    for (int tile = 0; tile < survey->base->tile_count; tile++) {
        const MienImage *image = survey->base->tiles[tile].image;
        double scale = MIN((double)size_of_tile(survey, layout, tile) / longer_side(image), 1);
        *(image == survey->tile ? &animated : &still) += mien_pca_forecast_base(claim->forecast, tile, scale);
    }
    MienPcaLayout given = claim->options.layout;
    int side = MAX(survey->face.width, survey->face.height), masks = mien_pca_mask_size(&claim->options);
    int fewest = given.component_count > 0 ? given.component_count : MIEN_BASIS_PACKING;
    int most = given.component_count > 0 ? given.component_count : MOST_PLANNED_COMPONENTS;
    gsize mask_bytes =
        (gsize)MIEN_BASIS_IMAGE_COUNT(mien_pca_region_count(&claim->options)) * masks * masks * MIEN_BASIS_PACKING;
    GArray *plans = new_plans();
    for (int size = first_size(MIN(side, LARGEST_USUAL_COMPONENTS), given.component_size); size > 0;
         size = next_size(size, given.component_size))
        for (int count = fewest; count <= most; count += MIEN_BASIS_PACKING) {
            double loss = animated + mien_pca_forecast_components(claim->forecast, count, MIN((double)size / side, 1));
            Plan plan = {mask_bytes + MIEN_BASIS_IMAGE_COUNT(count) *
                                          bytes_of(claim, survey->face.width, survey->face.height, size),
                         survey->channels * (loss + still), mien_pca_decibels(loss)};
            plan.layouts[index] = (MienPcaLayout){count, size, layout.base_size, layout.still_size};
            g_array_append_val(plans, plan);
        }
    return keep_best(plans);
}

static int largest_still(const MienPcaSurvey *survey)
{
    int largest = SMALLEST_SIZE;
    for (int tile = 0; tile < survey->base->tile_count; tile++)
        if (survey->base->tiles[tile].udim != survey->udim)
            largest = MAX(largest, longer_side(survey->base->tiles[tile].image));
    return largest;
}

/* The choices for the claims from `first` to before `end`, which have one base. */
static GArray *plan_group(const MienPcaClaim *claims, int first, int end)
{
    const MienPcaSurvey *survey = claims[first].survey;
    MienPcaLayout given = claims[first].options.layout, layout = {0};
    GArray *plans = new_plans();
    for (layout.base_size = first_size(longer_side(survey->tile), given.base_size); layout.base_size > 0;
         layout.base_size = next_size(layout.base_size, given.base_size))
        for (layout.still_size = first_size(largest_still(survey), given.still_size); layout.still_size > 0;
             layout.still_size = next_size(layout.still_size, given.still_size)) {
            Plan base = {0};
            for (int tile = 0; tile < survey->base->tile_count; tile++) {
                const MienImage *image = survey->base->tiles[tile].image;
                base.bytes += bytes_of(&claims[first], image->width, image->height, size_of_tile(survey, layout, tile));
            }
            g_autoptr(GArray) with_base = only(base);
            for (int index = first; index < end; index++)
                with_base = combine(with_base, plan_components(claims, index, layout));
            g_array_append_vals(plans, with_base->data, with_base->len);
        }
    return keep_best(plans);
}

static void fill_in_usual(MienPcaClaim *claims, int index)
{
    MienPcaLayout *layout = &claims[index].options.layout;
    const MienPcaLayout *owner = claims[index].options.shares_base ? &claims[index - 1].options.layout : layout;
    *layout = (MienPcaLayout){first_size(MIEN_PCA_USUAL_COMPONENTS, layout->component_count),
                              first_size(LARGEST_USUAL_COMPONENTS, layout->component_size),
                              first_size(G_MAXINT, owner->base_size), first_size(G_MAXINT, owner->still_size)};
}

gboolean mien_pca_plan(MienPcaClaim *claims, int count, gsize budget, GError **error)
{
    if (budget == 0) {
        for (int index = 0; index < count; index++)
            fill_in_usual(claims, index);
        return TRUE;
    }
    g_autoptr(GArray) plans = only((Plan){0});
    for (int first = 0, end = 1; first < count; end++)
        if (end == count || !claims[end].options.shares_base) {
            plans = combine(plans, plan_group(claims, first, end));
            first = end;
        }
    const Plan *best = (Plan *)plans->data, *last = best + plans->len - 1;
    if (best->bytes > budget)
        return mien_fail(error, MIEN_ERROR_INPUT,
                         _("The textures need at least %.3f MiB, and the budget is %.3f. Raise it, or leave more of "
                           "the sizes to be chosen."),
                         best->bytes / MIB, budget / MIB);
    while (best < last && best[1].bytes <= budget)
        best++;
    for (int index = 0; index < count; index++)
        claims[index].options.layout = best->layouts[index];
    return TRUE;
}

MienVec2 *mien_pca_plan_curve(const MienPcaClaim *claim, int *count)
{
    MienPcaClaim alone = *claim;
    alone.options.layout = (MienPcaLayout){0};
    g_autoptr(GArray) plans = plan_group(&alone, 0, 1);
    MienVec2 *points = g_new(MienVec2, plans->len);
    *count = 0;
    for (const Plan *plan = (Plan *)plans->data; plan < (Plan *)plans->data + plans->len; plan++) {
        MienVec2 point = {(float)(plan->bytes / MIB), (float)plan->tile_decibels};
        if (*count == 0 || (point.x > CURVE_STEP * points[*count - 1].x && point.y > points[*count - 1].y))
            points[(*count)++] = point;
    }
    return points;
}
