#include "core/motion/gauges.h"

/* The share of the clips' largest step that a blend may add. At 1/√2, the bound on geometry and the bound on texture
 * give the same bound on any measure of both together. */
#define BLEND_SHARE 0.7f

/* Clips that hardly move would make blends last for ever. */
#define LONGEST_BLEND_SECONDS 10

/* What the whole range of the texture counts for beside that of the geometry: colour fades more kindly than skin
 * slides. */
#define TEXTURE_WORTH 0.5f

/* A texture is measured on a grid of this many places a side. */
#define GRID 48

static float *scales_of(const MienMotion *motion, MienGauge gauge)
{
    return motion->gauge_scales + (gsize)gauge * motion->weight_count;
}

float mien_gauge_between(const MienMotion *motion, MienGauge gauge, const float *a, const float *b)
{
    MienPlayGraph graph = {.weight_count = motion->weight_count, .gauge_scales = motion->gauge_scales};
    return mien_play_distance(&graph, gauge, a, b);
}

float mien_gauge_frames(const MienMotion *motion, MienGauge gauge, int a, int b)
{
    return mien_gauge_between(motion, gauge, mien_motion_frame(motion, a), mien_motion_frame(motion, b));
}

float *mien_motion_mean(const MienMotion *motion, MienPlayState frames)
{
    float *mean = g_new0(float, motion->weight_count);
    for (int frame = frames.first; frame <= frames.last; frame++)
        for (int i = 0; i < motion->weight_count; i++)
            mean[i] += mien_motion_frame(motion, frame)[i] / (float)(frames.last - frames.first + 1);
    return mean;
}

static void measure_shapes(const MienRig *rig, float *scales)
{
    int count = rig->neutral.topology->vertex_count;
    float millimetres = mien_mesh_millimetres(&rig->neutral);
    for (int shape = 0; shape < rig->shape_count; shape++) {
        const MienVec3 *offsets = mien_rig_shape(rig, shape);
        double sum = 0;
        for (int vertex = 0; vertex < count; vertex++)
            sum += mien_dot(offsets[vertex], offsets[vertex]);
        scales[shape] = millimetres * (float)sqrt(sum / count);
    }
}

static float packed_at(MienImage *const *images, int number, int column, int row)
{
    const MienImage *image = images[number / MIEN_BASIS_PACKING];
    gsize index = mien_image_index(image, (2 * column + 1) * image->width / (2 * GRID),
                                   (2 * row + 1) * image->height / (2 * GRID));
    return mien_image_get(image, index + number % MIEN_BASIS_PACKING);
}

static void measure_components(const MienBasis *basis, float *scales)
{
    for (int region = 0; region < basis->region_count; region++)
        for (int component = 0; component < basis->component_count; component++) {
            double sum = 0;
            for (int place = 0; place < GRID * GRID; place++) {
                float byte = 255 * packed_at(basis->components, component, place % GRID, place / GRID);
                float change = packed_at(basis->regions, region, place % GRID, place / GRID) *
                               (byte - MIEN_BASIS_ZERO) / MIEN_BASIS_UNIT;
                sum += change * change;
            }
            for (int channel = 0; channel < MIEN_BASIS_CHANNELS; channel++)
                *scales++ = 255 * (float)sqrt(sum / (GRID * GRID * MIEN_BASIS_CHANNELS));
        }
}

/* How far the frame that is furthest from the mean lies from it. */
static float reach(const MienMotion *motion, MienGauge gauge)
{
    g_autofree float *mean = mien_motion_mean(motion, (MienPlayState){0, motion->frame_count - 1});
    float furthest = 0;
    for (int frame = 0; frame < motion->frame_count; frame++)
        furthest = fmaxf(furthest, mien_gauge_between(motion, gauge, mean, mien_motion_frame(motion, frame)));
    return furthest;
}

void mien_gauges_set_scales(MienMotion *motion, const MienClips *clips)
{
    motion->gauge_scales = g_new0(float, ((gsize)MIEN_GAUGE_COUNT * motion->weight_count));
    float *geometry = scales_of(motion, MIEN_GAUGE_GEOMETRY), *texture = scales_of(motion, MIEN_GAUGE_TEXTURE);
    measure_shapes(clips->geometry, geometry);
    if (clips->basis)
        measure_components(clips->basis, texture + motion->shape_count);
    float geometry_reach = reach(motion, MIEN_GAUGE_GEOMETRY), texture_reach = reach(motion, MIEN_GAUGE_TEXTURE);
    float exchange = geometry_reach > 0 && texture_reach > 0 ? TEXTURE_WORTH * geometry_reach / texture_reach : 1;
    for (int i = 0; i < motion->weight_count; i++) {
        scales_of(motion, MIEN_GAUGE_FACE)[i] = geometry[i] + exchange * texture[i];
        scales_of(motion, i < motion->shape_count ? MIEN_GAUGE_GEOMETRY_WEIGHTS : MIEN_GAUGE_TEXTURE_WEIGHTS)[i] = 1;
    }
}

float mien_gauge_largest_step(const MienMotion *motion, MienGauge gauge)
{
    float largest = 0;
    for (int state = 0; state < motion->state_count; state++)
        for (int frame = motion->states[state].first; frame < motion->states[state].last; frame++)
            largest = fmaxf(largest, mien_gauge_frames(motion, gauge, frame, frame + 1));
    return largest;
}

void mien_gauges_set_limits(MienMotion *motion, MienProgress *progress)
{
    gboolean is_too_still = FALSE;
    for (MienGauge gauge = MIEN_GAUGE_GEOMETRY; gauge < MIEN_GAUGE_COUNT; gauge++) {
        float limit = BLEND_SHARE * mien_gauge_largest_step(motion, gauge);
        float least = reach(motion, gauge) / (LONGEST_BLEND_SECONDS * motion->frame_rate);
        is_too_still |= limit < least;
        motion->gauge_limits[gauge] = limit < least ? 0 : limit;
    }
    if (is_too_still && motion->state_count > 1)
        mien_progress_warn(progress, _("The clips hardly move, so blends between them will be quicker than anything "
                                       "that was captured. Trim less of the movement away."));
}

float mien_gauge_from_rest(const MienMotion *motion, MienGauge gauge, const MienCapturedTake *take, float *distances)
{
    g_autofree float *rest = mien_motion_mean(motion, motion->states[motion->start]);
    float furthest = 0;
    for (int i = 0; i < take->frame_count; i++) {
        distances[i] = mien_gauge_between(motion, gauge, rest, mien_motion_frame(motion, take->first_frame + i));
        furthest = fmaxf(furthest, distances[i]);
    }
    return furthest;
}
