/* Distance in weight space: what each weight counts for, and how fast a blend may move the face. */
#pragma once

#include "core/base/progress.h"
#include "core/motion/motion.h"

/* Fills in the scales of a motion that has its frames. */
void mien_gauges_set_scales(MienMotion *motion, const MienClips *clips);

/* Fills in the limits of a motion that has its states. */
void mien_gauges_set_limits(MienMotion *motion, MienProgress *progress);

float mien_gauge_between(const MienMotion *motion, MienGauge gauge, const float *a, const float *b);
float mien_gauge_frames(const MienMotion *motion, MienGauge gauge, int a, int b);

/* The largest distance from one frame to the next within any state. */
float mien_gauge_largest_step(const MienMotion *motion, MienGauge gauge);

/* The mean row of some frames. */
float *mien_motion_mean(const MienMotion *motion, MienPlayState frames);

/* Fills in how far each frame of a take is from the first state's mean, and returns the furthest. */
float mien_gauge_from_rest(const MienMotion *motion, MienGauge gauge, const MienCapturedTake *take, float *distances);
