/* What the formats of locators share. */
#pragma once

#include "core/io/json-file.h"
#include "core/io/locators/locator-file.h"

typedef struct {
    const char *path;
    const MienMesh *mesh; /* may be NULL */
    MienLocators *locators;
    int listed;      /* how many the file has listed so far, absent ones included */
    gboolean is_ras; /* Slicer's own axes: x and y are the opposite of those in the files that it reads and writes */
    GError **error;
} MienLocatorReading;

/* Adds the file's next locator. `name` may be NULL or blank, `point` is NULL for one that is absent, and `line` may be
 * 0. Fails for a name that is taken. */
gboolean mien_locator_reading_add(MienLocatorReading *reading, int line, const char *name, const MienVec3 *point);

/* Takes Slicer's name for a system of axes. */
gboolean mien_locator_reading_set_axes(MienLocatorReading *reading, const char *system);

/* json.c: Mien's and Wrap's forms, and Slicer's markups. */
gboolean mien_locators_parse_json(MienLocatorReading *reading, const char *text);
GBytes *mien_locators_encode_list(const MienLocators *locators);
GBytes *mien_locators_encode_triangles(const MienLocators *locators, const MienMesh *mesh);
GBytes *mien_locators_encode_markups(const MienLocators *locators);

/* picked-points.c: MeshLab's XML. */
gboolean mien_locators_parse_picked(MienLocatorReading *reading, const char *text);
GBytes *mien_locators_encode_picked(const MienLocators *locators);

/* rows.c: tables, with or without a header, and Slicer's fcsv. */
gboolean mien_locators_parse_rows(MienLocatorReading *reading, const char *text);
GBytes *mien_locators_encode_csv(const MienLocators *locators);
GBytes *mien_locators_encode_tabs(const MienLocators *locators);
GBytes *mien_locators_encode_fcsv(const MienLocators *locators);
