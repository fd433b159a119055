/* The names of the locators, each with its residual or a word on where it is missing. */
#pragma once

#include <adwaita.h>

#define MIEN_TYPE_LOCATOR_LIST (mien_locator_list_get_type())
G_DECLARE_FINAL_TYPE(MienLocatorList, mien_locator_list, MIEN, LOCATOR_LIST, AdwBin)

/* Signals:
 *   chosen(const char *name)  by the artist */

typedef struct {
    const char *name;
    gboolean is_missing;   /* on the scan */
    double residual_mm;    /* NaN if it is not known */
    gboolean is_marker;    /* its residual is then how far its place is from where the take has it */
    gboolean is_corrected; /* by the artist */
} MienLocatorRow;

GtkWidget *mien_locator_list_new(void);

/* `current` may be NULL. */
void mien_locator_list_show(MienLocatorList *list, const MienLocatorRow *rows, int count, const char *current);

/* Green for a small residual, then amber and red; blue for NaN. */
GdkRGBA mien_residual_colour(double residual_mm);

/* The same for a row, by the measure that suits it. */
GdkRGBA mien_locator_row_colour(const MienLocatorRow *row);
