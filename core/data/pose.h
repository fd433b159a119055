/* An expression as weights of named shapes: a row of poses.csv. A shape that is not named has weight 0. */
#pragma once

#include "core/data/value.h"

typedef struct {
    MienValue value;
    int count;
    GStrv shapes;
    float *weights;
} MienPose;

MIEN_DECLARE_VALUE(MienPose, pose)

/* Copies the names and the weights. */
MienPose *mien_pose_new(int count, char *const *shapes, const float *weights);

float mien_pose_weight(const MienPose *pose, const char *shape);
