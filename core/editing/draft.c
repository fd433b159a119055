#include "core/editing/draft.h"

struct MienDraft {
    MienGraph *graph;
    GArray *edits; /* of MienEdit, each owning its value and its graph */
    GStringChunk *strings;
    GError *error;
};

static void clear_edit(gpointer data)
{
    MienEdit *edit = data;
    g_clear_pointer(&edit->value, json_node_unref);
    if (edit->graph)
        mien_graph_free((MienGraph *)edit->graph);
}

MienDraft *mien_draft_new(const MienGraph *graph)
{
    MienDraft *draft = g_new(MienDraft, 1);
    *draft = (MienDraft){mien_graph_copy(graph), g_array_new(FALSE, FALSE, sizeof(MienEdit)), g_string_chunk_new(256)};
    g_array_set_clear_func(draft->edits, clear_edit);
    return draft;
}

void mien_draft_free(MienDraft *draft)
{
    mien_graph_free(draft->graph);
    g_array_unref(draft->edits);
    g_string_chunk_free(draft->strings);
    g_clear_error(&draft->error);
    g_free(draft);
}

const MienGraph *mien_draft_graph(const MienDraft *draft)
{
    return draft->graph;
}

void mien_draft_edit(MienDraft *draft, const MienEdit *edit)
{
    if (draft->error)
        return;
    MienEdit copy = *edit;
    const char **strings[] = {&copy.node, &copy.id, &copy.text, &copy.from_node, &copy.from_port};
    for (gsize i = 0; i < G_N_ELEMENTS(strings); i++)
        if (*strings[i])
            *strings[i] = g_string_chunk_insert_const(draft->strings, *strings[i]);
    copy.value = edit->value ? json_node_ref(edit->value) : NULL;
    copy.graph = edit->graph ? mien_graph_copy(edit->graph) : NULL;
    g_array_append_val(draft->edits, copy);
    mien_graph_edit(draft->graph, &copy, &draft->error);
}

void mien_draft_set_text(MienDraft *draft, MienEditKind kind, const char *node, const char *id, const char *text)
{
    g_autoptr(JsonNode) value = text ? json_node_init_string(json_node_alloc(), text) : NULL;
    mien_draft_edit(draft, &(MienEdit){kind, node, id, .value = value});
}

void mien_draft_replace(MienDraft *draft, const MienGraph *graph)
{
    for (guint i = draft->graph->nodes->len; i-- > 0;)
        mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_REMOVE_NODE, ((MienNode *)draft->graph->nodes->pdata[i])->name});
    g_autoptr(GList) old_members = json_object_get_members(draft->graph->extra);
    for (GList *member = old_members; member; member = member->next)
        mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_EXTRA, .id = member->data});

    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_TITLE, .text = graph->title});
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_DESCRIPTION, .text = graph->description});
    mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_INSERT, .graph = graph});
    for (guint i = 0; i < graph->inputs->len; i++) {
        const MienExposedInput *input = graph->inputs->pdata[i];
        const MienNodeType *type = mien_graph_node(graph, input->parameter.node)->type;
        if (type && mien_node_type_parameter(type, input->parameter.id))
            mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_EXPOSE, input->parameter.node, input->parameter.id,
                                               input->name, .flag = input->optional});
    }
    g_autoptr(GList) members = json_object_get_members(graph->extra);
    for (GList *member = members; member; member = member->next)
        mien_draft_edit(draft, &(MienEdit){MIEN_EDIT_SET_EXTRA, .id = member->data,
                                           .value = json_object_get_member(graph->extra, member->data)});
}

gboolean mien_draft_commit(const MienDraft *draft, MienDocument *document, const char *label, const char *gesture,
                           GError **error)
{
    if (draft->error)
        return mien_fail_with(error, draft->error);
    return draft->edits->len == 0 ||
           mien_document_edit(document, label, gesture, (MienEdit *)draft->edits->data, (int)draft->edits->len, error);
}
