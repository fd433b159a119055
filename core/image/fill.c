/* Pull-push: average the known pixels down a pyramid, then blend each level's gaps from the level above. */
#include "core/image/fill.h"

#include "core/base/parallel.h"

#define ROWS_IN_A_RANGE 32

typedef struct {
    MienImage *fine, *coarse;
} Levels;

static void pull_rows(int begin, int end, gpointer data)
{
    const Levels *levels = data;
    const MienImage *fine = levels->fine;
    int colours = fine->channels - 1;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < levels->coarse->width; x++) {
            float *mean = (float *)levels->coarse->pixels + mien_image_index(levels->coarse, x, y), total = 0;
            for (int corner = 0; corner < 4; corner++) {
                const float *pixel =
                    (float *)fine->pixels + mien_image_index(fine, MIN(2 * x + corner % 2, fine->width - 1),
                                                             MIN(2 * y + corner / 2, fine->height - 1));
                total += pixel[colours];
                for (int c = 0; c < colours; c++)
                    mean[c] += pixel[colours] * pixel[c];
            }
            for (int c = 0; c < colours && total > 0; c++)
                mean[c] /= total;
            mean[colours] = MIN(total, 1);
        }
}

/* Without a coarse level, gaps become zero. */
static void push_rows(int begin, int end, gpointer data)
{
    const Levels *levels = data;
    int colours = levels->fine->channels - 1;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < levels->fine->width; x++) {
            float *pixel = (float *)levels->fine->pixels + mien_image_index(levels->fine, x, y), around[4] = {0};
            if (pixel[colours] >= 1)
                continue;
            if (levels->coarse)
                mien_image_sample(levels->coarse, (x - 0.5f) / 2, (y - 0.5f) / 2, around);
            for (int c = 0; c < colours; c++)
                pixel[c] = around[c] + pixel[colours] * (pixel[c] - around[c]);
        }
}

void mien_image_fill(MienImage *image, int reach)
{
    g_autoptr(MienImage) coarse = NULL;
    if (reach > 1 && MAX(image->width, image->height) > 1) {
        coarse = mien_image_new((image->width + 1) / 2, (image->height + 1) / 2, image->channels, MIEN_DEPTH_FLOAT,
                                image->content);
        mien_parallel_for(coarse->height, ROWS_IN_A_RANGE, pull_rows, &(Levels){image, coarse});
        mien_image_fill(coarse, reach / 2);
    }
    mien_parallel_for(image->height, ROWS_IN_A_RANGE, push_rows, &(Levels){image, coarse});
}
