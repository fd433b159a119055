/* A silicone skin as it is cast: a shell under an area of the neutral, in millimetres and in the neutral's axes. As a
 * mesh it is the closed surface of that shell, and reads its thickness. */
#pragma once

#include "core/base/progress.h"
#include "core/data/heat-map.h"
#include "core/physical/skin/area.h"
#include "core/physical/skin/shell.h"

typedef struct {
    MienHeatMap heat;
    MienShell *shell;
    /* A coarser shell on some of the same vertices, on which searches are made. NULL if the shell is coarse itself. */
    MienShell *draft;
    int *draft_vertices; /* the shell's vertex for each of the draft's */

    MienTopology *neutral;
    float millimetres;         /* in one unit of the neutral */
    MienSurfacePoint *sources; /* where each of the shell's vertices lies on the neutral */
    MienFaceAxes axes;
} MienSkinVolume;

MIEN_DECLARE_VALUE(MienSkinVolume, skin_volume)

typedef struct {
    float thickness_mm;
    int element_count, layer_count;
    float millimetres;              /* in one unit of the neutral; 0 tells it from the size of the head */
    const MienMask *area;           /* may be NULL */
    const MienMesh *understructure; /* in the neutral's coordinates; if not NULL, the skin fills the gap to it */
} MienSkinOptions;

MienSkinVolume *mien_skin_volume_new(const MienMesh *neutral, const MienSkinOptions *options, MienProgress *progress,
                                     GError **error);

/* The same skin with another thickness at each of its shell's vertices. */
MienSkinVolume *mien_skin_volume_with_thickness(const MienSkinVolume *skin, const float *thickness);

/* Fills in a zeroed heat map as the closed surface of the skin, still without readings. */
void mien_skin_volume_init_heat(const MienSkinVolume *skin, MienHeatMap *heat, MienQuantity quantity, float reach);

/* Notes its elements, thickness and volume as figures. */
void mien_skin_volume_measure(const MienSkinVolume *skin, MienProgress *progress);

/* Fails unless `mesh`, an expression or what a mask was painted on, has the vertices of the skin's neutral. */
gboolean mien_skin_volume_check(const MienSkinVolume *skin, const MienMesh *mesh, GError **error);

/* What has a value at each of the neutral's vertices, at each of the shell's. Vectors become millimetres. */
MienVec3 *mien_skin_volume_carry(const MienSkinVolume *skin, const MienVec3 *vectors);
float *mien_skin_volume_carry_mask(const MienSkinVolume *skin, const MienMask *mask);

/* How far each of the shell's vertices is from its place in `expression`. */
MienVec3 *mien_skin_volume_motion(const MienSkinVolume *skin, const MienMesh *expression, GError **error);

/* The UVs of the shell's vertices. A neutral that has none is projected from the front. */
MienVec2 *mien_skin_volume_uvs(const MienSkinVolume *skin);
