/* The artist's blend between the template and the scans, what must stay as on the template, and the verdict. */
#include "core/rig/contacts.h"
#include "core/rig/fitting.h"
#include "core/rig/samples.h"
#include "core/rig/transfer.h"

/* A rig that misses a scan by more than this share of its motion does not show what the actor did. */
#define POOR_FIT 0.35
#define POOR_FIT_MM 0.3
#define MOST_WARNINGS 20

/* A frame shows a target if it gives it this weight. */
#define SHOWN_WEIGHT 0.25f

/* A scan that was asked for this share of a shape shows for itself how far the shape closes. */
#define FULL_SHARE 0.9f

static MienRig *blend(const MienStageInputs *inputs, float likeness, float sharpness, GError **error)
{
    const MienRig *transferred = inputs->transferred;
    g_autoptr(MienBands) filter =
        sharpness < 1 ? mien_fit_filter(transferred, inputs->coefficients->cut_off_mm, error) : NULL;
    if (sharpness < 1 && !filter)
        return NULL;
    MienRig *rig = mien_rig_copy(transferred);
    int count = rig->neutral.topology->vertex_count;
    g_autofree MienVec3 *change = g_new(MienVec3, count), *low = g_new0(MienVec3, count);
    for (int target = 0; target < mien_rig_target_count(rig); target++) {
        MienVec3 *offsets = mien_rig_shape(rig, target);
        for (int v = 0; v < count; v++)
            change[v] = mien_subtract(mien_rig_shape(inputs->rig, target)[v], offsets[v]);
        if (filter)
            mien_bands_low(filter, change, 1, low);
        /* The low band spreads, but not past the skin that has learnt something. */
        for (int v = 0; v < count; v++)
            if (mien_length(change[v]) > 0)
                offsets[v] = mien_add_scaled(offsets[v], mien_lerp(low[v], change[v], sharpness), likeness);
    }
    return rig;
}

static void close_unshown_contacts(MienRig *rig, const MienRig *transferred, const MienSequence *sequence)
{
    g_autoptr(MienTake) asked = mien_fit_first_poses(rig, sequence);
    g_autofree guint8 *chosen = g_new(guint8, rig->shape_count);
    for (int shape = 0; shape < rig->shape_count; shape++) {
        chosen[shape] = TRUE;
        for (int frame = 0; frame < asked->frame_count; frame++)
            chosen[shape] &= mien_take_weights(asked, frame)[shape] < FULL_SHARE;
    }
    mien_rig_restore_some_contacts(rig, transferred, chosen);
}

static void judge_frames(const MienRig *rig, const MienSequence *sequence, const MienTake *poses, const GArray *samples,
                         MienProgress *progress)
{
    int length = (int)samples->len, vertex_count = rig->neutral.topology->vertex_count, poor = 0;
    int target_count = mien_rig_target_count(rig), component_count = sequence->components.shape_count;
    float millimetres = mien_mesh_millimetres(&rig->neutral);
    g_autofree MienVec3 *targets = mien_samples_gather(samples, rig->offsets, vertex_count, target_count);
    g_autofree MienVec3 *components =
        mien_samples_gather(samples, sequence->components.offsets, vertex_count, component_count);
    g_autofree float *weights = g_new(float, target_count);
    for (int frame = 1; frame < poses->frame_count; frame++) {
        g_autofree MienVec3 *scan = g_new0(MienVec3, length), *posed = g_new0(MienVec3, length);
        mien_rig_target_weights(rig, mien_take_weights(poses, frame), weights);
        mien_fields_add(components, length, component_count, mien_take_weights(sequence->frames, frame), 1, scan);
        mien_fields_add(targets, length, target_count, weights, 1, posed);
        double missed = 0, moved = 0, total = G_MINDOUBLE;
        for (int i = 0; i < length; i++) {
            float seen = sequence->seen[g_array_index(samples, int, i)];
            missed += seen * mien_distance(scan[i], posed[i]) * millimetres;
            moved += seen * mien_length(scan[i]) * millimetres;
            total += seen;
        }
        mien_progress_about(progress, sequence->names[frame]);
        mien_progress_figure(progress, "rig_error_mm", missed / total);
        if (missed > POOR_FIT * moved && missed / total > POOR_FIT_MM && poor++ < MOST_WARNINGS)
            mien_progress_warn(
                progress, _("The rig misses this expression by %.1f mm. Check its wrap, and its row of poses.csv."),
                missed / total);
    }
    mien_progress_about(progress, NULL);
    if (poor > MOST_WARNINGS)
        mien_progress_warn(
            progress, _("The rig also misses later expressions, %d in all. Check that the neutral is at rest."), poor);
}

static void judge_coverage(const MienRig *rig, const MienTake *poses, MienProgress *progress)
{
    int count = mien_rig_target_count(rig);
    g_autofree float *weights = g_new(float, count), *strongest = g_new0(float, count);
    g_autofree int *showing = g_new0(int, count);
    for (int frame = 0; frame < poses->frame_count; frame++) {
        mien_rig_target_weights(rig, mien_take_weights(poses, frame), weights);
        for (int target = 0; target < count; target++) {
            strongest[target] = MAX(strongest[target], fabsf(weights[target]));
            showing[target] += fabsf(weights[target]) >= SHOWN_WEIGHT;
        }
    }
    for (int target = 0; target < count; target++) {
        g_autofree char *coverage = g_strconcat("coverage:", mien_rig_target_name(rig, target), NULL);
        g_autofree char *scans = g_strconcat("showing_scans:", mien_rig_target_name(rig, target), NULL);
        mien_progress_figure(progress, coverage, strongest[target]);
        mien_progress_figure(progress, scans, showing[target]);
    }
}

MienRig *mien_finish_rig(const MienStageInputs *inputs, float likeness, float sharpness, MienTake **animation,
                         MienProgress *progress, GError **error)
{
    const MienSequence *sequence = inputs->sequence;
    g_autoptr(MienRig) rig = mien_fit_check_stage(inputs, error) ? blend(inputs, likeness, sharpness, error) : NULL;
    if (!rig || !mien_progress_step(progress, 0.3, error))
        return NULL;
    close_unshown_contacts(rig, inputs->transferred, sequence);
    mien_rig_keep_parts_rigid(rig, inputs->transferred);
    g_autoptr(MienTake) poses = mien_take_copy(inputs->coefficients->poses);
    if (!mien_progress_step(progress, 0.6, error) || !mien_fit_poses(rig, sequence, poses, progress, error))
        return NULL;
    g_autoptr(GArray) samples = mien_samples_choose(rig, MIEN_MOVING_MM);
    if (samples->len == 0)
        mien_progress_warn(progress, _("No shape of the template moves its skin, so the rig learns nothing from the "
                                       "expressions. Use a template with shapes."));
    judge_frames(rig, sequence, poses, samples, progress);
    judge_coverage(rig, poses, progress);
    *animation = g_steal_pointer(&poses);
    return g_steal_pointer(&rig);
}
