/* Texture compression on the shoot's aligned diffuse maps, beside the best plain fit of 12 components. */
#pragma once

#include "core/base/file.h"
#include "core/io/image/image-file.h"
#include "core/pca/eigen.h"
#include "tests/pca/unquantised.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#include <cblas.h>

static inline MienMap *load_listed(gpointer images, int item, GError **error)
{
    return mien_map_new(0, ((GPtrArray *)images)->pdata[item]);
}

/* Exact principal components about the mean image, which beat those of the offsets from the neutral. */
static inline double best_plain_decibels(const GPtrArray *images)
{
    const MienImage *first = images->pdata[0];
    int n = 3 * (int)images->len;
    g_autofree float *products = g_new0(float, (n * n));
    g_autofree float *energies = g_new(float, n);
    g_autofree float *row = g_new(float, (first->width * n));
    for (int y = 0; y < first->height; y++) {
        for (int i = 0; i < 3 * first->width; i++) {
            float mean = 0, *columns = &row[i / 3 * n + i % 3];
            for (gsize item = 0; item < images->len; item++)
                mean += columns[3 * item] =
                    255 * mien_image_get(images->pdata[item], mien_image_index(first, 0, y) + i);
            for (gsize item = 0; item < images->len; item++)
                columns[3 * item] -= mean / images->len;
        }
        cblas_ssyrk(CblasRowMajor, CblasLower, CblasTrans, n, first->width, 1, row, n, 1, products, n);
    }
    mien_principal_axes(n, products, energies);
    double left = cblas_sasum(n - MIEN_PCA_USUAL_COMPONENTS, energies + MIEN_PCA_USUAL_COMPONENTS, 1);
    return mien_pca_decibels(left / n / first->width / first->height);
}

static inline GPtrArray *read_images(const char *relative, char *const *names)
{
    GPtrArray *images = g_ptr_array_new_with_free_func((GDestroyNotify)mien_image_release);
    for (; *names; names++) {
        g_autofree char *folder = test_path(relative), *path = g_build_filename(folder, *names, NULL);
        g_ptr_array_add(images, mien_image_read(path, MIEN_CONTENT_COLOUR, NULL));
    }
    return images;
}

static inline double decoded_decibels(const GPtrArray *images, char *const *names)
{
    g_autoptr(GPtrArray) decoded = read_images("packed/decoded", names);
    gsize length = mien_image_sample_count(images->pdata[0]);
    double sum = 0;
    for (guint item = 0; item < images->len; item++)
        for (gsize i = 0; i < length; i++)
            sum += pow(255 * (mien_image_get(images->pdata[item], i) - mien_image_get(decoded->pdata[item], i)), 2);
    return mien_pca_decibels(sum / images->len / (double)length);
}

/* `project` has the shoot's aligned wraps in its cache. */
static inline void check_shoot_textures(const char *project)
{
    assert_runs("mien-cli run %s --set colour.size=1024 --node export-diffuse --out aligned", project);
    assert_runs("sh -c 'rm aligned/maps/*.1002.png'");
    assert_runs("mien-cli run compress-textures --set images=aligned/maps --out packed");
    g_autofree char *folder = test_path("aligned/maps");
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    g_autoptr(GPtrArray) images = read_images("aligned/maps", names);
    MienMapSet maps = {(int)images->len, names, FALSE, load_listed, images};
    MienPcaOptions options = {{MIEN_PCA_USUAL_COMPONENTS, 1024}, MIEN_BASIS_MOST_REGIONS};
    MienPcaTally tally = {0};
    g_autoptr(MienPcaSurvey) survey = mien_pca_survey_new(&maps, &options, &tally, NULL);
    g_autoptr(MienPcaFit) fit = mien_pca_fit_new(survey, &options, NULL);
    double plain = best_plain_decibels(images), regional = test_fit_decibels(fit, &maps, 3);
    double shipped = decoded_decibels(images, names);
    g_autoptr(TestOutcome) size = test_succeeded(test_run("du -sb packed/textures"));
    g_test_message("plain %.2f dB, regional %.2f, from BC7 %.2f, in %s", plain, regional, shipped, size->out);
    g_assert_cmpfloat(regional, >=, plain + 2);
    g_assert_cmpfloat(shipped, >=, plain);
    g_assert_cmpfloat(g_ascii_strtod(size->out, NULL), <, 6e6);
}
