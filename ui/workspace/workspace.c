#include "ui/workspace/workspace.h"

#include "core/data/performance.h"
#include "core/motion/motion.h"
#include "ui/common/objects.h"
#include "ui/workspace/autosave.h"

struct _MienWorkspace {
    GObject parent;
    MienDocument *document;
    MienEvaluator *evaluator;
    MienThumbnails *thumbnails;
    MienAutosave *autosave;
    MienDiagram *diagram;
    GStrv selection;
    char *viewed;
    gboolean pinned;
};

G_DEFINE_FINAL_TYPE(MienWorkspace, mien_workspace, G_TYPE_OBJECT)

static guint changed_signal, selected_signal, viewed_signal, entered_signal, revealed_signal, refused_signal;

/* Keeps those of `names` that are cards of the diagram. Returns whether that changed the selection. */
static gboolean set_selection(MienWorkspace *workspace, const char *const *names)
{
    g_autoptr(GStrvBuilder) kept = g_strv_builder_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (int i = 0; names[i]; i++) {
        MienCard *card = mien_diagram_card(workspace->diagram, names[i]);
        if (card && card->kind != MIEN_CARD_BORDER && g_hash_table_add(seen, card))
            g_strv_builder_add(kept, names[i]);
    }
    g_auto(GStrv) old = workspace->selection;
    workspace->selection = g_strv_builder_end(kept);
    return !g_strv_equal((const char *const *)old, mien_workspace_selection(workspace));
}

static void show_level(MienWorkspace *workspace, const char *level)
{
    g_autoptr(MienDiagram) old = workspace->diagram;
    workspace->diagram = mien_diagram_new(mien_workspace_graph(workspace), level);
    gboolean deselected = set_selection(workspace, mien_workspace_selection(workspace));
    gboolean entered = g_strcmp0(old->level, workspace->diagram->level) != 0;
    if (workspace->viewed && !mien_graph_node(workspace->diagram->graph, workspace->viewed))
        mien_workspace_view(workspace, NULL, FALSE);
    g_signal_emit(workspace, changed_signal, 0);
    if (deselected)
        g_signal_emit(workspace, selected_signal, 0);
    if (entered)
        g_signal_emit(workspace, entered_signal, 0);
}

static void follow_document(MienWorkspace *workspace)
{
    show_level(workspace, workspace->diagram->level);
}

void mien_workspace_close(MienWorkspace *workspace)
{
    if (!workspace->autosave)
        return;
    g_clear_pointer(&workspace->autosave, mien_autosave_free);
    g_signal_handlers_disconnect_by_data(workspace->document, workspace);
    g_object_run_dispose(G_OBJECT(workspace->thumbnails));
    g_object_run_dispose(G_OBJECT(workspace->evaluator));
}

static void mien_workspace_finalize(GObject *object)
{
    MienWorkspace *workspace = MIEN_WORKSPACE(object);
    mien_workspace_close(workspace);
    g_object_unref(workspace->thumbnails);
    g_object_unref(workspace->evaluator);
    g_object_unref(workspace->document);
    mien_diagram_free(workspace->diagram);
    g_strfreev(workspace->selection);
    g_free(workspace->viewed);
    G_OBJECT_CLASS(mien_workspace_parent_class)->finalize(object);
}

static void mien_workspace_class_init(MienWorkspaceClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mien_workspace_finalize;
    changed_signal = mien_signal_new("changed", class, G_TYPE_NONE);
    selected_signal = mien_signal_new("selected", class, G_TYPE_NONE);
    viewed_signal = mien_signal_new("viewed", class, G_TYPE_NONE);
    entered_signal = mien_signal_new("entered", class, G_TYPE_NONE);
    revealed_signal = mien_signal_new("revealed", class, G_TYPE_NONE);
    refused_signal = mien_signal_new("refused", class, G_TYPE_STRING);
}

static void mien_workspace_init(MienWorkspace *workspace)
{
    workspace->selection = g_new0(char *, 1);
}

MienWorkspace *mien_workspace_new(MienDocument *document)
{
    MienWorkspace *workspace = g_object_new(MIEN_TYPE_WORKSPACE, NULL);
    workspace->document = g_object_ref(document);
    workspace->evaluator = mien_evaluator_new(document);
    workspace->thumbnails = mien_thumbnails_new(document, workspace->evaluator);
    workspace->autosave = mien_autosave_new(document);
    workspace->diagram = mien_diagram_new(mien_document_graph(document), NULL);
    g_signal_connect_swapped(document, "changed", G_CALLBACK(follow_document), workspace);
    return workspace;
}

MienDocument *mien_workspace_document(MienWorkspace *workspace)
{
    return workspace->document;
}

const MienGraph *mien_workspace_graph(MienWorkspace *workspace)
{
    return mien_document_graph(workspace->document);
}

MienEvaluator *mien_workspace_evaluator(MienWorkspace *workspace)
{
    return workspace->evaluator;
}

MienThumbnails *mien_workspace_thumbnails(MienWorkspace *workspace)
{
    return workspace->thumbnails;
}

const MienDiagram *mien_workspace_diagram(MienWorkspace *workspace)
{
    return workspace->diagram;
}

static gboolean refuse(MienWorkspace *workspace, const GError *error)
{
    g_signal_emit(workspace, refused_signal, 0, error->message);
    return FALSE;
}

gboolean mien_workspace_edit(MienWorkspace *workspace, const char *label, const char *gesture, const MienEdit *edit)
{
    g_autoptr(GError) error = NULL;
    return mien_document_edit(workspace->document, label, gesture, edit, 1, &error) || refuse(workspace, error);
}

gboolean mien_workspace_commit(MienWorkspace *workspace, const char *label, const char *gesture, const MienDraft *draft)
{
    g_autoptr(GError) error = NULL;
    return mien_draft_commit(draft, workspace->document, label, gesture, &error) || refuse(workspace, error);
}

gboolean mien_workspace_rename(MienWorkspace *workspace, const char *node, const char *name)
{
    g_autofree char *new_name = g_strdup(name);
    gboolean was_viewed = g_strcmp0(workspace->viewed, node) == 0, pinned = workspace->pinned;
    if (!mien_workspace_edit(workspace, _("Rename Node"), NULL, &(MienEdit){MIEN_EDIT_RENAME_NODE, node, .text = name}))
        return FALSE;
    mien_workspace_select_one(workspace, new_name);
    if (was_viewed)
        mien_workspace_view(workspace, new_name, pinned);
    return TRUE;
}

const char *const *mien_workspace_selection(MienWorkspace *workspace)
{
    return (const char *const *)workspace->selection;
}

const MienCard *mien_workspace_selected_card(MienWorkspace *workspace)
{
    return workspace->selection[0] && !workspace->selection[1]
               ? mien_diagram_card(workspace->diagram, workspace->selection[0])
               : NULL;
}

void mien_workspace_select(MienWorkspace *workspace, const char *const *names)
{
    if (set_selection(workspace, names))
        g_signal_emit(workspace, selected_signal, 0);
    const MienCard *card = mien_workspace_selected_card(workspace);
    const char *result = card ? mien_card_result(workspace->diagram, card) : NULL;
    if (result && !workspace->pinned)
        mien_workspace_view(workspace, result, FALSE);
}

void mien_workspace_select_one(MienWorkspace *workspace, const char *name)
{
    mien_workspace_select(workspace, (const char *[]){name, NULL});
}

void mien_workspace_enter(MienWorkspace *workspace, const char *level)
{
    g_autofree char *left = g_strdup(workspace->diagram->level);
    if (g_strcmp0(level, left) == 0)
        return;
    show_level(workspace, level);
    if (mien_diagram_card(workspace->diagram, left))
        mien_workspace_select_one(workspace, left);
}

void mien_workspace_reveal(MienWorkspace *workspace, const char *name)
{
    const MienNode *node = mien_graph_node(mien_workspace_graph(workspace), name);
    if (!node)
        return;
    mien_workspace_enter(workspace, mien_boxes_level_of(workspace->diagram->boxes, node));
    mien_workspace_select_one(workspace, node->name);
    g_signal_emit(workspace, revealed_signal, 0);
}

const char *mien_workspace_viewed(MienWorkspace *workspace)
{
    return workspace->viewed;
}

gboolean mien_workspace_pinned(MienWorkspace *workspace)
{
    return workspace->pinned;
}

void mien_workspace_view(MienWorkspace *workspace, const char *node, gboolean pinned)
{
    if (g_strcmp0(node, workspace->viewed) == 0 && workspace->pinned == (pinned && node))
        return;
    mien_replace_text(&workspace->viewed, node);
    workspace->pinned = pinned && node;
    mien_evaluator_want(workspace->evaluator, workspace->viewed);
    g_signal_emit(workspace, viewed_signal, 0);
}

/* A face that can be played is best to look at, and then one that acts. */
static int appeal(const MienNode *node)
{
    const MienType *type = node->type->outputs[0].type;
    return type == &mien_motion_type ? 2 : type == &mien_performance_type;
}

void mien_workspace_view_result(MienWorkspace *workspace)
{
    const MienGraph *graph = mien_workspace_graph(workspace);
    const MienNode *best = NULL;
    for (guint i = 0; i < graph->nodes->len; i++) {
        const MienNode *node = graph->nodes->pdata[i];
        if (!node->type || mien_port_count(node->type->outputs) == 0)
            continue;
        if (!best || (appeal(node) == appeal(best) ? node->x > best->x : appeal(node) > appeal(best)))
            best = node;
    }
    mien_workspace_view(workspace, best ? best->name : NULL, FALSE);
}
