/* Mould: the parts to cast a skin in. */
#include "core/physical/mould/mould.h"
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    MIEN_SKIN_PORT,
    {0},
};

static const MienPort outputs[] = {
    {"mould", &mien_mould_type, N_("Mould"), N_("The core and the outer parts, laid out side by side.")},
    {"undercuts", &mien_heat_map_type, N_("Undercuts"), N_("The skin, showing where it is in the way of a part.")},
    {0},
};

static const MienParameter parameters[] = {
    {"parts", MIEN_PARAMETER_INTEGER, N_("Outer parts"),
     N_("Wedges round the middle of the face, that come off one by one."), .initial = 6, .minimum = 1, .maximum = 12},
    {"cell", MIEN_PARAMETER_NUMBER, N_("Grid"),
     N_("The parts are carved on a grid this fine. Half the size takes four times the triangles."), "mm", 1,
     .minimum = 0.25, .maximum = 4, .slider_minimum = 0.5, .slider_maximum = 2},
    {"wall", MIEN_PARAMETER_NUMBER, N_("Wall"),
     N_("Round the skin, in front of it and behind it. The keys stand on it."), "mm", 14, .minimum = 8, .maximum = 50,
     .slider_minimum = 8, .slider_maximum = 25},
    {"inlet", MIEN_PARAMETER_NUMBER, N_("Inlet"), N_("The diameter of the bore that the silicone goes in by."), "mm", 8,
     .minimum = 1, .maximum = 14},
    {"vent", MIEN_PARAMETER_NUMBER, N_("Vents"),
     N_("The diameter of those that the air leaves by; at least twice the grid."), "mm", 2, .minimum = 0.5,
     .maximum = 8},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienMouldOptions options = {
        .outer_count = mien_run_integer(run, "parts"),
        .cell_mm = (float)mien_run_number(run, "cell"),
        .wall_mm = (float)mien_run_number(run, "wall"),
        .inlet_mm = (float)mien_run_number(run, "inlet"),
        .vent_mm = (float)mien_run_number(run, "vent"),
    };
    g_autoptr(MienHeatMap) undercuts = NULL;
    return mien_run_output(
               run, "mould",
               mien_mould_new(mien_run_input(run, "skin"), &options, &undercuts, mien_run_progress(run), error)) &&
           mien_run_output(run, "undercuts", g_steal_pointer(&undercuts));
}

const MienNodeType mien_node_mould = {
    .id = "mould",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Mould"),
    .help = N_("Makes a mould for the skin: a core with registration keys, an inlet and vents, and outer parts. It "
               "finds the undercuts too."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
