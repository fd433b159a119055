#include "core/rig/reconstruct.h"

#include "core/base/progress-span.h"
#include "core/rig/denoise.h"
#include "core/rig/range.h"
#include "core/rig/transfer.h"

static MienRig *learn(const MienLowBandInputs *low_inputs, const MienReconstructOptions *options, MienTake **animation,
                      MienProgress *progress, GError **error)
{
    g_autoptr(MienCoefficients) coefficients = NULL;
    mien_progress_begin_stage(progress, 0.7);
    g_autoptr(MienRig) styled = mien_solve_low_band(low_inputs, &coefficients, progress, error);
    if (!styled)
        return NULL;
    MienStageInputs inputs = {styled, low_inputs->transferred, low_inputs->sequence, coefficients};
    mien_progress_begin_stage(progress, 0.8);
    g_autoptr(MienRig) carried = mien_carry_high_band(&inputs, progress, error);
    if (!carried)
        return NULL;
    inputs.rig = carried;
    mien_progress_begin_stage(progress, 0.9);
    g_autoptr(MienRig) optimised =
        mien_optimise_shapes(&inputs, options->freedom ? *options->freedom : (MienFreedom){1, 1}, progress, error);
    if (!optimised)
        return NULL;
    inputs.rig = optimised;
    mien_progress_begin_stage(progress, 1);
    return mien_finish_rig(&inputs, options->likeness, options->sharpness, animation, progress, error);
}

MienRig *mien_rig_from_sequence(const MienRig *template, const MienSequence *sequence,
                                const MienReconstructOptions *options, MienTake **poses, MienProgress *progress,
                                GError **error)
{
    mien_progress_begin_stage(progress, 0.4);
    g_autoptr(MienTake) range = mien_range_of_motion(template, options->range, progress, error);
    if (!range)
        return NULL;
    g_autoptr(MienRig) transferred = mien_rig_transfer(template, &sequence->components.neutral);
    g_autoptr(MienGrid) grid =
        mien_grid_new(transferred, options->grid_divisions > 0 ? options->grid_divisions : MIEN_GRID_DIVISIONS,
                      options->region_size_mm);
    g_autoptr(MienSequence) clean = mien_sequence_denoise(sequence, grid, options->denoising, progress, error);
    g_autoptr(MienLowBand) low = clean ? mien_low_band_new(transferred, clean, options->cut_off_mm, error) : NULL;
    return low ? learn(&(MienLowBandInputs){transferred, clean, low, grid, range}, options, poses, progress, error)
               : NULL;
}

MienRig *mien_rig_reconstruct(MienExpressions *expressions, const MienReconstructOptions *options, MienTake **poses,
                              MienProgress *progress, GError **error)
{
    g_autoptr(MienSequence) sequence = mien_expressions_finish(expressions, 1, FALSE, progress);
    return mien_rig_from_sequence(expressions->template, sequence, options, poses, progress, error);
}
