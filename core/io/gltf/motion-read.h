/* The nodes of a glTF file that is being read, their skins and their animation. */
#pragma once

#include "core/io/gltf/document.h"
#include "core/io/mesh/scene.h"

typedef struct {
    GArray *order;        /* int: the file's node for each of the hierarchy's */
    int *of_file;         /* the hierarchy's node for each of the file's, or −1 */
    GPtrArray **weights;  /* for each of the file's nodes: the curves of its mesh's targets, or NULL */
    MienPlacement *skins; /* for each skin, where its meshes lie */
    int file_node_count, skin_count;
} MienGltfNodes;

/* Fills in the scene's hierarchy from the file's scene and its first animation. */
MienGltfNodes *mien_gltf_read_nodes(const MienGltfDocument *document, MienScene *scene, GError **error);
void mien_gltf_nodes_free(MienGltfNodes *nodes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienGltfNodes, mien_gltf_nodes_free)

/* Gives `count` vertices of the scene from `first` on the shares that a primitive's `attributes` hold. */
gboolean mien_gltf_read_bindings(const MienGltfDocument *document, const MienGltfNodes *nodes, int skin,
                                 JsonObject *attributes, MienScene *scene, int first, int count);
