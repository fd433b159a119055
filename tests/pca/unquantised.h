/* The quality of a fit before anything is quantised, which no shipped texture can show. */
#pragma once

#include "core/pca/fit.h"
#include "core/pca/plan.h"

/* In decibels, over every `step`th row of maps of three channels that were fitted whole and at their own size. */
static inline double test_fit_decibels(const MienPcaFit *fit, const MienMapSet *maps, int step)
{
    g_autoptr(MienPcaModel) model = mien_pca_fit_item_model(fit);
    g_autoptr(GPtrArray) images = g_ptr_array_new_with_free_func((GDestroyNotify)mien_map_release);
    for (int item = 0; item < maps->count; item++)
        g_ptr_array_add(images, maps->load(maps->data, item, NULL));
    g_autofree float *misses = g_new(float, model->column_count);
    const MienImage *centre = fit->centre;
    double sum = 0, count = 0;
    for (int y = 0; y < centre->height; y += step)
        for (int x = 0; x < centre->width; x++) {
            count += model->column_count;
            gsize index = mien_image_index(centre, x, y);
            for (int column = 0; column < model->column_count; column++) {
                const MienImage *image = mien_map_tile(images->pdata[column / 3], fit->basis->udim);
                misses[column] =
                    255 * (mien_image_get(image, index + column % 3) - mien_image_get(centre, index + column % 3));
            }
            float masks[MIEN_BASIS_MOST_REGIONS];
            mien_basis_masks(fit->basis, (x + 0.5f) / centre->width, (y + 0.5f) / centre->height, masks);
            for (int region = 0; region < model->region_count; region++)
                for (int k = 0; masks[region] > 0 && k < model->component_count; k++) {
                    float value =
                        masks[region] * mien_pca_components_at(fit->components, x, y)[(gsize)k * MIEN_PCA_CHUNK];
                    for (int column = 0; column < model->column_count; column++)
                        misses[column] -= value * mien_pca_weights(model, region, k)[column];
                }
            for (int column = 0; column < model->column_count; column++)
                sum += misses[column] * misses[column];
        }
    return mien_pca_decibels(sum / count);
}
