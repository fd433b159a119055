/* The tree of records that an FBX file is, in text or in binary. */
#pragma once

#include "core/base/error.h"

#define MIEN_FBX_SIGNATURE "Kaydara FBX Binary  "

/* FBX's clock. */
#define MIEN_FBX_TICKS_A_SECOND 46186158000.0

typedef struct {
    char *name;
    GPtrArray *strings; /* an object's name is "Class::name", as text files have it */
    GArray *numbers;    /* doubles: its single numbers, or a list in text */
    gint64 ids[2];      /* its first two numbers again, since a double cannot tell all ids apart */
    GPtrArray *children;
    /* A binary list or a file's bytes, still packed, inside the bytes that were parsed. */
    const char *packed;
    gsize packed_size, count; /* `count` is also what a list in text claims */
    char type;
    gboolean is_deflated;
} MienFbxRecord;

/* `file` ends in a NUL, as mien_file_read() leaves it, and must outlive the records. `path` names it in errors. */
MienFbxRecord *mien_fbx_parse(GBytes *file, const char *path, GError **error);
void mien_fbx_record_free(MienFbxRecord *record);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFbxRecord, mien_fbx_record_free)

/* The first child of that name, or an empty record. */
const MienFbxRecord *mien_fbx_child(const MienFbxRecord *record, const char *name);

/* "" and NaN for one that is not there. */
const char *mien_fbx_string(const MienFbxRecord *record, guint index);
double mien_fbx_number(const MienFbxRecord *record, gsize index);

/* A list's `count` numbers. NULL if it is damaged, but not if it is empty. */
double *mien_fbx_list(const MienFbxRecord *record);

/* The bytes of a file that a record holds, or NULL. */
GBytes *mien_fbx_content(const MienFbxRecord *record);

/* An object's property, or an empty record. Its value is its numbers, or its string of this index. */
const MienFbxRecord *mien_fbx_property(const MienFbxRecord *object, const char *name);
#define MIEN_FBX_TEXT_VALUE 4

/* Replaces `count` numbers with a property's, if it has them. */
void mien_fbx_read_numbers(const MienFbxRecord *object, const char *name, double *numbers, int count);
