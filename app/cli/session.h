/* A graph named on the command line, with its --set values applied and its --project open. */
#pragma once

#include "app/cli/cli.h"
#include "core/graph/evaluation.h"

/* --set, --project and --jobs. */
extern const GOptionEntry cli_session_options[];

typedef struct {
    MienEvaluation *evaluation;
    MienStore *store;
    gboolean may_replace_graph; /* whether --project's graph is to become this one */
} CliSession;

/* `source` is a template's name, a graph file or a project. `output_folder` may be NULL if no export will run. */
CliSession *cli_session_open(const char *source, const char *output_folder, GError **error);
void cli_session_free(CliSession *session);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CliSession, cli_session_free)

/* The project that a session of `source` would keep its cache in, or NULL. */
const char *cli_session_project(const char *source);

/* Stores the graph in --project. Call it after success, so that a mistaken call leaves the project as it was. */
gboolean cli_session_keep_graph(CliSession *session, GError **error);
