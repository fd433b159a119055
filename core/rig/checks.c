#include "core/rig/fitting.h"

gboolean mien_fit_check_mesh(const MienRig *rig, const MienMesh *mesh, GError **error)
{
    int own = rig->neutral.topology->vertex_count, other = mesh->topology->vertex_count;
    return own == other ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("The rig has %d vertices and another input has %d. Wire inputs that come from one template."),
                     own, other);
}

static gboolean are_same(GStrv names, GStrv others)
{
    return g_strv_equal((const char *const *)names, (const char *const *)others);
}

static gboolean check_shapes(const MienRig *rig, GStrv shape_names, int target_count, GError **error)
{
    return (are_same(rig->shape_names, shape_names) && mien_rig_target_count(rig) == target_count) ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("Two of the inputs have different shapes. Wire inputs that come from one template."));
}

static gboolean check_rig(const MienRig *rig, const MienRig *other, GError **error)
{
    return mien_fit_check_mesh(rig, &other->neutral, error) &&
           check_shapes(rig, other->shape_names, mien_rig_target_count(other), error);
}

static gboolean check_sequence(const MienRig *rig, const MienSequence *sequence, gboolean is_the_same, GError **error)
{
    return mien_fit_check_mesh(rig, &sequence->components.neutral, error) &&
           (is_the_same ||
            mien_fail(error, MIEN_ERROR_INPUT,
                      _("An earlier stage worked on other expressions. Wire the same sequence to every stage.")));
}

gboolean mien_fit_check_low_band(const MienLowBandInputs *inputs, GError **error)
{
    const MienRig *rig = inputs->transferred;
    const MienSequence *sequence = inputs->sequence;
    return check_rig(rig, &inputs->low->rig, error) &&
           mien_fit_check_mesh(rig, &inputs->grid->cells_shown.mesh, error) &&
           check_sequence(rig, sequence, are_same(inputs->low->scans->shape_names, sequence->components.shape_names),
                          error) &&
           (are_same(rig->shape_names, inputs->range->channel_names) ||
            mien_fail(error, MIEN_ERROR_INPUT,
                      _("The take's channels are not the rig's shapes. Pass it through Range of Motion.")));
}

gboolean mien_fit_check_stage(const MienStageInputs *inputs, GError **error)
{
    const MienRig *rig = inputs->rig;
    const MienSequence *sequence = inputs->sequence;
    const MienCoefficients *coefficients = inputs->coefficients;
    return (!inputs->transferred || check_rig(rig, inputs->transferred, error)) &&
           mien_fit_check_mesh(rig, &coefficients->lacking.mesh, error) &&
           check_shapes(rig, coefficients->poses->channel_names, coefficients->range->channel_count, error) &&
           check_sequence(rig, sequence,
                          are_same(coefficients->component_names, sequence->components.shape_names) &&
                              coefficients->poses->frame_count == sequence->frames->frame_count,
                          error);
}
