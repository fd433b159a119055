/* The text of a .usda file: indented lines, blocks, arrays, strings and the names of prims. */
#pragma once

#include <glib.h>

typedef struct {
    GString *text;
    int depth;
} MienUsda;

/* Starts a line. Numbers in `format` must be whole, since printf follows the locale. */
GString *mien_usda_line(MienUsda *usda, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A line, and a block under it that lasts to mien_usda_end(). */
void mien_usda_begin(MienUsda *usda, const char *format, ...) G_GNUC_PRINTF(2, 3);
void mien_usda_end(MienUsda *usda);

/* Each appends a value to a line, and returns the line. Floats are in tuples of `width`, unless that is 1. */
GString *mien_usda_tuple(GString *line, const float *floats, int width);
GString *mien_usda_floats(GString *line, gconstpointer floats, gsize count, int width);
GString *mien_usda_integers(GString *line, const int *integers, gsize count);
GString *mien_usda_number(GString *line, double number);
GString *mien_usda_string(GString *line, const char *text);
GString *mien_usda_strings(GString *line, char *const *texts, int count);

/* Adds to `names` one that is not yet among them, is as near to `wanted` as a prim's can be, and returns it. */
const char *mien_usda_add_name(GPtrArray *names, const char *wanted);
