/* Export Textures: PCA textures for a game. */
#include "core/io/basis-folder.h"
#include "nodes/output/writing.h"

static const MienPort inputs[] = {
    {"basis", &mien_basis_type, N_("Textures"), N_("The result of PCA Compress.")},
    {"normal_basis", &mien_basis_type, N_("Normal textures"), N_("From Compress Skin."), MIEN_PORT_OPTIONAL},
    {"occlusion_basis", &mien_basis_type, N_("Occlusion textures"), N_("From Compress Skin."), MIEN_PORT_OPTIONAL},
    {0},
};

/* After the first, in the order of MienTextureFormat. */
static const MienChoice formats[] = {
    {"automatic", N_("Automatic")}, {"png", "PNG"}, {"ktx2", "KTX2"}, {"dds", "DDS"}, {0}};

static const MienParameter parameters[] = {
    {"folder", MIEN_PARAMETER_TEXT, N_("Folder"), N_("The folder to write to, inside the output folder."),
     .initial_text = "textures"},
    {"format", MIEN_PARAMETER_CHOICE, N_("Format"),
     N_("KTX2 and DDS hold BC7 with its mipmaps. Automatic is KTX2 for BC7 textures, and PNG for others."),
     .choices = formats},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    MienDestination destination = mien_run_destination(run);
    const MienBasis *bases[] = {mien_run_input(run, "basis"), mien_run_input(run, "normal_basis"),
                                mien_run_input(run, "occlusion_basis")};
    int choice = mien_run_integer(run, "format");
    MienTextureFormat automatic = bases[MIEN_SKIN_DIFFUSE]->base_textures ? MIEN_TEXTURE_KTX2 : MIEN_TEXTURE_PNG;
    return mien_bases_folder_write(bases, choice == 0 ? automatic : (MienTextureFormat)(choice - 1), &destination,
                                   error);
}

const MienNodeType mien_node_export_textures = {
    .id = "export-textures",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Textures"),
    .help = N_("Writes the base, the components and the regions as KTX2, DDS or PNG files, with a manifest that "
               "holds each expression's weights."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
