/* Dense optical flow between two pictures: variational, coarse to fine, robust to changes of light and to occlusion. */
#pragma once

#include "core/base/progress.h"
#include "core/data/image.h"

/* For each pixel of `from`, how far it has moved in `to`. The two must be of one size; alpha is not used. `smoothness`
 * is 1 for photographs; more suits noisy pictures and motion without breaks. */
MienImage *mien_optical_flow(const MienImage *from, const MienImage *to, float smoothness, MienProgress *progress,
                             GError **error);
