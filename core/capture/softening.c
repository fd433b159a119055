#include "core/capture/softening.h"

#include "core/geometry/bands.h"
#include "core/mocap/face.h"

#include <cblas.h>
#include <lapacke.h>

/* The wavelength that the blur halves: about twice the distance between markers. */
#define CUT_OFF_MM 45.0f

/* Against the skin's missing a marker, what a bone's straying from it costs. It keeps close markers from fighting. */
#define STRAYING_COST 0.01f

/* The largest shares of a vertex, in falling order. One more is kept than it can have. */
typedef struct {
    int joints[MIEN_MOST_INFLUENCES + 1];
    float shares[MIEN_MOST_INFLUENCES + 1];
    float total;
} Ranking;

static void rank(Ranking *ranking, int joint, float share)
{
    ranking->total += share;
    for (int i = MIEN_MOST_INFLUENCES; i >= 0 && share > ranking->shares[i]; i--) {
        if (i < MIEN_MOST_INFLUENCES) {
            ranking->shares[i + 1] = ranking->shares[i];
            ranking->joints[i + 1] = ranking->joints[i];
        }
        ranking->shares[i] = share;
        ranking->joints[i] = joint;
    }
}

/* Less the first share that is dropped, each reaches 0 just where another joint takes its place. */
static MienInfluences keep_largest(const Ranking *ranking)
{
    const float negligible = 1e-3f;
    MienInfluences kept = {0};
    float sum = 0, total = mien_clamp((ranking->total - negligible) / (1 - negligible), 0, 1);
    for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
        sum += kept.shares[i] = ranking->shares[i] - ranking->shares[MIEN_MOST_INFLUENCES];
    for (int i = 0; i < MIEN_MOST_INFLUENCES && sum > 0; i++) {
        kept.shares[i] *= total / sum;
        kept.joints[i] = kept.shares[i] > 0 ? ranking->joints[i] : 0;
    }
    return kept;
}

/* Three joints at a time, as the three axes of a field. */
static void blur_shares(MienJoints *joints, const MienBands *bands)
{
    g_autofree Ranking *rankings = g_new0(Ranking, joints->vertex_count);
    for (int first = 0; first < joints->count; first += 3) {
        g_autofree float *field = g_new0(float, (3 * (gsize)joints->vertex_count));
        for (gsize v = 0; v < (gsize)joints->vertex_count; v++)
            for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
                if (joints->influences[v].joints[i] / 3 == first / 3)
                    field[3 * v + joints->influences[v].joints[i] % 3] += joints->influences[v].shares[i];
        mien_bands_low(bands, (MienVec3 *)field, 1, (MienVec3 *)field);
        for (gsize v = 0; v < (gsize)joints->vertex_count; v++)
            for (int axis = 0; axis < 3; axis++)
                rank(&rankings[v], first + axis, MAX(field[3 * v + axis], 0));
    }
    for (int v = 0; v < joints->vertex_count; v++)
        joints->influences[v] = keep_largest(&rankings[v]);
}

/* With S the shares at the markers, it is (SᵀS + cost·I)⁻¹ (Sᵀ + cost·I). */
static float *invert_shares(const MienJoints *joints, const MienMesh *head)
{
    int count = joints->count;
    gsize size = (gsize)count * count;
    g_autoptr(MienSurface) skin = mien_skin_surface_new(head);
    g_autofree float *normal = g_new0(float, size);
    float *transposed = g_new0(float, size);
    for (int marker = 0; marker < count; marker++) {
        MienHit hit = {0};
        mien_surface_nearest(skin, joints->pivots[marker], INFINITY, &hit);
        for (int k = 0; k < 3; k++) {
            const MienInfluences *own = &joints->influences[head->topology->triangles[hit.at.triangle][k]];
            for (int i = 0; i < MIEN_MOST_INFLUENCES; i++)
                transposed[(gsize)own->joints[i] * count + marker] += hit.at.weights[k] * own->shares[i];
        }
    }
    cblas_ssyrk(CblasRowMajor, CblasLower, CblasNoTrans, count, count, 1, transposed, count, 0, normal, count);
    for (gsize diagonal = 0; diagonal < size; diagonal += count + 1) {
        normal[diagonal] += STRAYING_COST;
        transposed[diagonal] += STRAYING_COST;
    }
    LAPACKE_sposv_work(LAPACK_ROW_MAJOR, 'L', count, count, normal, count, transposed, count);
    return transposed;
}

float *mien_soften_joints(MienJoints *joints, const MienMesh *head, float millimetres, GError **error)
{
    g_autoptr(MienBands) bands = mien_bands_new(head, CUT_OFF_MM / millimetres, error);
    if (!bands)
        return NULL;
    blur_shares(joints, bands);
    return invert_shares(joints, head);
}
