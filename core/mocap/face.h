/* The part of a head on which markers can be stuck: its outer skin, without the insides of the mouth, nose and lids.
 * Lengths are millimetres. */
#pragma once

#include "core/data/mesh.h"
#include "core/geometry/surface.h"

typedef struct {
    const MienMesh *mesh; /* borrowed */
    float millimetres;    /* in one unit of it */
    MienVec3 *points;
    guint8 *outer_triangles;
    MienSurface *outer;
    float *liveliness;        /* for each vertex: 1 on the face, 0 on the scalp and the body */
    MienVec3 centre, forward; /* of the face */
} MienFace;

/* The face is what a rig's shapes move. On a plain mesh it is near the locators, or else the side towards +Z. */
MienFace *mien_face_new(const MienMesh *mesh);
void mien_face_free(MienFace *face);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFace, mien_face_free)

/* All of the skin, in the mesh's own unit. */
MienSurface *mien_skin_surface_new(const MienMesh *mesh);
