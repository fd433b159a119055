/* A rig as a folder: neutral.obj, shapes/<name>.obj and neutral.locators.json, and perhaps rig.json and
 * correctives/<name>.obj. Any mesh format serves for reading, and so does the ICT-FaceKit's own layout. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/io/destination.h"

/* The paths of the neutral and then of each shape. For a file that is a whole rig, its own path alone. */
GPtrArray *mien_rig_files(const char *path, GError **error);

/* The paths of rig.json and of the correctives that go with that neutral. Empty if there are none. */
GPtrArray *mien_rig_logic_files(const char *neutral_path, GError **error);

/* Whether a mesh file is the neutral of a rig folder, going by its name. */
gboolean mien_rig_folder_is_neutral(const char *path);

/* Reads a rig folder, the neutral of one, or a mesh file with whatever shapes it holds. */
MienRig *mien_rig_read(const char *path, MienProgress *progress, GError **error);

gboolean mien_rig_folder_write(const MienRig *rig, const MienDestination *destination, GError **error);
