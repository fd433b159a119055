/* Material Fit: a material from a test of a specimen. */
#include "core/physical/material/fit.h"
#include "nodes/input/reading.h"
#include "nodes/physical/animatronic.h"

static const MienPort outputs[] = {
    {"silicone", &mien_silicone_type, N_("Silicone"), N_("A neo-Hookean material.")},
    {0},
};

static const MienParameter parameters[] = {
    {"path", MIEN_PARAMETER_PATH, N_("Test"),
     N_("A CSV file in mm and N: a curve with the columns displacement, force and perhaps width, or tracked points "
        "with force, x, y, dx and dy."),
     .flags = MIEN_PARAMETER_FILE},
    {"length", MIEN_PARAMETER_NUMBER, N_("Length"),
     N_("Of the specimen at rest, between its grips or its gauge marks."), "mm", 55, .minimum = 0.1, .maximum = 10000,
     .slider_minimum = 5, .slider_maximum = 200},
    {"width", MIEN_PARAMETER_NUMBER, N_("Width"), N_("Of the specimen at rest."), "mm", 5, .minimum = 0.1,
     .maximum = 10000, .slider_minimum = 1, .slider_maximum = 100},
    {"thickness", MIEN_PARAMETER_NUMBER, N_("Thickness"),
     N_("Of the specimen at rest. For a cylinder, give its diameter as the width and 0.785 times that here."), "mm", 2,
     .minimum = 0.01, .maximum = 10000, .slider_minimum = 0.5, .slider_maximum = 20},
    {"poisson", MIEN_PARAMETER_NUMBER, N_("Assumed ratio"), N_("Poisson's ratio, for a test that does not show it."),
     .initial = 0.47, .maximum = 0.499},
    MIEN_DENSITY_PARAMETER,
    {0},
};

static gboolean list(MienListing *listing, GError **error)
{
    mien_listing_add_source(listing, mien_listing_text(listing, "path"));
    return TRUE;
}

static gboolean run(MienRun *run, GError **error)
{
    MienSpecimen specimen = {mien_run_number(run, "length"), mien_run_number(run, "width"),
                             mien_run_number(run, "thickness")};
    g_autoptr(MienMeasurements) test = mien_measurements_read(mien_run_source(run), &specimen, error);
    return test && mien_run_output(run, "silicone",
                                   mien_silicone_fit(test, mien_run_number(run, "poisson"),
                                                     mien_run_number(run, "density"), mien_run_progress(run), error));
}

const MienNodeType mien_node_material_fit = {
    .id = "material-fit",
    .version = 1,
    .family = N_("Physical"),
    .label = N_("Material Fit"),
    .help = N_(
        "Finds Young's modulus and Poisson's ratio from measured force and displacement. Skin Report plots the fit."),
    .outputs = outputs,
    .parameters = parameters,
    .list = list,
    .run = run,
};
