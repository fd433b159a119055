/* What the nodes that bake a map have in common. */
#pragma once

#include "core/graph/run.h"
#include "core/maps/maps.h"

extern const MienPort mien_map_node_inputs[], mien_map_node_outputs[];

/* In the order of MienDepth. */
extern const MienChoice mien_map_node_depths[];

/* clang-format off */
#define MIEN_MAP_NODE_PARAMETERS                                                                                       \
    {"size", MIEN_PARAMETER_INTEGER, N_("Size"), N_("The width and the height of each UDIM tile."), "px", 2048,        \
     .minimum = 16, .maximum = 8192, .slider_minimum = 256, .slider_maximum = 4096},                                   \
    {"reach", MIEN_PARAMETER_NUMBER, N_("Reach"), N_("How far from the wrap the scan is looked for."), "mm", 4,        \
     .minimum = 0.5, .maximum = 50, .slider_minimum = 1, .slider_maximum = 10}

#define MIEN_MAP_NODE_DEPTH                                                                                            \
    {"depth", MIEN_PARAMETER_CHOICE, N_("Depth"), N_("The precision of each channel."),                                \
     .choices = mien_map_node_depths}

#define MIEN_MAP_NODE_SMOOTHING(millimetres)                                                                           \
    {"smoothing", MIEN_PARAMETER_NUMBER, N_("Smoothing"), N_("The blur that takes out the scanner's noise."), "mm",    \
     (millimetres), .maximum = 10, .slider_maximum = 2}
/* clang-format on */

/* The options of MIEN_MAP_NODE_PARAMETERS, with that depth and smoothing. */
MienMapOptions mien_map_node_options(MienRun *run, MienDepth depth, double smoothing_mm);
