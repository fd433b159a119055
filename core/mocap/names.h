/* Matching the names of shapes and markers between programs that spell them differently. */
#pragma once

#include <glib.h>

typedef enum { MIEN_SIDE_NONE, MIEN_SIDE_LEFT, MIEN_SIDE_RIGHT } MienSide;

/* A name without its letter case, punctuation and owner: "EyeBlinkLeft", "eyeBlink_L" and "face:eye_blink.l" are all
 * "eyeblink" on the left. */
typedef struct {
    char *stem;
    MienSide side;
} MienPlainName;

/* A MienPlainName for each name. */
GArray *mien_plain_names(char *const *names, int count);

/* The first position of that name among `names`, or -1. */
int mien_plain_names_find(const GArray *names, const char *stem, MienSide side);
