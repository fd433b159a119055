#include "tests/support/flow-pairs.h"

#include "core/base/file.h"
#include "core/base/vector.h"
#include "core/image/flow.h"
#include "core/io/image/image-file.h"

/* A .flo file marks unknown flow with numbers beyond this. */
#define UNKNOWN_FLOW 1e8

static MienImage *read_image(const char *folder, const char *pair, const char *name)
{
    g_autofree char *path = g_build_filename(folder, pair, name, NULL);
    g_autoptr(GError) error = NULL;
    MienImage *image = mien_image_read(path, MIEN_CONTENT_COLOUR, &error);
    g_assert_no_error(error);
    return image;
}

static double end_point_error(const MienImage *flow, const MienImage *truth)
{
    const MienVec2 *found = flow->pixels, *known = truth->pixels;
    double sum = 0, count = 0;
    for (int i = 0; i < truth->width * truth->height; i++)
        if (fabsf(known[i].x) < UNKNOWN_FLOW) {
            sum += hypotf(found[i].x - known[i].x, found[i].y - known[i].y);
            count++;
        }
    return sum / count;
}

TestFlowScore test_flow_pairs(const char *folder, int runs)
{
    g_auto(GStrv) pairs = mien_folder_list(folder, NULL);
    guint count = g_strv_length(pairs);
    g_assert_cmpuint(count, >, 0);
    TestFlowScore score = {0};
    for (guint i = 0; i < count; i++) {
        g_autoptr(MienImage) from = read_image(folder, pairs[i], "frame10.png"),
                             to = read_image(folder, pairs[i], "frame11.png");
        g_autoptr(MienImage) truth = read_image(folder, pairs[i], "flow10.flo");
        double best = INFINITY;
        for (int run = 0; run < runs; run++) {
            g_autoptr(GTimer) timer = g_timer_new();
            g_autoptr(MienImage) flow = mien_optical_flow(from, to, 1, NULL, NULL);
            best = fmin(best, g_timer_elapsed(timer, NULL));
            score.error += end_point_error(flow, truth) / (count * runs);
        }
        score.seconds += best / count;
    }
    return score;
}
