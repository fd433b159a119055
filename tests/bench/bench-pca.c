/* The texture solve beside scikit-learn's randomized PCA, 70 expressions in their budget, and clips of many frames. */
#include "core/pca/geometry.h"
#include "tests/pca/scenery.h"
#include "tests/pca/unquantised.h"
#include "tests/support/program.h"
#include "tests/support/sheet.h"
#include "tests/support/support.h"

#include <stdio.h>

#define EXPRESSIONS 70
#define SIZE 1024
#define RUNS 3

/* A sheet with as many vertices as a production head. */
#define SHEET_SIDE 163

static MienMap *load_kept(gpointer maps, int item, GError **error)
{
    return mien_value_ref(((GPtrArray *)maps)->pdata[item]);
}

/* From bytes in memory to floats of components and weights: the peer's job. */
static double time_solve(const MienMapSet *maps, int region_count, double *decibels)
{
    MienPcaOptions options = {{MIEN_PCA_USUAL_COMPONENTS, SIZE}, region_count, .fits_base = TRUE};
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        MienPcaTally tally = {0};
        g_test_timer_start();
        g_autoptr(MienPcaSurvey) survey = mien_pca_survey_new(maps, &options, &tally, NULL);
        g_autoptr(MienPcaFit) fit = mien_pca_fit_new(survey, &options, NULL);
        best = MIN(best, g_test_timer_elapsed());
        if (run == 0)
            *decibels = test_fit_decibels(fit, maps, 13);
    }
    return best;
}

static void compare(void)
{
    g_auto(TestSkin) skin = test_skin(EXPRESSIONS, SIZE, 3, 3);
    g_autoptr(GPtrArray) kept = g_ptr_array_new_with_free_func((GDestroyNotify)mien_map_release);
    g_autofree char *path = test_path("maps.bytes");
    FILE *file = fopen(path, "wb");
    for (int item = 0; item < EXPRESSIONS; item++) {
        MienMap *map = test_skin_load(&skin, item, NULL);
        g_assert_cmpuint(fwrite(map->tiles[0].image->pixels, mien_image_sample_count(map->tiles[0].image), 1, file), ==,
                         1);
        g_ptr_array_add(kept, map);
    }
    g_assert_cmpint(fclose(file), ==, 0);
    g_autoptr(TestOutcome) peer =
        test_succeeded(test_run("/usr/bin/python3 '%s/tests/bench/sklearn-pca.py' maps.bytes %d %d",
                                g_getenv("MIEN_SOURCE_DIR"), EXPRESSIONS, RUNS));
    double theirs = test_number(peer, "seconds"), decibels = 0;
    g_print("\nscikit-learn    %.2f s, %.2f dB\n", theirs, test_number(peer, "decibels"));
    MienMapSet maps = {EXPRESSIONS, skin.names, TRUE, load_kept, kept};
    for (int regions = 1; regions <= MIEN_BASIS_MOST_REGIONS; regions *= MIEN_BASIS_MOST_REGIONS) {
        double ours = time_solve(&maps, regions, &decibels);
        g_print("Mien, %-9s %.2f s, %.2f dB: %.1f times as fast\n", regions == 1 ? "plain" : "regional", ours, decibels,
                theirs / ours);
    }
}

static void fill_budget(void)
{
    g_auto(TestSkin) colour = test_skin(EXPRESSIONS, SIZE, 3, 3), grey = test_skin(EXPRESSIONS, SIZE, 1, 3);
    MienPcaJob jobs[MIEN_SKIN_MAP_COUNT];
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        jobs[map] = (MienPcaJob){test_skin_maps(map == MIEN_SKIN_OCCLUSION ? &grey : &colour),
                                 {.region_count = MIEN_BASIS_MOST_REGIONS, .is_bc7 = TRUE}};
        mien_pca_suit_skin(&jobs[map].options, map, FALSE);
    }
    g_test_timer_start();
    g_assert_true(mien_pca_compress_jobs(jobs, MIEN_SKIN_MAP_COUNT, 0, NULL, NULL));
    double mebibytes = 0;
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        mebibytes += (double)mien_basis_texture_memory(jobs[map].basis) / (1 << 20);
        mien_value_unref(jobs[map].basis);
    }
    g_print("\n%d expressions of diffuse, normal and occlusion: %.3f MiB, in %.1f s\n", EXPRESSIONS, mebibytes,
            g_test_timer_elapsed());
    g_assert_cmpfloat(mebibytes, <=, 8.7);
}

static MienMesh *load_frame(gpointer sheet, int frame, GError **error)
{
    return test_frame_mesh(sheet, frame, 40, 250);
}

/* The most memory that the process has held since the last call. */
static double peak_megabytes(void)
{
    g_autofree char *status = NULL;
    g_assert_true(g_file_get_contents("/proc/self/status", &status, NULL, NULL));
    g_file_set_contents_full("/proc/self/clear_refs", "5", 1, G_FILE_SET_CONTENTS_NONE, 0, NULL);
    return g_ascii_strtod(strstr(status, "VmHWM:") + strlen("VmHWM:"), NULL) * 1024 / 1e6;
}

static void stream_frames(gconstpointer data)
{
    int count = GPOINTER_TO_INT(data);
    g_auto(TestSkin) skin = test_skin(count, SIZE, 3, 3);
    g_autoptr(MienMesh) sheet = test_sheet_new(SHEET_SIDE);
    g_autofree float *weights = NULL;
    peak_megabytes();
    g_test_timer_start();
    g_autoptr(MienRig) rig =
        mien_pca_compress_meshes(&(MienMeshSet){count, skin.names, load_frame, sheet}, 0.05, 96, &weights, NULL, NULL);
    MienPcaJob job = {test_skin_maps(&skin), {.region_count = MIEN_BASIS_MOST_REGIONS, .is_bc7 = TRUE}};
    job.maps.has_neutral = FALSE;
    g_assert_true(mien_pca_compress_jobs(&job, 1, 0, NULL, NULL));
    double seconds = g_test_timer_elapsed(), megabytes = peak_megabytes();
    g_print("\n%d frames: %.1f s, %.1f ms a frame, at most %.0f MB; %d shapes, %.1f dB\n", count, seconds,
            1000 * seconds / count, megabytes, rig->shape_count, job.basis->decibels);
    g_assert_cmpfloat(megabytes, <, 2000);
    mien_value_unref(job.basis);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/pca/beside-scikit-learn", compare);
    g_test_add_func("/pca/seventy-expressions", fill_budget);
    g_test_add_data_func("/pca/300-frames", GINT_TO_POINTER(300), stream_frames);
    g_test_add_data_func("/pca/3000-frames", GINT_TO_POINTER(3000), stream_frames);
    return g_test_run();
}
