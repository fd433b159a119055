/* Keeps an evaluation in step with a document and its input files, and does the waiting on other threads. It computes
 * the one node that is wanted, and runs exports only when told to.
 *
 * Signals:
 *   renewed()             there is a new evaluation, or it was paused or resumed
 *   progressed()          some status is new
 *   exported(GError *)    an export has ended; the error is NULL if it went well */
#pragma once

#include "core/graph/document.h"
#include "core/graph/evaluation.h"

#define MIEN_TYPE_EVALUATOR (mien_evaluator_get_type())
G_DECLARE_FINAL_TYPE(MienEvaluator, mien_evaluator, MIEN, EVALUATOR, GObject)

/* Its work holds references to it: end it with g_object_run_dispose(). */
MienEvaluator *mien_evaluator_new(MienDocument *document);

MienEvaluation *mien_evaluator_evaluation(MienEvaluator *evaluator);

/* The latest that is known of a node, or NULL. It is void once the main loop runs again. */
const MienNodeStatus *mien_evaluator_status(MienEvaluator *evaluator, const char *node);

/* The status of a node that is being computed, for the view or for an export; NULL if there is none. */
const MienNodeStatus *mien_evaluator_running(MienEvaluator *evaluator);

/* Keeps `node` up to date from now on; NULL for none. */
void mien_evaluator_want(MienEvaluator *evaluator, const char *node);

/* While paused it works out states, but computes nothing. */
void mien_evaluator_set_paused(MienEvaluator *evaluator, gboolean paused);
gboolean mien_evaluator_paused(MienEvaluator *evaluator);

/* Looks at the files and the cache afresh. */
void mien_evaluator_renew(MienEvaluator *evaluator);

/* Runs every export into `folder`, for the graph as it is now: later edits do not disturb it. */
void mien_evaluator_export(MienEvaluator *evaluator, const char *folder);
void mien_evaluator_cancel_export(MienEvaluator *evaluator);
gboolean mien_evaluator_exporting(MienEvaluator *evaluator);

/* Of the latest export, or NULL. */
const char *mien_evaluator_folder(MienEvaluator *evaluator);
