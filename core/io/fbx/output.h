/* A binary FBX file being written: its records, and the objects and connections among them. */
#pragma once

#include "core/io/fbx/document.h"

typedef enum {
    MIEN_FBX_MODEL,
    MIEN_FBX_ATTRIBUTE,
    MIEN_FBX_GEOMETRY,
    MIEN_FBX_MATERIAL,
    MIEN_FBX_TEXTURE,
    MIEN_FBX_VIDEO,
    MIEN_FBX_DEFORMER,
    MIEN_FBX_POSE,
    MIEN_FBX_STACK,
    MIEN_FBX_LAYER,
    MIEN_FBX_CURVE_NODE,
    MIEN_FBX_CURVE,
    MIEN_FBX_CLASS_COUNT,
} MienFbxClass;

typedef struct MienFbxOutput MienFbxOutput;

/* The file so far has its header. */
MienFbxOutput *mien_fbx_output_new(void);
void mien_fbx_output_free(MienFbxOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFbxOutput, mien_fbx_output_free)

/* A record without children. `types` has a letter for each value that follows: I for an int, L a gint64, D a double, C
 * a gboolean, S a string, R a GBytes, and N for two strings, an object's name and its class. */
void mien_fbx_put(MienFbxOutput *output, const char *name, const char *types, ...);

/* The same for a record whose children follow, up to mien_fbx_end(). */
void mien_fbx_begin(MienFbxOutput *output, const char *name, const char *types, ...);
void mien_fbx_end(MienFbxOutput *output);

/* A list of ints ('i'), gint64s ('l'), floats ('f') or doubles ('d'). */
void mien_fbx_put_list(MienFbxOutput *output, const char *name, char type, gconstpointer numbers, gsize count);

/* A list of doubles, made of floats times `factor`. */
void mien_fbx_put_floats(MienFbxOutput *output, const char *name, gconstpointer floats, gsize count, double factor);

/* Mien's own property, among those of an object. */
void mien_fbx_put_notes(MienFbxOutput *output, JsonObject *notes);

/* Writes how many objects there are of each class, to be filled in as they come, and begins their record. */
void mien_fbx_begin_objects(MienFbxOutput *output);

/* Begins an object and returns its id. `label` is the class as its name gives it. */
gint64 mien_fbx_begin_object(MienFbxOutput *output, MienFbxClass sort, const char *name, const char *label,
                             const char *kind);

/* `property` is one of the owner's, is not copied, and may be NULL. An owner of 0 is the scene. */
void mien_fbx_connect(MienFbxOutput *output, gint64 object, gint64 owner, const char *property);

/* Ends the objects' record, and writes the connections. */
void mien_fbx_end_objects(MienFbxOutput *output);

GBytes *mien_fbx_finish(MienFbxOutput *output, GError **error);
