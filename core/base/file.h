/* Whole files in and out, with errors that an artist can act on. */
#pragma once

#include "core/base/error.h"

/* Opens a regular file for reading and returns its descriptor, or -1. For files too large to hold whole. */
int mien_file_open(const char *path, GError **error);

/* Whether `path` is a regular file that can be read. */
gboolean mien_file_check(const char *path, GError **error);

/* The contents of a regular file. A NUL byte follows them, not counted in the size. */
GBytes *mien_file_read(const char *path, GError **error);

/* Writes a file whole or not at all, making its folders. */
gboolean mien_file_write(const char *path, GBytes *contents, GError **error);

/* Makes the folders that lead to the file `path`. */
gboolean mien_folder_make_for(const char *path, GError **error);

/* The names in a folder, sorted bytewise, without hidden files. */
GStrv mien_folder_list(const char *path, GError **error);

/* Whether `path` ends in `suffix`, in any letter case. */
gboolean mien_path_has_suffix(const char *path, const char *suffix);

/* The file's name without its folder and its last extension. */
char *mien_path_stem(const char *path);

/* Sets the error for a read that failed with errno `code`, and returns FALSE. */
gboolean mien_file_fail_to_read(const char *path, int code, GError **error);

/* The absolute path of the folder that holds `path`. */
char *mien_path_folder(const char *path);

/* The absolute `path` as seen from the absolute `folder`; unchanged if the two share only the root. */
char *mien_path_relative(const char *path, const char *folder);
