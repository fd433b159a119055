#include "core/graph/record.h"

#include "core/data/archive.h"

MienRecord *mien_record_new(void)
{
    return mien_value_new(&mien_record_type);
}

void mien_record_add_file(MienRecord *record, const char *relative_path, MienKey contents)
{
    int index = record->file_count++;
    record->files = g_renew(char *, record->files, record->file_count + 1);
    record->file_keys = g_renew(MienKey, record->file_keys, record->file_count);
    record->files[index] = g_strdup(relative_path);
    record->files[index + 1] = NULL;
    record->file_keys[index] = contents;
}

void mien_record_set_notes(MienRecord *record, const GPtrArray *notes)
{
    record->note_count = (int)notes->len;
    record->notes = g_new(MienNote, notes->len);
    for (guint i = 0; i < notes->len; i++) {
        g_autofree MienNote *copy = mien_note_copy(notes->pdata[i]);
        record->notes[i] = *copy;
    }
}

gboolean mien_record_files_intact(const MienRecord *record, const char *folder, GCancellable *cancellable)
{
    for (int i = 0; i < record->file_count; i++) {
        g_autofree char *path = g_build_filename(folder, record->files[i], NULL);
        MienKey contents;
        if (!mien_key_of_file(path, &contents, cancellable, NULL) || !mien_key_equal(&contents, &record->file_keys[i]))
            return FALSE;
    }
    return TRUE;
}

static void archive_record(gpointer value, MienArchive *archive)
{
    MienRecord *record = value;
    mien_archive_field(archive, &record->seconds);
    mien_archive_count(archive, &record->note_count);
    if (mien_archive_loaded(archive))
        record->notes = g_new0(MienNote, record->note_count);
    for (int i = 0; i < record->note_count; i++) {
        MienNote *note = &record->notes[i];
        mien_archive_string(archive, &note->item);
        mien_archive_string(archive, &note->warning);
        mien_archive_string(archive, &note->figure);
        mien_archive_field(archive, &note->value);
        mien_archive_require(archive, note->warning || note->figure);
    }
    mien_archive_count(archive, &record->file_count);
    mien_archive_names(archive, &record->files, record->file_count);
    mien_archive_array(archive, &record->file_keys, record->file_count);
}

static void clear_record(gpointer value)
{
    MienRecord *record = value;
    for (int i = 0; i < record->note_count; i++) {
        g_free(record->notes[i].item);
        g_free(record->notes[i].warning);
        g_free(record->notes[i].figure);
    }
    g_free(record->notes);
    g_strfreev(record->files);
    g_free(record->file_keys);
}

const MienType mien_record_type = {"record", "record", NULL, sizeof(MienRecord), clear_record, archive_record};
