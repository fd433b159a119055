/* Swapped markers: a tracker that loses two markers may find each under the other's label. */
#pragma once

#include "core/base/transform.h"

/* Gives labels back to their markers within `seen`, which `to_expected` carries near to `expected`. Two markers change
 * places if that halves their squared misses, and one takes a hidden marker's label if it is far nearer to that one's
 * place than to its own. Returns how many were moved. */
int mien_labels_repair(MienVec3 *seen, const MienTransform *to_expected, const MienVec3 *expected, int count);
