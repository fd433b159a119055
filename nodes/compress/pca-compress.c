/* PCA Compress: the textures of every expression as a few shared ones. */
#include "core/graph/run.h"
#include "core/pca/compress.h"

static const MienPort inputs[] = {
    {"images", &mien_map_type, N_("Images"), N_("Aligned maps of one size, one for each expression."), MIEN_PORT_SET},
    {"regions", &mien_mask_type, N_("Regions"), N_("Painted regions, a layer each, in place of the automatic ones."),
     MIEN_PORT_OPTIONAL},
    {0},
};

static const MienPort outputs[] = {
    {"basis", &mien_basis_type, N_("Textures"), N_("The base, the components, the regions and each image's weights.")},
    {0},
};

static const MienParameter parameters[] = {
    {"components", MIEN_PARAMETER_INTEGER, N_("Components"),
     N_("More keep more detail. Every four take one more texture in the game."), .initial = 12, .minimum = 1,
     .maximum = MIEN_BASIS_MOST_COMPONENTS},
    {"regions", MIEN_PARAMETER_INTEGER, N_("Automatic regions"),
     N_("Parts of the face with weights of their own, so that the brow can frown while the mouth smiles."),
     .initial = MIEN_BASIS_MOST_REGIONS, .minimum = 1, .maximum = MIEN_BASIS_MOST_REGIONS},
    {0},
};

static MienMap *load(gpointer run, int index, GError **error)
{
    return mien_run_set_load(run, "images", index, error);
}

static gboolean run(MienRun *run, GError **error)
{
    int count = mien_run_set_size(run, "images");
    g_auto(GStrv) names = g_new0(char *, count + 1);
    for (int i = 0; i < count; i++)
        names[i] = g_strdup(mien_run_set_name(run, "images", i));
    MienMapSet maps = {count, names, mien_run_set_has_neutral(run, "images"), load, run};
    return mien_run_output(run, "basis",
                           mien_pca_compress(&maps, mien_run_integer(run, "components"),
                                             mien_run_integer(run, "regions"), mien_run_input(run, "regions"),
                                             mien_run_progress(run), error));
}

const MienNodeType mien_node_pca_compress = {
    .id = "pca-compress",
    .version = 1,
    .family = N_("Compress"),
    .label = N_("PCA Compress"),
    .help = N_("Compresses the maps of all expressions to the neutral's and a few components, blended region by "
               "region. Of several UDIM tiles, the one that changes most is animated."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
