/* Keeps skin that faces other skin from passing through it: lip on lip, lid on lid. */
#pragma once

#include "core/align/skin.h"

/* The places where the skin at `points` faces itself across a narrow gap. */
GArray *mien_contacts_find(const MienSkin *skin, const MienVec3 *points);

/* Adds pulls that part the contacts which have crossed, with the skin now at `points`. */
void mien_contacts_push(GArray *contacts, const MienSkin *skin, const MienVec3 *points, float stiffness,
                        MienTensor *holds, MienVec3 *forces);
