/* Trigger Import: a trigger script from a file. */
#include "core/io/text.h"
#include "core/motion/triggers.h"
#include "nodes/input/reading.h"

static const MienPort outputs[] = {
    {"script", &mien_triggers_type, N_("Script"), N_("When each trigger is pulled.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Triggers"), N_("A text file with a time in seconds and a trigger on each line."),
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
    g_autofree char *text = mien_text_read(mien_run_source(run), error);
    return text && mien_run_output(run, "script", mien_triggers_parse(text, mien_run_source(run), error));
}

const MienNodeType mien_node_trigger_import = {
    .id = "trigger-import",
    .version = 1,
    .family = N_("Input"),
    .label = N_("Trigger Import"),
    .help = N_("Reads a trigger script, for Play."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
