/* What the stages of rig reconstruction share. Private to core/rig. */
#pragma once

#include "core/rig/stages.h"

/* An actor's shape differs from the template's by about this share of its size. */
#define MIEN_STYLE_SPREAD 0.2

/* Less than this is no motion worth learning from or storing, and no scan is more exact. */
#define MIEN_LEAST_MM 0.005f

/* Poses are solved and judged on skin that some shape moves by this much. */
#define MIEN_MOVING_MM 0.5f

static inline gsize mien_fit_offset_count(const MienRig *rig)
{
    return (gsize)mien_rig_target_count(rig) * rig->neutral.topology->vertex_count;
}

static inline MienBands *mien_fit_filter(const MienRig *rig, float cut_off_mm, GError **error)
{
    return mien_bands_new(&rig->neutral, cut_off_mm / mien_mesh_millimetres(&rig->neutral), error);
}

/* checks.c: whether a stage's inputs, which may be wired from anywhere, belong together. */

gboolean mien_fit_check_mesh(const MienRig *rig, const MienMesh *mesh, GError **error);
gboolean mien_fit_check_low_band(const MienLowBandInputs *inputs, GError **error);
gboolean mien_fit_check_stage(const MienStageInputs *inputs, GError **error);

/* poses.c */

/* A frame for each of the sequence's, with the weights that were asked for. */
MienTake *mien_fit_first_poses(const MienRig *rig, const MienSequence *sequence);

/* Refines each frame's weights against `rig`. */
gboolean mien_fit_poses(const MienRig *rig, const MienSequence *sequence, MienTake *poses, MienProgress *progress,
                        GError **error);

/* evidence.c */

/* What the frames say about the rig's targets, in a size that does not grow with their number: component k should be
 * Σ usage(k, t) · target t, and counts as `trusts[k]` scans. */
typedef struct {
    int vertex_count, target_count, component_count;
    float *usage;
    double *trusts;
    double *overlaps; /* usageᵀ · trusts · usage */
} MienEvidence;

MienEvidence mien_evidence_gather(const MienRig *rig, const MienSequence *sequence, const MienTake *poses);
void mien_evidence_clear(MienEvidence *evidence);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienEvidence, mien_evidence_clear)

/* Each of `components` less what `targets` make of it. */
MienVec3 *mien_evidence_misses(const MienEvidence *evidence, const MienRig *components, const MienRig *targets);

/* usageᵀ · trusts · misses: a field a target. */
MienVec3 *mien_evidence_pulls(const MienEvidence *evidence, const MienVec3 *misses);

/* How far the scans are from `rig` where they should be still, in each band and in the mesh's unit. */
typedef struct {
    float low, high;
} MienNoise;

MienNoise mien_fit_noise(const MienRig *rig, const MienSequence *sequence, const MienTake *poses,
                         const MienBands *filter);

/* How much each target moves the skin at and around each vertex: target after target. */
float *mien_fit_sizes(const MienRig *rig, const MienBands *filter);

/* style.c */

/* For each region and target, a 3 × 3 matrix C such that target + C · target matches the scans' low band. */
typedef double MienStyle[3][3];

MienStyle *mien_style_solve(const MienLowBand *low, const MienGrid *grid, const MienEvidence *evidence,
                            const float *seen);
MienRig *mien_style_apply(const MienStyle *styles, const MienGrid *grid, const MienRig *rig);

/* The targets that move a region. Their columns, as mien_region_rows_fill() writes them, are in millimetres. */
typedef struct {
    MienRegionRows rows;
    int count;
    int *targets;
    double *columns;
} MienMovers;

MienMovers mien_movers_find(const MienRegion *region, const MienRig *rig, const float *seen, float millimetres);
void mien_movers_clear(MienMovers *movers);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienMovers, mien_movers_clear)
