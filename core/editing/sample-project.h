/* The built-in sample as a project in the user's cache folder. Its results stay in that project, so only the first
 * start has to wait. */
#pragma once

#include "core/graph/graph.h"
#include "core/sample/sample.h"

char *mien_sample_project_path(void);

/* Writes the sample's files and a project of scan-to-rig on them, unless the project is there already. */
gboolean mien_sample_project_prepare(const MienSampleOptions *options, MienProgress *progress, GError **error);

/* The prepared sample's file for the exposed input of that name in a built-in template, or NULL if it has none. */
char *mien_sample_project_input(const char *template_name, const char *name);
