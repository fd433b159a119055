/* Sets of maps and meshes that are made as they are asked for, so that there can be thousands. */
#pragma once

#include "core/pca/compress.h"

#define TEST_PATCHES_ACROSS 4
#define TEST_PATCHES (TEST_PATCHES_ACROSS * TEST_PATCHES_ACROSS)

/* Skin with pores. Each of 16 patches has `modes` wrinkle patterns, which every item but the first shows by amounts of
 * its own, and every item has a little noise of its own. */
typedef struct {
    int size, channels, modes;
    float margin; /* the share of each side that never changes */
    GStrv names;
    gint8 *noise; /* twice an image's samples */
} TestSkin;

static inline TestSkin test_skin(int count, int size, int channels, int modes)
{
    gsize length = (gsize)size * size * channels * 2;
    TestSkin skin = {size, channels, modes, 0, g_new0(char *, count + 1), g_malloc(length)};
    for (int i = 0; i < count; i++)
        skin.names[i] = g_strdup_printf("take.%05d", i);
    g_autoptr(GRand) random = g_rand_new_with_seed(channels);
    for (gsize i = 0; i < length; i++)
        skin.noise[i] = (gint8)g_rand_int_range(random, -1, 2);
    return skin;
}

static inline void test_skin_clear(TestSkin *skin)
{
    g_strfreev(skin->names);
    g_free(skin->noise);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TestSkin, test_skin_clear)

/* The depth of the wrinkles along each column of patches, as [column][y]. */
static inline gint8 *test_skin_wrinkles(const TestSkin *skin, int item)
{
    int size = skin->size;
    gint8 *depths = g_malloc0((gsize)TEST_PATCHES_ACROSS * size);
    for (int i = 0; item > 0 && i < TEST_PATCHES_ACROSS * size; i++) {
        float down = (i % size + 0.5f) / size, depth = 0;
        int patch = i / size * TEST_PATCHES_ACROSS + (int)(down * TEST_PATCHES_ACROSS);
        for (int mode = 0; mode < skin->modes; mode++)
            depth += sinf(item * (0.37f + 0.173f * (mode * TEST_PATCHES + patch))) *
                     sinf(down * (float)G_PI * TEST_PATCHES_ACROSS * (mode + 2)) / (mode + 1);
        depths[i] = (gint8)(down > skin->margin && down < 1 - skin->margin ? lrintf(20 * depth) : 0);
    }
    return depths;
}

static inline MienMap *test_skin_load(gpointer data, int item, GError **error)
{
    const TestSkin *skin = data;
    int size = skin->size, channels = skin->channels, margin = (int)(skin->margin * size) * channels;
    g_autoptr(MienImage) image = mien_image_new(size, size, channels, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    g_autofree gint8 *depths = test_skin_wrinkles(skin, item);
    gsize shift = (item + 1) * 7919u % mien_image_sample_count(image), length = (gsize)size * channels;
    for (int y = 0; y < size; y++) {
        guint8 *restrict row = (guint8 *)image->pixels + y * length;
        const gint8 *restrict pores = skin->noise + y * length, *restrict own = pores + shift;
        for (gsize i = 0; i < length; i++)
            row[i] = (guint8)(130 + 2 * pores[i] + (margin > 0 ? 0 : own[i]));
        for (int column = 0; column < TEST_PATCHES_ACROSS; column++) {
            int end = MIN((column + 1) * size / TEST_PATCHES_ACROSS * channels, (int)length - margin);
            gint8 depth = depths[column * size + y];
            for (int i = MAX(column * size / TEST_PATCHES_ACROSS * channels, margin); i < end; i++)
                row[i] += depth;
        }
    }
    return mien_map_new(1001, image);
}

static inline MienMapSet test_skin_maps(TestSkin *skin)
{
    return (MienMapSet){(int)g_strv_length(skin->names), skin->names, TRUE, test_skin_load, skin};
}

/* A mesh that moves in `modes` ways, each weaker than the one before, by up to a few hundredths of `reach`. */
static inline MienMesh *test_frame_mesh(const MienMesh *rest, int frame, int modes, float reach)
{
    int count = rest->topology->vertex_count;
    MienVec3 *points = g_memdup2(rest->points, count * sizeof *points);
    for (int mode = 0; mode < modes; mode++) {
        float amount = 0.04f * reach * sinf(frame * (0.11f + 0.07f * mode)) / (mode + 1);
        for (int vertex = mode * count / (2 * modes); vertex < (mode + modes) * count / (2 * modes); vertex++)
            (&points[vertex].x)[mode % 3] += amount;
    }
    return mien_mesh_new(rest->topology, points);
}
