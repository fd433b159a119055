#include "nodes/rig/reconstructing.h"

MienSequence *mien_run_gather(MienRun *run, GError **error)
{
    MienProgress *progress = mien_run_progress(run);
    g_autoptr(MienExpressions) expressions = mien_expressions_new(mien_run_input(run, "template"));
    expressions->most_components = mien_run_integer(run, "components");
    for (int i = 0, count = mien_run_set_size(run, "expressions"); i < count; i++) {
        g_autoptr(MienMesh) mesh = mien_run_set_load(run, "expressions", i, error);
        if (!mesh || !mien_progress_step(progress, (double)i / count, error) ||
            !mien_expressions_add(expressions, mien_run_set_name(run, "expressions", i), mesh, progress, error))
            return NULL;
    }
    return mien_expressions_finish(expressions, mien_run_number(run, "frame_rate"),
                                   mien_run_boolean(run, "head_motion"), progress);
}

MienStageInputs mien_run_stage_inputs(MienRun *run)
{
    return (MienStageInputs){mien_run_input(run, "rig"), mien_run_input(run, "transferred"),
                             mien_run_input(run, "sequence"), mien_run_input(run, "coefficients")};
}

MienFreedom mien_run_freedom(MienRun *run)
{
    return (MienFreedom){(float)mien_run_number(run, "direction"), (float)mien_run_number(run, "magnitude")};
}
