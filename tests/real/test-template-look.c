/* A production template's eyes lie behind helper shells that are joined to the lids. It must not stare blankly. */
#include "core/io/any-file.h"
#include "core/render/raster.h"
#include "core/render/renderer.h"
#include "tests/render/fixtures.h"
#include "tests/support/support.h"

#define SIZE 400

/* Between an eye's corners there are both the white and the pupil. */
static void assert_eye(const MienImage *picture, const MienShot *shot, const char *one_corner, const char *other)
{
    const MienLocators *locators = shot->layers[0].model->mesh->locators;
    MienVec3 ends[2];
    for (int i = 0; i < 2; i++) {
        MienVec3 point = locators->points[mien_locators_find(locators, i ? other : one_corner)];
        ends[i] =
            mien_camera_project(&shot->camera, shot->size, mien_transform_point(&shot->layers[0].placement, point));
    }
    int darkest = 255, brightest = 0;
    for (int y = (int)ends[0].y - 4; y <= (int)ends[0].y + 1; y++)
        for (int x = (int)MIN(ends[0].x, ends[1].x); x < (int)MAX(ends[0].x, ends[1].x); x++) {
            darkest = MIN(darkest, test_pixel(picture, x, y)[1]);
            brightest = MAX(brightest, test_pixel(picture, x, y)[1]);
        }
    g_assert_cmpint(darkest, <, 20);
    g_assert_cmpint(brightest, >, 160);
}

static void test_has_eyes(void)
{
    g_autofree char *path = test_data_path("template/neutral.obj");
    if (!path)
        return;
    g_autoptr(MienMesh) mesh = mien_any_file_read(path, NULL, NULL);
    g_autoptr(MienModel) model = mien_model_new(mesh, MIEN_MODEL_TRIANGLES, MIEN_MODEL_TEXTURE_SIZE);
    g_auto(MienShot) shot = {mien_camera_home(), {SIZE, SIZE}};
    /* Mid-grey skin is neither white nor pupil. */
    mien_shot_add(&shot, model)->clay = (MienVec3){0.5f, 0.5f, 0.5f};
    g_autoptr(MienRenderer) renderer = mien_renderer_new(NULL);
    for (int with_opengl = 0; with_opengl <= (renderer != NULL); with_opengl++) {
        g_autoptr(MienImage) picture =
            with_opengl ? mien_renderer_draw(renderer, &shot, NULL) : mien_raster_draw(&shot);
        assert_eye(picture, &shot, "eye_outer_L", "eye_inner_L");
        assert_eye(picture, &shot, "eye_outer_R", "eye_inner_R");
    }
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/template/has-eyes", test_has_eyes);
    return g_test_run();
}
