/* Progress on standard error while an evaluation runs: a line for each node that finishes, and on a terminal a line
 * that shows what is running. */
#pragma once

#include "core/graph/evaluation.h"

typedef struct CliWatch CliWatch;

CliWatch *cli_watch_start(MienEvaluation *evaluation);

/* Ends with every node's warnings. */
void cli_watch_stop(CliWatch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CliWatch, cli_watch_stop)
