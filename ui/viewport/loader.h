/* Loads subjects off the UI thread. A new request cancels the one before it, and the old subject stays until the new
 * one is there. */
#pragma once

#include "core/view/subject.h"

typedef struct {
    MienSubject *subject; /* NULL before the first, after an error, and for a node with nothing to show */
    char *node;           /* what the subject or the error is of */
    GError *error;
    GCancellable *loading; /* set while a request is under way */
    void (*loaded)(gpointer data);
    gpointer data;
} MienLoader;

/* `loaded` is called on the UI thread when it ends, unless it is cancelled. */
void mien_loader_request(MienLoader *loader, MienEvaluation *evaluation, const MienRequest *request);

/* Cancels, and drops the subject. Call it before the loader's memory goes. */
void mien_loader_reset(MienLoader *loader);
