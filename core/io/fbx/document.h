/* An FBX file opened for reading: its objects, and the connections between them. */
#pragma once

#include "core/io/fbx/record.h"
#include "core/io/json-file.h"

/* The user property that holds, as JSON, what FBX has no place for; and how the creator's name starts in a file that no
 * other program has saved since. */
#define MIEN_FBX_PROPERTY "mien"
#define MIEN_FBX_CREATOR "Mien "

typedef struct {
    const MienFbxRecord *record; /* its name is the object's class, such as "Model" */
    const char *name, *kind;
    GArray *links; /* what is connected to it, in the file's order */
    int number;    /* once it is read: a model's node or a material's index in the scene; −1 before */
    GArray *curve; /* a curve's keyframes, once they are read */
    gboolean is_in_take;
} MienFbxObject;

typedef struct {
    const char *path;
    GBytes *file;
    MienFbxRecord *root;
    GHashTable *objects; /* by id */
    MienFbxObject *top;  /* holds the outermost models */
    int take_count;
} MienFbxDocument;

/* The document borrows `path`. */
MienFbxDocument *mien_fbx_open(const char *path, GError **error);
void mien_fbx_close(MienFbxDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFbxDocument, mien_fbx_close)

/* The objects that are connected to `owner`, which may be NULL, and are of that class and kind, and at that property.
 * A NULL kind or property stands for any. */
GPtrArray *mien_fbx_connected(const MienFbxObject *owner, const char *class_name, const char *kind,
                              const char *property);

/* The first of them, or NULL. */
MienFbxObject *mien_fbx_first(const MienFbxObject *owner, const char *class_name, const char *kind,
                              const char *property);

/* What Mien noted on an object, or NULL. */
JsonObject *mien_fbx_notes(const MienFbxObject *object);

/* Sets `curve` to the first take's keyframes for one part of a property, such as "d|X", or for its only part if `part`
 * is NULL. It is NULL if there are none, and else belongs to the document. Values are times `factor`. */
gboolean mien_fbx_curve(const MienFbxObject *owner, const char *property, const char *part, double factor,
                        GArray **curve);

/* Fails with the message for a damaged `part`, named as in the file. */
gboolean mien_fbx_fail(const MienFbxDocument *document, const char *part, GError **error);
