/* What a frame costs: a production scan drawn reduced beside the same scan drawn whole, and the rasteriser beside
 * OpenGL. An argument gives another number of triangles. */
#include "core/render/raster.h"
#include "core/render/renderer.h"
#include "core/sample/sample.h"
#include "tests/support/support.h"

#define PRODUCTION_TRIANGLES 7500000
#define FRAMES 5

/* The best of a few frames, after one that uploads. With a NULL renderer, the rasteriser's. */
static double frame_milliseconds(MienRenderer *renderer, const MienModel *model, gboolean draft)
{
    g_auto(MienShot) shot = {mien_camera_home(), {1000, 700}, draft};
    mien_shot_add(&shot, model)->shading = MIEN_SHADING_TEXTURED;
    double best = INFINITY;
    for (int frame = 0; frame <= FRAMES; frame++) {
        mien_camera_orbit(&shot.camera, 5, 0);
        g_autoptr(GTimer) timer = g_timer_new();
        g_autoptr(MienImage) picture = renderer ? mien_renderer_draw(renderer, &shot, NULL) : mien_raster_draw(&shot);
        g_assert_nonnull(picture);
        best = frame > 0 ? MIN(best, 1000 * g_timer_elapsed(timer, NULL)) : best;
    }
    return best;
}

/* Returns the milliseconds of a frame while the view moves. */
static double report(const char *name, MienRenderer *renderer, const MienScan *scan, int most_triangles)
{
    g_autoptr(GTimer) timer = g_timer_new();
    g_autoptr(MienModel) model = mien_model_new(&scan->mesh, most_triangles, MIEN_MODEL_TEXTURE_SIZE);
    double preparing = g_timer_elapsed(timer, NULL), moving = frame_milliseconds(renderer, model, TRUE);
    g_print("%-22s %8d triangles, prepared in %5.2f s; a frame: %6.1f ms moving, %6.1f ms at rest\n", name,
            model->triangle_count, preparing, moving, frame_milliseconds(renderer, model, FALSE));
    return moving;
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    int triangles = argc > 1 ? (int)g_ascii_strtoll(argv[1], NULL, 10) : PRODUCTION_TRIANGLES;
    g_autoptr(MienSample) sample = mien_sample_new(&(MienSampleOptions){1, triangles, 1024});
    g_autoptr(MienScan) scan = mien_sample_scan(sample, 0);
    g_autoptr(GError) error = NULL;
    g_autoptr(MienRenderer) renderer = mien_renderer_new(&error);
    g_assert_no_error(error);
    double reduced = report("reduced, OpenGL", renderer, scan, MIEN_MODEL_TRIANGLES);
    double whole = report("whole, OpenGL", renderer, scan, G_MAXINT);
    report("reduced, rasteriser", NULL, scan, MIEN_MODEL_TRIANGLES);
    g_print("The reduced scan turns %.1f times as fast as the whole one.\n", whole / reduced);
    return 0;
}
