/* The blendshapes, named as ARKit names them. Each is a smooth field of motion over the sculpt. */
#pragma once

#include "core/data/rig.h"
#include "core/sample/head/head.h"

/* A rig of the sculpt. With `personal`, shapes take on the actor's own strengths and directions. */
MienRig *mien_shapes_new(const MienHead *head, gboolean personal);

/* Centimetres from the fold that runs from the nose's wing past the mouth's corner; positive on the cheek. */
float mien_smile_fold_distance(MienVec3 point);
