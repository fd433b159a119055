/* What Rig Reconstruction shares with the nodes of its stages, so that each port and parameter is declared once. */
#pragma once

#include "core/graph/run.h"
#include "core/rig/reconstruct.h"

/* clang-format off */
#define MIEN_TEMPLATE_INPUT \
    {"template", &mien_rig_type, N_("Template"), N_("The rig whose shapes and names are kept.")}
#define MIEN_EXPRESSIONS_INPUT \
    {"expressions", &mien_mesh_type, N_("Expressions"), \
     N_("The actor's neutral and expressions, on the template's topology."), MIEN_PORT_SET}
#define MIEN_TRANSFERRED_INPUT \
    {"transferred", &mien_rig_type, N_("Transferred"), N_("The template's shapes on the actor's face.")}
#define MIEN_SEQUENCE_INPUT \
    {"sequence", &mien_sequence_type, N_("Sequence"), N_("The actor's expressions, gathered.")}
#define MIEN_REGIONS_INPUT \
    {"regions", &mien_grid_type, N_("Regions"), N_("The regions of the UV grid.")}
#define MIEN_COEFFICIENTS_INPUT \
    {"coefficients", &mien_coefficients_type, N_("Coefficients"), N_("What Low-Band Solve found.")}

#define MIEN_ACTOR_RIG_OUTPUT \
    {"rig", &mien_rig_type, N_("Rig"), N_("The actor's face and way of moving.")}
#define MIEN_POSES_OUTPUT \
    {"poses", &mien_take_type, N_("Poses"), N_("The weights that show each expression, a frame each.")}
#define MIEN_FRAMES_OUTPUT \
    {"frames", &mien_take_type, N_("Frames"), N_("Plays the sequence.")}

#define MIEN_GATHERING_PARAMETERS \
    {"components", MIEN_PARAMETER_INTEGER, N_("Components"), \
     N_("With more expressions than this, only so many principal components of them are held in memory. At 0, every " \
        "expression is."), .initial = 100, .maximum = 1000, .slider_maximum = 250}, \
    {"frame_rate", MIEN_PARAMETER_NUMBER, N_("Frame rate"), \
     N_("How many expressions a second the solved animation plays. Set it for a mesh sequence."), \
     .initial = 1, .minimum = 0.01, .maximum = 1000, .slider_minimum = 1, .slider_maximum = 120}, \
    {"head_motion", MIEN_PARAMETER_BOOLEAN, N_("Keep head motion"), \
     N_("Gives the solved animation the head motion that was removed from the meshes.")}
#define MIEN_DENOISING_PARAMETER(id, strength) \
    {id, MIEN_PARAMETER_NUMBER, N_("Denoising"), \
     N_("At 1, what is no stronger than the scans' measured noise is removed. At 0, nothing is."), \
     .initial = strength, .maximum = 100, .slider_maximum = 4}
#define MIEN_GRID_PARAMETERS \
    {"region_size", MIEN_PARAMETER_NUMBER, N_("Region size"), \
     N_("How far each region reaches past its cell. Larger regions are steadier with few or noisy scans."), "mm", 20, \
     .minimum = 8, .maximum = 200, .slider_minimum = 10, .slider_maximum = 60}, \
    {"grid", MIEN_PARAMETER_INTEGER, N_("Grid"), N_("How many cells each UV tile has across, and up."), \
     .initial = MIEN_GRID_DIVISIONS, .minimum = 1, .maximum = 128, .slider_minimum = 4, .slider_maximum = 32}
#define MIEN_CUT_OFF_PARAMETER \
    {"cut_off", MIEN_PARAMETER_NUMBER, N_("Cut-off"), \
     N_("Motion that varies over a shorter distance is in the high band."), "mm", 25, .minimum = 2, .maximum = 200, \
     .slider_minimum = 5, .slider_maximum = 80}
#define MIEN_FREEDOM_PARAMETERS \
    {"direction", MIEN_PARAMETER_NUMBER, N_("Direction"), \
     N_("At 0 each vertex moves in the template's direction, at 1 in the actor's."), .initial = 1, .maximum = 1}, \
    {"magnitude", MIEN_PARAMETER_NUMBER, N_("Magnitude"), \
     N_("At 0 each vertex moves as far as on the template, at 1 as far as the actor's."), .initial = 1, .maximum = 1}
#define MIEN_FINISHING_PARAMETERS \
    {"likeness", MIEN_PARAMETER_NUMBER, N_("Likeness"), \
     N_("At 0 the shapes move like the template's, at 1 like the scans."), .initial = 1, .maximum = 1}, \
    {"sharpness", MIEN_PARAMETER_NUMBER, N_("Sharpness"), \
     N_("How much of the scans' own fine folds the shapes take. Lower it for noisy scans."), .initial = 1, .maximum = 1}
/* clang-format on */

/* From the template and expressions inputs, and the gathering parameters. */
MienSequence *mien_run_gather(MienRun *run, GError **error);

/* From the inputs of those names. */
MienStageInputs mien_run_stage_inputs(MienRun *run);

MienFreedom mien_run_freedom(MienRun *run);
