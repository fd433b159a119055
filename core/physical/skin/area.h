/* The area of a head that a silicone skin covers. */
#pragma once

#include "core/data/mask.h"

/* A face's own directions, as unit vectors in its mesh's axes. */
typedef struct {
    MienVec3 left, up, forward;
    MienVec3 centre; /* on the plane between its halves, as far forward as the tip of the nose */
    float height;    /* that its locators span */
} MienFaceAxes;

/* From the locators of a head in millimetres. */
MienFaceAxes mien_face_axes(const MienMesh *head);

/* The sheet of skin that is painted in `mask`, or if that is NULL or empty, the face from the top of the forehead to
 * under the chin. What lies hidden in the mouth, the eyes and the nostrils is left out, which opens them. */
MienMesh *mien_skin_area(const MienMesh *head, const MienFaceAxes *axes, const MienMask *mask, GError **error);

/* Draws back those borders of `sheet`, a remeshed `area`, that all but touch, as shut lips do. The mould must pass
 * between them. */
void mien_skin_area_part_edges(MienMesh *sheet, const MienMesh *area);

/* A flag for each of the head's triangles: whether it is skin, and not an eye, a tooth or a lash. */
guint8 *mien_skin_area_triangles(const MienMesh *head);
