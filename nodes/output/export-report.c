/* Report: report.html. */
#include "core/graph/run.h"
#include "core/report/motion-section.h"
#include "core/report/report.h"
#include "core/report/texture-section.h"

static const MienPort inputs[] = {
    {"wraps", &mien_wrap_type, N_("Wraps"), N_("The scans to picture."), MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"colours", &mien_map_type, N_("Colours"), N_("Their colour maps."), MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"result", &mien_value_type, N_("Result"), N_("Anything: the nodes that lead to it are reported too."),
     MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"motion", &mien_motion_type, N_("Motion"), N_("A motion graph, to list its states and transitions."),
     MIEN_PORT_OPTIONAL},
    {"basis", &mien_basis_type, N_("Colour textures"), N_("PCA textures of the colours, to compare with them."),
     MIEN_PORT_OPTIONAL},
    {"normals", &mien_map_type, N_("Normals"), N_("Normal maps."), MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"normal_basis", &mien_basis_type, N_("Normal textures"), N_("Their PCA textures."), MIEN_PORT_OPTIONAL},
    {"occlusions", &mien_map_type, N_("Occlusions"), N_("Occlusion maps."), MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"occlusion_basis", &mien_basis_type, N_("Occlusion textures"), N_("Their PCA textures."), MIEN_PORT_OPTIONAL},
    {0},
};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The page's name in the output folder."),
     .initial_text = "report.html"},
    {"times", MIEN_PARAMETER_BOOLEAN, N_("Times"), N_("Gives each node's time, which differs from run to run."),
     .initial = TRUE},
    {0},
};

static gboolean add_scan(MienRun *run, MienReport *report, int index, GError **error)
{
    const char *name = mien_run_set_name(run, "wraps", index);
    int colour_index = mien_run_set_find(run, "colours", name);
    g_autoptr(MienWrap) wrap = mien_run_set_load(run, "wraps", index, error);
    g_autoptr(MienMap) colour =
        wrap && colour_index >= 0 ? mien_run_set_load(run, "colours", colour_index, error) : NULL;
    return wrap && (colour || colour_index < 0) && mien_report_add_scan(report, name, wrap, colour, error);
}

static gboolean add_textures(MienRun *run, MienReport *report, const char *port, const char *maps, const char *title,
                             GError **error)
{
    const MienBasis *basis = mien_run_input(run, port);
    if (!basis)
        return TRUE;
    int index = basis->item_count > 0 ? mien_run_set_find(run, maps, basis->item_names[basis->worst_item]) : -1;
    g_autoptr(MienMap) original = index >= 0 ? mien_run_set_load(run, maps, index, error) : NULL;
    return (original || index < 0) && mien_report_add_textures(report, title, basis, original, error);
}

static gboolean run(MienRun *run, GError **error)
{
    g_autoptr(MienReport) report = mien_report_new(mien_run_upstream_statuses(run));
    if (!mien_run_boolean(run, "times"))
        mien_report_hide_times(report);
    for (int i = 0, count = mien_run_set_size(run, "wraps"); i < count; i++)
        if (!mien_progress_step(mien_run_progress(run), (double)i / count, error) || !add_scan(run, report, i, error))
            return FALSE;
    if (!add_textures(run, report, "basis", "colours", _("Compressed colour"), error) ||
        !add_textures(run, report, "normal_basis", "normals", _("Compressed normals"), error) ||
        !add_textures(run, report, "occlusion_basis", "occlusions", _("Compressed occlusion"), error))
        return FALSE;
    if (mien_run_input(run, "motion"))
        mien_report_add_motion(report, mien_run_input(run, "motion"));
    return mien_run_export(run, mien_run_text(run, "file"), mien_report_format(report), error);
}

const MienNodeType mien_node_export_report = {
    .id = "export-report",
    .version = 2,
    .family = N_("Output"),
    .label = N_("Report"),
    .help = N_("Writes one self-contained page with each scan's picture, heat map, residuals, warnings and time, worst "
               "first."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
