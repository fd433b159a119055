/* The man page, made from the commands' own descriptions. It is in English, like the docs that it points to. */
#include "app/cli/session.h"

static void print_escaped(const char *text)
{
    for (; *text; text++)
        if (*text == '-' || *text == '\\')
            cli_print("\\%c", *text == '-' ? '-' : 'e');
        else
            cli_print("%c", *text);
}

static void print_options(const GOptionEntry *options)
{
    for (; options && options->long_name; options++) {
        cli_print(".TP\n");
        if (options->short_name)
            cli_print("\\fB\\-%c\\fR, ", options->short_name);
        cli_print("\\fB\\-\\-");
        print_escaped(options->long_name);
        cli_print("\\fR \\fI%s\\fR\n\\&", options->arg_description ? options->arg_description : "");
        print_escaped(options->description);
        cli_print(".\n");
    }
}

static const char opening[] = ".TH MIEN\\-CLI 1 \"\" \"Mien " MIEN_VERSION "\"\n"
                              ".SH NAME\n"
                              "mien\\-cli \\- turn face scans into a real\\-time facial rig, with no display\n"
                              ".SH SYNOPSIS\n"
                              ".B mien\\-cli\n"
                              ".IR COMMAND \" [\" ARGUMENT \"]... [\" OPTION ]...\n"
                              ".SH DESCRIPTION\n"
                              "Runs the node graphs of\n"
                              ".BR mien (1).\n"
                              "A GRAPH is a template's name, a .miengraph file or a .mien project.\n"
                              "Progress and warnings go to standard error.\n"
                              ".SH COMMANDS\n";

static const char closing[] = ".SH EXIT STATUS\n"
                              "0 for success, 1 for a failed input or node, 2 for a wrong call, 130 if interrupted.\n"
                              ".SH ENVIRONMENT\n"
                              ".TP\n"
                              ".B MIEN_WORKER\n"
                              "Where a farm's machines have mien\\-cli, if not where this machine has it.\n"
                              ".SH FILES\n"
                              ".TP\n"
                              ".I ~/.local/share/mien/templates/\n"
                              "Your own templates.\n"
                              ".SH EXAMPLES\n"
                              ".nf\n"
                              "mien\\-cli sample actor\n"
                              "mien\\-cli run actor/scan\\-to\\-rig.miengraph \\-\\-project actor.mien\n"
                              ".fi\n"
                              ".SH SEE ALSO\n"
                              ".BR mien (1),\n"
                              "and the manual in share/doc/mien under the installation's prefix.\n";

void cli_print_manual(void)
{
    cli_print("%s", opening);
    for (int i = 0; cli_commands[i]; i++) {
        const CliCommand *command = cli_commands[i];
        cli_print(".SS \"%s %s\"\n", command->name, command->arguments);
        print_escaped(command->summary);
        cli_print(".\n");
        print_options(command->runs_a_graph ? cli_session_options : NULL);
        print_options(command->options);
    }
    cli_print("%s", closing);
}
