/* What the actor is asked to do: the expressions that are scanned, and a short performance. */
#pragma once

#include "core/data/rig.h"
#include "core/data/take.h"
#include "core/sample/cast.h"

/* Expression 0 is the neutral. Past the written ones come seeded mixtures of them, all different. */
char *mien_script_expression_name(int index);
MienPose *mien_script_expression(const MienRig *rig, int index);

/* Weights and head poses. It starts from rest and loops. */
MienTake *mien_script_performance(const MienRig *rig);

/* The same for the short takes that are filmed. */
#define MIEN_SAMPLE_CLIP_COUNT 4
const char *mien_script_clip_name(int clip);
MienTake *mien_script_clip(const MienRig *rig, int clip, int frame_rate);

/* The performance as a motion-capture stage would record the `marks`, in millimetres. */
MienTake *mien_script_record(const MienTake *performance, const MienRig *rig, const GArray *marks);
