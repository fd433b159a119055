/* Numbers in text files, whatever the user's locale, and fast enough for scans of millions of vertices. */
#pragma once

#include <glib.h>

/* Reads the decimal number at `text` and returns where it ends. A comma may stand for the point. NULL if there is no
 * number there, or one that a float cannot hold: NaN and infinity are never read. */
const char *mien_number_scan(const char *text, double *number);

/* Whether all of `text` is one number. */
gboolean mien_number_parse(const char *text, double *number);

/* The fewest digits that read back as the same float. */
void mien_append_float(GString *text, float number);

/* `count` floats, each after a `separator`. */
void mien_append_floats(GString *text, char separator, const float *numbers, int count);

void mien_append_integer(GString *text, gint64 number);

/* Seconds, to a microsecond: a float would lose that within a minute. */
void mien_append_seconds(GString *text, double seconds);
