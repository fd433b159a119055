/* Telling head motion from expression, in meshes that have the template's topology. */
#pragma once

#include "core/base/transform.h"
#include "core/data/rig.h"

typedef struct MienSteadier MienSteadier;

/* `neutral` is the actor's, in the template's unit and axes. */
MienSteadier *mien_steadier_new(const MienRig *template, const MienMesh *neutral);
void mien_steadier_free(MienSteadier *steadier);

/* Corrects `placement`, which lays `points` roughly on the neutral, by a rigid motion, so that their skulls agree. */
void mien_steadier_refine(const MienSteadier *steadier, const MienVec3 *points, MienTransform *placement);
