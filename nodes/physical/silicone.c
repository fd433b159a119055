/* Silicone: a material whose constants are known. */
#include "nodes/physical/animatronic.h"

static const MienPort outputs[] = {
    {"silicone", &mien_silicone_type, N_("Silicone"), N_("A neo-Hookean material.")},
    {0},
};

static const MienParameter parameters[] = {
    {"young", MIEN_PARAMETER_NUMBER, N_("Young's modulus"), N_("The stiffness. It must be above 0."), "kPa", 78,
     .maximum = 1e7, .slider_minimum = 10, .slider_maximum = 1000},
    {"poisson", MIEN_PARAMETER_NUMBER, N_("Poisson's ratio"), N_("How well it keeps its volume. It must be below 0.5."),
     .initial = 0.47, .minimum = -1, .maximum = 0.5, .slider_minimum = 0.3, .slider_maximum = 0.499},
    MIEN_DENSITY_PARAMETER,
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_output(run, "silicone",
                           mien_silicone_new(mien_run_number(run, "young"), mien_run_number(run, "poisson"),
                                             mien_run_number(run, "density"), error));
}

const MienNodeType mien_node_silicone = {
    .id = "silicone",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Silicone"),
    .help = N_("The material of a skin, from its data sheet. Material Fit finds it from a test instead."),
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
