/* The folder of the ICT-FaceKit, as it is downloaded: its neutral, its shapes and its identities lie side by side, and
 * it has no locator file. */
#pragma once

#include "core/data/mesh.h"

/* The path of the kit's neutral in `folder`, which may be the kit's top folder or its model's; NULL if there is none.
 */
char *mien_facekit_find(const char *folder);

gboolean mien_facekit_is_neutral(const char *path);

/* Whether a file beside the neutral is an expression. An identity is another head. */
gboolean mien_facekit_is_shape(const char *name);

/* Gives the built-in locators to a mesh that has the kit's topology and is not yet shared. Those that it has stay. */
void mien_facekit_add_locators(MienMesh *mesh);
