/* Marker Bones: a head that marker takes deform, through a bone at each marker. */
#include "core/capture/bones.h"
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"head", &mien_mesh_type, N_("Head"), N_("The actor's neutral, with UVs."), MIEN_PORT_NEUTRAL},
    {"takes", &mien_take_type, N_("Takes"), N_("Marker takes of one sitting, in the cameras' space."), MIEN_PORT_SET},
    {0},
};

static const MienPort outputs[] = {
    {"takes", &mien_take_type, N_("Takes"), N_("The poses of the bones and of the head, in each frame."),
     MIEN_PORT_SET},
    {"rig", &mien_rig_type, N_("Rig"), N_("The head, skinned to the bones.")},
    {0},
};

static const MienParameter parameters[] = {
    {"neutral_take", MIEN_PARAMETER_TEXT, N_("Neutral take"),
     N_("The take in which the face is at rest. If empty, the one whose markers lie best on the head.")},
    {"neutral_frame", MIEN_PARAMETER_INTEGER, N_("Neutral frame"), N_("The frame of that take, counted from 0."),
     .maximum = 10000000, .slider_maximum = 300},
    {"frame_rate", MIEN_PARAMETER_NUMBER, N_("Frame rate"),
     N_("The footage's frames a second, to which the markers are resampled. At 0 it is the markers' own."),
     .maximum = 1000, .slider_maximum = 120},
    {"reach", MIEN_PARAMETER_NUMBER, N_("Reach"), N_("Skin further than this from every marker stays with the skull."),
     "mm", 60, .minimum = 10, .maximum = 1000, .slider_minimum = 20, .slider_maximum = 150},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(GPtrArray) takes = g_ptr_array_new_with_free_func((GDestroyNotify)mien_value_unref);
    g_autofree const char **names = g_new0(const char *, mien_run_set_size(run, "takes") + 1);
    for (int i = 0; i < mien_run_set_size(run, "takes"); i++) {
        names[i] = mien_run_set_name(run, "takes", i);
        g_ptr_array_add(takes, mien_run_set_load(run, "takes", i, error));
        if (!takes->pdata[i])
            return FALSE;
    }
    MienBoneOptions options = {mien_run_text(run, "neutral_take"), mien_run_integer(run, "neutral_frame"),
                               mien_run_number(run, "frame_rate"), (float)mien_run_number(run, "reach")};
    MienRig *rig =
        mien_marker_bones(mien_run_input(run, "head"), takes, names, &options, mien_run_progress(run), error);
    gboolean given = mien_run_output(run, "rig", rig);
    for (guint i = 0; given && i < takes->len; i++)
        given = mien_run_output_item(run, "takes", (int)i, mien_value_ref(takes->pdata[i]));
    return given;
}

const MienNodeType mien_node_marker_bones = {
    .id = "marker-bones",
    .version = 2,
    .family = N_("Capture"),
    .label = N_("Marker Bones"),
    .help = N_("Skins the head to a bone at each marker, and poses the bones from the takes, apart from the head's own "
               "motion. Gaps and spikes are bridged."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
