/* What the import nodes share: naming the files of a mesh for its key, and ordering a folder's items. */
#pragma once

#include "core/graph/run.h"

/* Lists a file under a role that holds its extension, since that decides how it is read. */
void mien_listing_add_source(MienListing *listing, const char *path);

/* Lists a mesh file as the source, and every file that goes with it. */
void mien_listing_add_mesh(MienListing *listing, const char *path);

/* Lists a file under its name, after `kind`. */
void mien_listing_add_named(MienListing *listing, const char *kind, const char *path);

/* Lists a rig folder or file: its neutral as the source, and its shapes and logic. */
gboolean mien_listing_add_rig(MienListing *listing, const char *path, GError **error);

/* Lists files whose names matter too. Returns FALSE if `paths` is NULL. */
gboolean mien_listing_add_named_files(MienListing *listing, const GPtrArray *paths);

/* The path of the file that was listed first. */
const char *mien_run_source(MienRun *run);

/* The position of `wanted` among `names`, in other letter case if need be, or -1. */
int mien_find_name(const GPtrArray *names, const char *wanted);

/* A file of a folder, and the item that it belongs to. */
typedef struct {
    char *item;
    char *path;
    int udim; /* 0 if its name has none */
} MienItemFile;

/* The files of a folder that `accepts` takes, or the one file that `path` is, by item and then by tile. With
 * `has_tiles`, a number such as .1001 before the extension is a UDIM tile. Fails if two files claim one place. */
GArray *mien_item_files(const char *path, gboolean (*accepts)(const char *name), gboolean has_tiles, GError **error);
