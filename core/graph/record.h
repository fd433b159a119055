/* What is cached about a task beside its outputs: its time, its notes and the files that it exported. */
#pragma once

#include "core/base/progress.h"
#include "core/data/value.h"
#include "core/store/key.h"

typedef struct {
    MienValue value;
    double seconds;
    int note_count, file_count;
    MienNote *notes;
    GStrv files; /* relative to the output folder */
    MienKey *file_keys;
} MienRecord;

MIEN_DECLARE_VALUE(MienRecord, record)

MienRecord *mien_record_new(void);
void mien_record_add_file(MienRecord *record, const char *relative_path, MienKey contents);

/* Copies an array of MienNote. */
void mien_record_set_notes(MienRecord *record, const GPtrArray *notes);

/* Whether every file is under `folder`, just as it was written. */
gboolean mien_record_files_intact(const MienRecord *record, const char *folder, GCancellable *cancellable);
