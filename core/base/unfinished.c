#include "core/base/unfinished.h"

#include "core/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#define OPEN_FOLDERS 16

static char *own_prefix(void)
{
    return g_strdup_printf(".mien-unfinished.%s.", g_get_host_name());
}

char *mien_unfinished_path(const char *folder)
{
    g_autofree char *prefix = own_prefix();
    return g_strdup_printf("%s/%s%d.%08x", folder, prefix, (int)getpid(), g_random_int());
}

gboolean mien_file_fail_to_write(const char *path, int code, GError **error)
{
    return mien_fail(error, MIEN_ERROR_STORAGE, _("Cannot write %s: %s. Check the free space and the permissions."),
                     path, g_strerror(code));
}

static gboolean write_all(int file, GBytes *contents)
{
    gsize size;
    const char *data = g_bytes_get_data(contents, &size);
    for (gsize written = 0; written < size;) {
        gssize count = write(file, data + written, size - written);
        if (count < 0 && errno != EINTR)
            return FALSE;
        written += MAX(count, 0);
    }
    return TRUE;
}

gboolean mien_unfinished_write(const char *path, GBytes *contents, gboolean lasting)
{
    g_autofree char *folder = g_path_get_dirname(path), *unfinished = mien_unfinished_path(folder);
    int file = g_open(unfinished, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0)
        return FALSE;
    struct stat before;
    if (stat(path, &before) == 0)
        fchmod(file, before.st_mode & ACCESSPERMS);
    int code = write_all(file, contents) && (!lasting || fsync(file) == 0) ? 0 : errno;
    /* On a network share, only closing tells that the disk is full. */
    if (close(file) != 0 && code == 0)
        code = errno;
    if (code == 0 && g_rename(unfinished, path) != 0)
        code = errno;
    if (code != 0)
        g_unlink(unfinished);
    errno = code;
    return code == 0;
}

gboolean mien_file_save(const char *path, GBytes *contents, GError **error)
{
    g_autofree char *real = realpath(path, NULL);
    if (real && g_access(real, W_OK) != 0)
        return mien_fail(error, MIEN_ERROR_STORAGE, _("%s is read-only. Save it under another name."), path);
    return mien_folder_make_for(path, error) &&
           (mien_unfinished_write(real ? real : path, contents, TRUE) || mien_file_fail_to_write(path, errno, error));
}

static gboolean publish_entry(const char *from, const char *to, GError **error)
{
    if (g_rename(from, to) == 0)
        return TRUE;
    int code = errno;
    if (g_file_test(from, G_FILE_TEST_IS_DIR) && (code == EXDEV || g_file_test(to, G_FILE_TEST_IS_DIR)))
        return mien_unfinished_publish(from, to, error);
    if (code != EXDEV)
        return mien_file_fail_to_write(to, code, error);
    /* The folder is a link to another disk. */
    g_autoptr(GBytes) contents = mien_file_read(from, error);
    return contents && mien_file_write(to, contents, error);
}

gboolean mien_unfinished_publish(const char *unfinished, const char *folder, GError **error)
{
    g_autoptr(GDir) entries = g_dir_open(unfinished, 0, NULL);
    if (!entries)
        return mien_file_fail_to_write(folder, errno, error);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(entries));)
        g_ptr_array_add(names, g_strdup(name));
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *from = g_build_filename(unfinished, names->pdata[i], NULL);
        g_autofree char *to = g_build_filename(folder, names->pdata[i], NULL);
        if (!publish_entry(from, to, error))
            return FALSE;
    }
    return TRUE;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    g_remove(path);
    return 0;
}

void mien_unfinished_remove(const char *unfinished)
{
    nftw(unfinished, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

void mien_unfinished_sweep(const char *folder)
{
    g_autofree char *prefix = own_prefix();
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));) {
        gint64 owner = g_str_has_prefix(name, prefix) ? g_ascii_strtoll(name + strlen(prefix), NULL, 10) : 0;
        if (owner > 0 && owner <= G_MAXINT && kill((pid_t)owner, 0) != 0 && errno == ESRCH) {
            g_autofree char *path = g_build_filename(folder, name, NULL);
            mien_unfinished_remove(path);
        }
    }
}
