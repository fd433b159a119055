#include "nodes/maps/map-node.h"

const MienPort mien_map_node_inputs[] = {
    {"scan", &mien_scan_type, N_("Scan"), N_("The scan, or a set of them.")},
    {"wrap", &mien_wrap_type, N_("Wrap"), N_("The template, fitted to that scan.")},
    {0},
};

const MienPort mien_map_node_outputs[] = {
    {"map", &mien_map_type, N_("Map"), N_("A tile for each UDIM that holds skin.")},
    {0},
};

const MienChoice mien_map_node_depths[] = {{"8", N_("8 bits")}, {"16", N_("16 bits")}, {"float", N_("Float")}, {0}};

MienMapOptions mien_map_node_options(MienRun *run, MienDepth depth, double smoothing_mm)
{
    return (MienMapOptions){mien_run_integer(run, "size"), depth, (float)mien_run_number(run, "reach"),
                            (float)smoothing_mm};
}
