#include "core/texture/bc7.h"

#include "core/base/parallel.h"
#include "core/image/filter.h"
#include "core/texture/bc7-search.h"

#include <math.h>

#define BLOCK_ROWS_PER_TASK 4

/* Of the most important channel's. Even a channel that nothing reads stays near its value. */
#define LEAST_IMPORTANCE 1e-4f

typedef struct {
    const MienImage *image;
    const MienImage *importance;
    MienTextureLevel level;
} Coding;

static void read_importance(const Coding *coding, int column, int row, int lane, MienBc7Channel *channels)
{
    const MienImage *importance = coding->importance;
    /* An alpha that the image lacks may come out as 254, if that gets the colours a better low bit. */
    float costs[4] = {1, 1, 1, coding->image->channels % 2 == 0}, most = G_MINFLOAT;
    if (importance)
        mien_image_sample(importance,
                          (column + 0.5f) * MIEN_BLOCK_SIDE / coding->level.width * importance->width - 0.5f,
                          (row + 0.5f) * MIEN_BLOCK_SIDE / coding->level.height * importance->height - 0.5f, costs);
    for (int c = 0; c < 4; c++)
        most = MAX(most, costs[c]);
    for (int c = 0; c < 4; c++)
        channels[c].importance[lane] = MAX(costs[c] / most, LEAST_IMPORTANCE);
}

/* Texels beyond the edge repeat it. */
static void read_block(const MienImage *image, int column, int row, int lane, MienBc7Channel *channels)
{
    for (int i = 0; i < MIEN_BC7_TEXELS; i++) {
        gsize index = mien_image_index(image, MIN(column * MIEN_BLOCK_SIDE + i % MIEN_BLOCK_SIDE, image->width - 1),
                                       MIN(row * MIEN_BLOCK_SIDE + i / MIEN_BLOCK_SIDE, image->height - 1));
        for (int c = 0; c < 4; c++) {
            int source = mien_rgba_source(image->channels, c);
            float sample = source < 0 ? 255 : 255 * mien_image_get(image, index + source);
            channels[c].samples[i][lane] = sample > 0 ? MIN(sample, 255) : 0;
        }
    }
}

static void encode_rows(int begin, int end, gpointer data)
{
    const Coding *coding = data;
    int across = mien_blocks_across(coding->level.width);
    for (int first = begin * across; first < end * across; first += MIEN_LANES) {
        int count = MIN(MIEN_LANES, end * across - first);
        MienBc7Channel channels[4];
        MienBc7Block blocks[MIEN_LANES];
        for (int lane = 0; lane < MIEN_LANES; lane++) {
            int block = first + MIN(lane, count - 1);
            read_block(coding->image, block % across, block / across, lane, channels);
            read_importance(coding, block % across, block / across, lane, channels);
        }
        mien_bc7_search(channels, coding->image->channels % 2 == 1, blocks);
        for (int lane = 0; lane < count; lane++)
            mien_bc7_pack(&blocks[lane], coding->level.blocks + (gsize)(first + lane) * MIEN_BLOCK_BYTES);
    }
}

/* The next mipmap, in floats. Each texel is the mean of those above it. */
static MienImage *shrink(const MienImage *image, MienTextureLevel level)
{
    if (image->depth == MIEN_DEPTH_FLOAT && image->width % 2 == 0 && image->height % 2 == 0)
        return mien_image_halve(image);
    MienImage *small = mien_image_new(level.width, level.height, image->channels, MIEN_DEPTH_FLOAT, image->content);
    for (int y = 0; y < level.height; y++)
        for (int x = 0; x < level.width; x++)
            mien_image_sample(image, (x + 0.5f) * image->width / level.width - 0.5f,
                              (y + 0.5f) * image->height / level.height - 0.5f,
                              (float *)small->pixels + mien_image_index(small, x, y));
    return small;
}

MienTexture *mien_texture_encode_weighted(const MienImage *image, const MienImage *importance)
{
    MienTexture *texture = mien_texture_new(image->width, image->height);
    g_autoptr(MienImage) current = mien_value_ref(image);
    for (int number = 0; number < mien_texture_level_count(texture); number++) {
        MienTextureLevel level = mien_texture_level(texture, number);
        if (number > 0) {
            g_autoptr(MienImage) above = current;
            current = shrink(above, level);
        }
        mien_parallel_for(mien_blocks_across(level.height), BLOCK_ROWS_PER_TASK, encode_rows,
                          &(Coding){current, importance, level});
    }
    return texture;
}

MienTexture *mien_texture_encode(const MienImage *image)
{
    return mien_texture_encode_weighted(image, NULL);
}

static void decode_rows(int begin, int end, gpointer data)
{
    const Coding *coding = data;
    const MienImage *image = coding->image;
    int across = mien_blocks_across(image->width);
    for (int block = begin * across; block < end * across; block++) {
        guint8 texels[MIEN_BC7_TEXELS][4];
        mien_bc7_decode(coding->level.blocks + (gsize)block * MIEN_BLOCK_BYTES, texels);
        for (int i = 0; i < MIEN_BC7_TEXELS; i++) {
            int x = block % across * MIEN_BLOCK_SIDE + i % MIEN_BLOCK_SIDE;
            int y = block / across * MIEN_BLOCK_SIDE + i / MIEN_BLOCK_SIDE;
            if (x < image->width && y < image->height)
                memcpy((guint8 *)image->pixels + mien_image_index(image, x, y), texels[i], sizeof texels[i]);
        }
    }
}

MienImage *mien_texture_decode(const MienTexture *texture, int level)
{
    Coding coding = {.level = mien_texture_level(texture, level)};
    MienImage *image = mien_image_new(coding.level.width, coding.level.height, 4, MIEN_DEPTH_8, MIEN_CONTENT_DATA);
    coding.image = image;
    mien_parallel_for(mien_blocks_across(image->height), BLOCK_ROWS_PER_TASK, decode_rows, &coding);
    return image;
}
