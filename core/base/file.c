#include "core/base/file.h"

#include "core/base/unfinished.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

gboolean mien_file_fail_to_read(const char *path, int code, GError **error)
{
    return mien_fail(error, MIEN_ERROR_INPUT, _("Cannot read %s: %s. Check the path and its permissions."), path,
                     g_strerror(code));
}

int mien_file_open(const char *path, GError **error)
{
    /* Without O_NONBLOCK, opening a named pipe would wait for ever. */
    int file = g_open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK, 0);
    if (file < 0) {
        mien_file_fail_to_read(path, errno, error);
        return -1;
    }
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode)) {
        close(file);
        mien_fail(error, MIEN_ERROR_INPUT, _("%s is a folder or a device. Choose a file."), path);
        return -1;
    }
    return file;
}

gboolean mien_file_check(const char *path, GError **error)
{
    int file = mien_file_open(path, error);
    if (file >= 0)
        close(file);
    return file >= 0;
}

static GBytes *read_to_end(int file, const char *path, GError **error)
{
    gsize size = (gsize)MAX(lseek(file, 0, SEEK_END), 0), filled = 0;
    g_autofree char *contents = g_try_malloc(size + 1);
    if (!contents) {
        mien_fail(error, MIEN_ERROR_INPUT, _("%s does not fit in memory. Use a smaller file."), path);
        return NULL;
    }
    while (filled < size) {
        gssize count = pread(file, contents + filled, size - filled, (off_t)filled);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR) {
            mien_file_fail_to_read(path, errno, error);
            return NULL;
        }
        filled += MAX(count, 0);
    }
    contents[filled] = '\0';
    return g_bytes_new_take(g_steal_pointer(&contents), filled);
}

GBytes *mien_file_read(const char *path, GError **error)
{
    int file = mien_file_open(path, error);
    if (file < 0)
        return NULL;
    GBytes *contents = read_to_end(file, path, error);
    close(file);
    return contents;
}

gboolean mien_folder_make_for(const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return mien_fail(error, MIEN_ERROR_STORAGE, _("Cannot make the folder %s: %s. Choose another place."), folder,
                         g_strerror(errno));
    return TRUE;
}

gboolean mien_file_write(const char *path, GBytes *contents, GError **error)
{
    if (!mien_folder_make_for(path, error))
        return FALSE;
    /* A power cut must not turn an old file into an empty one. */
    return mien_unfinished_write(path, contents, g_file_test(path, G_FILE_TEST_EXISTS)) ||
           mien_file_fail_to_write(path, errno, error);
}

static int compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

GStrv mien_folder_list(const char *path, GError **error)
{
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    if (!folder) {
        mien_file_fail_to_read(path, errno, error);
        return NULL;
    }
    GPtrArray *names = g_ptr_array_new();
    for (const char *name; (name = g_dir_read_name(folder));)
        if (name[0] != '.')
            g_ptr_array_add(names, g_strdup(name));
    g_ptr_array_sort(names, compare_names);
    g_ptr_array_add(names, NULL);
    return (GStrv)g_ptr_array_free(names, FALSE);
}

gboolean mien_path_has_suffix(const char *path, const char *suffix)
{
    gsize length = strlen(path), suffix_length = strlen(suffix);
    return length >= suffix_length && g_ascii_strcasecmp(path + length - suffix_length, suffix) == 0;
}

char *mien_path_stem(const char *path)
{
    char *name = g_path_get_basename(path), *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return name;
}

char *mien_path_folder(const char *path)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    return g_path_get_dirname(absolute);
}

char *mien_path_relative(const char *path, const char *folder)
{
    g_auto(GStrv) to = g_strsplit(path, "/", -1);
    g_auto(GStrv) from = g_strsplit(folder, "/", -1);
    int shared = 0;
    while (to[shared] && from[shared] && strcmp(to[shared], from[shared]) == 0)
        shared++;
    if (shared < 2) /* the first part is the empty name before the root */
        return g_strdup(path);

    GString *relative = g_string_new(NULL);
    for (int i = shared; from[i]; i++)
        g_string_append(relative, "../");
    for (int i = shared; to[i]; i++)
        g_string_append_printf(relative, "%s/", to[i]);
    return g_string_free(
        relative->len ? g_string_truncate(relative, relative->len - 1) : g_string_append(relative, "."), FALSE);
}
