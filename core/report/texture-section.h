/* The report's section on one set of PCA textures: its layout, quality against size, and before and after. */
#pragma once

#include "core/data/basis.h"
#include "core/report/report.h"

/* `original` is the map that the basis's worst item was compressed from, or NULL for no pictures. */
gboolean mien_report_add_textures(MienReport *report, const char *title, const MienBasis *basis,
                                  const MienMap *original, GError **error);
