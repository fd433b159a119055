#include "core/align/sliding.h"

#include "core/align/matching.h"

/* The weight, against a lock, of a texel that fixes the skin to within a millimetre. */
#define FLOW_WEIGHT 0.003f
/* Coarse levels say less, yet must be able to move the skin. */
#define LEVEL_GAIN 6.0f
#define LOCK_REACH_MM 2.0f
#define LOCATOR_GRIP 0.1f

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
    g_autofree float *counts = g_new0(float, (gsize)cells *cells);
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

/* Hands each cell's evidence to the vertices around it. Returns the confidence over the moving skin. */
static float pull_vertices(const MienSliding *sliding, const Start *start, int level, const MienCellFlow *flows)
{
    MienFit *fit = sliding->fit;
    float texels = 1 / (float)(1 << level), share = FLOW_WEIGHT * powf(LEVEL_GAIN / 4, (float)level);
    double confidence = 0, total = 0;
    for (int i = 0; i < sliding->atlas->sample_count; i++) {
        const MienAtlasSample *sample = &sliding->atlas->samples[i];
        const MienCellFlow *flow = &flows[cell_of(sliding->atlas, sample, level)];
        const int *corners = fit->skin->topology->triangles[sample->at.triangle];
        float importance = fit->locks[corners[0]].weight * (1 + fit->skin->mobility[corners[0]]);
        confidence += importance * flow->confidence;
        total += importance;
        if (flow->confidence == 0)
            continue;
        MienVec3 x = mien_scale(start->frames[sample->at.triangle].x, texels);
        MienVec3 y = mien_scale(start->frames[sample->at.triangle].y, texels);
        /* x·yᵀ + y·xᵀ = (x + y)·(x + y)ᵀ − x·xᵀ − y·yᵀ */
        MienTensor hold = {0}, along_x = mien_tensor_along(x), along_y = mien_tensor_along(y);
        MienTensor along_both = mien_tensor_along(mien_add(x, y));
        mien_tensor_add(&hold, &along_x, flow->xx - flow->xy);
        mien_tensor_add(&hold, &along_y, flow->yy - flow->xy);
        mien_tensor_add(&hold, &along_both, flow->xy);
        MienVec3 force = mien_add_scaled(mien_scale(x, flow->x), y, flow->y);
        for (int k = 0; k < 3; k++) {
            float weight = share * sample->at.weights[k] * fit->usable[corners[k]];
            mien_tensor_add(&fit->holds[corners[k]], &hold, weight);
            fit->forces[corners[k]] = mien_add_scaled(fit->forces[corners[k]], force, weight);
        }
    }
    return total > 0 ? (float)(confidence / total) : 0;
}

static float match_level(const MienSliding *sliding, const Start *start, int level)
{
    g_auto(MienFeatureLevel) own = follow_skin(sliding, start, level);
    const MienFeatureLevel *references[MIEN_MOST_REFERENCES];
    for (int r = 0; r < sliding->reference_count; r++)
        references[r] = &sliding->references[r]->levels[level];
    int cells = own.size / MIEN_ATLAS_CELL;
    g_autofree MienCellFlow *flows = g_new0(MienCellFlow, (gsize)cells * cells);
    const float weights[MIEN_FEATURE_COUNT] = {level > 0 ? 0.05f : 0.0f, 1, level > 0 ? 0.5f : 0.0f};
    for (MienFeature feature = 0; feature < MIEN_FEATURE_COUNT; feature++)
        if (weights[feature] > 0 && (feature == MIEN_FEATURE_CURVATURE || sliding->features->coloured))
            mien_match_feature(&own, references, sliding->reference_count, feature, weights[feature], flows);
    return pull_vertices(sliding, start, level, flows);
}

float mien_slide(const MienSliding *sliding, gboolean from_afar)
{
    MienFit *fit = sliding->fit;
    g_autofree MienVec3 *points = g_memdup2(fit->points, fit->skin->count * sizeof *points);
    g_autofree MienAtlasFrame *frames = mien_atlas_frames(sliding->atlas, points);
    Start start = {points, frames};
    float confidence = 0;
    const char *plan = from_afar ? "33221100" : "1000";
    for (; *plan; plan++) {
        confidence = match_level(sliding, &start, *plan - '0');
        mien_fit_relax(fit, 0.1f * sliding->stiffness, LOCATOR_GRIP);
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
