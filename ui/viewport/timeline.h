/* Plays and scrubs a take, over its weight curves, the frames in which mocap markers are hidden, and the markers that
 * the artist has set on frames. */
#pragma once

#include "core/data/take.h"

#include <adwaita.h>

#define MIEN_TYPE_TIMELINE (mien_timeline_get_type())
G_DECLARE_FINAL_TYPE(MienTimeline, mien_timeline, MIEN, TIMELINE, AdwBin)

/* Signals:
 *   frame-changed() */

/* Its buttons use the viewer's actions "play" and "head". */
GtkWidget *mien_timeline_new(void);

/* With NULL it hides. The frame is kept where the new take has it. */
void mien_timeline_set_take(MienTimeline *timeline, const MienTake *take);

int mien_timeline_frame(MienTimeline *timeline);
void mien_timeline_set_frame(MienTimeline *timeline, int frame);

/* It plays in real time, in a loop, whenever it has a take. Scrubbing stops it. */
gboolean mien_timeline_is_playing(MienTimeline *timeline);
void mien_timeline_set_playing(MienTimeline *timeline, gboolean playing);

/* Draws that channel's curve boldly, beside the busiest. */
void mien_timeline_highlight(MienTimeline *timeline, const char *channel);

/* Refs the marked frames, which are ints. */
void mien_timeline_set_marks(MienTimeline *timeline, GArray *frames);
