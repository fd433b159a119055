#include "app/cli/session.h"

#include "core/base/parallel.h"
#include "core/graph/edit.h"
#include "core/graph/project.h"

#include <glib/gstdio.h>

#define MOST_JOBS 1024

static GStrv assignments;
static char *project_path;
static int jobs;

const GOptionEntry cli_session_options[] = {
    {"set", 's', 0, G_OPTION_ARG_FILENAME_ARRAY, &assignments, N_("Set an exposed input, or a node.parameter"),
     N_("NAME=VALUE")},
    {"project", 'p', 0, G_OPTION_ARG_FILENAME, &project_path,
     N_("Keep the graph and the cache in this project, made if it is missing"), N_("FILE")},
    {"jobs", 'j', 0, G_OPTION_ARG_INT, &jobs, N_("Use this many cores (default: all)"), "N"},
    {0},
};

static gboolean apply_assignments(MienGraph *graph, GError **error)
{
    for (int i = 0; assignments && assignments[i]; i++) {
        g_auto(GStrv) sides = g_strsplit(assignments[i], "=", 2);
        if (g_strv_length(sides) != 2)
            return mien_fail(error, MIEN_ERROR_USAGE, _("“--set %s” has no value. Write --set NAME=VALUE."),
                             assignments[i]);
        if (!mien_graph_assign(graph, sides[0], sides[1], error))
            return FALSE;
    }
    return TRUE;
}

static gboolean is_same_file(const char *a, const char *b)
{
    GStatBuf first, second;
    return g_stat(a, &first) == 0 && g_stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static gboolean open_project(CliSession *session, const char *source, const MienGraph *graph, GError **error)
{
    g_clear_pointer(&session->store, mien_store_unref);
    session->store = mien_store_open(project_path, TRUE, error);
    MienAuthor author;
    if (!session->store || !mien_project_author(session->store, &author, error))
        return FALSE;
    if (mien_store_is_read_only(session->store)) {
        cli_remark(_("warning: %s is read-only, so nothing new is kept in it."), project_path);
        return TRUE;
    }
    /* A new project gets the graph at once, so that a run that is killed can be resumed from it. */
    if (author == MIEN_AUTHOR_NOBODY)
        return mien_project_write_graph(session->store, project_path, graph, MIEN_AUTHOR_RUN, error);
    session->may_replace_graph = author == MIEN_AUTHOR_RUN;
    if (author == MIEN_AUTHOR_ARTIST && !is_same_file(source, project_path))
        cli_remark(_("warning: %s holds a graph saved from the editor. That graph is kept; only the cache is used."),
                   project_path);
    return TRUE;
}

CliSession *cli_session_open(const char *source, const char *output_folder, GError **error)
{
    if (jobs < 0 || jobs > MOST_JOBS) {
        mien_fail(error, MIEN_ERROR_USAGE, _("--jobs must be from 1 to %d, or 0 for all cores."), MOST_JOBS);
        return NULL;
    }
    mien_parallel_set_jobs(jobs);

    g_autoptr(CliSession) session = g_new0(CliSession, 1);
    g_autoptr(MienGraph) graph = mien_source_load(source, &session->store, error);
    if (!graph || !apply_assignments(graph, error))
        return NULL;
    if (!mien_graph_validate(graph, error)) {
        g_prefix_error(error, "%s: ", source);
        return NULL;
    }
    if (graph->nodes->len == 0) {
        mien_fail(error, MIEN_ERROR_GRAPH, _("%s has no nodes. Add some in the editor, or run a template."), source);
        return NULL;
    }
    if (project_path && !open_project(session, source, graph, error))
        return NULL;
    if (!session->store)
        session->store = mien_store_open(NULL, TRUE, error);
    if (!session->store)
        return NULL;
    session->evaluation = mien_evaluation_new(graph, session->store, output_folder);
    return g_steal_pointer(&session);
}

const char *cli_session_project(const char *source)
{
    return project_path || mien_source_kind(source) != MIEN_SOURCE_PROJECT ? project_path : source;
}

void cli_session_free(CliSession *session)
{
    g_clear_pointer(&session->evaluation, mien_evaluation_unref);
    g_clear_pointer(&session->store, mien_store_unref);
    g_free(session);
}

gboolean cli_session_keep_graph(CliSession *session, GError **error)
{
    /* The editor may have saved into the project while this ran. */
    MienAuthor author = MIEN_AUTHOR_ARTIST;
    if (session->may_replace_graph && !mien_project_author(session->store, &author, error))
        return FALSE;
    return author == MIEN_AUTHOR_ARTIST ||
           mien_project_write_graph(session->store, project_path, mien_evaluation_graph(session->evaluation),
                                    MIEN_AUTHOR_RUN, error);
}
