/* mien-cli sample */
#include "core/sample/sample.h"
#include "app/cli/cli.h"
#include "core/sample/sample-graphs.h"

static MienSampleOptions chosen = MIEN_SAMPLE_OPTIONS_DEFAULT;

static const GOptionEntry options[] = {
    {"scans", 0, 0, G_OPTION_ARG_INT, &chosen.scan_count, N_("Make this many scans, the neutral included"), "N"},
    {"triangles", 0, 0, G_OPTION_ARG_INT, &chosen.scan_triangles, N_("Give each scan about this many triangles"), "N"},
    {"texture-size", 0, 0, G_OPTION_ARG_INT, &chosen.texture_size, N_("Make textures and maps this many pixels wide"),
     "N"},
    {0},
};

static gboolean run(char **arguments, GCancellable *cancellable, GError **error)
{
    const char *folder = arguments[0];
    g_autoptr(MienProgress) progress = mien_progress_new(cancellable);
    if (!mien_sample_write(folder, &chosen, progress, error) || !mien_sample_write_graphs(folder, error))
        return FALSE;
    g_autofree char *graph = g_build_filename(folder, "scan-to-rig.miengraph", NULL);
    g_autofree char *quoted = g_shell_quote(graph);
    cli_remark(_("The sample is written. Try: mien-cli run %s"), quoted);
    return TRUE;
}

const CliCommand cli_sample = {
    "sample", "DIR",     N_("Write the built-in actor's files, and a ready graph for each template"), 1, 1,
    options,  .run = run};
