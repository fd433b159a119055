#include "core/editing/recovery.h"

#include "core/base/file.h"
#include "core/base/json.h"
#include "core/base/parallel.h"
#include "core/editing/draft.h"
#include "core/graph/graph-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#define ORIGIN_MEMBER "recovers"

struct MienRecovery {
    char *path, *lock_path; /* the copy is replaced at each write, so the lock is on a file beside it */
    int lock;
    GMutex mutex;
    gboolean discarded;
    MienGraph *graph; /* these are set for a claimed copy */
    char *origin, *title;
    GDateTime *time;
};

static char *recovery_folder(void)
{
    return g_build_filename(g_get_user_data_dir(), "mien", "recovery", NULL);
}

static MienRecovery *create(const char *file_name)
{
    g_autofree char *folder = recovery_folder();
    MienRecovery *recovery = g_atomic_rc_box_new0(MienRecovery);
    recovery->path = g_build_filename(folder, file_name, NULL);
    recovery->lock_path = g_strconcat(recovery->path, ".lock", NULL);
    recovery->lock = -1;
    g_mutex_init(&recovery->mutex);
    return recovery;
}

MienRecovery *mien_recovery_new(void)
{
    g_autofree char *id = g_uuid_string_random();
    g_autofree char *file_name = g_strconcat(id, MIEN_GRAPH_SUFFIX, NULL);
    return create(file_name);
}

MienRecovery *mien_recovery_ref(MienRecovery *recovery)
{
    return g_atomic_rc_box_acquire(recovery);
}

static void clear_recovery(gpointer data)
{
    MienRecovery *recovery = data;
    if (recovery->lock >= 0)
        close(recovery->lock);
    g_mutex_clear(&recovery->mutex);
    g_clear_pointer(&recovery->graph, mien_graph_free);
    g_clear_pointer(&recovery->time, g_date_time_unref);
    g_free(recovery->path);
    g_free(recovery->lock_path);
    g_free(recovery->origin);
    g_free(recovery->title);
}

void mien_recovery_unref(MienRecovery *recovery)
{
    g_atomic_rc_box_release_full(recovery, clear_recovery);
}

static gboolean take_lock(MienRecovery *recovery, GError **error)
{
    if (recovery->lock < 0)
        recovery->lock = open(recovery->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    return (recovery->lock >= 0 && flock(recovery->lock, LOCK_EX | LOCK_NB) == 0) ||
           mien_fail(error, MIEN_ERROR_STORAGE, _("%s cannot be locked: %s. Save your work often."),
                     recovery->lock_path, g_strerror(errno));
}

gboolean mien_recovery_write(MienRecovery *recovery, const MienGraph *graph, const char *origin, GError **error)
{
    g_autoptr(MienDraft) draft = mien_draft_new(graph);
    mien_draft_set_text(draft, MIEN_EDIT_SET_EXTRA, NULL, ORIGIN_MEMBER, origin);
    MIEN_LOCK(&recovery->mutex);
    return recovery->discarded || (mien_folder_make_for(recovery->path, error) && take_lock(recovery, error) &&
                                   mien_graph_write(mien_draft_graph(draft), recovery->path, error));
}

void mien_recovery_discard(MienRecovery *recovery)
{
    MIEN_LOCK(&recovery->mutex);
    recovery->discarded = TRUE;
    g_remove(recovery->path);
    g_remove(recovery->lock_path);
}

static gboolean read_copy(MienRecovery *recovery)
{
    GStatBuf status;
    recovery->graph = mien_graph_read(recovery->path, NULL);
    if (!recovery->graph || g_stat(recovery->path, &status) != 0)
        return FALSE;
    recovery->time = g_date_time_new_from_unix_local(status.st_mtime);
    recovery->origin = g_strdup(mien_json_string(json_object_get_member(recovery->graph->extra, ORIGIN_MEMBER)));
    recovery->title = recovery->origin ? g_filename_display_basename(recovery->origin)
                                       : g_strdup(recovery->graph->title ? recovery->graph->title : _("Untitled"));
    return mien_graph_edit(recovery->graph, &(MienEdit){MIEN_EDIT_SET_EXTRA, .id = ORIGIN_MEMBER}, NULL);
}

GPtrArray *mien_recovery_claim_abandoned(void)
{
    GPtrArray *claimed = g_ptr_array_new_with_free_func((GDestroyNotify)mien_recovery_unref);
    g_autofree char *folder = recovery_folder();
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    for (int i = 0; names && names[i]; i++) {
        g_autoptr(MienRecovery) recovery = create(names[i]);
        if (g_str_has_suffix(names[i], MIEN_GRAPH_SUFFIX) && take_lock(recovery, NULL) && read_copy(recovery))
            g_ptr_array_add(claimed, g_steal_pointer(&recovery));
    }
    return claimed;
}

const char *mien_recovery_title(const MienRecovery *recovery)
{
    return recovery->title;
}

GDateTime *mien_recovery_time(const MienRecovery *recovery)
{
    return recovery->time;
}

MienDocument *mien_recovery_restore(MienRecovery *recovery, GError **error)
{
    g_autoptr(MienDocument) document = recovery->origin ? mien_document_open(recovery->origin, NULL) : NULL;
    if (!document)
        document = mien_document_new(NULL, error);
    if (!document)
        return NULL;
    g_autoptr(MienDraft) draft = mien_draft_new(mien_document_graph(document));
    mien_draft_replace(draft, recovery->graph);
    return mien_draft_commit(draft, document, _("Recover Work"), NULL, error) ? g_steal_pointer(&document) : NULL;
}
