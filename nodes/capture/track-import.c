/* Track Import: 2D landmark tracks. */
#include "core/io/camera/track-file.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"tracks", &mien_tracks_type, N_("Tracks"), N_("Where each camera sees each landmark, frame by frame.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Tracks"),
     N_("A CSV file from a tracker such as OpenFace or DeepLabCut, or a folder with one named after each camera."),
     .flags = MIEN_PARAMETER_FILE | MIEN_PARAMETER_FOLDER},
    {"frame_rate", MIEN_PARAMETER_NUMBER, N_("Frame rate"), N_("Frames a second, for files that give no times."),
     .initial = 30, .minimum = 1, .maximum = 1000, .slider_minimum = 10, .slider_maximum = 120},
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    g_autoptr(GPtrArray) paths = mien_track_files(mien_listing_text(listing, "path"), error);
    return mien_listing_add_named_files(listing, paths);
}

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_output(run, "tracks",
                           mien_tracks_read(mien_run_text(run, "path"), mien_run_number(run, "frame_rate"), error));
}

const MienNodeType mien_node_track_import = {
    .id = "track-import",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Track Import"),
    .help = N_("Reads the 2D landmarks that a face tracker has followed, with their confidence and their gaps."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
