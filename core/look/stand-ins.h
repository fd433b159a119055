/* Looks for the parts of a template that come with no texture, so that a head never stares blankly: an iris and a
 * pupil under a clear cornea, lashes of separate hairs, and a mouth that darkens towards the throat. */
#pragma once

#include "core/base/transform.h"
#include "core/data/image.h"
#include "core/look/finishes.h"

typedef struct {
    const MienImage *textures[MIEN_FINISH_HIDDEN + 1]; /* 8-bit RGBA; NULL for a finish that has none */
    MienVec2 *uvs;                                     /* into those, for each of the mesh's vertices */
    guint8 *shades;                                    /* for each vertex: multiplies its sRGB colour */
    gboolean has_own_irises;                           /* their maker coloured them, and gave them no cornea */
} MienStandIns;

/* `stage` is the mesh's, and `finishes` are those of its triangles. */
MienStandIns *mien_stand_ins_new(const MienMesh *mesh, const MienTransform *stage, const guint8 *finishes);
void mien_stand_ins_free(MienStandIns *stand_ins);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienStandIns, mien_stand_ins_free)

/* The sRGB colour to show for a material's own. */
MienVec3 mien_stand_in_colour(MienFinish finish, MienVec3 colour);

/* A finish's texture, painted into the mesh's own UVs of the `chosen` triangles. Only lashes keep their opacity: an
 * eyeball shows the iris on its cornea. NULL unless those UVs lie in one tile. */
MienImage *mien_stand_ins_bake(const MienStandIns *stand_ins, const MienTopology *topology, const guint8 *chosen,
                               MienFinish finish);
