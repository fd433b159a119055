/* The graph inside a project file, and finding a graph by whatever the user named. */
#pragma once

#include "core/graph/graph.h"
#include "core/store/store.h"

#define MIEN_PROJECT_SUFFIX ".mien"

typedef enum { MIEN_SOURCE_TEMPLATE, MIEN_SOURCE_GRAPH_FILE, MIEN_SOURCE_PROJECT } MienSourceKind;

/* A bare name is a template, unless only a file has it. A file is told by its suffix, or else by its first bytes. */
MienSourceKind mien_source_kind(const char *source);

/* The graph of a template, a graph file or a project. For a project, `store` is set to it, opened. */
MienGraph *mien_source_load(const char *source, MienStore **store, GError **error);

typedef enum {
    MIEN_AUTHOR_NOBODY, /* the project has no graph yet */
    MIEN_AUTHOR_RUN,    /* a copy of what the command line ran, which the next run may replace */
    MIEN_AUTHOR_ARTIST, /* saved from the editor */
} MienAuthor;

gboolean mien_project_author(MienStore *store, MienAuthor *author, GError **error);

/* `path` is the project's file. Inputs are found when they move with it, and when it moves without them. */
MienGraph *mien_project_read_graph(MienStore *store, const char *path, GError **error);
gboolean mien_project_write_graph(MienStore *store, const char *path, const MienGraph *graph, MienAuthor author,
                                  GError **error);
