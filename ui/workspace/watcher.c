#include "ui/workspace/watcher.h"

#include "core/editing/relink.h"
#include "core/graph/project.h"

/* Long enough for another program to write a mesh and then its side files. */
#define QUIET_MILLISECONDS 300

struct MienWatchList {
    GHashTable *paths;   /* that are read, or that a parameter names */
    GHashTable *folders; /* that hold those, or are among them */
};

struct MienWatcher {
    MienWatchList *list;
    GHashTable *monitors; /* folder → GFileMonitor; a monitor for each file would run out of inotify watches */
    GSourceOnceFunc changed;
    gpointer user_data;
    guint timeout;
};

static void add_path(MienWatchList *list, const char *path)
{
    g_hash_table_add(list->paths, g_strdup(path));
    g_hash_table_add(list->folders, g_path_get_dirname(path));
}

MienWatchList *mien_watch_list_new(MienEvaluation *evaluation)
{
    MienWatchList *list = g_new(MienWatchList, 1);
    list->paths = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    list->folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(GStrv) files = mien_evaluation_files(evaluation);
    for (int i = 0; files[i]; i++)
        add_path(list, files[i]);
    g_autoptr(GArray) uses = mien_graph_paths(mien_evaluation_graph(evaluation));
    for (guint i = 0; i < uses->len; i++) {
        const char *path = g_array_index(uses, MienPathUse, i).path;
        add_path(list, path);
        if (g_file_test(path, G_FILE_TEST_IS_DIR))
            g_hash_table_add(list->folders, g_strdup(path));
    }
    return list;
}

void mien_watch_list_free(MienWatchList *list)
{
    g_hash_table_unref(list->paths);
    g_hash_table_unref(list->folders);
    g_free(list);
}

static void drop_monitor(gpointer monitor)
{
    g_file_monitor_cancel(monitor);
    g_object_unref(monitor);
}

MienWatcher *mien_watcher_new(GSourceOnceFunc changed, gpointer user_data)
{
    MienWatcher *watcher = g_new(MienWatcher, 1);
    *watcher =
        (MienWatcher){NULL, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, drop_monitor), changed, user_data};
    return watcher;
}

void mien_watcher_free(MienWatcher *watcher)
{
    g_clear_handle_id(&watcher->timeout, g_source_remove);
    g_clear_pointer(&watcher->list, mien_watch_list_free);
    g_hash_table_unref(watcher->monitors);
    g_free(watcher);
}

static void on_quiet(gpointer data)
{
    MienWatcher *watcher = data;
    watcher->timeout = 0;
    watcher->changed(watcher->user_data);
}

/* A new file may be one more scan, or a side file that was missing. The project's own files come and go all the time.
 */
static gboolean matters(const MienWatchList *list, GFile *file, GFileMonitorEvent event)
{
    g_autofree char *name = g_file_get_basename(file);
    return g_hash_table_contains(list->paths, g_file_peek_path(file)) ||
           (event == G_FILE_MONITOR_EVENT_CREATED && name[0] != '.' && !strstr(name, MIEN_PROJECT_SUFFIX));
}

static void on_event(MienWatcher *watcher, GFile *file, GFile *other, GFileMonitorEvent event)
{
    if (!matters(watcher->list, file, event))
        return;
    g_clear_handle_id(&watcher->timeout, g_source_remove);
    watcher->timeout = g_timeout_add_once(QUIET_MILLISECONDS, on_quiet, watcher);
}

static gboolean is_unlisted(gpointer folder, gpointer monitor, gpointer folders)
{
    return !g_hash_table_contains(folders, folder);
}

void mien_watcher_watch(MienWatcher *watcher, MienWatchList *list)
{
    g_clear_pointer(&watcher->list, mien_watch_list_free);
    watcher->list = list;
    g_hash_table_foreach_remove(watcher->monitors, is_unlisted, list->folders);
    g_autoptr(GList) folders = g_hash_table_get_keys(list->folders);
    for (GList *folder = folders; folder; folder = folder->next) {
        if (g_hash_table_contains(watcher->monitors, folder->data))
            continue;
        g_autoptr(GFile) file = g_file_new_for_path(folder->data);
        GFileMonitor *monitor = g_file_monitor_directory(file, G_FILE_MONITOR_NONE, NULL, NULL);
        if (!monitor)
            continue;
        g_signal_connect_swapped(monitor, "changed", G_CALLBACK(on_event), watcher);
        g_hash_table_insert(watcher->monitors, g_strdup(folder->data), monitor);
    }
}
