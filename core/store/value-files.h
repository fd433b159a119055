/* Cached values as a file each, named by its key. Private to core/store. */
#pragma once

#include "core/store/packed.h"

gboolean mien_value_file_exists(const char *folder, MienKey key);
gboolean mien_value_file_write(const char *folder, MienKey key, const MienPacked *packed, GError **error);

/* FALSE if there is none. A file that is cut short gives chunks that will not unpack. */
gboolean mien_value_file_read(const char *folder, MienKey key, MienPacked *packed);

void mien_value_file_remove(const char *folder, MienKey key);

/* Of MienKey. */
GArray *mien_value_files_list(const char *folder);
