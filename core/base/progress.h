/* A long computation's line to its caller: how far it is, whether to stop, and what it has to remark. Every function
 * accepts a NULL progress, and may be called from any thread. */
#pragma once

#include "core/base/error.h"

#include <gio/gio.h>

/* A warning or a measured figure. Notes are cached with the result, and shown again when it is reused. */
typedef struct {
    char *item;    /* the item of a set that it is about, or NULL */
    char *warning; /* translated text; NULL for a figure */
    char *figure;  /* a stable name that ends in its unit, such as "surface_error_mm"; NULL for a warning */
    double value;
} MienNote;

MienNote *mien_note_copy(const MienNote *note);
void mien_note_free(MienNote *note);

typedef struct MienProgress MienProgress;

MienProgress *mien_progress_new(GCancellable *cancellable);
void mien_progress_free(MienProgress *progress);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienProgress, mien_progress_free)

/* Records that `fraction` of the work is done. Returns FALSE, with MIEN_ERROR_CANCELLED, when it should stop. */
gboolean mien_progress_step(MienProgress *progress, double fraction, GError **error);
gboolean mien_progress_cancelled(MienProgress *progress);
double mien_progress_fraction(MienProgress *progress);

/* Later notes are about `item`, or about the whole if it is NULL. For work that spans a set. */
void mien_progress_about(MienProgress *progress, const char *item);
void mien_progress_warn(MienProgress *progress, const char *format, ...) G_GNUC_PRINTF(2, 3);
void mien_progress_figure(MienProgress *progress, const char *figure, double value);

/* The MienNotes so far, in order; the progress keeps them. Read them once the work has ended. */
GPtrArray *mien_progress_notes(MienProgress *progress);
