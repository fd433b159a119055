/* How far a rig is from the expressions, in the forms that least squares wants. */
#include "core/base/statistics.h"
#include "core/rig/fitting.h"
#include "core/rig/samples.h"

#include <cblas.h>

/* The frames of a long sequence repeat each other's errors, so together they count as no more scans than this. */
#define MOST_SCANS 50.0

/* Noise is measured in at most this many frames, on skin that their poses move by less than STILL_MM. */
#define NOISE_FRAMES 16
#define STILL_MM 0.3f

MienEvidence mien_evidence_gather(const MienRig *rig, const MienSequence *sequence, const MienTake *poses)
{
    int targets = mien_rig_target_count(rig), components = sequence->components.shape_count;
    MienEvidence evidence = {rig->neutral.topology->vertex_count,
                             targets,
                             components,
                             g_new0(float, ((gsize)components * targets)),
                             mien_sequence_energies(sequence),
                             g_new0(double, (targets * targets))};
    g_autofree float *weights = g_new(float, targets);
    for (int frame = 0; frame < poses->frame_count; frame++) {
        const float *shares = mien_take_weights(sequence->frames, frame);
        mien_rig_target_weights(rig, mien_take_weights(poses, frame), weights);
        for (int k = 0; k < components; k++)
            if (shares[k] != 0)
                cblas_saxpy(targets, (float)(shares[k] / evidence.trusts[k]), weights, 1,
                            evidence.usage + (gsize)k * targets, 1);
    }
    for (int k = 0; k < components; k++) {
        const float *usage = evidence.usage + (gsize)k * targets;
        evidence.trusts[k] *= MIN(1, MOST_SCANS / poses->frame_count);
        for (int a = 0; a < targets; a++)
            for (int b = 0; usage[a] != 0 && b < targets; b++)
                evidence.overlaps[a * targets + b] += evidence.trusts[k] * usage[a] * usage[b];
    }
    return evidence;
}

void mien_evidence_clear(MienEvidence *evidence)
{
    g_free(evidence->usage);
    g_free(evidence->trusts);
    g_free(evidence->overlaps);
}

MienVec3 *mien_evidence_misses(const MienEvidence *evidence, const MienRig *components, const MienRig *targets)
{
    int length = 3 * evidence->vertex_count;
    MienVec3 *misses = g_memdup2(components->offsets, mien_fit_offset_count(components) * sizeof *misses);
    if (evidence->component_count > 0 && evidence->target_count > 0)
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, evidence->component_count, length,
                    evidence->target_count, -1, evidence->usage, evidence->target_count, (float *)targets->offsets,
                    length, 1, (float *)misses, length);
    return misses;
}

MienVec3 *mien_evidence_pulls(const MienEvidence *evidence, const MienVec3 *misses)
{
    int length = 3 * evidence->vertex_count, targets = evidence->target_count;
    gsize count = (gsize)evidence->component_count * targets;
    g_autofree float *trusted = g_new(float, count);
    for (gsize i = 0; i < count; i++)
        trusted[i] = (float)(evidence->trusts[i / targets] * evidence->usage[i]);
    MienVec3 *pulls = g_new0(MienVec3, ((gsize)targets * evidence->vertex_count));
    if (count > 0)
        cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, targets, length, evidence->component_count, 1, trusted,
                    targets, (const float *)misses, length, 0, (float *)pulls, length);
    return pulls;
}

MienNoise mien_fit_noise(const MienRig *rig, const MienSequence *sequence, const MienTake *poses,
                         const MienBands *filter)
{
    int count = rig->neutral.topology->vertex_count, frames = MIN(poses->frame_count - 1, NOISE_FRAMES);
    float millimetres = mien_mesh_millimetres(&rig->neutral), least = MIEN_LEAST_MM / millimetres;
    g_autoptr(GArray) samples = mien_samples_choose(rig, MIEN_MOVING_MM);
    g_autoptr(GArray) lows = g_array_new(FALSE, FALSE, sizeof(float));
    g_autoptr(GArray) highs = g_array_new(FALSE, FALSE, sizeof(float));
    g_autofree MienVec3 *posed = g_new(MienVec3, count), *miss = g_new(MienVec3, count), *low = g_new(MienVec3, count);
    for (int i = 0; i < frames; i++) {
        int frame = 1 + (int)((gsize)i * (poses->frame_count - 1) / frames);
        mien_rig_evaluate(rig, mien_take_weights(poses, frame), posed);
        mien_rig_evaluate(&sequence->components, mien_take_weights(sequence->frames, frame), miss);
        for (int v = 0; v < count; v++)
            miss[v] = mien_subtract(miss[v], posed[v]);
        mien_bands_low(filter, miss, 1, low);
        for (guint s = 0; s < samples->len; s++) {
            int v = g_array_index(samples, int, s);
            if (sequence->seen[v] < 0.5f || mien_distance(posed[v], rig->neutral.points[v]) * millimetres > STILL_MM)
                continue;
            g_array_append_vals(lows, &(float){mien_length(low[v])}, 1);
            g_array_append_vals(highs, &(float){mien_distance(miss[v], low[v])}, 1);
        }
    }
    return (MienNoise){fmaxf(mien_median((float *)lows->data, (int)lows->len), least),
                       fmaxf(mien_median((float *)highs->data, (int)highs->len), least)};
}

float *mien_fit_sizes(const MienRig *rig, const MienBands *filter)
{
    /* The filter takes vectors, so three targets go through it at once. */
    gsize vertex_count = rig->neutral.topology->vertex_count, count = mien_rig_target_count(rig);
    int field_count = ((int)count + 2) / 3;
    float *sizes = g_new(float, (count * vertex_count));
    g_autofree float *packed = g_new0(float, (3 * vertex_count * field_count));
    for (gsize target = 0; target < count; target++)
        for (gsize v = 0; v < vertex_count; v++)
            packed[3 * (target / 3 * vertex_count + v) + target % 3] = sizes[target * vertex_count + v] =
                mien_length(rig->offsets[target * vertex_count + v]);
    mien_bands_low(filter, (MienVec3 *)packed, field_count, (MienVec3 *)packed);
    float least = MIEN_LEAST_MM / mien_mesh_millimetres(&rig->neutral);
    for (gsize target = 0; target < count; target++)
        for (gsize v = 0; v < vertex_count; v++) {
            float *size = &sizes[target * vertex_count + v];
            *size = MAX(*size, packed[3 * (target / 3 * vertex_count + v) + target % 3]);
            *size = *size > least ? *size : 0;
        }
    return sizes;
}
