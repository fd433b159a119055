/* Finding the files that belong with another, which were often named on a different computer. */
#pragma once

#include <glib.h>

/* The file that `owner` refers to as `name`, or NULL. The name may have Windows separators, other letter case, or a
 * folder that did not come along. */
char *mien_side_file_find(const char *owner, const char *name);

/* The file beside `owner` that has its stem and `suffix`, in any letter case, or NULL. */
char *mien_side_file_by_suffix(const char *owner, const char *suffix);

/* The same for the first of `suffixes` that there is a file for. They are in lower case, and end with NULL. */
char *mien_side_file_by_suffixes(const char *owner, const char *const *suffixes);

/* The file or folder `name` in `folder`, in any letter case, or NULL. */
char *mien_folder_find(const char *folder, const char *name);
