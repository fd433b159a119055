/* Meshes and measures that the rendering tests share. */
#pragma once

#include "core/data/image.h"
#include "core/data/mesh.h"
#include "core/sample/sample.h"

/* The tiny sample, made once. */
static inline MienSample *test_sample(void)
{
    static MienSample *sample;
    if (!sample)
        sample = mien_sample_new(&MIEN_SAMPLE_OPTIONS_TINY);
    return sample;
}

/* `count` separate squares from −1 to 1 that face +z, each half the size of the one before and in front of it. All
 * have the whole of `udim_column`'s tile as their UVs. */
static inline MienMesh *test_squares(int count, int udim_column)
{
    static const MienVec2 corners[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    g_autoptr(MienTopology) topology = mien_value_new(&mien_topology_type);
    topology->vertex_count = topology->corner_count = topology->uv_count = 4 * count;
    topology->face_count = count;
    topology->face_starts = g_new0(int, count + 1);
    topology->corner_vertices = g_new(int, 4 * count);
    topology->corner_uvs = g_new(int, 4 * count);
    topology->uvs = g_new(MienVec2, 4 * count);
    MienVec3 *points = g_new(MienVec3, 4 * count);
    for (int i = 0; i < 4 * count; i++) {
        int square = i / 4;
        MienVec2 corner = corners[i % 4];
        topology->face_starts[square + 1] = i + 1;
        topology->corner_vertices[i] = topology->corner_uvs[i] = i;
        topology->uvs[i] = (MienVec2){corner.x + udim_column, corner.y};
        points[i] = (MienVec3){ldexpf(2 * corner.x - 1, -square), ldexpf(2 * corner.y - 1, -square), 0.01f * square};
    }
    mien_topology_finish(topology);
    return mien_mesh_new(topology, points);
}

static inline MienImage *test_noise(int size, int channels, GRand *random)
{
    MienImage *image = mien_image_new(size, size, channels, MIEN_DEPTH_8, MIEN_CONTENT_COLOUR);
    for (gsize i = 0; i < mien_image_sample_count(image); i++)
        ((guint8 *)image->pixels)[i] = (guint8)g_rand_int_range(random, 0, 256);
    return image;
}

static inline const guint8 *test_pixel(const MienImage *image, int x, int y)
{
    return (const guint8 *)image->pixels + mien_image_index(image, x, y);
}

/* The mean difference of red, green and blue, in bytes. */
static inline double test_difference(const MienImage *a, const MienImage *b)
{
    double sum = 0;
    for (int y = 0; y < a->height; y++)
        for (int x = 0; x < a->width; x++)
            for (int channel = 0; channel < 3; channel++)
                sum += abs(test_pixel(a, x, y)[channel] - test_pixel(b, x, y)[channel]);
    return sum / (3.0 * a->width * a->height);
}

/* The share of a picture that is covered. */
static inline double test_cover(const MienImage *picture)
{
    double sum = 0;
    for (gsize i = 3; i < mien_image_sample_count(picture); i += 4)
        sum += mien_image_get(picture, i);
    return sum / (picture->width * picture->height);
}
