#include "core/base/progress.h"

#include "core/base/parallel.h"
#include "core/base/progress-span.h"

struct MienProgress {
    GCancellable *cancellable;
    GMutex lock;
    double fraction;
    double stage_begin, stage_end; /* both 0 for work that has no stages */
    char *item;
    GPtrArray *notes;
};

MienNote *mien_note_copy(const MienNote *note)
{
    MienNote *copy = g_new(MienNote, 1);
    *copy = (MienNote){g_strdup(note->item), g_strdup(note->warning), g_strdup(note->figure), note->value};
    return copy;
}

void mien_note_free(MienNote *note)
{
    g_free(note->item);
    g_free(note->warning);
    g_free(note->figure);
    g_free(note);
}

MienProgress *mien_progress_new(GCancellable *cancellable)
{
    MienProgress *progress = g_new0(MienProgress, 1);
    g_set_object(&progress->cancellable, cancellable);
    g_mutex_init(&progress->lock);
    progress->notes = g_ptr_array_new_with_free_func((GDestroyNotify)mien_note_free);
    return progress;
}

void mien_progress_free(MienProgress *progress)
{
    g_clear_object(&progress->cancellable);
    g_mutex_clear(&progress->lock);
    g_ptr_array_unref(progress->notes);
    g_free(progress->item);
    g_free(progress);
}

gboolean mien_progress_step(MienProgress *progress, double fraction, GError **error)
{
    if (!progress)
        return TRUE;
    g_mutex_lock(&progress->lock);
    if (progress->stage_end > 0 && fraction < 1)
        fraction = progress->stage_begin + fraction * (progress->stage_end - progress->stage_begin);
    progress->fraction = CLAMP(fraction, progress->fraction, 1.0);
    g_mutex_unlock(&progress->lock);
    return !mien_progress_cancelled(progress) || mien_fail_cancelled(error);
}

void mien_progress_begin_stage(MienProgress *progress, double end)
{
    if (!progress)
        return;
    MIEN_LOCK(&progress->lock);
    progress->stage_begin = progress->stage_end;
    progress->stage_end = end;
    progress->fraction = MAX(progress->fraction, progress->stage_begin);
}

gboolean mien_progress_cancelled(MienProgress *progress)
{
    return progress && g_cancellable_is_cancelled(progress->cancellable);
}

double mien_progress_fraction(MienProgress *progress)
{
    if (!progress)
        return 0;
    MIEN_LOCK(&progress->lock);
    return progress->fraction;
}

void mien_progress_about(MienProgress *progress, const char *item)
{
    if (!progress)
        return;
    MIEN_LOCK(&progress->lock);
    g_free(progress->item);
    progress->item = g_strdup(item);
}

static void add_note(MienProgress *progress, MienNote note)
{
    MIEN_LOCK(&progress->lock);
    note.item = progress->item;
    g_ptr_array_add(progress->notes, mien_note_copy(&note));
}

void mien_progress_warn(MienProgress *progress, const char *format, ...)
{
    if (!progress)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    add_note(progress, (MienNote){.warning = valid});
}

void mien_progress_figure(MienProgress *progress, const char *figure, double value)
{
    if (progress)
        add_note(progress, (MienNote){.figure = (char *)figure, .value = value});
}

GPtrArray *mien_progress_notes(MienProgress *progress)
{
    return progress ? progress->notes : NULL;
}
