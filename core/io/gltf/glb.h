/* glTF's binary container: a JSON document and one buffer, which views and accessors point into. */
#pragma once

#include "core/io/json-file.h"

#define MIEN_GLB_MAGIC 0x46546c67        /* "glTF" */
#define MIEN_GLB_JSON_CHUNK 0x4e4f534a   /* "JSON" */
#define MIEN_GLB_BUFFER_CHUNK 0x004e4942 /* "BIN" */

/* How the generator's name starts in a file whose extras can be trusted to describe its buffers. */
#define MIEN_GLTF_GENERATOR "Mien "

/* OpenGL's numbers for types and for the uses of a buffer. */
typedef enum {
    MIEN_GLTF_BYTE = 5120,
    MIEN_GLTF_UNSIGNED_BYTE,
    MIEN_GLTF_SHORT,
    MIEN_GLTF_UNSIGNED_SHORT,
    MIEN_GLTF_UNSIGNED_INT = 5125,
    MIEN_GLTF_FLOAT,
} MienGltfType;

typedef enum { MIEN_GLTF_NO_TARGET, MIEN_GLTF_VERTICES = 34962, MIEN_GLTF_INDICES } MienGltfTarget;

typedef struct {
    JsonObject *root;
    GString *buffer;
} MienGlb;

MienGlb *mien_glb_new(void);
void mien_glb_free(MienGlb *glb);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienGlb, mien_glb_free)

/* Adds an object to a list of the document, such as "materials". `index` may be NULL. */
JsonObject *mien_glb_add(MienGlb *glb, const char *list, int *index);

/* Each returns the index of what it adds. Accessors of floats state their bounds. */
int mien_glb_add_view(MienGlb *glb, gconstpointer bytes, gsize size, MienGltfTarget target);
int mien_glb_add_floats(MienGlb *glb, gconstpointer floats, int count, int width, MienGltfTarget target);
int mien_glb_add_indices(MienGlb *glb, const int *indices, int count);
int mien_glb_add_joints(MienGlb *glb, const guint16 *fours, int count);
int mien_glb_add_matrices(MienGlb *glb, const float *sixteens, int count);

/* An accessor of three floats a vertex that leaves out the zeros, if that makes it smaller. */
int mien_glb_add_offsets(MienGlb *glb, gconstpointer floats, int count);

/* The whole as a .glb file. */
GBytes *mien_glb_finish(MienGlb *glb, GError **error);

/* Or the document as a .gltf file, for a buffer that is written beside it as `buffer_name`. */
GBytes *mien_glb_finish_apart(MienGlb *glb, const char *buffer_name);
