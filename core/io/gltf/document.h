/* A glTF file opened for reading. Every index and range in it is checked before it is followed. */
#pragma once

#include "core/io/json-file.h"

typedef struct {
    const char *path;
    JsonObject *root;
    GBytes *chunk;      /* a .glb's own buffer, or NULL */
    GPtrArray *buffers; /* GBytes; empty until they are loaded */
} MienGltfDocument;

/* Reads the JSON. The document borrows `path`. */
MienGltfDocument *mien_gltf_open(const char *path, GError **error);
void mien_gltf_close(MienGltfDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienGltfDocument, mien_gltf_close)

gboolean mien_gltf_load_buffers(MienGltfDocument *document, GError **error);

/* An object of one of the document's lists, such as "nodes", or NULL. */
JsonObject *mien_gltf_get(const MienGltfDocument *document, const char *list, int index);

/* The file name in a buffer's or an image's URI; NULL if its data is inside the document. */
char *mien_gltf_file_name(JsonObject *owner);

/* The data of such a URI that is inside the document, or NULL. */
GBytes *mien_gltf_inline_data(JsonObject *owner);

/* NULL for a view that does not exist or lies outside its buffer. */
GBytes *mien_gltf_view(const MienGltfDocument *document, int index);

/* The first `width` numbers of each element, as doubles; NULL for an unsound accessor. `count` is set if it is −1, and
 * must match if it is not. */
double *mien_gltf_accessor(const MienGltfDocument *document, int index, int width, int *count);

/* How many elements an accessor claims; 0 for one that is not there. */
int mien_gltf_count(const MienGltfDocument *document, int accessor);

/* Fails with the message for a damaged `part`, named as in the file. */
gboolean mien_gltf_fail(const MienGltfDocument *document, const char *part, GError **error);
