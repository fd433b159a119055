#include "core/align/matching.h"

#include "core/base/cpu.h"
#include "core/base/parallel.h"

/* Below the first correlation a match is chance; above the second it is sure. */
#define CHANCE_CORRELATION 0.25f
#define SURE_CORRELATION 0.8f
/* Not even a perfect match is free of noise: a share of the features' variance. */
#define NOISE_FLOOR 0.1f
/* The neutral alone is known to be in place. */
#define NEUTRAL_WEIGHT 2.0f
/* A flow this many texels from the median counts half. */
#define DISSENT_TEXELS 0.5f
/* Along an edge nothing is known of the flow; this share of the whole evidence holds it at 0 there. */
#define APERTURE_DAMPING 0.05f

enum { ROWS_IN_A_RANGE = 24 };

/* Sums over a cell, with r = reference − own and g the gradient of their sum, doubled. */
enum { GXX, GXY, GYY, GXR, GYR, SQUARES, MISFIT, SUM_COUNT };

typedef struct {
    float sums[SUM_COUNT];
} Cell;

typedef struct {
    const MienFeatureLevel *own, *const *references;
    int reference_count;
    MienFeature feature;
    float weight;
    MienCellFlow *flows;
} Matching;

/* Four texels at once. */
typedef float Row __attribute__((vector_size(MIEN_ATLAS_CELL * sizeof(float))));

static inline Row load_row(const gint8 *texels)
{
    return (Row){texels[0], texels[1], texels[2], texels[3]};
}

MIEN_VECTORISED static void sum_cell(const gint8 *own, const gint8 *reference, int size, Cell *cell)
{
    Row sums[SUM_COUNT] = {0};
    for (int y = 0; y < MIEN_ATLAS_CELL; y++, own += size, reference += size) {
        Row a = load_row(own), b = load_row(reference), r = b - a;
        Row gx = load_row(own + 1) - load_row(own - 1) + load_row(reference + 1) - load_row(reference - 1);
        Row gy = load_row(own + size) - load_row(own - size) + load_row(reference + size) - load_row(reference - size);
        sums[GXX] += gx * gx;
        sums[GXY] += gx * gy;
        sums[GYY] += gy * gy;
        sums[GXR] += gx * r;
        sums[GYR] += gy * r;
        sums[SQUARES] += a * a + b * b;
        sums[MISFIT] += r * r;
    }
    for (int i = 0; i < SUM_COUNT; i++)
        cell->sums[i] = sums[i][0] + sums[i][1] + sums[i][2] + sums[i][3];
}

/* `cell` has neighbours on all sides, in rows of `cells`. */
static MienCellFlow weigh_cell(const Cell *cell, int cells)
{
    float squares = 0, misfit = 0;
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            float weight = x == 0 && y == 0 ? 4.0f : (float)((2 - abs(x)) * (2 - abs(y)));
            squares += weight * cell[y * cells + x].sums[SQUARES];
            misfit += weight * cell[y * cells + x].sums[MISFIT];
        }
    }
    const float *sums = cell->sums;
    if (sums[SQUARES] == 0)
        return (MienCellFlow){0};
    float unexplained = misfit / squares; /* 1 − the correlation */
    float confidence = mien_smoothstep(CHANCE_CORRELATION, SURE_CORRELATION, 1 - unexplained);
    float weight = confidence / ((2 * unexplained + NOISE_FLOOR) * MIEN_FEATURE_UNIT * MIEN_FEATURE_UNIT);
    return (MienCellFlow){weight * sums[GXX] / 16, weight * sums[GXY] / 16, weight * sums[GYY] / 16,
                          weight * sums[GXR] / 4,  weight * sums[GYR] / 4,  confidence};
}

static float weighted_median(const float *values, const float *weights, int count)
{
    float best = 0, least = INFINITY;
    for (int i = 0; i < count; i++) {
        float cost = 0;
        for (int j = 0; j < count; j++)
            cost += weights[j] * fabsf(values[j] - values[i]);
        best = cost < least ? values[i] : best;
        least = MIN(least, cost);
    }
    return best;
}

static void combine_votes(const MienCellFlow *votes, const float *shares, int count, MienCellFlow *flow)
{
    float x[MIEN_MOST_REFERENCES], y[MIEN_MOST_REFERENCES], weights[MIEN_MOST_REFERENCES];
    for (int i = 0; i < count; i++) {
        const MienCellFlow *vote = &votes[i];
        float damping = APERTURE_DAMPING * (vote->xx + vote->yy), xx = vote->xx + damping, yy = vote->yy + damping;
        float determinant = xx * yy - vote->xy * vote->xy;
        x[i] = (yy * vote->x - vote->xy * vote->y) / determinant;
        y[i] = (xx * vote->y - vote->xy * vote->x) / determinant;
        weights[i] = shares[i] * (vote->xx + vote->yy);
    }
    float median_x = weighted_median(x, weights, count), median_y = weighted_median(y, weights, count);
    for (int i = 0; i < count; i++) {
        float dissent = (x[i] - median_x) * (x[i] - median_x) + (y[i] - median_y) * (y[i] - median_y);
        float share = shares[i] / (1 + dissent / (DISSENT_TEXELS * DISSENT_TEXELS));
        *flow = (MienCellFlow){flow->xx + share * votes[i].xx, flow->xy + share * votes[i].xy,
                               flow->yy + share * votes[i].yy, flow->x + share * votes[i].x,
                               flow->y + share * votes[i].y,   MAX(flow->confidence, votes[i].confidence)};
    }
}

static void sum_rows(const Matching *matching, const MienFeatureLevel *reference, int first, int last, Cell *sums)
{
    const MienFeatureLevel *own = matching->own;
    int size = own->size, cells = size / MIEN_ATLAS_CELL;
    for (int y = MAX(first, 0); y <= MIN(last, cells - 1); y++) {
        for (int x = 0; x < cells; x++) {
            int corner = (y * size + x) * MIEN_ATLAS_CELL;
            if (own->valid[y * cells + x] && reference->valid[y * cells + x])
                sum_cell(own->planes[matching->feature] + corner, reference->planes[matching->feature] + corner, size,
                         &sums[(y - first) * cells + x]);
        }
    }
}

static void match_rows(int begin, int end, gpointer data)
{
    const Matching *matching = data;
    int cells = matching->own->size / MIEN_ATLAS_CELL, stride = (end - begin + 2) * cells;
    g_autofree Cell *sums = g_new0(Cell, (gsize)stride * matching->reference_count);
    for (int r = 0; r < matching->reference_count; r++)
        sum_rows(matching, matching->references[r], begin - 1, end, sums + r * stride);

    /* The references share this scan's own noise, so together they say little more than one. */
    float unit = matching->weight / (NEUTRAL_WEIGHT + (float)matching->reference_count - 1);
    for (int cell = begin * cells; cell < end * cells; cell++) {
        MienCellFlow votes[MIEN_MOST_REFERENCES];
        float shares[MIEN_MOST_REFERENCES];
        int count = 0;
        for (int r = 0; r < matching->reference_count && matching->own->valid[cell]; r++) {
            votes[count] = weigh_cell(&sums[r * stride + cell - (begin - 1) * cells], cells);
            shares[count] = r == 0 ? NEUTRAL_WEIGHT * unit : unit;
            count += votes[count].xx + votes[count].yy > 1e-6f;
        }
        combine_votes(votes, shares, count, &matching->flows[cell]);
    }
}

void mien_match_feature(const MienFeatureLevel *own, const MienFeatureLevel *const *references, int reference_count,
                        MienFeature feature, float weight, MienCellFlow *flows)
{
    mien_parallel_for(own->size / MIEN_ATLAS_CELL, ROWS_IN_A_RANGE, match_rows,
                      &(Matching){own, references, reference_count, feature, weight, flows});
}
