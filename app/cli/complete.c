/* Words for a shell to complete with. Each shell's script only asks here, and adds file names itself. */
#include "app/cli/session.h"
#include "core/graph/project.h"
#include "core/graph/registry.h"
#include "core/graph/templates.h"

/* A name from somebody's graph that a shell would read as more than a word is left out. */
static void offer(const char *typed, const char *first, const char *second, const char *third)
{
    g_autofree char *word = g_strconcat(first, second, third, NULL);
    if (g_str_has_prefix(word, typed) && g_regex_match_simple("^[\\w.=-]+$", word, G_REGEX_DOLLAR_ENDONLY, 0))
        cli_print("%s\n", word);
}

static void offer_each(const char *typed, const char *const *words)
{
    for (; *words; words++)
        offer(typed, *words, NULL, NULL);
}

static void offer_options(const char *typed, const GOptionEntry *options)
{
    for (; options && options->long_name; options++)
        offer(typed, "--", options->long_name, NULL);
}

static void offer_from_graph(const char *typed, const char *source, gboolean settings)
{
    g_autoptr(MienStore) store = NULL;
    g_autoptr(MienGraph) graph = mien_source_load(source, &store, NULL);
    for (guint i = 0; graph && settings && i < graph->inputs->len; i++)
        offer(typed, ((MienExposedInput *)graph->inputs->pdata[i])->name, "=", NULL);
    for (guint i = 0; graph && i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        g_autofree char *prefix = g_strconcat(node->name, ".", NULL);
        if (!settings)
            offer(typed, node->name, NULL, NULL);
        for (int p = 0; settings && node->type && p < mien_parameter_count(node->type->parameters); p++)
            offer(typed, prefix, node->type->parameters[p].id, "=");
    }
}

static void offer_first_argument(const char *typed, const CliCommand *command)
{
    if (command->runs_a_graph) {
        g_auto(GStrv) templates = mien_templates_list();
        offer_each(typed, (const char *const *)templates);
    } else if (command == &cli_farm) {
        offer_each(typed, cli_farm_actions);
    } else if (command == &cli_nodes) {
        for (int i = 0; i < mien_registry_count(); i++)
            offer(typed, mien_registry_get(i)->id, NULL, NULL);
    }
}

void cli_complete(char **words)
{
    int count = (int)g_strv_length(words);
    const char *typed = count > 0 ? words[count - 1] : "";
    const CliCommand *command = NULL;
    for (int i = 0; cli_commands[i]; i++) {
        if (count <= 1)
            offer(typed, cli_commands[i]->name, NULL, NULL);
        else if (strcmp(words[0], cli_commands[i]->name) == 0)
            command = cli_commands[i];
    }
    if (!command)
        return;
    const char *before = words[count - 2];
    gboolean settings = g_strv_contains((const char *[]){"--set", "-s", NULL}, before);
    if (*typed == '-') {
        offer_options(typed, command->runs_a_graph ? cli_session_options : NULL);
        offer_options(typed, command->options);
        offer(typed, "--help", NULL, NULL);
    } else if (count == 2) {
        offer_first_argument(typed, command);
    } else if (command->runs_a_graph && (settings || g_strv_contains((const char *[]){"--node", "-n", NULL}, before))) {
        offer_from_graph(typed, words[1], settings);
    }
}
