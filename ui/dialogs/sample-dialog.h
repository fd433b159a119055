/* The wait while the built-in sample is written. */
#pragma once

#include <adwaita.h>

#define MIEN_TYPE_SAMPLE_DIALOG (mien_sample_dialog_get_type())
G_DECLARE_FINAL_TYPE(MienSampleDialog, mien_sample_dialog, MIEN, SAMPLE_DIALOG, AdwWindow)

/* Calls `ready(widget)` once the sample project is there: at once, or after a dialog with its progress. It is not
 * called if the user cancels or the writing fails. */
void mien_prepare_sample(gpointer widget, void (*ready)(gpointer widget));
