#include "core/texture/bc7-search.h"

typedef struct {
    const MienBc7Channel *channels;
    MienBc7Block *blocks;
    float errors[MIEN_LANES];
} Search;

static MienBc7Problem problem_of(const Search *search, int mode_number)
{
    const MienBc7Mode *mode = &mien_bc7_modes[mode_number];
    const MienBc7Channel *channels = search->channels;
    return (MienBc7Problem){mode->alpha_bits == mode->colour_bits ? 4 : 3,
                            {&channels[0], &channels[1], &channels[2], &channels[3]},
                            .end_bits = mode->colour_bits,
                            .index_bits = mode->index_bits[0],
                            .low_bit = mode->low_bit};
}

/* A lane's block, to be filled anew, if `error` is its least so far. Otherwise NULL. */
static MienBc7Block *improve(Search *search, int lane, float error, int mode)
{
    if (mode != 6 && !(error < search->errors[lane]))
        return NULL;
    search->errors[lane] = error;
    search->blocks[lane] = (MienBc7Block){.mode = (guint8)mode};
    return &search->blocks[lane];
}

static void copy_ends(const MienBc7Line *line, int lane, int first_channel, int channel_count, guint8 ends[2][4])
{
    for (int end = 0; end < 2; end++)
        for (int c = 0; c < channel_count; c++)
            ends[end][first_channel + c] = (guint8)line->ends[end][c][lane];
}

/* Copies the indices of the texels whose bits are set. */
static void copy_indices(const MienBc7Line *line, int lane, guint texels, guint8 *indices)
{
    for (int i = 0; i < MIEN_BC7_TEXELS; i++)
        if (texels >> i & 1)
            indices[i] = (guint8)line->indices[i][lane];
}

/* Mode 6, which is tried first and so always taken. */
static void try_one_line(Search *search)
{
    MienBc7Problem problem = problem_of(search, 6);
    MienBc7Line line;
    mien_bc7_fit_line(&problem, &line);
    for (int lane = 0; lane < MIEN_LANES; lane++) {
        MienBc7Block *block = improve(search, lane, line.error[lane], 6);
        copy_ends(&line, lane, 0, 4, block->ends[0]);
        copy_indices(&line, lane, G_MAXUINT, block->indices[0]);
    }
}

/* Modes 4 and 5, with the channel `apart` on its own line. */
static void try_channel_apart(Search *search, int mode, int apart, gboolean swaps_indices)
{
    const int *index_bits = mien_bc7_modes[mode].index_bits;
    MienBc7Problem rest = problem_of(search, mode);
    MienBc7Problem single = {
        1, {&search->channels[apart]}, NULL, mien_bc7_modes[mode].alpha_bits, index_bits[!swaps_indices]};
    rest.channels[apart] = &search->channels[3];
    rest.index_bits = index_bits[swaps_indices];
    MienBc7Line lines[2];
    mien_bc7_fit_line(&rest, &lines[0]);
    mien_bc7_fit_line(&single, &lines[1]);
    for (int lane = 0; lane < MIEN_LANES; lane++) {
        MienBc7Block *block = improve(search, lane, lines[0].error[lane] + lines[1].error[lane], mode);
        if (!block)
            continue;
        block->rotation = (apart + 1) % 4;
        block->swaps_indices = (guint8)swaps_indices;
        copy_ends(&lines[0], lane, 0, 3, block->ends[0]);
        copy_ends(&lines[1], lane, 3, 1, block->ends[0]);
        for (int i = 0; i < 2; i++)
            copy_indices(&lines[i], lane, G_MAXUINT, block->indices[i]);
    }
}

/* Modes 1, 3 and 7, with a partition for each lane. */
static void try_two_lines(Search *search, int mode, const MienLanes *partitions)
{
    MienLanes members[2][MIEN_BC7_TEXELS];
    for (int lane = 0; lane < MIEN_LANES; lane++)
        for (int i = 0; i < MIEN_BC7_TEXELS; i++) {
            members[1][i][lane] = (float)(mien_bc7_partitions[(int)(*partitions)[lane]] >> i & 1);
            members[0][i][lane] = 1 - members[1][i][lane];
        }
    MienBc7Problem problem = problem_of(search, mode);
    MienBc7Line lines[2];
    for (int subset = 0; subset < 2; subset++) {
        problem.members = members[subset];
        mien_bc7_fit_line(&problem, &lines[subset]);
    }
    for (int lane = 0; lane < MIEN_LANES; lane++) {
        MienBc7Block *block = improve(search, lane, lines[0].error[lane] + lines[1].error[lane], mode);
        if (!block)
            continue;
        block->partition = (guint8)(*partitions)[lane];
        guint second = mien_bc7_partitions[block->partition];
        for (int subset = 0; subset < 2; subset++) {
            copy_ends(&lines[subset], lane, 0, problem.channel_count, block->ends[subset]);
            copy_indices(&lines[subset], lane, subset ? second : ~second, block->indices[0]);
        }
    }
}

static gboolean is_exact(const Search *search)
{
    for (int lane = 0; lane < MIEN_LANES; lane++)
        if (search->errors[lane] > 0)
            return FALSE;
    return TRUE;
}

void mien_bc7_search(const MienBc7Channel channels[4], gboolean is_opaque, MienBc7Block blocks[MIEN_LANES])
{
    Search search = {channels, blocks};
    try_one_line(&search);
    if (is_exact(&search))
        return;
    for (int apart = 0; apart < (is_opaque ? 3 : 4); apart++) {
        try_channel_apart(&search, 5, apart, FALSE);
        try_channel_apart(&search, 4, apart, FALSE);
        try_channel_apart(&search, 4, apart, TRUE);
    }
    MienLanes partitions[2];
    mien_bc7_rank_partitions(channels, partitions);
    for (int i = 0; i < 2; i++) {
        try_two_lines(&search, is_opaque ? 3 : 7, &partitions[i]);
        if (is_opaque)
            try_two_lines(&search, 1, &partitions[i]);
    }
}
