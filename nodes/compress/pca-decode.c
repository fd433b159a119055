/* PCA Decode: each expression's texture as a game would rebuild it. */
#include "core/data/basis.h"
#include "core/graph/run.h"

static const MienPort inputs[] = {
    {"basis", &mien_basis_type, N_("Textures"), N_("The result of PCA Compress.")},
    {"images", &mien_map_type, N_("Images"), N_("The images that were compressed. Only their names are used."),
     MIEN_PORT_SET},
    {0},
};

static const MienPort outputs[] = {
    {"images", &mien_map_type, N_("Images"), N_("Each image after compression."), MIEN_PORT_SET},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienBasis *basis = mien_run_input(run, "basis");
    int count = mien_run_set_size(run, "images");
    for (int i = 0; i < count; i++) {
        const char *name = mien_run_set_name(run, "images", i);
        int item = mien_names_find(basis->item_names, basis->item_count, name);
        if (item < 0)
            return mien_fail(error, MIEN_ERROR_INPUT,
                             _("“%s” was not compressed. Wire the same images to PCA Compress and to this node."),
                             name);
        if (!mien_progress_step(mien_run_progress(run), (double)i / count, error) ||
            !mien_run_output_item(run, "images", i, mien_basis_decode(basis, mien_basis_weights(basis, item))))
            return FALSE;
    }
    return TRUE;
}

const MienNodeType mien_node_pca_decode = {
    .id = "pca-decode",
    .version = 1,
    .family = N_("Compress"),
    .label = N_("PCA Decode"),
    .help = N_("Rebuilds each image from exactly the data that Export Textures writes, to show what compression lost."),
    .inputs = inputs,
    .outputs = outputs,
    .run = run,
};
