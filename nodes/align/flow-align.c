/* Optical-Flow Align: slides each wrap over its scan until every vertex sits on the same pore in all of them. */
#include "core/align/flow-align.h"
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"template", &mien_rig_type, N_("Template"), N_("The head that was wrapped. Flow is measured in its UVs.")},
    {"wraps", &mien_wrap_type, N_("Wraps"), N_("A wrap for each scan, from Locator Solve."), MIEN_PORT_SET},
    {"scans", &mien_scan_type, N_("Scans"), N_("The scans, best with textures."), MIEN_PORT_SET},
    {"exclude", &mien_mask_type, N_("Exclude"), N_("Where on the template to ignore the scans."),
     MIEN_PORT_OPTIONAL | MIEN_PORT_NEUTRAL},
    {"pin", &mien_mask_type, N_("Pin"), N_("Where the skin may move only as the template's shapes move it."),
     MIEN_PORT_OPTIONAL | MIEN_PORT_NEUTRAL},
    {0},
};

static const MienPort outputs[] = {
    {"wraps", &mien_wrap_type, N_("Wraps"), N_("The wraps, aligned to the neutral."), MIEN_PORT_SET},
    {0},
};

static const MienParameter parameters[] = {
    {"rounds", MIEN_PARAMETER_INTEGER, N_("Rounds"),
     N_("How often every scan is matched. The first round matches to the neutral alone."), .initial = 3, .minimum = 1,
     .maximum = 10},
    {"neighbours", MIEN_PARAMETER_INTEGER, N_("Neighbours"),
     N_("How many of the most similar scans each is matched to, besides the neutral."), .initial = 5, .maximum = 15},
    {"detail", MIEN_PARAMETER_NUMBER, N_("Detail"),
     N_("The size of a texel on the skin. Finer is slower, and helps only if the scans are that sharp."), "mm",
     .initial = 0.4, .minimum = 0.15, .maximum = 3, .slider_minimum = 0.2, .slider_maximum = 1},
    {"stiffness", MIEN_PARAMETER_NUMBER, N_("Stiffness"),
     N_("Raise it for a smoother slide that stays nearer to the template's way of moving."), .initial = 1,
     .minimum = 0.1, .maximum = 1000, .slider_minimum = 0.1, .slider_maximum = 20},
    {0},
};

static MienScan *load_scan(int index, gpointer run, GError **error)
{
    int found = mien_run_set_find(run, "scans", mien_run_set_name(run, "wraps", index));
    if (found < 0) {
        mien_fail(error, MIEN_ERROR_INPUT, _("There is no scan of that name. Wire in the scans that were wrapped."));
        return NULL;
    }
    return mien_run_set_load(run, "scans", found, error);
}

static MienWrap *load_wrap(int index, gpointer run, GError **error)
{
    return mien_run_set_load(run, "wraps", index, error);
}

static gboolean deliver(int index, MienWrap *aligned, gpointer run)
{
    return mien_run_output_item(run, "wraps", index, aligned);
}

static gboolean run(MienRun *run, GError **error)
{
    int count = mien_run_set_size(run, "wraps");
    g_autofree const char **names = g_new(const char *, count);
    for (int i = 0; i < count; i++)
        names[i] = mien_run_set_name(run, "wraps", i);
    MienFlowAlignOptions options = {
        .rounds = mien_run_integer(run, "rounds"),
        .neighbours = mien_run_integer(run, "neighbours"),
        .texel_mm = (float)mien_run_number(run, "detail"),
        .stiffness = (float)mien_run_number(run, "stiffness"),
        .masks = {mien_run_input(run, "exclude"), mien_run_input(run, "pin")},
    };
    return mien_flow_align(mien_run_input(run, "template"),
                           &(MienShoot){count, names, load_scan, load_wrap, deliver, run}, &options,
                           mien_run_progress(run), error);
}

const MienNodeType mien_node_flow_align = {
    .id = "flow-align",
    .version = 3,
    .family = N_("Align"),
    .label = N_("Optical-Flow Align"),
    .help = N_("Slides each wrap over its scan until its colour and curvature match those of the neutral and of the "
               "most similar scans, so that the skin does not swim between expressions."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
