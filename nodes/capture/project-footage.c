/* Project Footage: a texture for each frame. */
#include "core/capture/projection.h"
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"frames", &mien_captured_frame_type, N_("Frames"), N_("The head in each frame, from Lip Bones.")},
    {"footage", &mien_footage_type, N_("Footage"), N_("The pictures of those frames.")},
    {"skin", &mien_map_type, N_("Skin"),
     N_("A still colour map for what no camera sees, such as the back of the head."),
     MIEN_PORT_OPTIONAL | MIEN_PORT_NEUTRAL},
    {0},
};

static const MienPort outputs[] = {
    {"maps", &mien_map_type, N_("Maps"), N_("The skin's colour in each frame, in the head's UVs.")},
    {"seen", &mien_map_type, N_("Seen"), N_("White where a camera sees the skin, and black where it is filled in.")},
    {0},
};

static const MienParameter parameters[] = {
    {"size", MIEN_PARAMETER_INTEGER, N_("Size"), N_("The width and height of each UDIM tile."), "px", 1024,
     .minimum = 16, .maximum = 8192, .slider_minimum = 256, .slider_maximum = 4096},
    {"steady", MIEN_PARAMETER_BOOLEAN, N_("Steady by flow"),
     N_("Slides each camera's picture until its pores lie where they do in the first frame, so that the skin does not "
        "swim."),
     .initial = TRUE},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienProjectionOptions options = {mien_run_integer(run, "size"), mien_run_boolean(run, "steady"),
                                     mien_run_input(run, "skin"), mien_run_neutral_output(run, "maps"),
                                     mien_run_neutral_output(run, "seen")};
    g_autoptr(MienMap) seen = NULL;
    MienMap *map = mien_project_footage(mien_run_input(run, "frames"), mien_run_input(run, "footage"), &options, &seen,
                                        mien_run_progress(run), error);
    return mien_run_output(run, "maps", map) && mien_run_output(run, "seen", g_steal_pointer(&seen));
}

const MienNodeType mien_node_project_footage = {
    .id = "project-footage",
    .version = 1,
    .family = N_("Capture"),
    .label = N_("Project Footage"),
    .help =
        N_("Projects each frame's pictures into the head's UVs. Each camera counts where it sees the skin, and most "
           "where it faces it. Markers are painted out, and optical flow holds the skin still."),
    .flags = MIEN_NODE_NEUTRAL_FIRST,
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
