/* The built-in templates, set up to run on the sample. */
#pragma once

#include "core/graph/graph.h"

/* `folder` is where mien_sample_write() has put the files. Maps are as large as the sample's textures. */
MienGraph *mien_sample_graph(const char *template_name, const char *folder, GError **error);

/* Writes <template>.miengraph there, for every built-in template. */
gboolean mien_sample_write_graphs(const char *folder, GError **error);
