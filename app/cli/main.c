/* mien-cli: Mien without a display. */
#include "app/cli/session.h"
#include "core/base/init.h"
#include "core/base/suggest.h"
#include "nodes/nodes.h"

#include <locale.h>
#include <stdio.h>

const CliCommand *const cli_commands[] = {
    &cli_run,       &cli_sample, &cli_render, &cli_info, &cli_convert, &cli_nodes,
    &cli_templates, &cli_cache,  &cli_submit, &cli_farm, &cli_work,    NULL,
};

static char *format_usage(void)
{
    GString *usage = g_string_new(_("Mien turns face scans into a real-time facial rig.\n\nUsage:"));
    for (int i = 0; cli_commands[i]; i++) {
        g_autofree char *call = g_strconcat(cli_commands[i]->name, " ", cli_commands[i]->arguments, NULL);
        g_string_append_printf(usage, "\n  mien-cli %-20s %s", call, _(cli_commands[i]->summary));
    }
    g_string_append_printf(usage, "\n\n%s", _("“mien-cli COMMAND --help” lists a command's options."));
    return g_string_free(usage, FALSE);
}

static const CliCommand *find_command(const char *name, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int i = 0; cli_commands[i]; i++) {
        if (strcmp(cli_commands[i]->name, name) == 0)
            return cli_commands[i];
        g_ptr_array_add(names, (gpointer)cli_commands[i]->name);
    }
    g_autofree char *suggestion = mien_suggest(name, names);
    mien_fail(error, MIEN_ERROR_USAGE, _("There is no command “%s”. %s"), name, suggestion);
    return NULL;
}

/* `words` starts with the command's name. */
static gboolean run_command(const CliCommand *command, char **words, GError **error)
{
    g_auto(GStrv) arguments = NULL;
    const GOptionEntry remaining[] = {{G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments}, {0}};
    g_autofree char *program = g_strconcat("mien-cli ", command->name, NULL);
    g_set_prgname(program);
    g_autoptr(GOptionContext) context = g_option_context_new(command->arguments);
    g_option_context_set_summary(context, _(command->summary));
    g_option_context_add_main_entries(context, remaining, GETTEXT_PACKAGE);
    if (command->runs_a_graph)
        g_option_context_add_main_entries(context, cli_session_options, GETTEXT_PACKAGE);
    if (command->options)
        g_option_context_add_main_entries(context, command->options, GETTEXT_PACKAGE);

    g_auto(GStrv) copy = g_strdupv(words);
    g_autoptr(GError) cause = NULL;
    if (!g_option_context_parse_strv(context, &copy, &cause))
        return mien_fail(error, MIEN_ERROR_USAGE, _("%s. See “%s --help”."), cause->message, program);
    int count = arguments ? (int)g_strv_length(arguments) : 0;
    if (count < command->fewest_arguments || count > command->most_arguments)
        return mien_fail(error, MIEN_ERROR_USAGE, _("The call is “%s %s”. Add --help to list its options."), program,
                         command->arguments);
    g_autoptr(GCancellable) cancellable = cli_catch_interrupts();
    return command->run(arguments ? arguments : (char *[]){NULL}, cancellable, error);
}

static int exit_status(const GError *error)
{
    if (g_error_matches(error, MIEN_ERROR, MIEN_ERROR_USAGE))
        return CLI_EXIT_USAGE;
    return g_error_matches(error, MIEN_ERROR, MIEN_ERROR_CANCELLED) ? CLI_EXIT_INTERRUPTED : CLI_EXIT_FAILED;
}

int main(int argc, char **argv)
{
    setlocale(LC_ALL, "");
    mien_init();
    mien_nodes_register();

    g_autofree char *usage = format_usage();
    if (argc < 2) {
        cli_remark("%s", usage);
        return CLI_EXIT_USAGE;
    }
    if (g_strv_contains((const char *[]){"--help", "-h", "help", NULL}, argv[1])) {
        cli_print("%s\n", usage);
        return 0;
    }
    if (strcmp(argv[1], "--version") == 0) {
        cli_print("mien-cli %s\n", MIEN_VERSION);
        return 0;
    }

    if (strcmp(argv[1], "--man") == 0) {
        cli_print_manual();
        return 0;
    }
    if (strcmp(argv[1], "--complete") == 0) {
        cli_complete(argv + 2);
        return 0;
    }

    g_autoptr(GError) error = NULL;
    const CliCommand *command = find_command(argv[1], &error);
    if (command && run_command(command, argv + 1, &error) && fflush(stdout) == 0)
        return 0;
    cli_remark(_("error: %s"), error ? error->message : _("Cannot write to the standard output."));
    return exit_status(error);
}
