#include "core/graph/figures.h"

#include "core/base/error.h"

static const struct {
    const char *figure, *label;
} labels[] = {
    {"surface_error_mm", N_("Distance to the scan (mm)")},
    {"locator_error_mm", N_("Mean locator residual (mm)")},
    {"coverage_percent", N_("Skin that the scan shows (%)")},
    {"confidence_percent", N_("Skin that matches the other scans (%)")},
    {"slide_mm", N_("Mean slide by optical flow (mm)")},
    {"locator_mm", N_("Locator residual (mm)")},
    {"coverage", N_("Largest weight in a scan")},
    {"rig_error_mm", N_("Distance from the rig (mm)")},
    {"showing_scans", N_("Scans that show it")},
    {"learnt_percent", N_("Learnt from the scans (%)")},
    {"scan_noise_mm", N_("Noise of the scans (mm)")},
    {"removed_noise_mm", N_("Noise removed (mm)")},
    {"components_loss_mm", N_("Left out by PCA (mm)")},
    {"region_count", N_("Regions")},
    {"added_poses", N_("Poses added to the take")},
    {"source", N_("Largest coefficient of a scan")},
    {"marker_error_mm", N_("Mean marker residual (mm)")},
    {"ignored_markers_percent", N_("Markers ignored (%)")},
    {"swapped_markers_percent", N_("Markers found under another label (%)")},
    {"markers_matched_by_position", N_("Markers matched by position")},
    {"neutral_frame", N_("The performer's neutral frame")},
    {"driven_shapes", N_("Shapes that the take drives")},
    {"estimated_psnr_db", N_("Estimated texture quality (dB)")},
    {"states", N_("States")},
    {"largest_step_mm", N_("Largest step between frames (mm)")},
    {"triggers_taken", N_("Triggers that led somewhere")},
    {"normal_psnr_db", N_("Estimated quality of normals (dB)")},
    {"occlusion_psnr_db", N_("Estimated quality of occlusion (dB)")},
    {"texture_memory_mib", N_("Texture memory (MiB)")},
    {"geometry_components", N_("Components of the geometry")},
    {"geometry_error_mm", N_("Mean error of decoded geometry (mm)")},
    {"largest_geometry_error_mm", N_("Largest error of decoded geometry (mm)")},
    {"reprojection_px", N_("Miss in the picture (px)")},
    {"focal_length_px", N_("Focal length (px)")},
    {"landmarks_used", N_("Landmarks used")},
    {"frame", N_("Frame")},
    {"largest_change_mm", N_("Largest change (mm)")},
    {"marker_bones", N_("Bones at markers")},
    {"markers_found_percent", N_("Markers found in the pictures (%)")},
    {"slide_px", N_("Mean slide by optical flow (px)")},
    {"exposure_gain", N_("Exposure gain")},
    {"dots_removed", N_("Dots removed")},
    {"elements", N_("Elements")},
    {"least_thickness_mm", N_("Least thickness (mm)")},
    {"mean_thickness_mm", N_("Mean thickness (mm)")},
    {"most_thickness_mm", N_("Most thickness (mm)")},
    {"silicone_ml", N_("Silicone (ml)")},
    {"young_modulus_kpa", N_("Young's modulus (kPa)")},
    {"poisson_ratio", N_("Poisson's ratio")},
    {"fit_error_percent", N_("Scatter about the fit (%)")},
    {"motors", N_("Motors")},
    {"links", N_("Links")},
    {"skin_miss_mm", N_("Miss (mm)")},
    {"largest_miss_mm", N_("Largest miss (mm)")},
    {"skin_motion_mm", N_("Motion of the target (mm)")},
    {"largest_strain_percent", N_("Largest strain (%)")},
    {"largest_force_n", N_("Largest force on a link (N)")},
    {"chosen_miss_mm", N_("Miss of a chosen pose (mm)")},
    {"miss_before_mm", N_("Miss before (mm)")},
    {"miss_after_mm", N_("Miss after (mm)")},
    {"miss_lowered_percent", N_("Miss lowered by (%)")},
    {"peak_estimated_miss_mm", N_("Estimated miss in the frame that moves most (mm)")},
    {"peak_simulated_miss_mm", N_("Simulated miss in the frame that moves most (mm)")},
    {"undercut_mm2", N_("Undercut (mm²)")},
    {"undercut_percent", N_("Undercut (%)")},
    {"vents", N_("Vents")},
};

const char *mien_figure_label(const char *figure)
{
    for (gsize i = 0; i < G_N_ELEMENTS(labels); i++)
        if (strcmp(labels[i].figure, figure) == 0)
            return _(labels[i].label);
    return figure;
}
