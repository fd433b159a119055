/* A trigger script: which trigger is pulled when. Each line has a time in seconds and a trigger's name:
 *
 *     # a remark
 *     0.5  smile
 *     1.2, frown
 *
 * A semicolon ends a line too, so that a script fits in one text field. A first line "time,trigger" is passed over. */
#pragma once

#include "core/data/value.h"

/* An hour. */
#define MIEN_PLAY_MOST_SECONDS 3600

typedef struct {
    MienValue value;
    int count;
    double *times; /* never falling */
    int *lines;    /* from 1 */
    GStrv names;
} MienTriggers;

MIEN_DECLARE_VALUE(MienTriggers, triggers)

/* `source` names the text in errors. */
MienTriggers *mien_triggers_parse(const char *text, const char *source, GError **error);
