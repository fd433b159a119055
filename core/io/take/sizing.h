/* What the readers and writers of takes share: their limits, the units of markers, and the rate of frames. */
#pragma once

#include "core/data/take.h"

#define MIEN_TAKE_MOST_COLUMNS 10000        /* markers, or channels */
#define MIEN_TAKE_MOST_SAMPLES (128L << 20) /* frames × columns: an hour of 300 markers at 120 frames a second */

/* Whether a take of this size is within the limits and fits in memory. Ask before making it. */
gboolean mien_take_check_size(const char *path, double frame_count, double column_count, GError **error);

/* The millimetres in a unit such as "cm" or "Meters"; 0 if it is not known. */
float mien_unit_millimetres(const char *name);

/* The short name of a unit, or NULL. */
const char *mien_unit_name(float millimetres);

/* Frames a second, from the shortest step, since frames may have been dropped. */
float mien_take_rate(const MienTake *take);

/* A frame's number from 0 at that rate. Dropped frames leave numbers out. */
double mien_take_frame_number(const MienTake *take, int frame, float rate);

/* For formats that have evenly spaced markers only: a copy in which the dropped frames are back, with every marker
 * hidden. `name` is the file that is to be written. */
MienTake *mien_take_even_markers(const MienTake *take, const char *name, GError **error);

/* Makes the names distinct, in place: a blank one becomes its number, and a second "chin" becomes "chin 2". */
void mien_marker_names_settle(GStrv names);
