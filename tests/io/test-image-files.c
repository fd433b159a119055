#include "core/data/map.h"
#include "core/io/image/image-file.h"
#include "tests/io/checks.h"

#include <tiffio.h>

static MienImage *new_ramp(int channels, MienDepth depth, MienContent content)
{
    MienImage *image = mien_image_new(37, 21, channels, depth, content);
    for (gsize i = 0; i < mien_image_sample_count(image); i++) {
        gsize pixel = i / channels, row = pixel / 37;
        mien_image_set(image, i, (pixel % 37) * 0.011f + row * 0.013f + (i % channels) * 0.09f);
    }
    return image;
}

static MienImage *encode_and_decode(const MienImage *image, const char *name, MienContent content)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) file = mien_image_encode(image, name, &error);
    g_assert_no_error(error);
    MienImage *decoded = mien_image_decode(file, name, content, &error);
    g_assert_no_error(error);
    return decoded;
}

static void assert_survives(const MienImage *image, const char *name, float tolerance)
{
    g_autoptr(MienImage) decoded = encode_and_decode(image, name, image->content);
    g_assert_cmpint(decoded->width, ==, image->width);
    g_assert_cmpuint(mien_image_sample_count(decoded), ==, mien_image_sample_count(image));
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        g_assert_cmpfloat(fabsf(mien_image_get(decoded, i) - mien_image_get(image, i)), <=, tolerance);
}

static void test_round_trips(void)
{
    for (int channels = 1; channels <= 4; channels++)
        for (MienDepth depth = MIEN_DEPTH_8; depth <= MIEN_DEPTH_FLOAT; depth++) {
            g_autoptr(MienImage) image = new_ramp(channels, depth, MIEN_CONTENT_DATA);
            assert_survives(image, "a.png", depth == MIEN_DEPTH_FLOAT ? 1e-5f : 0);
            assert_survives(image, "a.tif", depth == MIEN_DEPTH_FLOAT ? 1e-5f : 0);
            assert_survives(image, "a.exr", 0);
            if (channels % 2 == 1)
                assert_survives(image, "a.jpg", 0.03f);
        }
    g_autoptr(MienImage) flow = new_ramp(2, MIEN_DEPTH_FLOAT, MIEN_CONTENT_FLOW);
    assert_survives(flow, "a.flo", 0);
}

static void test_colour_spaces(void)
{
    g_autoptr(MienImage) image = mien_image_new(1, 1, 4, MIEN_DEPTH_FLOAT, MIEN_CONTENT_COLOUR);
    for (int c = 0; c < 4; c++)
        mien_image_set(image, c, 0.5f);
    assert_survives(image, "a.exr", 1e-6f);
    g_autoptr(MienImage) stored = encode_and_decode(image, "a.exr", MIEN_CONTENT_DATA);
    g_assert_cmpfloat_with_epsilon(mien_image_get(stored, 0), 0.214, 1e-3);
    g_assert_cmpfloat(mien_image_get(stored, 3), ==, 0.5);
    image->content = MIEN_CONTENT_SIGNED;
    g_autoptr(MienImage) around_grey = encode_and_decode(image, "a.png", MIEN_CONTENT_DATA);
    g_assert_cmpfloat_with_epsilon(mien_image_get(around_grey, 0), 0.75, 1e-4);
}

static void test_truncated(void)
{
    static const char *const names[] = {"a.png", "a.jpg", "a.tif", "a.exr", "a.flo"};
    g_autoptr(MienImage) image = new_ramp(2, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA);
    g_autoptr(MienMap) map = mien_map_new(0, image);
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        mien_value_unref(write_and_read(map, names[i]));
        assert_stumps_refused(names[i]);
    }
}

/* Two rows of one pixel, with the bottom one first. */
static void test_tiff_orientation(void)
{
    static const int models[] = {PHOTOMETRIC_MINISBLACK, PHOTOMETRIC_MINISWHITE};
    g_autofree char *path = test_path("a.tif");
    for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
        TIFF *tiff = TIFFOpen(path, "wb");
        TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, 1);
        TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, 2);
        TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8);
        TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, models[i]);
        TIFFSetField(tiff, TIFFTAG_ORIENTATION, ORIENTATION_BOTLEFT);
        TIFFWriteEncodedStrip(tiff, 0, (guint8[]){0, 255}, 2);
        TIFFClose(tiff);
        g_autoptr(MienMap) map = read_path(path, NULL);
        g_assert_cmpfloat(mien_image_get(map->tiles[0].image, 0), ==, models[i] == PHOTOMETRIC_MINISBLACK);
    }
}

/* Its pixels are the right half of a frame that is twice as wide. */
static void test_exr_crop(void)
{
    g_autoptr(MienImage) image = new_ramp(3, MIEN_DEPTH_FLOAT, MIEN_CONTENT_DATA);
    g_autoptr(GBytes) file = mien_image_encode(image, "a.exr", NULL);
    static const char attribute[] = "displayWindow\0box2i\0\x10\0\0";
    char *left = memmem(g_bytes_get_data(file, NULL), g_bytes_get_size(file), attribute, sizeof attribute);
    memcpy(left + sizeof attribute, &(int){-37}, sizeof(int));
    g_autoptr(MienImage) framed = mien_image_decode(file, "a.exr", MIEN_CONTENT_DATA, NULL);
    g_assert_cmpint(framed->width, ==, 74);
    g_assert_cmpfloat(mien_image_get(framed, mien_image_index(framed, 40, 5)), ==,
                      mien_image_get(image, mien_image_index(image, 3, 5)));
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/images/round-trips", test_round_trips);
    g_test_add_func("/images/colour-spaces", test_colour_spaces);
    g_test_add_func("/images/truncated", test_truncated);
    g_test_add_func("/images/tiff-orientation", test_tiff_orientation);
    g_test_add_func("/images/exr-crop", test_exr_crop);
    return g_test_run();
}
