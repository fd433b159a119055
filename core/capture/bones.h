/* A head that marker takes deform directly: a bone at each marker, skinned automatically. No shapes are needed. */
#pragma once

#include "core/base/progress.h"
#include "core/data/take.h"

/* The bone that carries the lower teeth and the tongue. A head has it if it has the locators to place it by. */
#define MIEN_JAW_BONE "jaw_hinge"

typedef struct {
    const char *neutral_take; /* "" for the one whose markers lie best on the head */
    int neutral_frame;
    double frame_rate; /* to resample to; 0 keeps the takes' frames */
    float reach_mm;
} MienBoneOptions;

/* `takes` are of one sitting, and are replaced by takes of the rig's bones. Those keep the markers, without gaps, in
 * the stage's origin and axes but in the head's unit; the head's pose carries the rig there. */
MienRig *mien_marker_bones(const MienMesh *head, GPtrArray *takes, const char *const *names,
                           const MienBoneOptions *options, MienProgress *progress, GError **error);
