/* An elastic sheet held by springs: the solver behind wrapping.
 *
 * A displacement d of the vertices has the energy dᵀ·K·d with K = L + bending · L·D⁻¹·L, where L is the Laplacian of
 * the edges and D its diagonal. Each vertex is also held by a 3 × 3 tensor, which may hold it in one direction and let
 * it slide in the others. That couples x, y and z, and changes every step, so a Cholesky factor would be dear and
 * short-lived. Conjugate gradients with a multigrid cycle cost a small fraction of one. */
#pragma once

#include "core/base/vector.h"

#include <glib.h>

/* A symmetric 3 × 3 matrix. */
typedef struct {
    float xx, xy, xz, yy, yz, zz;
} MienTensor;

static inline MienVec3 mien_tensor_apply(const MienTensor *t, MienVec3 v)
{
    return (MienVec3){t->xx * v.x + t->xy * v.y + t->xz * v.z, t->xy * v.x + t->yy * v.y + t->yz * v.z,
                      t->xz * v.x + t->yz * v.y + t->zz * v.z};
}

static inline void mien_tensor_add(MienTensor *sum, const MienTensor *t, float weight)
{
    *sum = (MienTensor){sum->xx + weight * t->xx, sum->xy + weight * t->xy, sum->xz + weight * t->xz,
                        sum->yy + weight * t->yy, sum->yz + weight * t->yz, sum->zz + weight * t->zz};
}

/* Holds along `v` only: v·vᵀ. */
static inline MienTensor mien_tensor_along(MienVec3 v)
{
    return (MienTensor){v.x * v.x, v.x * v.y, v.x * v.z, v.y * v.y, v.y * v.z, v.z * v.z};
}

#define MIEN_TENSOR_IDENTITY ((MienTensor){.xx = 1, .yy = 1, .zz = 1})

typedef struct MienElastic MienElastic;

/* Vertex v's edges lead to neighbours[starts[v]] up to neighbours[starts[v + 1]]. Their `weights` are positive, and the
 * same from both ends. */
MienElastic *mien_elastic_new(int vertex_count, const int *starts, const int *neighbours, const float *weights,
                              float bending);
void mien_elastic_free(MienElastic *elastic);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienElastic, mien_elastic_free)

/* tension = K · displacement */
void mien_elastic_tension(const MienElastic *elastic, const MienVec3 *displacement, MienVec3 *tension);

/* Solves (stiffness · K + holds) · step = forces, to about a hundredth of the step. */
void mien_elastic_solve(const MienElastic *elastic, float stiffness, const MienTensor *holds, const MienVec3 *forces,
                        MienVec3 *step);
