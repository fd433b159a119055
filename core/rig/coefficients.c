#include "core/rig/coefficients.h"

#include "core/data/archive.h"
#include "core/io/number.h"
#include "core/io/take/weight-table.h"

#include <cblas.h>

/* As many as can be told apart by colour. */
#define MOST_LAYERS 8

/* A smaller coefficient is written as 0. */
#define FAINTEST 1e-3f

double *mien_coefficients_range_overlaps(const MienCoefficients *coefficients)
{
    const MienTake *range = coefficients->range;
    int count = range->channel_count;
    double *overlaps = g_new0(double, (count * count));
    for (int frame = 0; frame < range->frame_count; frame++) {
        const float *weights = mien_take_weights(range, frame);
        for (int a = 0; a < count; a++)
            for (int b = 0; weights[a] != 0 && b < count; b++)
                overlaps[a * count + b] += (double)weights[a] * weights[b] / range->frame_count;
    }
    return overlaps;
}

void mien_coefficients_at(const MienCoefficients *coefficients, int frame, int region, float *values)
{
    int count = coefficients->component_count;
    const float *weights = mien_take_weights(coefficients->range, frame);
    for (int k = 0; k < count; k++)
        values[k] = 0;
    for (int target = 0; target < coefficients->range->channel_count; target++)
        if (weights[target] != 0)
            cblas_saxpy(count, weights[target],
                        mien_coefficients_of_region(coefficients, region) + (gsize)target * count, 1, values, 1);
}

/* `values` has the component's coefficient in each region, `stride` apart. Returns the largest. */
static float paint_layer(const MienGrid *grid, const float *values, int stride, float *layer)
{
    float largest = 0;
    for (int r = 0; r < grid->count; r++) {
        const MienRegion *region = &g_array_index(grid->regions, MienRegion, r);
        float value = fabsf(values[(gsize)r * stride]);
        largest = MAX(largest, value);
        for (int i = 0; i < region->count; i++)
            layer[region->vertices[i]] = MIN(layer[region->vertices[i]] + region->shares[i] * value, 1);
    }
    return largest;
}

MienMask *mien_coefficients_show(const MienCoefficients *coefficients, int frame, MienProgress *progress,
                                 GError **error)
{
    const MienGrid *grid = coefficients->grid;
    int count = coefficients->component_count, frame_count = coefficients->range->frame_count;
    if (frame >= frame_count) {
        mien_fail(error, MIEN_ERROR_INPUT, _("The range of motion has no frame %d. Choose one from 0 to %d."), frame,
                  frame_count - 1);
        return NULL;
    }
    g_autofree float *values = g_new(float, ((gsize)grid->count * count)), *totals = g_new0(float, count);
    for (int r = 0; count > 0 && r < grid->count; r++) {
        mien_coefficients_at(coefficients, frame, r, values + (gsize)r * count);
        for (int k = 0; k < count; k++)
            totals[k] += powf(values[(gsize)r * count + k], 2);
    }
    MienMask *mask = mien_mask_new(&coefficients->lacking.mesh, CLAMP(count, 1, MOST_LAYERS));
    for (int layer = 0; layer < MIN(count, MOST_LAYERS); layer++) {
        int k = (int)cblas_isamax(count, totals, 1);
        if (totals[k] == 0)
            break;
        totals[k] = 0;
        g_autofree char *figure = g_strconcat("source:", coefficients->component_names[k], NULL);
        mien_progress_figure(progress, figure, paint_layer(grid, values + k, count, mien_mask_layer(mask, layer)));
    }
    return mask;
}

static void append_row(GString *csv, int frame, int region, MienCell cell, float *values, int count)
{
    gboolean moves = FALSE;
    for (int k = 0; k < count; k++) {
        values[k] = fabsf(values[k]) < FAINTEST ? 0 : roundf(values[k] / FAINTEST) / (1 / FAINTEST);
        moves |= values[k] != 0;
    }
    if (!moves)
        return;
    g_string_append_printf(csv, "%d,%d,%d,%d,%d", frame, region, cell.udim, cell.column, cell.row);
    mien_append_floats(csv, ',', values, count);
    g_string_append_c(csv, '\n');
}

GBytes *mien_coefficients_encode(const MienCoefficients *coefficients, MienProgress *progress, GError **error)
{
    int count = coefficients->component_count, frame_count = coefficients->range->frame_count;
    g_autoptr(MienTake) columns = mien_take_new(0, 0, NULL, count, coefficients->component_names);
    g_autoptr(GString) csv = g_string_new("frame,region,udim,column,row");
    mien_weight_table_append_names(csv, columns);
    g_string_append_c(csv, '\n');
    g_autofree float *values = g_new(float, count);
    for (int frame = 0; frame < frame_count; frame++) {
        if (!mien_progress_step(progress, (double)frame / frame_count, error))
            return NULL;
        for (int r = 0; count > 0 && r < coefficients->grid->count; r++) {
            mien_coefficients_at(coefficients, frame, r, values);
            append_row(csv, frame, r, coefficients->grid->cells[r], values, count);
        }
    }
    return g_string_free_to_bytes(g_steal_pointer(&csv));
}

static void archive_coefficients(gpointer value, MienArchive *archive)
{
    MienCoefficients *coefficients = value;
    mien_archive_value(archive, &coefficients->grid, &mien_grid_type);
    mien_archive_field(archive, &coefficients->cut_off_mm);
    mien_archive_value(archive, &coefficients->poses, &mien_take_type);
    mien_archive_value(archive, &coefficients->range, &mien_take_type);
    mien_archive_count(archive, &coefficients->component_count);
    mien_archive_names(archive, &coefficients->component_names, coefficients->component_count);
    if (!coefficients->grid || !coefficients->range)
        return;
    mien_archive_require(archive, coefficients->grid->cells_shown.mesh.topology->vertex_count ==
                                      coefficients->lacking.mesh.topology->vertex_count);
    mien_archive_array(archive, &coefficients->mixtures,
                       (gsize)coefficients->grid->count * coefficients->range->channel_count *
                           coefficients->component_count);
}

static void clear_coefficients(gpointer value)
{
    MienCoefficients *coefficients = value;
    mien_value_unref(coefficients->grid);
    mien_value_unref(coefficients->poses);
    mien_value_unref(coefficients->range);
    g_strfreev(coefficients->component_names);
    g_free(coefficients->mixtures);
}

const MienType mien_coefficients_type = {"coefficients",           N_("coefficients"), &mien_mask_type,
                                         sizeof(MienCoefficients), clear_coefficients, archive_coefficients};
