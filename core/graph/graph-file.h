/* Graph files (.miengraph): stable, diffable JSON. docs/projects.md describes them. */
#pragma once

#include "core/graph/graph.h"

#define MIEN_GRAPH_FORMAT_VERSION 1
#define MIEN_GRAPH_SUFFIX ".miengraph"

/* Relative paths are taken from `folder`. `source` names the text in errors. */
MienGraph *mien_graph_parse(const char *text, const char *source, const char *folder, GError **error);

/* Paths are written relative to `folder` where they can be; absolute if it is NULL. */
char *mien_graph_format(const MienGraph *graph, const char *folder);

MienGraph *mien_graph_read(const char *path, GError **error);
gboolean mien_graph_write(const MienGraph *graph, const char *path, GError **error);
