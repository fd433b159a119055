/* A file is a header, and then each chunk after its size in 4 bytes. */
#include "core/store/value-files.h"

#include "core/base/file.h"

#include <glib/gstdio.h>

typedef struct {
    guint64 size;
    MienKey checksum;
} Header;

static char *path_of(const char *folder, MienKey key)
{
    g_autofree char *name = mien_key_format(key);
    return g_build_filename(folder, name, NULL);
}

gboolean mien_value_file_exists(const char *folder, MienKey key)
{
    g_autofree char *path = path_of(folder, key);
    return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

gboolean mien_value_file_write(const char *folder, MienKey key, const MienPacked *packed, GError **error)
{
    GString *file = g_string_new_len((const char *)&(Header){packed->size, packed->checksum}, sizeof(Header));
    for (guint i = 0; i < packed->chunks->len; i++) {
        guint32 size = g_bytes_get_size(packed->chunks->pdata[i]);
        g_string_append_len(file, (const char *)&size, sizeof size);
        g_string_append_len(file, g_bytes_get_data(packed->chunks->pdata[i], NULL), size);
    }
    g_autoptr(GBytes) contents = g_string_free_to_bytes(file);
    g_autofree char *path = path_of(folder, key);
    return mien_file_write(path, contents, error);
}

gboolean mien_value_file_read(const char *folder, MienKey key, MienPacked *packed)
{
    g_autofree char *path = path_of(folder, key);
    g_autoptr(GBytes) contents = mien_file_read(path, NULL);
    if (!contents)
        return FALSE;
    gsize end;
    const char *bytes = g_bytes_get_data(contents, &end);
    Header header = {0};
    memcpy(&header, bytes, MIN(sizeof header, end));
    *packed = (MienPacked){header.size, header.checksum, g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref)};
    guint32 size;
    for (gsize at = sizeof header + sizeof size; at < end; at += size + sizeof size) {
        memcpy(&size, bytes + at - sizeof size, sizeof size);
        if (size == 0 || size > end - at)
            break;
        g_ptr_array_add(packed->chunks, g_bytes_new_from_bytes(contents, at, size));
    }
    return TRUE;
}

void mien_value_file_remove(const char *folder, MienKey key)
{
    g_autofree char *path = path_of(folder, key);
    g_unlink(path);
}

GArray *mien_value_files_list(const char *folder)
{
    GArray *keys = g_array_new(FALSE, FALSE, sizeof(MienKey));
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    MienKey key;
    for (int i = 0; names && names[i]; i++)
        if (mien_key_parse(names[i], &key))
            g_array_append_val(keys, key);
    return keys;
}
