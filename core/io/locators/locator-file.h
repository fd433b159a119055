/* Locators in the files of other programs: Faceform Wrap, MeshLab, 3D Slicer and spreadsheets. A file is read by what
 * it holds, and written by its suffix. */
#pragma once

#include "core/base/progress.h"
#include "core/data/mesh.h"

#define MIEN_MOST_LOCATORS 10000
#define MIEN_MOST_LOCATOR_BYTES (16 << 20)

/* Whether `path` has a suffix that locators may have. A .csv may also be a take. */
gboolean mien_locator_file_is(const char *path);

/* `mesh` is what they lie on, as its file has it. It may be NULL, unless the file gives points by their triangles. */
MienLocators *mien_locator_file_read(const char *path, const MienMesh *mesh, GError **error);

/* Encodes as `name`'s suffix says. `mesh` may be NULL, except for .triangles.json. */
GBytes *mien_locator_file_encode(const MienLocators *locators, const MienMesh *mesh, const char *name, GError **error);

/* The name of the locator at `index` in a file that names none. */
char *mien_locator_number_name(int index);

/* Whether the file `name` has the stem of the file `mesh_name`, and then a suffix of locators. */
gboolean mien_locator_file_goes_with(const char *name, const char *mesh_name);

/* The file of locators beside a mesh file, or NULL: the mesh's stem with a suffix of locators, in any letter case. */
char *mien_locator_side_file(const char *mesh_path);

/* Gives a mesh that is not yet shared the locators of that file, if there is one. A plain .json, .csv or .txt may be
 * about something else, so a fault in one is only warned of. */
gboolean mien_locator_side_file_attach(MienMesh *mesh, const char *mesh_path, MienProgress *progress, GError **error);
