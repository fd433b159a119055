/* Take Import: a performance, as markers or as weights. */
#include "core/io/take/take-file.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"take", &mien_take_type, N_("Take"), N_("Markers or weights over time.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Take"), N_("Markers as TRC, or weights as a CSV from Live Link Face or Mien."),
     .flags = MIEN_PARAMETER_FILE},
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    mien_listing_add_source(listing, mien_listing_text(listing, "path"));
    return TRUE;
}

static gboolean run(MienRun *run, GError **error)
{
    return mien_run_output(run, "take", mien_take_read(mien_run_source(run), error));
}

const MienNodeType mien_node_take_import = {
    .id = "take-import",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Take Import"),
    .help = N_("Reads a motion-capture take. Mocap Solve fits it to a rig."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
