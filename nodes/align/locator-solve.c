/* Locator Solve: wraps the template onto each scan. */
#include "core/align/wrapping.h"
#include "core/data/scan.h"
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"template", &mien_rig_type, N_("Template"), N_("The head to wrap, with its locators and shapes.")},
    {"scan", &mien_scan_type, N_("Scan"), N_("The neutral needs at least three locators; expressions need none.")},
    {"exclude", &mien_mask_type, N_("Exclude"), N_("Where on the template to ignore the scan, such as under hair."),
     MIEN_PORT_OPTIONAL | MIEN_PORT_NEUTRAL},
    {"pin", &mien_mask_type, N_("Pin"), N_("Where to keep the template as it is, such as at the seam with a body."),
     MIEN_PORT_OPTIONAL | MIEN_PORT_NEUTRAL},
    {0},
};

static const MienPort outputs[] = {
    {"wrap", &mien_wrap_type, N_("Wrap"), N_("The template in the scan's shape, with head motion removed.")},
    {0},
};

static const MienParameter parameters[] = {
    {"stiffness", MIEN_PARAMETER_NUMBER, N_("Stiffness"),
     N_("Raise it for noisy scans, to keep more of the template's detail. Lower it to follow the scan more closely."),
     .initial = 1, .minimum = 0.1, .maximum = 1000, .slider_minimum = 0.1, .slider_maximum = 20},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienWrapOptions options = {
        .stiffness = (float)mien_run_number(run, "stiffness"),
        .masks = {mien_run_input(run, "exclude"), mien_run_input(run, "pin")},
    };
    return mien_run_output(run, "wrap",
                           mien_wrap_scan(mien_run_input(run, "template"), mien_run_input(run, "scan"),
                                          mien_run_neutral_output(run, "wrap"), &options, mien_run_progress(run),
                                          error));
}

const MienNodeType mien_node_locator_solve = {
    .id = "locator-solve",
    .version = 5,
    .family = N_("Align"),
    .label = N_("Locator Solve"),
    .help =
        N_("Wraps the template onto a scan: pulls it to the locators, locks it to the surface and relaxes it, round "
           "after round. Teeth, eyes and whatever the scan lacks are carried along."),
    .flags = MIEN_NODE_NEUTRAL_FIRST,
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
