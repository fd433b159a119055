#include "core/image/filter.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/base/vector.h"

#define RADIUS_IN_SIGMAS 3
#define ROWS_IN_A_RANGE 32

typedef struct {
    const MienImage *from;
    MienImage *to;
    const float *kernel; /* from the centre outwards */
    int radius;
} Filtering;

MIEN_VECTORISED static void add_pair(float *restrict sum, const float *a, const float *b, float weight, gsize count)
{
    for (gsize i = 0; i < count; i++)
        sum[i] += weight * (a[i] + b[i]);
}

static void blur_rows(int begin, int end, gpointer data)
{
    const Filtering *filtering = data;
    const MienImage *from = filtering->from;
    const float *pixels = from->pixels;
    int radius = filtering->radius;
    gsize channels = from->channels, length = from->width * channels, margin = radius * channels;
    g_autofree float *padded = g_new(float, length + 2 * margin);
    float *row = padded + margin;
    for (int y = begin; y < end; y++) {
        memset(row, 0, length * sizeof *row);
        for (int i = 0; i <= radius; i++)
            add_pair(row, pixels + MAX(y - i, 0) * length, pixels + MIN(y + i, from->height - 1) * length,
                     filtering->kernel[i], length);
        for (gsize i = 0; i < margin; i++) {
            padded[i] = row[i % channels];
            row[length + i] = row[length - channels + i % channels];
        }
        for (int i = 0; i <= radius; i++)
            add_pair((float *)filtering->to->pixels + y * length, row - i * channels, row + i * channels,
                     filtering->kernel[i], length);
    }
}

MienImage *mien_image_blur(const MienImage *image, float sigma)
{
    int radius = (int)ceilf(RADIUS_IN_SIGMAS * sigma);
    g_autofree float *kernel = g_new(float, radius + 1);
    float total = 0;
    for (int i = 0; i <= radius; i++) {
        kernel[i] = i == 0 ? 0.5f : expf(-0.5f * i * i / (sigma * sigma)); /* the centre is added as a pair */
        total += 2 * kernel[i];
    }
    for (int i = 0; i <= radius; i++)
        kernel[i] /= total;
    g_autoptr(MienImage) floats = mien_image_convert(image, MIEN_DEPTH_FLOAT);
    MienImage *blurred = mien_image_new(image->width, image->height, image->channels, MIEN_DEPTH_FLOAT, image->content);
    mien_parallel_for(image->height, ROWS_IN_A_RANGE, blur_rows, &(Filtering){floats, blurred, kernel, radius});
    return blurred;
}

static void halve_rows(int begin, int end, gpointer data)
{
    const Filtering *filtering = data;
    for (int y = begin; y < end; y++)
        for (int x = 0; x < filtering->to->width; x++) {
            float mean[4];
            mien_image_sample(filtering->from, 2 * x + 0.5f, 2 * y + 0.5f, mean);
            for (int c = 0; c < filtering->to->channels; c++)
                mien_image_set(filtering->to, mien_image_index(filtering->to, x, y) + c, mean[c]);
        }
}

MienImage *mien_image_halve(const MienImage *image)
{
    MienImage *half =
        mien_image_new((image->width + 1) / 2, (image->height + 1) / 2, image->channels, image->depth, image->content);
    mien_parallel_for(half->height, ROWS_IN_A_RANGE, halve_rows, &(Filtering){image, half});
    return half;
}

static void stretch_row(const MienImage *from, int y, const MienImage *to, float *row)
{
    const float *pixels = (const float *)from->pixels + mien_image_index(from, 0, y);
    float step = (float)from->width / to->width;
    for (int x = 0; x < to->width; x++) {
        float place = mien_clamp((x + 0.5f) * step - 0.5f, 0, from->width - 1), across = place - (int)place;
        const float *left = pixels + (int)place * from->channels, *right = across > 0 ? left + from->channels : left;
        for (int c = 0; c < to->channels; c++)
            *row++ = left[c] + across * (right[c] - left[c]);
    }
}

MIEN_VECTORISED static void blend_rows(float *restrict row, const float *upper, const float *lower, float down,
                                       gsize count)
{
    for (gsize i = 0; i < count; i++)
        row[i] = upper[i] + down * (lower[i] - upper[i]);
}

/* Each row of `from` is stretched once, and serves the rows of `to` on both sides of it. */
static void enlarge_rows(int begin, int end, gpointer data)
{
    const MienImage *from = ((Filtering *)data)->from;
    MienImage *to = ((Filtering *)data)->to;
    gsize length = (gsize)to->width * to->channels;
    g_autofree float *rows = g_new(float, 3 * length);
    int held[] = {-1, -1};
    for (int y = begin; y < end; y++) {
        float place = mien_clamp((y + 0.5f) * from->height / to->height - 0.5f, 0, from->height - 1);
        int sources[] = {(int)place, MIN((int)place + 1, from->height - 1)};
        for (int i = 0; i < 2; i++)
            if (held[sources[i] % 2] != sources[i]) {
                held[sources[i] % 2] = sources[i];
                stretch_row(from, sources[i], to, rows + sources[i] % 2 * length);
            }
        blend_rows(rows + 2 * length, rows + sources[0] % 2 * length, rows + sources[1] % 2 * length,
                   place - sources[0], length);
        mien_image_set_run(to, y * length, rows + 2 * length, length);
    }
}

void mien_image_enlarge(const MienImage *from, MienImage *to)
{
    mien_parallel_for(to->height, ROWS_IN_A_RANGE, enlarge_rows, &(Filtering){from, to});
}

void mien_image_separate(const MienImage *image, float cut_off, MienImage **low, MienImage **high)
{
    /* A Gaussian keeps exp(−2π²σ²/λ²) of a ripple of wavelength λ. */
    *low = mien_image_blur(image, (float)(cut_off * sqrt(G_LN2 / 2) / G_PI));
    *high = mien_image_new(image->width, image->height, image->channels, MIEN_DEPTH_FLOAT, MIEN_CONTENT_SIGNED);
    for (gsize i = 0, count = mien_image_sample_count(image); i < count; i++)
        ((float *)(*high)->pixels)[i] = mien_image_get(image, i) - ((float *)(*low)->pixels)[i];
}
