/* One camera's landmark tracks in a table, however its tracker has named the columns. Private to core/io/camera. */
#pragma once

#include "core/camera/tracks.h"

typedef struct {
    double frame;   /* its number in the file, or else its time, or else its row */
    double seconds; /* NaN if the file has no times */
    int landmark;
    MienSighting sighting;
} MienTrackPoint;

typedef struct {
    GPtrArray *landmarks; /* names */
    GHashTable *places;   /* each name's place among them, plus 1 */
    GArray *points;       /* of MienTrackPoint */
} MienTrackList;

/* Adds the file's points to `list`, gaps too, and those of its landmarks that are new. */
gboolean mien_track_table_read(const char *path, MienTrackList *list, GError **error);
