/* Marker takes made ready to drive bones. Private to core/capture. */
#pragma once

#include "core/base/transform.h"
#include "core/capture/seating.h"

/* The take with the seating's markers, in its order and in the head's unit, at `frame_rate` unless that is 0. */
MienTake *mien_take_conform(const MienTake *take, const MienSeating *seating, double frame_rate);

/* Gives conformed takes the head's poses, by the markers that move least within the head through all of them. Then it
 * bridges their gaps and spikes. Fails for a take in which the head is never seen. */
gboolean mien_takes_find_head(GPtrArray *takes, const char *const *names, const MienSeating *seating,
                              MienProgress *progress, GError **error);

/* From the stage into the head, in that frame. */
MienTransform mien_take_to_head(const MienTake *take, int frame);
