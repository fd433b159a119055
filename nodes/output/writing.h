/* What the export nodes share: where their files go, and what they are called. */
#pragma once

#include "core/graph/run.h"
#include "core/io/asset.h"

/* The folder that the node's "folder" parameter names, inside the output folder. */
MienDestination mien_run_destination(MienRun *run);

/* The item's name as the stem of a file that stays in its folder; `fallback` for a node that runs once. */
char *mien_run_stem(MienRun *run, const char *fallback);

/* The node's "file" parameter. When it runs for each item of a set, the item's name goes before the extension. */
char *mien_run_export_name(MienRun *run);

/* Writes that file with `write`, from the node's "performance" input. Files that go with it land beside it. */
typedef gboolean (*MienAssetWriter)(const MienAsset *asset, const MienDestination *destination, const char *name,
                                    GError **error);
gboolean mien_run_export_performance(MienRun *run, MienAssetWriter write, gboolean nests_in_betweens, GError **error);
