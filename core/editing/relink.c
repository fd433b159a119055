#include "core/editing/relink.h"

#include "core/base/file.h"
#include "core/base/json.h"

GArray *mien_graph_paths(const MienGraph *graph)
{
    GArray *uses = g_array_new(FALSE, FALSE, sizeof(MienPathUse));
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        for (int p = 0; node->type && p < mien_parameter_count(node->type->parameters); p++) {
            const MienParameter *parameter = &node->type->parameters[p];
            const char *path = mien_json_string(json_object_get_member(node->parameters, parameter->id));
            if (parameter->kind == MIEN_PARAMETER_PATH && path && *path)
                g_array_append_val(uses, ((MienPathUse){node, parameter, path}));
        }
    }
    return uses;
}

/* Where `path` is if it kept its place relative to the file that moved; NULL if nothing is there. */
static char *follow_move(const char *path, const char *old_path, const char *new_path)
{
    if (strcmp(path, old_path) == 0)
        return g_strdup(new_path);
    g_autofree char *relative = mien_path_relative(path, old_path);
    g_autofree char *moved = g_canonicalize_filename(relative, new_path);
    return g_file_test(moved, G_FILE_TEST_EXISTS) ? g_steal_pointer(&moved) : NULL;
}

int mien_draft_relink(MienDraft *draft, const char *old_path, const char *new_path)
{
    g_autoptr(MienGraph) before = mien_graph_copy(mien_draft_graph(draft));
    g_autoptr(GArray) uses = mien_graph_paths(before);
    int found = 0;
    for (guint i = 0; i < uses->len; i++) {
        const MienPathUse *use = &g_array_index(uses, MienPathUse, i);
        g_autofree char *moved =
            g_file_test(use->path, G_FILE_TEST_EXISTS) ? NULL : follow_move(use->path, old_path, new_path);
        if (moved)
            mien_draft_set_text(draft, MIEN_EDIT_SET_PARAMETER, use->node->name, use->parameter->id, moved);
        found += moved != NULL;
    }
    return found;
}

gboolean mien_graph_lacks_inputs(const MienGraph *graph)
{
    for (guint i = 0; i < graph->inputs->len; i++) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        const MienNode *node = mien_graph_node(graph, input->parameter.node);
        const MienParameter *parameter = node->type ? mien_node_type_parameter(node->type, input->parameter.id) : NULL;
        const char *path = mien_json_string(json_object_get_member(node->parameters, input->parameter.id));
        if (parameter && parameter->kind == MIEN_PARAMETER_PATH && !input->optional && !(path && *path))
            return TRUE;
    }
    return FALSE;
}
