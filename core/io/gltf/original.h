/* What glTF would lose of a mesh: its vertex order, polygons, unit, materials and locators. Mien keeps them in the
 * document's extras, as docs/hand-off.md describes, so that its own files come back as they were. */
#pragma once

#include "core/io/gltf/document.h"
#include "core/io/gltf/glb.h"
#include "core/io/mesh/scene.h"

/* Mien's own object among the extras of any object: a new one, or the one that is there or NULL. */
JsonObject *mien_gltf_add_extras(JsonObject *owner);
JsonObject *mien_gltf_extras(JsonObject *owner);

void mien_gltf_store_original(MienGlb *glb, const MienMesh *mesh, float metres);

/* Records the mesh's vertex for each of a primitive's, and the mesh's material. */
void mien_gltf_store_sources(MienGlb *glb, JsonObject *primitive, const int *vertices, int count, int material);

/* Sets the scene's `original` and its unit, if the file has them. */
gboolean mien_gltf_restore_original(const MienGltfDocument *document, MienScene *scene, GError **error);

/* What mien_gltf_store_sources() recorded. NULL if it is missing or unsound. */
int *mien_gltf_restore_sources(const MienGltfDocument *document, JsonObject *primitive, const MienTopology *topology,
                               int count, int *material);
