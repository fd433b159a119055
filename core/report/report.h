/* report.html: one self-contained page about a run, with the scans that need a look first. */
#pragma once

#include "core/data/map.h"
#include "core/data/wrap.h"
#include "core/graph/status.h"
#include "core/report/page.h"

typedef struct MienReport MienReport;

/* Takes `statuses`, an array of MienNodeStatus. */
MienReport *mien_report_new(GPtrArray *statuses);
void mien_report_free(MienReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienReport, mien_report_free)

/* Keeps only pictures of them. `colour` may be NULL. */
gboolean mien_report_add_scan(MienReport *report, const char *name, const MienWrap *wrap, const MienMap *colour,
                              GError **error);

/* Leaves out how long the nodes took, so that the same inputs give the same page. */
void mien_report_hide_times(MienReport *report);

/* Begins a section, and gives the page to write it on: see page.h and plot.h. */
GString *mien_report_add_section(MienReport *report, const char *title);

GBytes *mien_report_format(MienReport *report);
