/* Frequency Separation of an image. */
#include "core/data/map.h"
#include "core/graph/run.h"
#include "core/image/filter.h"

static const MienPort inputs[] = {
    {"image", &mien_map_type, N_("Image"), N_("An image, or a set of them.")},
    {0},
};

static const MienPort outputs[] = {
    {"low", &mien_map_type, N_("Low"), N_("The broad tones: light, shade and flush.")},
    {"high", &mien_map_type, N_("High"), N_("The rest, around zero: pores, hairs and wrinkles.")},
    {0},
};

static const MienParameter parameters[] = {
    {"cut_off", MIEN_PARAMETER_NUMBER, N_("Cut-off"), N_("The wavelength that is split evenly between the bands."),
     "px", 32, .minimum = 2, .maximum = 1024, .slider_minimum = 4, .slider_maximum = 256},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienMap *map = mien_run_input(run, "image");
    g_autoptr(MienMap) lows = mien_value_new(&mien_map_type);
    g_autoptr(MienMap) highs = mien_value_new(&mien_map_type);
    for (int i = 0; i < map->tile_count; i++) {
        if (!mien_progress_step(mien_run_progress(run), (double)i / map->tile_count, error))
            return FALSE;
        g_autoptr(MienImage) low = NULL;
        g_autoptr(MienImage) high = NULL;
        mien_image_separate(map->tiles[i].image, (float)mien_run_number(run, "cut_off"), &low, &high);
        mien_map_add_tile(lows, map->tiles[i].udim, low);
        mien_map_add_tile(highs, map->tiles[i].udim, high);
    }
    return mien_run_output(run, "low", g_steal_pointer(&lows)) && mien_run_output(run, "high", g_steal_pointer(&highs));
}

const MienNodeType mien_node_separate_image = {
    .id = "separate-image",
    .version = 1,
    .family = N_("Maps"),
    .label = N_("Frequency Separation (Image)"),
    .help = N_("Splits an image into broad tones and fine detail. The two bands add up to the image."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
