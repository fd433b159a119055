/* How far a rig is from the expressions, in the forms that least squares wants. */
#include "core/rig/fitting.h"

#include <cblas.h>

void mien_fit_miss(const MienFitting *fitting, const MienRig *rig, int expression, MienVec3 *miss)
{
    const MienVec3 *offsets = mien_expression_at(fitting->expressions, expression)->offsets;
    mien_rig_evaluate(rig, mien_take_weights(fitting->poses, expression), miss);
    for (int v = 0; v < fitting->vertex_count; v++)
        miss[v] = mien_subtract(offsets[v], mien_subtract(miss[v], rig->neutral.points[v]));
}

MienVec3 *mien_fit_pulls(const MienFitting *fitting, const MienRig *rig)
{
    gsize count = fitting->vertex_count;
    MienVec3 *pulls = g_new0(MienVec3, count * fitting->shape_count);
    g_autofree MienVec3 *miss = g_new(MienVec3, count);
    for (int expression = 1; expression < fitting->expression_count; expression++) {
        const float *weights = mien_take_weights(fitting->poses, expression);
        mien_fit_miss(fitting, rig, expression, miss);
        for (int shape = 0; shape < fitting->shape_count; shape++)
            if (weights[shape] != 0)
                cblas_saxpy(3 * (int)count, weights[shape], (float *)miss, 1, (float *)(pulls + shape * count), 1);
    }
    return pulls;
}

double *mien_fit_overlaps(const MienFitting *fitting)
{
    int count = fitting->shape_count;
    double *overlaps = g_new0(double, (count * count));
    for (int expression = 1; expression < fitting->expression_count; expression++) {
        const float *weights = mien_take_weights(fitting->poses, expression);
        for (int a = 0; a < count; a++)
            for (int b = 0; b < count; b++)
                overlaps[a * count + b] += weights[a] * weights[b];
    }
    return overlaps;
}
