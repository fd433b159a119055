/* The user's library: templates that mien-cli finds by name, and groups that the node search offers. */
#pragma once

#include "core/editing/diagram.h"

/* The name that a title gets in the library: "My Rig" is my-rig. Empty if it has no letter or digit. */
char *mien_library_name(const char *title);

/* Saves the graph under that title. The paths that it exposes are left empty, to be asked for, and the locators and
 * paint that belong to those files are left out. */
gboolean mien_library_save_template(const MienGraph *graph, const char *title, GError **error);

/* Saves a group of the diagram under its label. */
gboolean mien_library_save_group(const MienDiagram *diagram, const char *group, GError **error);

/* Whether saving would replace something. */
gboolean mien_library_has_template(const char *title);
gboolean mien_library_has_group(const char *label);

/* A MienGraph for each saved group that can be read. */
GPtrArray *mien_library_groups(void);
