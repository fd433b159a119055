/* How a node that reads files tells the scheduler what it will read, so that its key can hold their contents.
 *
 * A node's `list` runs whenever keys are needed, so it should only find files, not parse them. It adds an item and
 * then that item's files. A node that adds no item gives one value, not a set. */
#pragma once

#include "core/graph/node-type.h"

/* A text or path parameter. A path is absolute and not empty. */
const char *mien_listing_text(MienListing *listing, const char *parameter);

/* An integer parameter. */
int mien_listing_integer(MienListing *listing, const char *parameter);

/* Starts an item. Add the neutral first, then the others by name. */
void mien_listing_add_item(MienListing *listing, const char *name, gboolean is_neutral);

/* The item reads this file. `role` is how `run` asks for it, and is part of the key, so it must not hold a folder. */
void mien_listing_add_file(MienListing *listing, const char *role, const char *path);

/* The item uses this part of a file that many share, such as its row of a table. */
void mien_listing_add_value(MienListing *listing, const char *role, gconstpointer value);
