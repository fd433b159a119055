#include "core/editing/library.h"

#include "core/base/file.h"
#include "core/editing/selection.h"
#include "core/graph/graph-file.h"
#include "core/graph/templates.h"

static char *groups_folder(void)
{
    return g_build_filename(g_get_user_data_dir(), "mien", "groups", NULL);
}

char *mien_library_name(const char *title)
{
    GString *name = g_string_new("");
    gboolean in_gap = FALSE;
    for (const char *c = title; *c; c = g_utf8_next_char(c)) {
        gunichar letter = g_utf8_get_char(c);
        if (g_unichar_isalnum(letter) && in_gap && name->len > 0)
            g_string_append_c(name, '-');
        in_gap = !g_unichar_isalnum(letter);
        if (!in_gap)
            g_string_append_unichar(name, g_unichar_tolower(letter));
    }
    return g_string_free(name, FALSE);
}

/* Takes `folder`. */
static char *path_in(char *folder, const char *title)
{
    g_autofree char *name = mien_library_name(title);
    char *path = g_strconcat(folder, G_DIR_SEPARATOR_S, name, MIEN_GRAPH_SUFFIX, NULL);
    g_free(folder);
    return path;
}

static gboolean check_title(const char *title, GError **error)
{
    g_autofree char *name = mien_library_name(title);
    return *name || mien_fail(error, MIEN_ERROR_USAGE, _("Give it a name with a letter or a digit in it."));
}

static void forget_file(MienDraft *draft, const MienNode *node, const char *id)
{
    const MienParameter *exposed = node->type ? mien_node_type_parameter(node->type, id) : NULL;
    if (!exposed || exposed->kind != MIEN_PARAMETER_PATH)
        return;
    for (const MienParameter *parameter = node->type->parameters; parameter->id; parameter++)
        if (parameter == exposed || parameter->kind == MIEN_PARAMETER_DATA)
            mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_PARAMETER, node->name, parameter->id});
}

gboolean mien_library_save_template(const MienGraph *graph, const char *title, GError **error)
{
    g_autofree char *name = mien_library_name(title);
    if (mien_template_is_built_in(name))
        return mien_fail(error, MIEN_ERROR_USAGE, _("“%s” is a built-in template. Choose another name."), name);
    g_autoptr(MienDraft) draft = mien_draft_new(graph);
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_TITLE, .text = title});
    for (guint i = 0; i < graph->inputs->len; i++) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        forget_file(draft, mien_graph_node(graph, input->parameter.node), input->parameter.id);
    }
    g_autofree char *path = path_in(mien_templates_folder(), title);
    return check_title(title, error) && mien_graph_write(mien_draft_graph(draft), path, error);
}

gboolean mien_library_save_group(const MienDiagram *diagram, const char *group, GError **error)
{
    const char *label = mien_diagram_card(diagram, group)->label;
    g_autoptr(MienGraph) fragment = mien_diagram_extract(diagram, (const char *[]){group, NULL});
    g_autofree char *path = path_in(groups_folder(), label);
    return check_title(label, error) && mien_graph_write(fragment, path, error);
}

gboolean mien_library_has_template(const char *title)
{
    g_autofree char *path = path_in(mien_templates_folder(), title);
    return g_file_test(path, G_FILE_TEST_EXISTS);
}

gboolean mien_library_has_group(const char *label)
{
    g_autofree char *path = path_in(groups_folder(), label);
    return g_file_test(path, G_FILE_TEST_EXISTS);
}

GPtrArray *mien_library_groups(void)
{
    GPtrArray *groups = g_ptr_array_new_with_free_func((GDestroyNotify)mien_graph_free);
    g_autofree char *folder = groups_folder();
    g_auto(GStrv) names = mien_folder_list(folder, NULL);
    for (int i = 0; names && names[i]; i++) {
        g_autofree char *path = g_build_filename(folder, names[i], NULL);
        MienGraph *graph = mien_path_has_suffix(path, MIEN_GRAPH_SUFFIX) ? mien_graph_read(path, NULL) : NULL;
        if (graph)
            g_ptr_array_add(groups, graph);
    }
    return groups;
}
