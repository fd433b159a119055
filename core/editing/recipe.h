/* A graph's recipe is all that decides its results: nodes, wires and parameters, but no position, label or box. */
#pragma once

#include "core/graph/graph.h"

gboolean mien_recipes_equal(const MienGraph *a, const MienGraph *b);

/* A shell command that runs `graph` into `folder`: mien-cli on `source` (a file or a template, which holds `saved`),
 * with a --set for each parameter that differs. It fails if more than parameters differ. */
char *mien_recipe_command(const MienGraph *graph, const MienGraph *saved, const char *source, const char *folder,
                          GError **error);
