/* What mien-cli's commands share: options, output and interruption. */
#pragma once

#include "core/base/progress.h"

#include <json-glib/json-glib.h>

typedef struct {
    const char *name;
    const char *arguments; /* as the help shows them */
    const char *summary;   /* untranslated */
    int fewest_arguments, most_arguments;
    const GOptionEntry *options; /* may be NULL */
    gboolean runs_a_graph;       /* it also takes the options of session.h */
    /* `arguments` ends with NULL. The error's code decides the exit status. */
    gboolean (*run)(char **arguments, GCancellable *cancellable, GError **error);
} CliCommand;

extern const CliCommand cli_cache, cli_convert, cli_info, cli_nodes, cli_render, cli_run, cli_sample, cli_templates;
extern const CliCommand cli_farm, cli_submit, cli_work;

/* Both end with NULL. */
extern const CliCommand *const cli_commands[];
extern const char *const cli_farm_actions[];

void cli_print_manual(void);

/* Prints the words that could finish the last of `words`, a line each. The first is the command's name. */
void cli_complete(char **words);

/* Both write UTF-8 as it is; g_print() would turn a path into question marks under the C locale. Results go to
 * standard output, and remarks (a line each) to standard error. */
void cli_print(const char *format, ...) G_GNUC_PRINTF(1, 2);
void cli_remark(const char *format, ...) G_GNUC_PRINTF(1, 2);

void cli_print_json(JsonObject *object);

/* Remarks each warning among the MienNotes, after the name of `subject` if it is not NULL. */
void cli_remark_warnings(const char *subject, const GPtrArray *notes);

/* Cancelled by SIGINT or SIGTERM. A second signal ends the program at once. */
GCancellable *cli_catch_interrupts(void);

#define CLI_EXIT_FAILED 1
#define CLI_EXIT_USAGE 2
#define CLI_EXIT_INTERRUPTED 130
