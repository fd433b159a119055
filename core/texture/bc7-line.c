#include "core/texture/bc7-line.h"

#include "core/base/cpu.h"

#include <math.h>

/* Indices and endpoints are found in turn so many times. */
#define ROUNDS 2
#define POWER_STEPS 3
#define TINY 1e-12f

typedef MienLanes Ends[2][4];

MIEN_INLINE void take_root(MienLanes *lanes)
{
    for (int lane = 0; lane < MIEN_LANES; lane++)
        (*lanes)[lane] = sqrtf((*lanes)[lane]);
}

/* The direction of most spread, of no set length. It starts from the widest channel, which cannot be across it. */
MIEN_INLINE void find_axis(MienLanes spread[4][4], int n, int steps, MienLanes *axis)
{
    MienLanes widest = MIEN_EACH(-1), trace = MIEN_EACH(TINY);
    for (int c = 0; c < n; c++) {
        for (int d = 0; d < n; d++)
            axis[d] = c == 0 ? spread[0][d] : MIEN_SELECT(spread[c][c] > widest, spread[c][d], axis[d]);
        widest = MIEN_MOST(widest, spread[c][c]);
        trace += spread[c][c];
    }
    MienLanes scale = 1 / trace;
    for (int step = 0; step < steps; step++) {
        MienLanes next[4] = {0};
        for (int c = 0; c < n; c++)
            for (int d = 0; d < n; d++)
                next[c] += spread[c][d] * axis[d];
        for (int c = 0; c < n; c++)
            axis[c] = next[c] * scale;
    }
    for (int c = 0; c < n; c++)
        axis[c] *= scale;
}

/* The ends of the texels' principal axis, measured by importance. */
MIEN_INLINE void span_texels(const MienBc7Problem *problem, int n, const MienLanes *members, Ends ends)
{
    MienLanes count = {0}, means[4] = {0}, roots[4], offsets[4][MIEN_BC7_TEXELS], spread[4][4], axis[4];
    for (int i = 0; i < MIEN_BC7_TEXELS; i++)
        count += members[i];
    for (int c = 0; c < n; c++) {
        const MienLanes *samples = problem->channels[c]->samples;
        roots[c] = problem->channels[c]->importance;
        take_root(&roots[c]);
        for (int i = 0; i < MIEN_BC7_TEXELS; i++)
            means[c] += members[i] * samples[i];
        means[c] /= count;
        for (int i = 0; i < MIEN_BC7_TEXELS; i++)
            offsets[c][i] = (samples[i] - means[c]) * roots[c] * members[i];
        for (int d = 0; d <= c; d++) {
            MienLanes sum = {0};
            for (int i = 0; i < MIEN_BC7_TEXELS; i++)
                sum += offsets[c][i] * offsets[d][i];
            spread[c][d] = spread[d][c] = sum;
        }
    }
    find_axis(spread, n, POWER_STEPS, axis);
    MienLanes low = {0}, high = {0}, length = MIEN_EACH(TINY);
    for (int i = 0; i < MIEN_BC7_TEXELS; i++) {
        MienLanes along = {0};
        for (int c = 0; c < n; c++)
            along += offsets[c][i] * axis[c];
        low = MIEN_LEAST(low, along);
        high = MIEN_MOST(high, along);
    }
    for (int c = 0; c < n; c++)
        length += axis[c] * axis[c];
    for (int c = 0; c < n; c++) {
        MienLanes step = axis[c] / (length * roots[c]);
        ends[0][c] = means[c] + low * step;
        ends[1][c] = means[c] + high * step;
    }
}

/* The nearest code to `wanted` whose low bit is `low_bit`, or any code if that is negative, and the byte it means. */
MIEN_INLINE void round_end(const MienLanes *wanted, int bits, int low_bit, MienLanes *code, MienLanes *byte)
{
    float last = (float)((1 << bits) - 1), step = low_bit < 0 ? 1 : 2, first = (float)MAX(low_bit, 0);
    *code = MIEN_ROUND((*wanted * (last / 255) - first) * (1 / step)) * step + first;
    mien_lanes_clamp(code, first, last + first + 1 - step);
    MienWholeLanes whole = __builtin_convertvector(*code, MienWholeLanes);
    *byte = __builtin_convertvector(whole << (8 - bits) | whole >> (2 * bits - 8), MienLanes);
}

/* Gives the codes that come nearest to `ends`, and moves those to what the codes mean. */
MIEN_INLINE void round_ends(const MienBc7Problem *problem, int n, Ends ends, Ends codes)
{
    if (problem->low_bit == MIEN_BC7_NO_LOW_BIT) {
        for (int i = 0; i < 2 * n; i++)
            round_end(&ends[i / n][i % n], problem->end_bits, -1, &codes[i / n][i % n], &ends[i / n][i % n]);
        return;
    }
    Ends tried[2], bytes[2];
    MienLanes misses[2][2] = {0};
    for (int bit = 0; bit < 2; bit++)
        for (int end = 0; end < 2; end++)
            for (int c = 0; c < n; c++) {
                round_end(&ends[end][c], problem->end_bits, bit, &tried[bit][end][c], &bytes[bit][end][c]);
                MienLanes miss = bytes[bit][end][c] - ends[end][c];
                misses[bit][end] += miss * miss * problem->channels[c]->importance;
            }
    for (int bit = 0; problem->low_bit == MIEN_BC7_SHARED_LOW_BIT && bit < 2; bit++)
        misses[bit][0] = misses[bit][1] = misses[bit][0] + misses[bit][1];
    for (int end = 0; end < 2; end++)
        for (int c = 0; c < n; c++) {
            codes[end][c] = MIEN_SELECT(misses[1][end] < misses[0][end], tried[1][end][c], tried[0][end][c]);
            ends[end][c] = MIEN_SELECT(misses[1][end] < misses[0][end], bytes[1][end][c], bytes[0][end][c]);
        }
}

/* Sets the line's indices and error. `shares` is how far each index is from the first end to the second. */
MIEN_INLINE void choose_indices(const MienBc7Problem *problem, int n, const MienLanes *members, Ends ends,
                                MienBc7Line *line, MienLanes *shares)
{
    float last = (float)((1 << problem->index_bits) - 1);
    MienLanes steps[4], pulls[4], length = MIEN_EACH(TINY), error = {0};
    for (int c = 0; c < n; c++) {
        steps[c] = ends[1][c] - ends[0][c];
        pulls[c] = steps[c] * problem->channels[c]->importance;
        length += steps[c] * pulls[c];
    }
    MienLanes scale = last / length;
    for (int i = 0; i < MIEN_BC7_TEXELS; i++) {
        MienLanes along = {0}, offsets[4], squares = {0};
        for (int c = 0; c < n; c++) {
            offsets[c] = problem->channels[c]->samples[i] - ends[0][c];
            along += offsets[c] * pulls[c];
        }
        along *= scale;
        mien_lanes_clamp(&along, 0, last);
        line->indices[i] = MIEN_ROUND(along);
        shares[i] = MIEN_ROUND(line->indices[i] * (64 / last)) * (1 / 64.0f);
        for (int c = 0; c < n; c++) {
            /* The nudge rounds halves up, as the decoder does. */
            MienLanes miss = offsets[c] - MIEN_ROUND(shares[i] * steps[c] + 1 / 256.0f);
            squares += miss * miss * problem->channels[c]->importance;
        }
        error += squares * members[i];
    }
    line->error = error;
}

/* Least squares for the ends, given each texel's share. */
MIEN_INLINE void regress_ends(const MienBc7Problem *problem, int n, const MienLanes *members, const MienLanes *shares,
                              Ends ends)
{
    MienLanes count = {0}, middle = {0}, spread = MIEN_EACH(1e-4f), centred[MIEN_BC7_TEXELS];
    for (int i = 0; i < MIEN_BC7_TEXELS; i++) {
        count += members[i];
        middle += members[i] * shares[i];
    }
    middle /= count;
    for (int i = 0; i < MIEN_BC7_TEXELS; i++) {
        centred[i] = (shares[i] - middle) * members[i];
        spread += centred[i] * centred[i];
    }
    for (int c = 0; c < n; c++) {
        MienLanes sum = {0}, slope = {0};
        for (int i = 0; i < MIEN_BC7_TEXELS; i++) {
            sum += members[i] * problem->channels[c]->samples[i];
            slope += centred[i] * problem->channels[c]->samples[i];
        }
        slope /= spread;
        ends[0][c] = sum / count - middle * slope;
        ends[1][c] = ends[0][c] + slope;
    }
}

MIEN_INLINE void fit_channels(const MienBc7Problem *problem, int n, MienBc7Line *line)
{
    MienLanes members[MIEN_BC7_TEXELS], shares[MIEN_BC7_TEXELS];
    for (int i = 0; i < MIEN_BC7_TEXELS; i++)
        members[i] = problem->members ? problem->members[i] : MIEN_EACH(1);
    Ends ends;
    span_texels(problem, n, members, ends);
    round_ends(problem, n, ends, line->ends);
    choose_indices(problem, n, members, ends, line, shares);
    for (int round = 1; round < ROUNDS; round++) {
        MienBc7Line next;
        regress_ends(problem, n, members, shares, ends);
        round_ends(problem, n, ends, next.ends);
        choose_indices(problem, n, members, ends, &next, shares);
        MienWholeLanes is_better = next.error < line->error;
        for (int i = 0; i < 2 * n; i++)
            line->ends[i / n][i % n] = MIEN_SELECT(is_better, next.ends[i / n][i % n], line->ends[i / n][i % n]);
        for (int i = 0; i < MIEN_BC7_TEXELS; i++)
            line->indices[i] = MIEN_SELECT(is_better, next.indices[i], line->indices[i]);
        line->error = MIEN_SELECT(is_better, next.error, line->error);
    }
}

MIEN_VECTORISED void mien_bc7_fit_line(const MienBc7Problem *problem, MienBc7Line *line)
{
    /* A constant count lets the loops over channels unroll. */
    if (problem->channel_count == 1)
        fit_channels(problem, 1, line);
    else if (problem->channel_count == 3)
        fit_channels(problem, 3, line);
    else
        fit_channels(problem, 4, line);
}

/* Of some texels: the sum of each channel, and of each product of two. */
typedef struct {
    MienLanes sums[4], products[10];
} Moments;

MIEN_INLINE void add_moments(Moments *moments, const Moments *more, float sign)
{
    for (int c = 0; c < 4; c++)
        moments->sums[c] += sign * more->sums[c];
    for (int i = 0; i < 10; i++)
        moments->products[i] += sign * more->products[i];
}

/* Adds the spread of `count` texels that their principal axis leaves. */
MIEN_INLINE void add_leftover(const Moments *moments, int count, MienLanes *leftover)
{
    MienLanes spread[4][4], axis[4], along = {0}, length = MIEN_EACH(TINY);
    for (int c = 0, i = 0; c < 4; c++)
        for (int d = 0; d <= c; d++, i++)
            spread[c][d] = spread[d][c] = moments->products[i] - moments->sums[c] * moments->sums[d] * (1.0f / count);
    find_axis(spread, 4, 1, axis);
    for (int c = 0; c < 4; c++) {
        MienLanes turned = {0};
        for (int d = 0; d < 4; d++)
            turned += spread[c][d] * axis[d];
        along += turned * axis[c];
        length += axis[c] * axis[c];
        *leftover += spread[c][c];
    }
    *leftover -= along / length;
}

MIEN_VECTORISED void mien_bc7_rank_partitions(const MienBc7Channel channels[4], MienLanes best[2])
{
    Moments texels[MIEN_BC7_TEXELS], all = {0};
    MienLanes roots[4], least[2] = {MIEN_EACH(G_MAXFLOAT), MIEN_EACH(G_MAXFLOAT)};
    for (int c = 0; c < 4; c++) {
        roots[c] = channels[c].importance;
        take_root(&roots[c]);
    }
    for (int texel = 0; texel < MIEN_BC7_TEXELS; texel++) {
        Moments *moments = &texels[texel];
        for (int c = 0, i = 0; c < 4; c++) {
            moments->sums[c] = (channels[c].samples[texel] - channels[c].samples[0]) * roots[c];
            for (int d = 0; d <= c; d++)
                moments->products[i++] = moments->sums[c] * moments->sums[d];
        }
        add_moments(&all, moments, 1);
    }
    best[0] = best[1] = MIEN_EACH(0);
    for (int partition = 0; partition < MIEN_BC7_PARTITIONS; partition++) {
        Moments first = all, second = {0};
        int count = 0;
        for (guint bits = mien_bc7_partitions[partition]; bits != 0; bits &= bits - 1, count++)
            add_moments(&second, &texels[__builtin_ctz(bits)], 1);
        add_moments(&first, &second, -1);
        MienLanes leftover = {0}, number = MIEN_EACH(partition);
        add_leftover(&first, MIEN_BC7_TEXELS - count, &leftover);
        add_leftover(&second, count, &leftover);
        MienWholeLanes leads = leftover < least[0], follows = leftover < least[1];
        best[1] = MIEN_SELECT(leads, best[0], MIEN_SELECT(follows, number, best[1]));
        least[1] = MIEN_SELECT(leads, least[0], MIEN_SELECT(follows, leftover, least[1]));
        best[0] = MIEN_SELECT(leads, number, best[0]);
        least[0] = MIEN_SELECT(leads, leftover, least[0]);
    }
}
