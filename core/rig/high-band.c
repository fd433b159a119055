/* The actor's own folds, carried from the scans to the shapes by each region's coefficients. */
#include "core/rig/fitting.h"

/* A region's coefficients hold for all of it, but a target takes no fold larger than this share of how much it moves
 * the skin nearby. It so keeps to its own area. */
#define LARGEST_FOLD 0.25f

MienRig *mien_carry_high_band(const MienStageInputs *inputs, MienProgress *progress, GError **error)
{
    const MienRig *rig = inputs->rig;
    const MienCoefficients *coefficients = inputs->coefficients;
    g_autoptr(MienBands) filter =
        mien_fit_check_stage(inputs, error) ? mien_fit_filter(rig, coefficients->cut_off_mm, error) : NULL;
    if (!filter)
        return NULL;
    /* The rig has folds of its own, so only those that it lacks are carried. */
    const MienRig *components = &inputs->sequence->components;
    g_auto(MienEvidence) evidence = mien_evidence_gather(rig, inputs->sequence, coefficients->poses);
    g_autofree MienVec3 *folds = mien_evidence_misses(&evidence, components, rig);
    g_autofree MienVec3 *low = g_new(MienVec3, mien_fit_offset_count(components));
    mien_bands_low(filter, folds, components->shape_count, low);
    for (gsize i = 0; i < mien_fit_offset_count(components); i++)
        folds[i] = mien_subtract(folds[i], low[i]);

    g_autoptr(MienRig) carried = mien_rig_new_like(&rig->neutral, rig);
    mien_rig_set_joints(carried, rig->joints);
    const MienGrid *grid = coefficients->grid;
    for (int r = 0; r < grid->count; r++) {
        if (!mien_progress_step(progress, (double)r / grid->count, error))
            return NULL;
        mien_region_add_mixed(&g_array_index(grid->regions, MienRegion, r), evidence.vertex_count,
                              mien_coefficients_of_region(coefficients, r), folds, evidence.component_count,
                              carried->offsets, evidence.target_count);
    }
    g_autofree float *sizes = mien_fit_sizes(rig, filter);
    for (gsize i = 0; i < mien_fit_offset_count(rig); i++) {
        float length = mien_length(carried->offsets[i]), limit = LARGEST_FOLD * sizes[i];
        carried->offsets[i] =
            mien_add_scaled(rig->offsets[i], carried->offsets[i], length > limit ? limit / length : 1);
    }
    return g_steal_pointer(&carried);
}
