/* Skin Report: report.html for a silicone skin. */
#include "core/report/physical.h"
#include "nodes/physical/animatronic.h"

static const MienPort inputs[] = {
    {"after", &mien_skin_pose_type, N_("Poses"), N_("The skin's expressions, from Motor Solve."),
     MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"before", &mien_skin_pose_type, N_("Poses before"), N_("The same before its thickness was optimised."),
     MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"skin", &mien_skin_volume_type, N_("Skin"), N_("Pictured with its thickness."), MIEN_PORT_OPTIONAL},
    {"actuators", &mien_actuators_type, N_("Actuators"), N_("Needed with poses."), MIEN_PORT_OPTIONAL},
    {"silicone", &mien_silicone_type, N_("Silicone"), N_("With a plot of its test, if it was fitted."),
     MIEN_PORT_OPTIONAL},
    {"mould", &mien_mould_type, N_("Mould"), N_("Its parts and their undercuts."), MIEN_PORT_OPTIONAL},
    {"wraps", &mien_wrap_type, N_("Wraps"), N_("The scans to picture."), MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {"result", &mien_value_type, N_("Result"), N_("Anything: the nodes that lead to it are reported too."),
     MIEN_PORT_SET | MIEN_PORT_OPTIONAL},
    {0},
};

static const MienParameter parameters[] = {
    {"file", MIEN_PARAMETER_TEXT, N_("File"), N_("The page's name in the output folder."),
     .initial_text = "report.html"},
    {"times", MIEN_PARAMETER_BOOLEAN, N_("Times"), N_("Gives each node's time, which differs from run to run."),
     .initial = TRUE},
    {0},
};

static gboolean add_poses(MienRun *run, MienReport *report, GError **error)
{
    const MienActuators *actuators = mien_run_input(run, "actuators");
    if (mien_run_set_size(run, "after") == 0)
        return TRUE;
    if (!actuators)
        return mien_fail(error, MIEN_ERROR_GRAPH, _("Poses are reported with their actuators. Wire those too."));
    g_autoptr(MienSkinPoses) after = mien_run_skin_poses(run, "after", actuators, error);
    g_autoptr(MienSkinPoses) earlier = after ? mien_run_skin_poses(run, "before", actuators, error) : NULL;
    if (!earlier)
        return FALSE;
    g_autofree const MienSkinPose **before = g_new(const MienSkinPose *, after->count);
    for (int i = 0; i < after->count; i++) {
        int index = mien_names_find(earlier->names, earlier->count, after->names[i]);
        before[i] = index < 0 ? NULL : earlier->poses[index];
    }
    mien_report_add_forces(report, after->poses, after->names, after->count);
    return mien_report_add_skin_poses(report, before, after->poses, after->names, after->count, error);
}

static gboolean run(MienRun *run, GError **error)
{
    const MienSkinVolume *skin = mien_run_input(run, "skin");
    const MienSilicone *silicone = mien_run_input(run, "silicone");
    const MienMould *mould = mien_run_input(run, "mould");
    g_autoptr(MienReport) report = mien_report_new(mien_run_upstream_statuses(run));
    if (!mien_run_boolean(run, "times"))
        mien_report_hide_times(report);
    for (int i = 0; i < mien_run_set_size(run, "wraps"); i++) {
        g_autoptr(MienWrap) wrap = mien_run_set_load(run, "wraps", i, error);
        if (!wrap || !mien_report_add_scan(report, mien_run_set_name(run, "wraps", i), wrap, NULL, error))
            return FALSE;
    }
    if ((skin && !mien_report_add_skin(report, skin, mien_run_input(run, "actuators"), error)) ||
        !add_poses(run, report, error))
        return FALSE;
    if (silicone)
        mien_report_add_silicone(report, silicone);
    return (!mould || mien_report_add_mould(report, mould, error)) &&
           mien_run_export(run, mien_run_text(run, "file"), mien_report_format(report), error);
}

const MienNodeType mien_node_skin_report = {
    .id = "skin-report",
    .version = 1,
    .family = N_("Output"),
    .label = N_("Skin Report"),
    .help = N_("Writes one self-contained page with a skin's thickness, each expression's miss before and after, the "
               "force on each link, the material's fit and the mould's undercuts."),
    .flags = MIEN_NODE_EXPORT,
    .inputs = inputs,
    .parameters = parameters,
    .run = run,
};
