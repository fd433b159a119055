/* Paint Mask: weights that the artist paints on a mesh in the viewer. */
#include "core/graph/run.h"
#include "core/paint/weights.h"

static const MienPort inputs[] = {
    {"mesh", &mien_mesh_type, N_("Mesh"), N_("What is painted on: usually the template. Of a set, its neutral."),
     MIEN_PORT_NEUTRAL},
    {0},
};

static const MienPort outputs[] = {
    {"mask", &mien_mask_type, N_("Mask"), N_("A weight from 0 to 1 for each vertex, in each layer.")},
    {0},
};

static const MienParameter parameters[] = {
    {"layers", MIEN_PARAMETER_INTEGER, N_("Layers"),
     N_("One layer is a mask. Several are regions that share the surface."), .initial = 1, .minimum = 1, .maximum = 8},
    {"weights", MIEN_PARAMETER_DATA, N_("Painted Weights"), N_("View this node to paint them.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_output(run, "mask",
                           mien_paint_decode(mien_run_data(run, "weights"), mien_run_input(run, "mesh"),
                                             mien_run_integer(run, "layers"), error));
}

const MienNodeType mien_node_paint_mask = {
    .id = "paint-mask",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Paint Mask"),
    .help = N_("Paints a mask or regions on a mesh, with a brush in the viewer."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
