/* A rig as a folder: neutral.obj, shapes/<name>.obj and neutral.locators.json. Any mesh format serves for reading. */
#pragma once

#include "core/base/progress.h"
#include "core/data/rig.h"
#include "core/io/destination.h"

/* The paths of the neutral and then of each shape. For a file that is a whole rig, its own path alone. */
GPtrArray *mien_rig_files(const char *path, GError **error);

/* Reads a rig folder, the neutral of one, or a mesh file with whatever shapes it holds. */
MienRig *mien_rig_read(const char *path, MienProgress *progress, GError **error);

gboolean mien_rig_folder_write(const MienRig *rig, const MienDestination *destination, GError **error);
