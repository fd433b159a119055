/* Skin Volume: a shell of tetrahedra under the neutral. */
#include "core/graph/run.h"
#include "core/physical/skin/volume.h"

static const MienPort inputs[] = {
    {"neutral", &mien_mesh_type, N_("Neutral"), N_("The face to cast. Of a set, its neutral."), MIEN_PORT_NEUTRAL},
    {"area", &mien_mask_type, N_("Area"),
     N_("What the skin covers. With nothing painted, the face from the forehead to under the chin."),
     MIEN_PORT_OPTIONAL},
    {"understructure", &mien_mesh_type, N_("Understructure"),
     N_("The robot's skull, in the neutral's unit and place. The skin then fills the gap to it."),
     MIEN_PORT_NEUTRAL | MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    {"skin", &mien_skin_volume_type, N_("Skin"), N_("In millimetres. It shows its thickness.")},
    {0},
};

static const MienParameter parameters[] = {
    {"thickness", MIEN_PARAMETER_NUMBER, N_("Thickness"),
     N_("Without an understructure. Where the face curves too tightly for it, the skin is thinner."), "mm", 4,
     .minimum = 0.2, .maximum = 30, .slider_minimum = 1, .slider_maximum = 10},
    {"elements", MIEN_PARAMETER_INTEGER, N_("Elements"),
     N_("About how many tetrahedra. The time to simulate grows a little faster than their number."), .initial = 27000,
     .minimum = 30, .maximum = 200000, .slider_minimum = 1000, .slider_maximum = 64000},
    {"layers", MIEN_PARAMETER_INTEGER, N_("Layers"),
     N_("Of elements, through the thickness. One bends truly; use more for a skin that is much thicker than its "
        "elements are wide."),
     .initial = 1, .minimum = 1, .maximum = 4},
    {"unit", MIEN_PARAMETER_NUMBER, N_("Unit"),
     N_("The length of one unit of the neutral. 0 tells it from the size of a head."), "mm", 0, .maximum = 1000,
     .slider_maximum = 10},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienSkinOptions options = {
        .thickness_mm = (float)mien_run_number(run, "thickness"),
        .element_count = mien_run_integer(run, "elements"),
        .layer_count = mien_run_integer(run, "layers"),
        .millimetres = (float)mien_run_number(run, "unit"),
        .area = mien_run_input(run, "area"),
        .understructure = mien_run_input(run, "understructure"),
    };
    return mien_run_output(
        run, "skin", mien_skin_volume_new(mien_run_input(run, "neutral"), &options, mien_run_progress(run), error));
}

const MienNodeType mien_node_skin_volume = {
    .id = "skin-volume",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Skin Volume"),
    .help = N_("Makes a silicone skin under an area of the neutral, with the eyes and the mouth open: of one "
               "thickness, or filling the gap to an understructure."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
