/* Mien's errors. A message is translated, and says what is wrong and what to do about it:
 *
 *     "scans/smile.obj:12: a face uses vertex 900 of 512. Export the mesh again."
 *
 * The scheduler adds the node and the item. */
#pragma once

#include <glib.h>
#include <glib/gi18n-lib.h>

#define MIEN_ERROR (mien_error_quark())

typedef enum {
    MIEN_ERROR_INPUT,     /* a file or a value is missing, damaged or unsuitable */
    MIEN_ERROR_USAGE,     /* the caller named something that does not exist, or gave a value out of range */
    MIEN_ERROR_GRAPH,     /* the nodes or the wires make no sense */
    MIEN_ERROR_STORAGE,   /* a file or the project cannot be written */
    MIEN_ERROR_FAILED,    /* a computation or the graphics driver failed */
    MIEN_ERROR_CANCELLED, /* the user stopped the work */
    MIEN_ERROR_STALE,     /* a cached value is lost; the scheduler computes it again */
} MienErrorCode;

GQuark mien_error_quark(void);

/* Sets `error` and returns FALSE, for `return mien_fail(...)`. */
gboolean mien_fail(GError **error, MienErrorCode code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The same for MIEN_ERROR_CANCELLED. */
gboolean mien_fail_cancelled(GError **error);

/* Sets `error` to a copy of `cause` and returns FALSE. */
gboolean mien_fail_with(GError **error, const GError *cause);
