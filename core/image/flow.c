#include "core/image/flow.h"

#include "core/base/parallel.h"
#include "core/base/vector.h"
#include "core/image/flow-level.h"

/* Each level's size beside the next finer one's, down to a few pixels. */
#define LEVEL_RATIO 0.65f
#define SMALLEST_SIDE 8

/* The finest level only polishes, and costs the most. */
#define WARPS 3
#define FINEST_WARPS 2

#define ROWS_PER_TASK 32

static MienFlowPicture new_picture(int width, int height)
{
    return (MienFlowPicture){width, height, g_new(MienFlowPixel, (gsize)width * height)};
}

static void clear_picture(gpointer picture)
{
    g_free(((MienFlowPicture *)picture)->pixels);
}

static MienFlowPicture picture_of(const MienImage *image, gboolean as_grey)
{
    MienFlowPicture picture = new_picture(image->width, image->height);
    gsize step = image->channels < MIEN_FLOW_CHANNELS ? 0 : 1;
    for (gsize pixel = 0; pixel < (gsize)image->width * image->height; pixel++) {
        gsize first = pixel * image->channels;
        MienFlowPixel colour = {mien_image_get(image, first), mien_image_get(image, first + step),
                                mien_image_get(image, first + 2 * step)};
        /* Rec. 601's luma, as most programs make a grey. */
        float grey = 0.299f * colour[0] + 0.587f * colour[1] + 0.114f * colour[2];
        picture.pixels[pixel] = as_grey ? (MienFlowPixel){grey, grey, grey} : colour;
    }
    return picture;
}

/* One axis of a resampling: each pixel of the result is a weighted sum of a few of the source. */
#define TAPS 4

typedef struct {
    int places[TAPS];
    float weights[TAPS];
} Taps;

/* A tent as wide as the larger of the two pixels, so that shrinking does not alias. */
static Taps *make_taps(int from, int to)
{
    Taps *all = g_new(Taps, to);
    float ratio = (float)from / to, radius = mien_clamp(ratio, 1, TAPS / 2.0f);
    for (int i = 0; i < to; i++) {
        float centre = (i + 0.5f) * ratio - 0.5f, sum = 0;
        for (int tap = 0; tap < TAPS; tap++) {
            int place = (int)floorf(centre) + tap - 1;
            all[i].places[tap] = CLAMP(place, 0, from - 1);
            sum += all[i].weights[tap] = fmaxf(radius - fabsf(place - centre), 0);
        }
        for (int tap = 0; tap < TAPS; tap++)
            all[i].weights[tap] /= sum;
    }
    return all;
}

typedef struct {
    const MienFlowPicture *source;
    MienFlowPicture result;
    const Taps *across, *down;
    MienFlowPixel gain;
} Resampling;

static inline MienFlowPixel apply_taps(const Taps *taps, const MienFlowPixel *line, gsize step)
{
    MienFlowPixel sum = {0};
    for (int tap = 0; tap < TAPS; tap++)
        sum += taps->weights[tap] * line[taps->places[tap] * step];
    return sum;
}

static void resample_rows(int begin, int end, gpointer data)
{
    const Resampling *job = data;
    int width = job->source->width;
    g_autofree MienFlowPixel *line = g_new(MienFlowPixel, width);
    for (int y = begin; y < end; y++) {
        Taps down = job->down[y];
        for (int x = 0; x < width; x++)
            line[x] = job->gain * apply_taps(&down, job->source->pixels + x, width);
        for (int x = 0; x < job->result.width; x++)
            job->result.pixels[(gsize)y * job->result.width + x] = apply_taps(&job->across[x], line, 1);
    }
}

static MienFlowPicture resample(const MienFlowPicture *source, int width, int height, MienFlowPixel gain)
{
    g_autofree Taps *across = make_taps(source->width, width), *down = make_taps(source->height, height);
    Resampling job = {source, new_picture(width, height), across, down, gain};
    mien_parallel_for(height, ROWS_PER_TASK, resample_rows, &job);
    return job.result;
}

typedef struct {
    const MienImage *images[2];
    GArray *levels[2]; /* MienFlowPicture, the finest first */
} Pyramids;

static void build_pyramid(int which, int end, gpointer data)
{
    Pyramids *pyramids = data;
    gboolean as_grey = MIN(pyramids->images[0]->channels, pyramids->images[1]->channels) < MIEN_FLOW_CHANNELS;
    MienFlowPicture picture = picture_of(pyramids->images[which], as_grey);
    g_array_set_clear_func(pyramids->levels[which], clear_picture);
    g_array_append_val(pyramids->levels[which], picture);
    while (MIN(picture.width, picture.height) * LEVEL_RATIO >= SMALLEST_SIDE) {
        picture = resample(&picture, (int)lrintf(picture.width * LEVEL_RATIO),
                           (int)lrintf(picture.height * LEVEL_RATIO), (MienFlowPixel){1, 1, 1});
        g_array_append_val(pyramids->levels[which], picture);
    }
}

static MienImage *image_of(const MienFlowPicture *flow)
{
    MienImage *image = mien_image_new(flow->width, flow->height, 2, MIEN_DEPTH_FLOAT, MIEN_CONTENT_FLOW);
    for (gsize pixel = 0; pixel < (gsize)flow->width * flow->height; pixel++)
        ((MienVec2 *)image->pixels)[pixel] = (MienVec2){flow->pixels[pixel][0], flow->pixels[pixel][1]};
    return image;
}

MienImage *mien_optical_flow(const MienImage *from, const MienImage *to, float smoothness, MienProgress *progress,
                             GError **error)
{
    if (from->width != to->width || from->height != to->height) {
        mien_fail(error, MIEN_ERROR_INPUT, _("One picture is %d × %d and the other %d × %d. Give them the same size."),
                  from->width, from->height, to->width, to->height);
        return NULL;
    }
    g_autoptr(GArray) firsts = g_array_new(FALSE, FALSE, sizeof(MienFlowPicture));
    g_autoptr(GArray) seconds = g_array_new(FALSE, FALSE, sizeof(MienFlowPicture));
    mien_parallel_for(2, 1, build_pyramid, &(Pyramids){{from, to}, {firsts, seconds}});
    g_autoptr(MienFlowLevel) level = mien_flow_level_new(from->width, from->height, smoothness);
    g_autofree MienFlowPixel *pixels = g_new0(MienFlowPixel, 1);
    MienFlowPicture flow = {1, 1, pixels};
    for (int i = (int)firsts->len - 1; i >= 0; i--) {
        const MienFlowPicture *first = &g_array_index(firsts, MienFlowPicture, i);
        if (!mien_progress_step(progress, pow(LEVEL_RATIO, 2 * (i + 1)), error))
            return NULL;
        MienFlowPixel growth = {(float)first->width / flow.width, (float)first->height / flow.height};
        flow = resample(&flow, first->width, first->height, growth);
        g_free(pixels);
        pixels = flow.pixels;
        mien_flow_level_refine(level, first, &g_array_index(seconds, MienFlowPicture, i), i > 0 ? WARPS : FINEST_WARPS,
                               &flow);
    }
    return image_of(&flow);
}
