/* Play: a motion graph, driven by a trigger script. */
#include "core/motion/play.h"
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"clips", &mien_clips_type, N_("Clips"), N_("The clips that the motion graph was made from.")},
    {"motion", &mien_motion_type, N_("Motion"), N_("The result of Motion Graph.")},
    {"script", &mien_triggers_type, N_("Script"), N_("When each trigger is pulled, from Trigger Import."),
     MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    {"performance", &mien_performance_type, N_("Performance"), N_("The face, acting the script.")},
    {"take", &mien_take_type, N_("Weights"), N_("Each frame's weights, of the geometry and of the texture.")},
    {0},
};

static const MienParameter parameters[] = {
    {"triggers", MIEN_PARAMETER_TEXT, N_("Triggers"),
     N_("Seconds and triggers, such as “0.5 smile; 2 frown”, for when no script is wired in. With neither, each "
        "trigger is pulled in turn.")},
    {"seconds", MIEN_PARAMETER_NUMBER, N_("Length"), N_("0 goes on until the last trigger has played out."), "s",
     .maximum = MIEN_PLAY_MOST_SECONDS, .slider_maximum = 30},
    {"frame_rate", MIEN_PARAMETER_NUMBER, N_("Frame Rate"), N_("Frames a second; 0 for the clips' own."),
     .maximum = 1000, .slider_maximum = 120},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienClips *clips = mien_run_input(run, "clips");
    g_autoptr(MienTriggers) typed = mien_triggers_parse(mien_run_text(run, "triggers"), "triggers", error);
    if (!typed)
        return FALSE;
    MienPlayOptions options = {mien_run_input(run, "script"), mien_run_number(run, "seconds"),
                               mien_run_number(run, "frame_rate")};
    if (!options.triggers && typed->count > 0)
        options.triggers = typed;
    MienTake *take = mien_motion_play(mien_run_input(run, "motion"), clips, &options, mien_run_progress(run), error);
    return take && mien_run_output(run, "performance", mien_clips_perform(clips, take)) &&
           mien_run_output(run, "take", take);
}

const MienNodeType mien_node_play = {
    .id = "play",
    .version = 1,
    .family = N_("Play"),
    .label = N_("Play"),
    .help = N_("Pulls a motion graph's triggers at given times, with the player that games get, and records the face."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
