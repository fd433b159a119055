/* The MTL files beside an OBJ: each material's diffuse colour and texture. */
#pragma once

#include "core/base/progress.h"
#include "core/data/scan.h"

/* For faces that no `usemtl` covers. */
#define MIEN_DEFAULT_MATERIAL "default"

/* Adds the paths of an OBJ's MTL files and their textures, with NULL for one that is missing. It reads only the start
 * of the OBJ. */
void mien_mtl_side_files(const char *obj_path, GPtrArray *paths);

/* Gives a scan just read from `obj_path` its materials' colours and textures, from those same files. `names_library`
 * tells whether the OBJ has an `mtllib` anywhere. */
gboolean mien_mtl_apply(MienScan *scan, const char *obj_path, gboolean names_library, MienProgress *progress,
                        GError **error);

/* `textures` holds a file name or NULL for each of the first materials. */
GBytes *mien_mtl_encode(const MienTopology *topology, const GPtrArray *textures);

/* Appends a line of OBJ or MTL that names something. The name cannot break out of its line. */
void mien_mtl_append_statement(GString *text, const char *keyword, const char *name);
