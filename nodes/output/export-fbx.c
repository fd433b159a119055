/* Export FBX: the finished face, for Maya, Blender, Unity and Unreal. */
#include "core/data/performance.h"
#include "core/io/fbx/fbx.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"performance", &mien_performance_type, N_("Performance"), N_("The rig, with its take and colour.")},
    {0},
};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The file to write, inside the output folder."),
     .initial_text = "rig.fbx"},
    {"nest_in_betweens", MIEN_PARAMETER_BOOLEAN, N_("Nest in-betweens"),
     N_("Puts in-betweens inside their shapes, so that Maya and Unity drive them. Blender cannot open such a file.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_export_performance(run, mien_fbx_write, mien_run_boolean(run, "nest_in_betweens"), error);
}

const MienNodeType mien_node_export_fbx = {
    .id = "export-fbx",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export FBX"),
    .help = N_("Writes one binary .fbx file, in centimetres, with the rig's polygons, shapes and joints, the neutral's "
               "texture and the take as animation."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
