/* The tree of records that an FBX file is, in text or in binary. */
#pragma once

#include <glib.h>

typedef struct {
    char *name;
    GPtrArray *strings;
    GArray *numbers; /* doubles: its single numbers, or its list */
    GPtrArray *children;
} MienFbxRecord;

/* As much of the tree as can be made out. `file` ends in a NUL, as mien_file_read() leaves it. Only the lists named in
 * `lists`, which ends with NULL, are unpacked. */
MienFbxRecord *mien_fbx_parse(GBytes *file, const char *const *lists);
void mien_fbx_record_free(MienFbxRecord *record);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MienFbxRecord, mien_fbx_record_free)

/* The first child of that name, or an empty record. */
const MienFbxRecord *mien_fbx_child(const MienFbxRecord *record, const char *name);

/* "" and NaN for one that is not there. */
const char *mien_fbx_string(const MienFbxRecord *record, guint index);
double mien_fbx_number(const MienFbxRecord *record, gsize index);
