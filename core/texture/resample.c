#include "core/texture/resample.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"
#include "core/base/vector.h"

#define COLUMNS_PER_TASK 67

/* Bilinear enlargement B along one axis, and the factors of its tridiagonal normal equations BᵀB. */
typedef struct {
    int from, to;
    int *firsts;   /* for each pixel of the longer side, the first of the two that it lies between… */
    float *shares; /* …and its share of the second */
    float *lower, *inverse_diagonal;
} Axis;

static Axis make_axis(int from, int to)
{
    int longer = MAX(from, to), shorter = MIN(from, to);
    Axis axis = {
        from, to, g_new(int, longer), g_new(float, longer), g_new0(float, shorter + 1), g_new0(float, shorter + 1)};
    float *diagonal = axis.inverse_diagonal;
    for (int i = 0; i < longer; i++) {
        double place = CLAMP((i + 0.5) * shorter / longer - 0.5, 0, shorter - 1);
        int first = axis.firsts[i] = (int)place;
        float share = axis.shares[i] = (float)(place - first);
        diagonal[first] += (1 - share) * (1 - share);
        diagonal[first + 1] += share * share;
        axis.lower[first + 1] += share * (1 - share);
    }
    for (int i = 0; i < shorter; i++) {
        float beside = axis.lower[i];
        axis.lower[i] = i > 0 ? beside * diagonal[i - 1] : 0;
        diagonal[i] = 1 / (diagonal[i] - axis.lower[i] * beside);
    }
    return axis;
}

static void clear_axis(Axis *axis)
{
    g_free(axis->firsts);
    g_free(axis->shares);
    g_free(axis->lower);
    g_free(axis->inverse_diagonal);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Axis, clear_axis)

/* Resamples down the rows, a strip of columns at a time, and writes the result turned on its side. Done twice, that
 * covers both axes and turns the picture back. */
typedef struct {
    const Axis *axis;
    const MienImage *image;
    MienPixelArea area;
    MienImage *turned;
} Pass;

MIEN_VECTORISED static void add_row(float *restrict row, const float *restrict more, float factor, int count)
{
    for (int i = 0; i < count; i++)
        row[i] += factor * more[i];
}

MIEN_VECTORISED static void read_row(const MienImage *image, gsize start, int count, float *restrict row)
{
    if (image->depth == MIEN_DEPTH_8)
        for (int i = 0; i < count; i++)
            row[i] = ((const guint8 *)image->pixels)[start + i] * (1 / 255.0f);
    else if (image->depth == MIEN_DEPTH_16)
        for (int i = 0; i < count; i++)
            row[i] = ((const guint16 *)image->pixels)[start + i] * (1 / 65535.0f);
    else
        memcpy(row, (const float *)image->pixels + start, count * sizeof *row);
}

static void shrink_strip(const Pass *pass, int column, gsize length, float *rows, float *row)
{
    const Axis *axis = pass->axis;
    for (int y = 0; y < axis->from; y++) {
        read_row(pass->image, mien_image_index(pass->image, column, pass->area.top + y), (int)length, row);
        add_row(rows + axis->firsts[y] * length, row, 1 - axis->shares[y], (int)length);
        if (axis->shares[y] > 0)
            add_row(rows + (axis->firsts[y] + 1) * length, row, axis->shares[y], (int)length);
    }
    for (int y = 1; y < axis->to; y++)
        add_row(rows + y * length, rows + (y - 1) * length, -axis->lower[y], (int)length);
    for (int y = axis->to - 1; y >= 0; y--) {
        for (gsize i = 0; i < length; i++)
            rows[y * length + i] *= axis->inverse_diagonal[y];
        if (y + 1 < axis->to)
            add_row(rows + y * length, rows + (y + 1) * length, -axis->lower[y + 1], (int)length);
    }
}

static void enlarge_strip(const Pass *pass, int column, gsize length, float *rows, float *row)
{
    const Axis *axis = pass->axis;
    for (int y = 0; y < axis->to; y++)
        for (int side = 0; side <= (axis->shares[y] > 0); side++) {
            gsize start = mien_image_index(pass->image, column, pass->area.top + axis->firsts[y] + side);
            read_row(pass->image, start, (int)length, row);
            add_row(rows + y * length, row, side ? axis->shares[y] : 1 - axis->shares[y], (int)length);
        }
}

static void resample_strip(int begin, int end, gpointer data)
{
    const Pass *pass = data;
    gsize channels = pass->image->channels, length = (end - begin) * channels, count = pass->axis->to;
    g_autofree float *rows = g_new0(float, (count * length));
    g_autofree float *row = g_new(float, MAX(length, count * channels + 4));
    (pass->axis->to <= pass->axis->from ? shrink_strip : enlarge_strip)(pass, pass->area.left + begin, length, rows,
                                                                        row);
    for (int x = 0; x < end - begin; x++) {
        for (gsize c = 0; c < channels; c++)
            for (gsize y = 0; y < count; y++)
                row[y * channels + c] = rows[y * length + x * channels + c];
        mien_image_set_run(pass->turned, mien_image_index(pass->turned, 0, begin + x), row, count * channels);
    }
}

static MienImage *resample_and_turn(const MienImage *image, MienPixelArea area, int height, MienDepth depth)
{
    g_auto(Axis) axis = make_axis(area.height, height);
    MienImage *turned = mien_image_new(height, area.width, image->channels, depth, image->content);
    /* A prime number of columns keeps the rows of a strip from meeting in the processor's cache. */
    mien_parallel_for(area.width, COLUMNS_PER_TASK, resample_strip, &(Pass){&axis, image, area, turned});
    return turned;
}

MienImage *mien_image_resample(const MienImage *image, const MienPixelArea *area, int width, int height,
                               MienDepth depth)
{
    MienPixelArea all = area ? *area : (MienPixelArea){0, 0, image->width, image->height};
    if (all.width == image->width && all.height == image->height && width == all.width && height == all.height)
        return mien_image_convert(image, depth);
    if (width == all.width && height == all.height && depth == MIEN_DEPTH_8 && image->depth == depth) {
        MienImage *cut = mien_image_new(width, height, image->channels, depth, image->content);
        for (int y = 0; y < height; y++)
            memcpy((guint8 *)cut->pixels + mien_image_index(cut, 0, y),
                   (const guint8 *)image->pixels + mien_image_index(image, all.left, all.top + y),
                   (gsize)width * image->channels);
        return cut;
    }
    g_autoptr(MienImage) turned = resample_and_turn(image, all, height, MIEN_DEPTH_FLOAT);
    return resample_and_turn(turned, (MienPixelArea){0, 0, turned->width, turned->height}, width, depth);
}
