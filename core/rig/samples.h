/* A few thousand vertices of the skin that stand for all of it, where something is solved for every frame. */
#pragma once

#include "core/data/rig.h"

/* Rising vertex numbers, among those that some shape moves by at least `least_motion_mm`. */
GArray *mien_samples_choose(const MienRig *rig, float least_motion_mm);

/* The values of `count` fields, each `vertex_count` long, at the samples: field after field. */
MienVec3 *mien_samples_gather(const GArray *samples, const MienVec3 *fields, int vertex_count, int count);

/* Adds factor · weights[i] · field i to `sum`, for `count` fields that are each `length` long. */
void mien_fields_add(const MienVec3 *fields, int length, int count, const float *weights, float factor, MienVec3 *sum);
