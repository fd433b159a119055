/* Templates by name: the built-in graph files, and those in the user's library. */
#pragma once

#include "core/graph/graph.h"

/* Where the user's own are kept, as <name>.miengraph. */
char *mien_templates_folder(void);

/* The built-in names, then the user's. A built-in name cannot be replaced. */
GStrv mien_templates_list(void);

gboolean mien_template_is_built_in(const char *name);

/* A built-in template's title and description come translated. */
MienGraph *mien_template_load(const char *name, GError **error);
