/* The heart of the BC7 encoder: the line that best holds some texels. Eight blocks are fitted at once, one a lane. */
#pragma once

#include "core/texture/bc7-block.h"
#include "core/texture/lanes.h"

typedef struct {
    MienLanes samples[MIEN_BC7_TEXELS]; /* from 0 to 255 */
    MienLanes importance;               /* what a squared error costs; above 0 */
} MienBc7Channel;

typedef struct {
    int channel_count; /* 1, 3 or 4 */
    const MienBc7Channel *channels[4];
    const MienLanes *members; /* for each texel, 1 if it is on this line, else 0; NULL for all */
    int end_bits, index_bits;
    MienBc7LowBit low_bit;
} MienBc7Problem;

typedef struct {
    MienLanes ends[2][4]; /* in end_bits */
    MienLanes indices[MIEN_BC7_TEXELS];
    MienLanes error;
} MienBc7Line;

void mien_bc7_fit_line(const MienBc7Problem *problem, MienBc7Line *line);

/* For each block, the two partitions whose subsets lie nearest to lines, the better first. */
void mien_bc7_rank_partitions(const MienBc7Channel channels[4], MienLanes best[2]);
