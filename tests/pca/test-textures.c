/* BC7, the files that hold it, and compression to it within a budget. */
#include "core/base/parallel.h"
#include "core/data/archive.h"
#include "core/io/basis-folder.h"
#include "core/io/json-file.h"
#include "core/pca/plan.h"
#include "core/render/gl/context.h"
#include "core/texture/bc7-block.h"
#include "core/texture/bc7.h"
#include "tests/pca/scenery.h"
#include "tests/support/support.h"

#include <epoxy/gl.h>

static void assert_same_pixels(const MienImage *a, const MienImage *b)
{
    g_assert_cmpmem(a->pixels, mien_image_sample_count(a), b->pixels, mien_image_sample_count(b));
}

static double decibels_between(const MienImage *image, const MienImage *decoded)
{
    double sum = 0;
    for (gsize i = 0; i < mien_image_sample_count(image); i++) {
        gsize same = i / image->channels * decoded->channels + i % image->channels;
        sum += pow(255 * (mien_image_get(image, i) - mien_image_get(decoded, same)), 2);
    }
    return mien_pca_decibels(sum / (double)mien_image_sample_count(image));
}

/* Ramps, then slanted edges, then a channel that goes its own way: something for each mode. */
static MienImage *varied_image(int width, int height, int channels)
{
    MienImage *image = mien_image_new(width, height, channels, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            for (int c = 0; c < channels; c++) {
                float edge = y / 16 == 1 && (x + 2 * y) / 7 % 2 ? 0.3f * sinf(2.0f * c + x / 9.0f) : 0;
                float own = y >= 32 && c == x / 16 % channels ? 0.002f * (y - 30) * sinf(1.7f * x * y) : 0;
                mien_image_set(image, mien_image_index(image, x, y) + c,
                               0.5f + 0.15f * sinf(x * 0.11f + y * 0.05f * (c + 1)) + edge + own);
            }
    return image;
}

static void assert_opengl_agrees(const MienTexture *texture)
{
    for (int number = 0; number < mien_texture_level_count(texture); number++) {
        MienTextureLevel level = mien_texture_level(texture, number);
        glCompressedTexImage2D(GL_TEXTURE_2D, number, GL_COMPRESSED_RGBA_BPTC_UNORM, level.width, level.height, 0,
                               (int)level.size, level.blocks);
        g_autoptr(MienImage) ours = mien_texture_decode(texture, number);
        g_autoptr(MienImage) theirs = mien_image_new(level.width, level.height, 4, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
        glGetTexImage(GL_TEXTURE_2D, number, GL_RGBA, GL_UNSIGNED_BYTE, theirs->pixels);
        g_assert_cmpint(glGetError(), ==, GL_NO_ERROR);
        assert_same_pixels(ours, theirs);
    }
}

static void test_opengl_decodes_alike(void)
{
    g_autoptr(GError) error = NULL;
    MienGlContext *context = mien_gl_context_new(&error);
    g_assert_no_error(error);
    guint used = 0;
    for (int channels = 3; channels <= 4; channels++) {
        g_autoptr(MienImage) image = varied_image(70, 61, channels);
        g_autoptr(MienTexture) texture = mien_texture_encode(image);
        assert_opengl_agrees(texture);
        MienTextureLevel top = mien_texture_level(texture, 0);
        for (gsize i = 0; i < top.size; i += MIEN_BLOCK_BYTES)
            used |= top.blocks[i] & -top.blocks[i];
    }
    g_assert_cmphex(used, ==, 0xfa);
    /* Random bits reach every partition and rotation of those modes. */
    static const int modes[] = {1, 3, 4, 5, 6, 7};
    g_autoptr(MienTexture) random = mien_texture_new(256, 256);
    for (gsize i = 0; i < mien_texture_size(256, 256); i++) {
        int byte = g_test_rand_int_range(0, 256), mode = modes[i / MIEN_BLOCK_BYTES % G_N_ELEMENTS(modes)];
        random->blocks[i] = (guint8)(i % MIEN_BLOCK_BYTES == 0 ? (byte << 1 | 1) << mode : byte);
    }
    assert_opengl_agrees(random);
    mien_gl_context_free(context);
}

static void test_encoding_keeps_the_image(void)
{
    static const double least[] = {[1] = 50, [3] = 41, [4] = 38};
    for (int channels = 1; channels <= 4; channels += channels == 1 ? 2 : 1) {
        g_autoptr(MienImage) image = varied_image(64, 64, channels);
        g_autoptr(MienTexture) texture = mien_texture_encode(image);
        g_autoptr(MienImage) decoded = mien_texture_decode(texture, 0), last = mien_texture_decode(texture, 6);
        g_assert_cmpfloat(decibels_between(image, decoded), >, least[channels]);
        g_autoptr(MienImage) mean = mien_image_resample(image, NULL, 1, 1, MIEN_DEPTH_FLOAT);
        g_assert_cmpint(mien_texture_level_count(texture), ==, 7);
        g_assert_cmpfloat(decibels_between(mean, last), >, 48);
    }
}

static void test_shrinking_undoes_enlarging(void)
{
    g_autoptr(MienImage) image = varied_image(24, 40, 3);
    g_autoptr(MienImage) large = mien_image_resample(image, NULL, 150, 61, MIEN_DEPTH_FLOAT);
    float expected[3];
    mien_image_sample(image, 100.5f * 24 / 150 - 0.5f, 20.5f * 40 / 61 - 0.5f, expected);
    g_assert_cmpfloat_with_epsilon(mien_image_get(large, mien_image_index(large, 100, 20) + 2), expected[2], 1e-5);
    g_autoptr(MienImage) again = mien_image_resample(large, NULL, 24, 40, MIEN_DEPTH_8);
    assert_same_pixels(again, image);
}

static guint32 word_at(const char *file, gsize offset)
{
    guint32 word;
    memcpy(&word, file + offset, sizeof word);
    return GUINT32_FROM_LE(word);
}

/* The top level of a KTX2 or DDS file as RGBA, after checking how the file is laid out. */
static MienImage *read_texture(const char *name)
{
    g_autofree char *relative = g_build_filename("textures", name, NULL), *path = test_path(relative), *file = NULL;
    gsize size;
    g_assert_true(g_file_get_contents(path, &file, &size, NULL));
    gboolean is_dds = g_str_has_suffix(name, ".dds");
    g_assert_true(g_str_has_prefix(file, is_dds ? "DDS " : "\xabKTX 20\xbb\r\n\x1a\n"));
    int width = (int)word_at(file, is_dds ? 16 : 20), height = (int)word_at(file, is_dds ? 12 : 24);
    guint32 format = word_at(file, is_dds ? 128 : 12), start = is_dds ? 148 : word_at(file, 80);
    if (format == (is_dds ? 28 : 37)) {
        MienImage *image = mien_image_new(width, height, 4, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
        g_assert_cmpuint(start + mien_image_sample_count(image), ==, size);
        memcpy(image->pixels, file + start, size - start);
        return image;
    }
    g_assert_cmpuint(format, ==, is_dds ? 98 : 145);
    g_autoptr(MienTexture) texture = mien_texture_new(width, height);
    MienTextureLevel top = mien_texture_level(texture, 0);
    g_assert_cmpuint(word_at(file, is_dds ? 28 : 40), ==, mien_texture_level_count(texture));
    g_assert_cmpuint(start + (is_dds ? mien_texture_size(width, height) : top.size), ==, size);
    memcpy(top.blocks, file + start, top.size);
    return mien_texture_decode(texture, 0);
}

static float sample_at(const MienImage *image, double across, double down, int channel)
{
    float channels[4];
    mien_image_sample(image, (float)(across * image->width - 0.5), (float)(down * image->height - 0.5), channels);
    return channels[channel];
}

/* Follows the manual, with nothing but the files, along the tile's diagonal. */
static void assert_files_decode(JsonObject *entry, const MienBasis *basis)
{
    g_autoptr(MienImage) base = read_texture(mien_member_text(entry, "base", NULL));
    g_autoptr(MienImage) components = read_texture(mien_element_text(mien_member_array(entry, "components"), 0, NULL));
    g_autoptr(MienImage) regions = read_texture(mien_element_text(mien_member_array(entry, "regions"), 0, NULL));
    JsonArray *face = mien_member_array(entry, "face");
    JsonArray *weights = mien_member_array(mien_member_object(entry, "weights"), basis->item_names[2]);
    g_autoptr(MienMap) decoded = mien_basis_decode(basis, mien_basis_weights(basis, 2));
    const MienImage *tile = decoded->tiles[0].image;
    for (int i = 0; i < tile->width * tile->channels; i++) {
        int x = i / tile->channels, c = i % tile->channels;
        double t = (x + 0.5) / tile->width;
        double sample = sample_at(base, t, t, mien_member_index(entry, "base_channel", c));
        double across = (t - mien_element_number(face, 0, NAN)) / mien_element_number(face, 2, NAN);
        double down = (t - mien_element_number(face, 1, NAN)) / mien_element_number(face, 3, NAN);
        for (int r = 0; MIN(across, down) >= 0 && MAX(across, down) <= 1 && r < basis->region_count; r++)
            for (int k = 0; k < basis->component_count; k++)
                sample += sample_at(regions, across, down, r) * (255 * sample_at(components, across, down, k) - 128) /
                          127 * mien_element_number(json_array_get_array_element(weights, r), 3 * k + c, NAN);
        g_assert_cmpfloat_with_epsilon(sample, mien_image_get(tile, mien_image_index(tile, x, x) + c), 0.51 / 255);
    }
}

static void skin_jobs(TestSkin *colour, TestSkin *grey, gboolean has_budget, MienPcaOptions options, MienPcaJob *jobs)
{
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        jobs[map] = (MienPcaJob){test_skin_maps(map == MIEN_SKIN_OCCLUSION ? grey : colour), options};
        mien_pca_suit_skin(&jobs[map].options, map, has_budget);
    }
}

static void test_files_hold_what_decodes(void)
{
    g_auto(TestSkin) colour = test_skin(5, 64, 3, 1), grey = test_skin(5, 64, 1, 1);
    colour.margin = grey.margin = 0.25f;
    MienPcaJob jobs[MIEN_SKIN_MAP_COUNT];
    skin_jobs(&colour, &grey, FALSE, (MienPcaOptions){{3, 28, 48, 48}, 4, .left_out = 0.001f, .is_bc7 = TRUE}, jobs);
    g_assert_true(mien_pca_compress_jobs(jobs, MIEN_SKIN_MAP_COUNT, 0, NULL, NULL));
    const MienBasis *bases[MIEN_SKIN_MAP_COUNT];
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        g_autoptr(MienBasis) basis = jobs[map].basis;
        g_autoptr(GBytes) cached = mien_archive_save(basis);
        bases[map] = mien_archive_load(&mien_basis_type, cached);
        g_assert_cmpfloat_with_epsilon(basis->face.width, 0.58, 0.06);
        g_assert_cmpfloat(basis->decibels, >, 38);
    }
    g_autofree char *folder = test_path("textures"), *path = test_path("textures/manifest.json");
    for (MienTextureFormat format = MIEN_TEXTURE_KTX2; format <= MIEN_TEXTURE_DDS; format++) {
        g_assert_true(mien_bases_folder_write(bases, format, &(MienDestination){folder}, NULL));
        g_autoptr(JsonObject) manifest = mien_json_read_object(path, NULL);
        assert_files_decode(manifest, bases[MIEN_SKIN_DIFFUSE]);
        assert_files_decode(mien_member_object(manifest, "normal"), bases[MIEN_SKIN_NORMAL]);
        assert_files_decode(mien_member_object(manifest, "ao"), bases[MIEN_SKIN_OCCLUSION]);
        assert_contains(mien_member_text(mien_member_object(manifest, "ao"), "base", ""), "normal.base.1001.");
    }
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++)
        mien_value_unref(bases[map]);
}

static MienBasis *compress_within(TestSkin *skin, MienPcaLayout layout, gsize budget, GError **error)
{
    MienPcaJob job = {test_skin_maps(skin), {layout, 2, .mask_size = 16, .fits_base = TRUE, .is_bc7 = TRUE}};
    mien_pca_compress_jobs(&job, 1, budget, NULL, error);
    return job.basis;
}

/* Smooth wrinkles in many modes want many small components, and pores a large base. */
static void test_a_budget_is_spent_well(void)
{
    g_auto(TestSkin) skin = test_skin(20, 64, 3, 2);
    g_autoptr(MienBasis) usual = compress_within(&skin, (MienPcaLayout){4}, 0, NULL);
    gsize budget = mien_basis_texture_memory(usual);
    g_autoptr(MienBasis) chosen = compress_within(&skin, (MienPcaLayout){0}, budget, NULL);
    g_assert_cmpuint(mien_basis_texture_memory(chosen), <=, budget);
    g_assert_cmpfloat(chosen->decibels, >, usual->decibels + 1);
    mien_parallel_set_jobs(3);
    g_autoptr(MienBasis) pinned = compress_within(&skin, (MienPcaLayout){6}, budget * 2 / 3, NULL);
    g_assert_cmpint(pinned->component_count, ==, 6);
    g_assert_cmpuint(mien_basis_texture_memory(pinned), <=, budget * 2 / 3);
    g_autoptr(GError) error = NULL;
    g_assert_null(compress_within(&skin, (MienPcaLayout){0}, 1000, &error));
    assert_contains(error->message, "need at least");
}

static MienMap *load_varied(gpointer data, int item, GError **error)
{
    const int *shape = data;
    g_autoptr(MienImage) image = varied_image(shape[0], shape[1], shape[2]);
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        mien_image_set(image, i, mien_image_get(image, i) + 0.03f * (float)(item * shape[3]));
    g_autoptr(MienImage) deep = mien_image_convert(image, item % 3);
    return mien_map_new(0, deep);
}

/* One pixel or a sliver, any channels, one image or the same twice, and rectangles at the very edge. */
static void test_odd_sets(void)
{
    static const int shapes[][4] = {{1, 1, 3, 1}, {1, 37, 1, 1}, {45, 2, 2, 1}, {13, 9, 4, 1}, {9, 9, 3, 0}};
    char *names[] = {(char *)"a", (char *)"b", (char *)"c"};
    for (int i = 0; i < 15; i++) {
        const int *shape = shapes[i % 5];
        MienPcaJob job = {{1 + i % 3, names, i % 2, load_varied, (int *)shape},
                          {{1 + i % 6}, 1 + i % 8, .mask_size = 8, .fits_base = i % 4 < 2, .is_bc7 = i % 7 > 0}};
        gboolean is_cut = i >= 12;
        job.options.face = is_cut ? (MienTileArea){1, 0.9f, 0.01f, 1} : (MienTileArea){0};
        g_assert_true(mien_pca_compress_jobs(&job, 1, i % 4 == 0 ? 1 << 20 : 0, NULL, NULL));
        g_autoptr(MienBasis) basis = job.basis;
        g_autoptr(MienMap) decoded = mien_basis_decode(basis, mien_basis_weights(basis, job.maps.count - 1));
        g_assert_cmpint(decoded->tiles[0].image->height, ==, shape[1]);
        g_assert_cmpint(decoded->tiles[0].image->channels, ==, shape[2]);
        g_assert_cmpfloat(basis->decibels, >, is_cut ? 25 : 33);
        for (int j = 0; j < basis->item_count * mien_basis_weight_count(basis); j++)
            g_assert_true(isfinite(basis->weights[j]));
    }
}

/* The layout alone decides the memory, however many expressions there are. The benchmark compresses 70. */
static void test_the_usual_layout_fits(void)
{
    gsize memory = 0;
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        MienPcaOptions options = {0};
        mien_pca_suit_skin(&options, map, FALSE);
        MienPcaLayout layout = options.layout;
        g_assert_cmpint(layout.component_size, ==, map == MIEN_SKIN_DIFFUSE ? 1024 : 512);
        memory += (options.shares_base ? 0 : mien_texture_size(layout.base_size, layout.base_size)) +
                  3 * mien_texture_size(layout.component_size, layout.component_size) +
                  (gsize)MIEN_BASIS_MOST_REGIONS * options.mask_size * options.mask_size;
    }
    g_assert_cmpfloat((double)memory / (1 << 20), <=, 8.7);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    g_test_add_func("/bc7/opengl-decodes-alike", test_opengl_decodes_alike);
    g_test_add_func("/bc7/encoding-keeps-the-image", test_encoding_keeps_the_image);
    g_test_add_func("/textures/shrinking-undoes-enlarging", test_shrinking_undoes_enlarging);
    g_test_add_func("/textures/files-hold-what-decodes", test_files_hold_what_decodes);
    g_test_add_func("/textures/a-budget-is-spent-well", test_a_budget_is_spent_well);
    g_test_add_func("/textures/odd-sets", test_odd_sets);
    g_test_add_func("/textures/the-usual-layout-fits", test_the_usual_layout_fits);
    return g_test_run();
}
