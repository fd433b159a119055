/* Actuators Import: a robot head that has been measured. */
#include "nodes/input/reading.h"
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    MIEN_SKIN_PORT,
    MIEN_GLUE_PORT,
    {0},
};

static const MienPort outputs[] = {
    {"actuators", &mien_actuators_type, N_("Actuators"),
     N_("The head. It shows the pads, by how far each can travel, and the glue.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Samples"),
     N_("A CSV file with a row for each setting of the motors, rest first, and where each link then is. Export Motors "
        "writes one as head.csv."),
     .flags = MIEN_PARAMETER_FILE},
    MIEN_PAD_PARAMETER,
    MIEN_RIM_PARAMETER,
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    mien_listing_add_source(listing, mien_listing_text(listing, "path"));
    return TRUE;
}

static gboolean run(MienRun *run, GError **error)
{
    const MienSkinVolume *skin = mien_run_input(run, "skin");
    g_autoptr(MienLinkSamples) samples = mien_link_samples_read(mien_run_source(run), error);
    g_autofree float *glue =
        samples ? mien_glue_new(skin, (float)mien_run_number(run, "rim"), mien_run_input(run, "glue"), error) : NULL;
    return glue && mien_run_output(run, "actuators",
                                   mien_actuators_new(skin, samples, (float)mien_run_number(run, "pad_radius"), glue,
                                                      mien_run_progress(run), error));
}

const MienNodeType mien_node_actuators_import = {
    .id = "actuators-import",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Actuators Import"),
    .help = N_("Reads where a robot head's links are at sampled motor settings, and interpolates their positions and "
               "orientations quadratically. The extreme settings are the motors' limits."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
