/* Export Mould: a skin and its mould as STL files. */
#include "core/io/mesh/stl.h"
#include "core/physical/mould/mould.h"
#include "nodes/output/writing.h"
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    MIEN_SKIN_PORT,
    {"mould", &mien_mould_type, N_("Mould"), N_("From Mould."), MIEN_PORT_OPTIONAL},
    {0},
};

static const MienParameter parameters[] = {
    {"folder", MIEN_PARAMETER_TEXT, N_("Folder"), N_("The folder to write, inside the output folder."),
     .initial_text = "fabrication"},
    {0},
};

static gboolean run(MienRun *run, GError **error)
{
    const MienMould *mould = mien_run_input(run, "mould");
    MienDestination destination = mien_run_destination(run);
    g_autofree char *prefix = mien_run_item(run) ? g_strconcat(mien_run_item(run), ".", NULL) : g_strdup("");
    for (int part = -1; part < (mould ? mould->part_count : 0); part++) {
        g_autoptr(MienMesh) mesh =
            part < 0 ? mien_value_ref(mien_run_input(run, "skin")) : mien_mould_part(mould, part);
        g_autofree char *stem = part < 0 ? g_strdup("skin") : mien_mould_part_name(part);
        g_autofree char *name = g_strconcat(prefix, stem, ".stl", NULL), *file = mien_name_escape(name);
        if (!mien_stl_write(mesh, &destination, file, error))
            return FALSE;
    }
    return TRUE;
}

const MienNodeType mien_node_export_mould = {
    .id = "export-mould",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Export Mould"),
    .help =
        N_("Writes skin.stl, core.stl and outer-1.stl and so on: watertight, in millimetres, and each in its place."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
