/* The files of OpenCV's FileStorage, as far as a calibration needs them: named numbers and matrices. Their YAML begins
 * with a directive, "%YAML:1.0", that YAML parsers refuse. */
#pragma once

#include "core/base/error.h"

typedef struct {
    char *key;
    char *group;     /* the key that it is nested in, or NULL */
    char *text;      /* as written. A matrix has the text of its data. */
    GArray *numbers; /* of double: those that the text holds; empty if anything else is among them */
    int line;
} MienStored;

/* The MienStored of a YAML or XML file, in order. */
GArray *mien_storage_read(const char *path, GError **error);
