/* Frequency separation on a mesh. The low band of a per-vertex field x solves (M + t·L) low = M x, with M the vertex
 * areas and L the cotangent Laplacian; the high band is x − low. A ripple of wavelength λ keeps 1 / (1 + (cut-off /
 * λ)²) of its height in the low band, however the mesh is divided. */
#pragma once

#include "core/data/mesh.h"

typedef struct MienBands MienBands;

/* `cut_off` is in the mesh's unit: the wavelength that is split evenly between the bands. */
MienBands *mien_bands_new(const MienMesh *mesh, float cut_off, GError **error);
void mien_bands_free(MienBands *bands);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienBands, mien_bands_free)

/* The low band of `count` fields that lie one after another, as a rig's shapes do. `low` may be `fields`. */
void mien_bands_low(const MienBands *bands, const MienVec3 *fields, int count, MienVec3 *low);

/* Splits how `mesh` differs from `neutral` into two meshes whose offsets from `neutral` add up to it. */
gboolean mien_separate_mesh(const MienMesh *mesh, const MienMesh *neutral, float cut_off_mm, MienMesh **low,
                            MienMesh **high, GError **error);
