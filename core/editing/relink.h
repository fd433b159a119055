/* The files that a graph names, and finding them again after they have moved. */
#pragma once

#include "core/editing/draft.h"

typedef struct {
    const MienNode *node;
    const MienParameter *parameter;
    const char *path;
} MienPathUse;

/* A MienPathUse for each path parameter that is set. They point into the graph. */
GArray *mien_graph_paths(const MienGraph *graph);

/* `old_path` is now at `new_path`. Other missing files that moved with it are found too. Returns how many were. */
int mien_draft_relink(MienDraft *draft, const char *old_path, const char *new_path);

/* Whether an exposed path that is not optional has yet to be chosen. */
gboolean mien_graph_lacks_inputs(const MienGraph *graph);
