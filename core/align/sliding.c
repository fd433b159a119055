#include "core/align/sliding.h"

#include "core/align/matching.h"

/* The weight, against a lock, of a texel a millimetre wide that fixes the skin to within a millimetre. */
#define FLOW_WEIGHT 0.1f
/* Larger texels weigh more, by this power of their width: a little more than their area, so that coarse levels can move
 * the skin far. */
#define WIDTH_POWER 2.5f
/* About as Locator Solve ends, so that where nothing matches, little moves. */
#define STIFFNESS 0.1f
#define LOCATOR_GRIP 1.5f

/* Even unrelated pictures match here and there. A vertex is matched only if the cells around it do better than that. */
#define CHANCE_CONFIDENCE 0.25f
#define SURE_CONFIDENCE 0.7f

#define LOCK_REACH_MM 2.0f

enum { JUDGING_RINGS = 4 };

/* Expressions change curvature more than colour, and cameras resolve lightness best. */
static const float feature_weights[MIEN_FEATURE_COUNT] = {0.1f, 1, 0.5f};

/* The level of each step, ending with −1. */
static const int far_levels[] = {3, 3, 2, 2, 1, 1, 0, -1}, near_levels[] = {1, 0, 0, -1};

/* Where the skin was when its features were projected. */
typedef struct {
    MienVec3 *points;
    MienAtlasFrame *frames;
} Start;

static int cell_of(const MienAtlas *atlas, const MienAtlasSample *sample, int level)
{
    return (sample->y >> level) * (atlas->size / MIEN_ATLAS_CELL >> level) + (sample->x >> level);
}

/* The features of a level as they would be projected through the skin where it is now. */
static MienFeatureLevel follow_skin(const MienSliding *sliding, const Start *start, int level)
{
    const MienAtlas *atlas = sliding->atlas;
    const MienSkin *skin = sliding->fit->skin;
    int cells = atlas->size / MIEN_ATLAS_CELL >> level;
    g_autofree MienVec3 *moves = g_new(MienVec3, skin->count);
    for (int v = 0; v < skin->count; v++)
        moves[v] = mien_scale(mien_subtract(sliding->fit->points[v], start->points[v]), 1 / (float)(1 << level));
    g_autofree MienVec2 *offsets = g_new0(MienVec2, (gsize)cells * cells);
    g_autofree float *counts = g_new0(float, ((gsize)cells * cells));
    for (int i = 0; i < atlas->sample_count; i++) {
        const MienAtlasSample *sample = &atlas->samples[i];
        const MienAtlasFrame *frame = &start->frames[sample->at.triangle];
        MienVec3 move = mien_topology_blend(skin->topology, moves, sample->at);
        int cell = cell_of(atlas, sample, level);
        counts[cell]++;
        offsets[cell].x += (mien_dot(frame->x, move) - offsets[cell].x) / counts[cell];
        offsets[cell].y += (mien_dot(frame->y, move) - offsets[cell].y) / counts[cell];
    }
    return mien_feature_level_shift(&sliding->features->levels[level], offsets);
}

/* Sets the fit's `matched`, and returns the cells' mean confidence over the moving skin. */
static float judge_matches(const MienSliding *sliding, int level, const MienFeatureLevel *own,
                           const MienCellFlow *flows)
{
    MienFit *fit = sliding->fit;
    const MienSkin *skin = fit->skin;
    g_autofree float *tried = g_new0(float, skin->count);
    memset(fit->matched, 0, skin->count * sizeof *fit->matched);
    double matched = 0, total = 0;
    for (int i = 0; i < sliding->atlas->sample_count; i++) {
        const MienAtlasSample *sample = &sliding->atlas->samples[i];
        int cell = cell_of(sliding->atlas, sample, level), v = skin->topology->triangles[sample->at.triangle][i % 3];
        fit->matched[v] += flows[cell].confidence;
        tried[v] += own->valid[cell];
        matched += (1 + skin->mobility[v]) * flows[cell].confidence;
        total += (1 + skin->mobility[v]) * own->valid[cell];
    }
    mien_skin_smooth(skin, fit->matched, JUDGING_RINGS);
    mien_skin_smooth(skin, tried, JUDGING_RINGS);
    for (int v = 0; v < skin->count; v++)
        fit->matched[v] =
            tried[v] > 0 ? mien_smoothstep(CHANCE_CONFIDENCE, SURE_CONFIDENCE, fit->matched[v] / tried[v]) : 0;
    return total > 0 ? (float)(matched / total) : 0;
}

/* A cell's [xx xy; xy yy] in space, through x·yᵀ + y·xᵀ = (x + y)·(x + y)ᵀ − x·xᵀ − y·yᵀ. */
static MienTensor hold_of(const MienCellFlow *flow, MienVec3 x, MienVec3 y)
{
    MienTensor hold = {0}, along_x = mien_tensor_along(x), along_y = mien_tensor_along(y);
    MienTensor along_both = mien_tensor_along(mien_add(x, y));
    mien_tensor_add(&hold, &along_x, flow->xx - flow->xy);
    mien_tensor_add(&hold, &along_y, flow->yy - flow->xy);
    mien_tensor_add(&hold, &along_both, flow->xy);
    return hold;
}

/* Hands each cell's evidence to the vertices around it. */
static void pull_vertices(const MienSliding *sliding, const Start *start, int level, const MienCellFlow *flows)
{
    MienFit *fit = sliding->fit;
    float texels = 1 / (float)(1 << level);
    float share = FLOW_WEIGHT * powf(sliding->atlas->texel_mm / texels, WIDTH_POWER) * texels * texels;
    for (int i = 0; i < sliding->atlas->sample_count; i++) {
        const MienAtlasSample *sample = &sliding->atlas->samples[i];
        const MienCellFlow *flow = &flows[cell_of(sliding->atlas, sample, level)];
        if (flow->confidence == 0)
            continue;
        MienVec3 x = mien_scale(start->frames[sample->at.triangle].x, texels);
        MienVec3 y = mien_scale(start->frames[sample->at.triangle].y, texels);
        MienTensor hold = hold_of(flow, x, y);
        MienVec3 force = mien_add_scaled(mien_scale(x, flow->x), y, flow->y);
        for (int k = 0; k < 3; k++) {
            int v = fit->skin->topology->triangles[sample->at.triangle][k];
            float weight = share * sample->at.weights[k] * fit->usable[v] * fit->matched[v];
            mien_tensor_add(&fit->holds[v], &hold, weight);
            fit->forces[v] = mien_add_scaled(fit->forces[v], force, weight);
        }
    }
}

static float match_level(const MienSliding *sliding, const Start *start, int level)
{
    g_auto(MienFeatureLevel) own = follow_skin(sliding, start, level);
    const MienFeatureLevel *references[MIEN_MOST_REFERENCES];
    for (int r = 0; r < sliding->reference_count; r++)
        references[r] = &sliding->references[r]->levels[level];
    int cells = own.size / MIEN_ATLAS_CELL;
    g_autofree MienCellFlow *flows = g_new0(MienCellFlow, (gsize)cells * cells);

    for (MienFeature feature = 0; feature < MIEN_FEATURE_COUNT; feature++)
        if (feature == MIEN_FEATURE_CURVATURE || sliding->features->coloured)
            mien_match_feature(&own, references, sliding->reference_count, feature, feature_weights[feature], flows);
    float confidence = judge_matches(sliding, level, &own, flows);
    pull_vertices(sliding, start, level, flows);
    return confidence;
}

float mien_slide(const MienSliding *sliding, gboolean from_afar)
{
    MienFit *fit = sliding->fit;
    g_autofree MienVec3 *points = g_memdup2(fit->points, fit->skin->count * sizeof *points);
    g_autofree MienAtlasFrame *frames = mien_atlas_frames(sliding->atlas, points);
    Start start = {points, frames};
    float confidence = 0;
    const int *levels = from_afar ? far_levels : near_levels;
    for (; *levels >= 0; levels++) {
        confidence = match_level(sliding, &start, *levels);
        mien_fit_relax(fit, STIFFNESS * sliding->stiffness, LOCATOR_GRIP);
        mien_fit_explain(fit);
        mien_fit_lock(fit, LOCK_REACH_MM, 1);
    }
    for (int level = 0; level < MIEN_ATLAS_LEVELS; level++) {
        MienFeatureLevel followed = follow_skin(sliding, &start, level);
        mien_feature_level_clear(&sliding->features->levels[level]);
        sliding->features->levels[level] = followed;
    }
    return confidence;
}
