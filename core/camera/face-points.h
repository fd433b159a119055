/* The 68 points of iBUG's scheme, which dlib, OpenFace and most other face trackers give, numbered from 0. */
#pragma once

#include "core/data/locators.h"

#define MIEN_FACE_POINT_COUNT 68

/* Which of the points each of `names` is, or -1. They count as such only if 68 or 70 of them are numbered in a row,
 * from 0 or from 1, as "31" or "landmark_31". */
int *mien_face_points_recognise(char *const *names, int count);

/* The locator that usually marks the point, or -1. */
int mien_face_point_locator(const MienLocators *locators, int point);

/* Whether the point follows the face's outline, and so slides over the skin as the head turns. */
gboolean mien_face_point_slides(int point);
