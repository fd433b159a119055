/* Key Expressions: the most telling frames of a take, as meshes. */
#include "core/camera/key-expressions.h"
#include "core/graph/run.h"

#define PREFIX "expression_"

static const MienPort inputs[] = {
    {"rig", &mien_rig_type, N_("Rig"), N_("The rig that the take is solved for.")},
    {"take", &mien_take_type, N_("Take"), N_("Its weights, and the landmarks that the skin is drawn on to.")},
    {0},
};

static const MienPort outputs[] = {
    {"expressions", &mien_wrap_type, N_("Expressions"), N_("The neutral and the expressions, each with its pose.")},
    {0},
};

static const MienParameter parameters[] = {
    {"count", MIEN_PARAMETER_INTEGER, N_("Expressions"), N_("How many frames to pick, besides the neutral."),
     .initial = 20, .minimum = 1, .maximum = 999, .slider_minimum = 1, .slider_maximum = 100},
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    mien_listing_add_item(listing, "neutral", TRUE);
    for (int i = 1; i <= mien_listing_integer(listing, "count"); i++) {
        g_autofree char *name = g_strdup_printf(PREFIX "%03d", i);
        mien_listing_add_item(listing, name, FALSE);
    }
    return TRUE;
}

static gboolean run(MienRun *run, GError **error)
{
    const char *item = mien_run_item(run);
    int index = g_str_has_prefix(item, PREFIX) ? (int)g_ascii_strtoll(item + strlen(PREFIX), NULL, 10) : 0, frame = -1;
    MienWrap *wrap = mien_key_expression(mien_run_input(run, "rig"), mien_run_input(run, "take"), index, &frame, error);
    if (frame >= 0)
        mien_progress_figure(mien_run_progress(run), "frame", frame);
    return mien_run_output(run, "expressions", wrap);
}

const MienNodeType mien_node_key_expressions = {
    .id = "key-expressions",
    .version = 1,
    .family = N_("Capture"),
    .label = N_("Key Expressions"),
    .help = N_("Picks the frames of a take that differ most, and gives them as expressions on the rig's topology, for "
               "Rig Reconstruction."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
