/* What a node's `run` sees: its parameters, its inputs and where to put its outputs. The one header that a node file
 * needs from the engine. Naming a port or a parameter that the descriptor lacks is a programming error. */
#pragma once

#include "core/base/progress.h"
#include "core/graph/listing.h"

#include <json-glib/json-glib.h>

gboolean mien_run_boolean(MienRun *run, const char *parameter);
double mien_run_number(MienRun *run, const char *parameter);

/* An integer, or the index of a choice. */
int mien_run_integer(MienRun *run, const char *parameter);

/* Text or a path. */
const char *mien_run_text(MienRun *run, const char *parameter);

/* NULL when the artist has placed nothing. Its members come from a file: check their types. */
JsonObject *mien_run_data(MienRun *run, const char *parameter);

MienProgress *mien_run_progress(MienRun *run);

/* The item that this run is for, or NULL if the node runs once. */
const char *mien_run_item(MienRun *run);

/* The value on an input that takes one value; the run holds it. NULL for an optional input that has none. */
gconstpointer mien_run_input(MienRun *run, const char *port);

/* A MIEN_NODE_NEUTRAL_FIRST node's own output for the first item; NULL while running for that item. */
gconstpointer mien_run_neutral_output(MienRun *run, const char *port);

/* A MIEN_PORT_SET input. An optional one that is not wired has size 0. */
int mien_run_set_size(MienRun *run, const char *port);
const char *mien_run_set_name(MienRun *run, const char *port, int index);

/* The index of the item of that name, or -1. */
int mien_run_set_find(MienRun *run, const char *port, const char *name);

/* Whether the set's first item is a neutral. */
gboolean mien_run_set_has_neutral(MienRun *run, const char *port);

/* Loads an item, from any thread. Release it before loading many more. On failure, pass the error on. */
gpointer mien_run_set_load(MienRun *run, const char *port, int index, GError **error);

/* What `list` added under `role`, or NULL. */
const char *mien_run_file(MienRun *run, const char *role);
gconstpointer mien_run_listed_value(MienRun *run, const char *role);

/* The role of the item's file number `index`; NULL past the last. */
const char *mien_run_file_role(MienRun *run, int index);

/* Gives an output and takes the reference to `value`. Returns FALSE for NULL, so that a node can end with
 * `return mien_run_output(run, "mesh", compute(..., error))`. Every output must be given. */
gboolean mien_run_output(MienRun *run, const char *port, gpointer value);

/* The same for item `index` of a MIEN_PORT_SET output. The value goes to the cache at once. */
gboolean mien_run_output_item(MienRun *run, const char *port, int index, gpointer value);

/* Writes a file of an export, whole or not at all, from any thread. `relative_path` may not leave the output folder.
 * Takes the reference to `contents`, and returns FALSE for NULL. */
gboolean mien_run_export(MienRun *run, const char *relative_path, GBytes *contents, GError **error);

/* For reports: a MienNodeStatus for each node that feeds this export, upstream first. */
GPtrArray *mien_run_upstream_statuses(MienRun *run);
