/* PCA Compress: the textures of every expression as a few shared ones. */
#include "nodes/compress/compressing.h"

static const MienPort inputs[] = {
    {"images", &mien_map_type, N_("Images"), N_("Aligned maps of one size, one for each expression."), MIEN_PORT_SET},
    MIEN_REGIONS_PORT,
    {0},
};

static const MienPort outputs[] = {
    {"basis", &mien_basis_type, N_("Textures"), N_("The base, the components, the regions and each image's weights.")},
    {0},
};

static const MienParameter parameters[] = {
    MIEN_COMPONENT_PARAMETERS,
    MIEN_PCA_PARAMETERS(100, FALSE),
    {"fit_base", MIEN_PARAMETER_BOOLEAN, N_("Fit the base"),
     N_("Approximates the neutral like the others, which keeps its noise out of them all.")},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    g_auto(MienRunItems) images = mien_run_items(run, "images");
    MienPcaOptions options = mien_run_pca_options(run);
    options.fits_base = mien_run_boolean(run, "fit_base");
    options.forecasts = TRUE;
    MienMapSet maps = mien_run_items_as_maps(&images, mien_run_set_has_neutral(run, "images"));
    return mien_run_output(run, "basis", mien_run_pca_compress(run, maps, options, error));
}

const MienNodeType mien_node_pca_compress = {
    .id = "pca-compress",
    .version = 2,
    .family = N_("Compress"),
    .label = N_("PCA Compress"),
    .help = N_("Compresses the maps of all expressions to the neutral's and a few components, blended region by "
               "region. Of several UDIM tiles, the one that changes most is animated."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
