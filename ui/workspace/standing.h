/* How a card stands: the statuses of its nodes summed up, and put into a few words. */
#pragma once

#include "core/editing/diagram.h"
#include "ui/workspace/evaluator.h"

typedef struct {
    MienState state;
    gboolean bypassed, is_export;
    gboolean cached; /* nothing of it had to be computed */
    int warnings;
    int done, count; /* items */
    double fraction, seconds;
    const char *error; /* void once the main loop runs again */
} MienStanding;

MienStanding mien_card_standing(const MienCard *card, MienEvaluator *evaluator);

/* Such as "3 of 12" or "Cached · 4.2 s". */
char *mien_standing_describe(const MienStanding *standing);

int mien_status_items_done(const MienNodeStatus *status);
