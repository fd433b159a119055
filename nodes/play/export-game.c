/* Export Game: all that a game needs to play and draw a face. */
#include "core/game/export.h"
#include "core/motion/play.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"performance", &mien_performance_type, N_("Performance"), N_("A rig, with its take and its textures."),
     MIEN_PORT_OPTIONAL},
    {"clips", &mien_clips_type, N_("Clips"), N_("Captured clips, in place of a performance."), MIEN_PORT_OPTIONAL},
    {"motion", &mien_motion_type, N_("Motion"), N_("The motion graph that plays those clips."), MIEN_PORT_OPTIONAL},
    {0},
};

static const MienChoice formats[] = {{"ktx2", "KTX2"}, {"dds", "DDS"}, {0}};

static const MienParameter parameters[] = {
    {"folder", MIEN_PARAMETER_TEXT, N_("Folder"), N_("The folder to write to, inside the output folder."),
     .initial_text = "game"},
    {"format", MIEN_PARAMETER_CHOICE, N_("Texture Files"), N_("KTX2 suits OpenGL and Vulkan, and DDS Direct3D."),
     .choices = formats},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienPerformance *given = mien_run_input(run, "performance");
    const MienClips *clips = mien_run_input(run, "clips");
    const MienMotion *motion = mien_run_input(run, "motion");
    if (!given == !clips || (motion && !clips))
        return mien_fail(error, MIEN_ERROR_GRAPH, _("Wire in either a performance, or clips and their motion graph."));
    if (motion && !mien_motion_check_clips(motion, clips, error))
        return FALSE;
    g_autoptr(MienPerformance) performance = clips ? mien_clips_perform(clips, NULL) : mien_value_ref(given);
    MienDestination destination = mien_run_destination(run);
    g_autofree char *item = mien_run_item(run) ? mien_run_stem(run, NULL) : NULL;
    g_autofree char *folder = g_build_filename(destination.folder, item, NULL);
    destination.folder = folder;
    return mien_game_export(performance, motion, mien_run_integer(run, "format") ? MIEN_TEXTURE_DDS : MIEN_TEXTURE_KTX2,
                            &destination, mien_run_progress(run), error);
}

const MienNodeType mien_node_export_game = {
    .id = "export-game",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Game"),
    .help = N_("Writes a folder with the mesh, textures, weights and a manifest, the shaders, a small C runtime and an "
               "example that draws the face as the viewer does."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
