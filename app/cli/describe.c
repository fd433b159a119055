/* mien-cli nodes and mien-cli templates. docs/nodes.md is the output of `nodes --markdown`. */
#include "app/cli/cli.h"
#include "core/base/json.h"
#include "core/graph/parameter.h"
#include "core/graph/registry.h"
#include "core/graph/templates.h"

static gboolean as_markdown;

static const GOptionEntry options[] = {
    {"markdown", 0, 0, G_OPTION_ARG_NONE, &as_markdown, N_("Describe the nodes in full, as Markdown")},
    {0},
};

static void print_heading(const char *heading)
{
    if (as_markdown)
        cli_print("\n| %s | | |\n|---|---|---|\n", heading);
    else
        cli_print("\n%s:\n", heading);
}

static void print_row(const char *id, const char *kind, const char *help)
{
    if (as_markdown)
        cli_print("| `%s` | %s | %s |\n", id, kind, help ? _(help) : "");
    else
        cli_print("  %-16s %s\n  %-16s %s\n", id, kind, "", help ? _(help) : "");
}

static void print_ports(const char *heading, const MienPort *ports)
{
    if (mien_port_count(ports) > 0)
        print_heading(heading);
    for (const MienPort *port = ports; port && port->id; port++) {
        g_autoptr(GString) kind = g_string_new(_(port->type->label));
        if (port->flags & MIEN_PORT_SET)
            g_string_append_printf(kind, ", %s", _("a whole set"));
        if (port->flags & MIEN_PORT_NEUTRAL)
            g_string_append_printf(kind, ", %s", _("a set's neutral"));
        if (port->flags & MIEN_PORT_OPTIONAL)
            g_string_append_printf(kind, ", %s", _("optional"));
        print_row(port->id, kind->str, port->help);
    }
}

static char *describe_range(const MienParameter *parameter)
{
    char low[G_ASCII_DTOSTR_BUF_SIZE], high[G_ASCII_DTOSTR_BUF_SIZE];
    switch (parameter->kind) {
    case MIEN_PARAMETER_BOOLEAN:
        return g_strdup("true, false");
    case MIEN_PARAMETER_INTEGER:
    case MIEN_PARAMETER_NUMBER:
        return g_strchomp(g_strdup_printf(_("%s to %s %s"), mien_format_number(low, parameter->minimum),
                                          mien_format_number(high, parameter->maximum),
                                          parameter->unit ? parameter->unit : ""));
    case MIEN_PARAMETER_CHOICE: {
        GString *choices = g_string_new(parameter->choices[0].id);
        for (const MienChoice *choice = parameter->choices + 1; choice->id; choice++)
            g_string_append_printf(choices, ", %s", choice->id);
        return g_string_free(choices, FALSE);
    }
    case MIEN_PARAMETER_PATH:
        return g_strdup(_("path"));
    case MIEN_PARAMETER_DATA:
        return g_strdup(_("JSON, edited in the viewport"));
    default:
        return g_strdup(_("text"));
    }
}

static void print_node(const MienNodeType *type)
{
    cli_print(as_markdown ? "\n### %s (`%s`)\n\n%s\n" : "%s (%s)\n\n%s\n", _(type->label), type->id, _(type->help));
    print_ports(_("Inputs"), type->inputs);
    print_ports(_("Outputs"), type->outputs);
    if (mien_parameter_count(type->parameters) > 0)
        print_heading(_("Parameters"));
    for (const MienParameter *parameter = type->parameters; parameter && parameter->id; parameter++) {
        g_autoptr(JsonNode) initial = mien_parameter_default(parameter);
        g_autofree char *text = mien_parameter_format(parameter, initial);
        g_autofree char *range = describe_range(parameter);
        g_autofree char *kind = *text && parameter->kind != MIEN_PARAMETER_DATA
                                    ? g_strdup_printf(_("%s; default %s"), range, text)
                                    : g_strdup(range);
        print_row(parameter->id, kind, parameter->help);
    }
}

static gboolean list_nodes(char **arguments, GCancellable *cancellable, GError **error)
{
    if (arguments[0]) {
        const MienNodeType *type = mien_registry_require(arguments[0], error);
        if (type)
            print_node(type);
        return type != NULL;
    }
    cli_print("%s%s\n", as_markdown ? "# " : "", _("Nodes"));
    if (as_markdown)
        cli_print("\n%s\n", _("This page is the output of `mien-cli nodes --markdown`."));
    for (int i = 0; i < mien_registry_count(); i++) {
        const MienNodeType *type = mien_registry_get(i);
        if (i == 0 || strcmp(type->family, mien_registry_get(i - 1)->family) != 0)
            cli_print(as_markdown ? "\n## %s\n" : "\n%s:\n", _(type->family));
        if (as_markdown)
            print_node(type);
        else
            cli_print("  %-20s %s\n", type->id, _(type->label));
    }
    return TRUE;
}

static void print_template(const char *name, const MienGraph *graph)
{
    g_autoptr(GString) inputs = g_string_new(NULL);
    for (guint i = 0; i < graph->inputs->len; i++) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        g_string_append_printf(inputs, input->optional ? "%s[%s]" : "%s%s", i > 0 ? " " : "", input->name);
    }
    cli_print("%-18s %s\n%-18s ", name, graph->description ? graph->description : "", "");
    cli_print(_("Inputs: %s\n"), inputs->str);
}

static gboolean list_templates(char **arguments, GCancellable *cancellable, GError **error)
{
    g_auto(GStrv) names = mien_templates_list();
    for (int i = 0; names[i]; i++) {
        g_autoptr(GError) fault = NULL;
        g_autoptr(MienGraph) graph = mien_template_load(names[i], &fault);
        if (graph)
            print_template(names[i], graph);
        else
            cli_remark(_("warning: %s"), fault->message);
    }
    return TRUE;
}

const CliCommand cli_nodes = {"nodes", "[NODE]",         N_("List the nodes, or describe one"), 0, 1,
                              options, .run = list_nodes};
const CliCommand cli_templates = {"templates", "", N_("List the templates and their inputs"), .run = list_templates};
