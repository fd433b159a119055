/* Help with a misspelt name. */
#pragma once

#include <glib.h>

/* A translated sentence to end an error with: "Did you mean “scans”?" if one of `names` is near `typed`, or else a
 * list of them. */
char *mien_suggest(const char *typed, const GPtrArray *names);
