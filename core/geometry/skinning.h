/* Automatic skinning: a joint at each marker, and the skin shared out among the joints.
 *
 * A vertex follows the four joints nearest to it along the skin, so a joint on the upper lip leaves the lower alone.
 * Their shares go as (1/d − 1/D)², where d is a joint's distance and D that of the fifth nearest: the skin at a marker
 * follows that marker alone, and no crease shows where one joint takes over from another. */
#pragma once

#include "core/data/joints.h"
#include "core/data/mesh.h"

/* A joint for each of `markers` (at least one), with its name, and its pivot there. Each takes hold at the nearest
 * point of the skin, which is the mesh's largest part; the other parts stay with the head.
 *
 * The shares sum to 1 within a third of `reach` from a marker, and to 0 beyond `reach`. That is in the mesh's unit, and
 * may be INFINITY. */
MienJoints *mien_skin_to_markers(const MienMesh *mesh, const MienLocators *markers, float reach);

/* The same, with each distance d taken as √(d² + radius²). Markers closer together than `radius` then share their skin,
 * and cannot pinch it where they disagree. */
MienJoints *mien_skin_to_patches(const MienMesh *mesh, const MienLocators *markers, float radius, float reach);
