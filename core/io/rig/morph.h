/* A target of a rig as files hold it: how it moves each vertex, and how it turns each normal. */
#pragma once

#include "core/data/rig.h"

/* Vertex normals of unit length, even where the faces have no area. */
MienVec3 *mien_unit_normals(const MienTopology *topology, const MienVec3 *points);

typedef struct {
    MienVec3 *offsets, *turns; /* for each vertex */
    int count;
    int *vertices; /* those that move or turn. One stands in if there is none, as programs drop an empty target. */
} MienMorph;

/* `normals` are the neutral's. A corrective turns them by what it adds to its drivers' pose. With `is_nested`, an
 * in-between is instead the whole pose at its peak, as formats with in-betweens of their own want it. */
MienMorph mien_morph(const MienRig *rig, int target, const MienVec3 *normals, gboolean is_nested);

/* Of `values` for each vertex, those of the morph's vertices. */
MienVec3 *mien_morph_pick(const MienMorph *morph, const MienVec3 *values);

void mien_morph_clear(MienMorph *morph);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MienMorph, mien_morph_clear)

gboolean mien_target_is_in_between(const MienRig *rig, int target);

/* The targets, as ints, of a shape's in-betweens by rising peak, and then the shape itself. Any other target is alone.
 */
GArray *mien_target_steps(const MienRig *rig, int target);

/* The weight of its shape at which one of those shows in full. */
float mien_target_peak(const MienRig *rig, int target);
