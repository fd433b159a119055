/* What an expression does to the skin that blendshapes cannot: furrows, and blood that comes and goes. */
#pragma once

#include "core/data/image.h"
#include "core/sample/head/head.h"

typedef struct MienWrinkles MienWrinkles;

MienWrinkles *mien_wrinkles_new(const MienHead *head, int texture_size);
void mien_wrinkles_free(MienWrinkles *wrinkles);

/* Two floats a texel of tile 1001: the furrows' depth in centimetres, and blood gained (or, if negative, lost). */
MienImage *mien_wrinkles_pose(const MienWrinkles *wrinkles, const MienPose *pose);

/* The skin at rest, with those furrows shaded and that blood in it. */
MienImage *mien_wrinkles_tint(const MienImage *posed, const MienImage *skin);
