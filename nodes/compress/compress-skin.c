/* Compress Skin: the diffuse, normal and occlusion maps of every expression in one budget of texture memory. */
#include "nodes/compress/compressing.h"

static const MienPort inputs[] = {
    {"images", &mien_map_type, N_("Colours"), N_("Aligned diffuse maps, one for each expression."), MIEN_PORT_SET},
    {"normals", &mien_map_type, N_("Normals"), N_("Their normal maps."), MIEN_PORT_SET},
    {"occlusions", &mien_map_type, N_("Occlusions"), N_("Their ambient occlusion."), MIEN_PORT_SET},
    MIEN_REGIONS_PORT,
    {0},
};

static const MienPort outputs[] = {
    {"basis", &mien_basis_type, N_("Colour textures"), N_("The PCA textures of the diffuse maps.")},
    {"normal_basis", &mien_basis_type, N_("Normal textures"), N_("Those of the normal maps.")},
    {"occlusion_basis", &mien_basis_type, N_("Occlusion textures"), N_("Those of the occlusion.")},
    {0},
};

#define COUNT_PARAMETER(id, label)                                                                                     \
    {                                                                                                                  \
        id, MIEN_PARAMETER_INTEGER, label, N_("Every four take one more texture in the game. 0 is automatic."),        \
            .maximum = MIEN_BASIS_MOST_COMPONENTS, .slider_maximum = 32                                                \
    }

static const MienParameter parameters[] = {
    MIEN_BUDGET_PARAMETER(N_("Whatever is automatic is chosen to lose least in this. With 0, each kind has a base of "
                             "1024 and 12 components: of 1024 for colour, and of 512 for the others."),
                          8.7),
    COUNT_PARAMETER("components", N_("Colour components")),
    COUNT_PARAMETER("normal_components", N_("Normal components")),
    COUNT_PARAMETER("occlusion_components", N_("Occlusion components")),
    MIEN_SIZE_PARAMETER("relief_size", N_("Normal and occlusion size"),
                        N_("The longer side of their components, in place of the component size. 0 is automatic.")),
    MIEN_PCA_PARAMETERS(99.8, TRUE),
    {0},
};

static const struct {
    const char *input, *output, *count, *figure;
} kinds[MIEN_SKIN_MAP_COUNT] = {
    {"images", "basis", "components", "estimated_psnr_db"},
    {"normals", "normal_basis", "normal_components", "normal_psnr_db"},
    {"occlusions", "occlusion_basis", "occlusion_components", "occlusion_psnr_db"},
};

static gboolean compress(MienRun *run, MienRunItems *items, GError **error)
{
    gsize budget = (gsize)ceil(mien_run_number(run, "budget") * MIEN_MIB), memory = 0;
    MienPcaJob jobs[MIEN_SKIN_MAP_COUNT];
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        if (map > 0 && !mien_run_named_items(run, kinds[map].input, items->names, &items[map], error))
            return FALSE;
        MienPcaOptions options = mien_run_pca_options(run);
        options.layout.component_count = mien_run_integer(run, kinds[map].count);
        if (map != MIEN_SKIN_DIFFUSE)
            options.layout.component_size = mien_run_integer(run, "relief_size");
        mien_pca_suit_skin(&options, map, budget > 0);
        options.forecasts = TRUE;
        jobs[map] = (MienPcaJob){mien_run_items_as_maps(&items[map], mien_run_set_has_neutral(run, "images")), options};
    }
    MienProgress *progress = mien_run_progress(run);
    if (!mien_pca_compress_jobs(jobs, MIEN_SKIN_MAP_COUNT, budget, progress, error))
        return FALSE;
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++) {
        memory += mien_basis_texture_memory(jobs[map].basis);
        mien_progress_figure(progress, kinds[map].figure, jobs[map].basis->decibels);
        mien_run_output(run, kinds[map].output, jobs[map].basis);
    }
    mien_progress_figure(progress, "texture_memory_mib", (double)memory / MIEN_MIB);
    return TRUE;
}

static gboolean run(MienRun *run, GError **error)
{
    MienRunItems items[MIEN_SKIN_MAP_COUNT] = {mien_run_items(run, "images")};
    gboolean succeeded = compress(run, items, error);
    for (int map = 0; map < MIEN_SKIN_MAP_COUNT; map++)
        mien_run_items_clear(&items[map]);
    return succeeded;
}

const MienNodeType mien_node_compress_skin = {
    .id = "compress-skin",
    .version = 1,
    .family = N_("Compress"),
    .label = N_("Compress Skin"),
    .help =
        N_("Compresses the diffuse, normal and occlusion maps of all expressions by PCA, with the sizes and numbers "
           "of components that lose least in a budget of texture memory."),
    .inputs = inputs,
    .outputs = outputs,
    .parameters = parameters,
    .run = run,
};
