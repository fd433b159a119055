#include "ui/window/editor.h"

#include "core/editing/catalogue.h"
#include "core/editing/relink.h"
#include "ui/canvas/canvas.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/inspector/inspector.h"
#include "ui/viewport/viewer.h"
#include "ui/window/status-bar.h"

/* Of the room that the two share, at first. */
#define VIEWER_SHARE 0.54

struct _MienEditor {
    AdwBin parent;
    GtkPaned *split;
    AdwBin *viewer_slot, *canvas_slot, *inspector_slot, *status_slot;
    GtkWidget *canvas_pane, *empty_hint, *banner, *banner_button;
    GtkLabel *banner_text, *viewed;
    GtkBox *trail;
    GtkMenuButton *node_menu;
    GtkWidget *viewer, *canvas, *inspector, *status_bar;
    GSimpleActionGroup *actions;
    MienWorkspace *workspace;
    char *missing, *culprit;    /* the path or the node that the banner is about */
    gboolean viewer_is_waiting; /* for a node that is not computed, while paused */
    gboolean needs_split;
};

G_DEFINE_FINAL_TYPE(MienEditor, mien_editor, ADW_TYPE_BIN)

static MienEvaluator *evaluator_of(MienEditor *editor)
{
    return mien_workspace_evaluator(editor->workspace);
}

static GSimpleAction *find_action(MienEditor *editor, const char *name)
{
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(editor->actions), name));
}

static void update_viewer(MienEditor *editor)
{
    const char *name = mien_workspace_viewed(editor->workspace);
    const MienNode *node = name ? mien_graph_node(mien_workspace_graph(editor->workspace), name) : NULL;
    MienEvaluation *evaluation = mien_evaluator_evaluation(evaluator_of(editor));
    /* The viewer computes whatever it is shown. */
    g_autoptr(MienNodeStatus) status = node ? mien_evaluation_status(evaluation, name) : NULL;
    editor->viewer_is_waiting =
        mien_evaluator_paused(evaluator_of(editor)) && status && status->state != MIEN_STATE_READY;
    mien_viewer_show(MIEN_VIEWER(editor->viewer), mien_workspace_document(editor->workspace), evaluation,
                     node && !editor->viewer_is_waiting ? name : NULL);
    gtk_label_set_text(editor->viewed, node ? mien_node_label(node) : _("Nothing viewed"));
    g_simple_action_set_enabled(find_action(editor, "pin"), node != NULL);
    g_simple_action_set_state(find_action(editor, "pin"),
                              g_variant_new_boolean(mien_workspace_pinned(editor->workspace)));
}

/* The failed node that keeps `name` from running, which may be itself. */
static const MienNode *find_culprit(MienEditor *editor, const char *name, GHashTable *seen)
{
    const MienGraph *graph = mien_workspace_graph(editor->workspace);
    const MienNodeStatus *status = mien_evaluator_status(evaluator_of(editor), name);
    if (!status || !g_hash_table_add(seen, status->node))
        return NULL;
    const MienNode *culprit = status->state == MIEN_STATE_FAILED ? mien_graph_node(graph, name) : NULL;
    for (guint i = 0; status->state == MIEN_STATE_BLOCKED && !culprit && i < graph->wires->len; i++) {
        const MienWire *wire = graph->wires->pdata[i];
        if (strcmp(wire->to.node, name) == 0)
            culprit = find_culprit(editor, wire->from.node, seen);
    }
    return culprit;
}

/* Only nodes that have failed are looked for on the disk, which may be slow. */
static const char *find_missing_path(MienEditor *editor)
{
    g_autoptr(GArray) uses = mien_graph_paths(mien_workspace_graph(editor->workspace));
    for (guint i = 0; i < uses->len; i++) {
        const MienPathUse *use = &g_array_index(uses, MienPathUse, i);
        const MienNodeStatus *status = mien_evaluator_status(evaluator_of(editor), use->node->name);
        if (status && status->state == MIEN_STATE_FAILED && !g_file_test(use->path, G_FILE_TEST_EXISTS))
            return use->path;
    }
    return NULL;
}

static void update_banner(MienEditor *editor)
{
    const char *viewed = mien_workspace_viewed(editor->workspace);
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    const MienNode *culprit = viewed ? find_culprit(editor, viewed, seen) : NULL;
    mien_replace_text(&editor->culprit, culprit && strcmp(culprit->name, viewed) != 0 ? culprit->name : NULL);
    mien_replace_text(&editor->missing, find_missing_path(editor));
    gtk_widget_set_visible(editor->banner, editor->missing || editor->culprit);
    if (!editor->missing && !editor->culprit)
        return;
    g_autofree char *path = editor->missing ? mien_display_path(editor->missing) : NULL;
    g_autofree char *text = path ? g_strdup_printf(_("%s has moved or gone."), path)
                                 : g_strdup_printf(_("“%s” needs your attention."), mien_node_label(culprit));
    gtk_label_set_text(editor->banner_text, text);
    gtk_button_set_label(GTK_BUTTON(editor->banner_button), editor->missing ? _("Relink…") : _("Go to It"));
}

static void on_progressed(MienEditor *editor)
{
    if (editor->viewer_is_waiting)
        update_viewer(editor);
    update_banner(editor);
}

static void on_relinked(gpointer data, const char *path)
{
    MienEditor *editor = data;
    if (!editor->missing)
        return;
    g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(editor->workspace));
    int count = mien_draft_relink(draft, editor->missing, path);
    if (mien_workspace_commit(editor->workspace, _("Relink"), NULL, draft))
        mien_show_message(editor, ngettext("%d input was relinked.", "%d inputs were relinked.", count), count);
}

static void on_banner_clicked(MienEditor *editor)
{
    if (!editor->missing) {
        mien_workspace_reveal(editor->workspace, editor->culprit);
        return;
    }
    g_autofree char *name = g_filename_display_basename(editor->missing);
    g_autofree char *title = g_strdup_printf(_("Where Is “%s” Now?"), name);
    GtkFileChooserAction action =
        mien_import_is_file(editor->missing) ? GTK_FILE_CHOOSER_ACTION_OPEN : GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER;
    mien_choose_file(
        editor,
        &(MienFileRequest){action, title, _("_Relink"), mien_document_path(mien_workspace_document(editor->workspace))},
        on_relinked);
}

static void on_trail_clicked(MienEditor *editor, GObject *button)
{
    g_autofree char *level = g_strdup(g_object_get_data(button, "level"));
    gtk_widget_grab_focus(editor->canvas);
    mien_workspace_enter(editor->workspace, level);
}

static void add_trail_step(MienEditor *editor, const char *level, const char *label)
{
    GtkWidget *text =
        g_object_new(GTK_TYPE_LABEL, "label", label, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 16, NULL);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", text, "has-frame", FALSE, NULL);
    g_object_set_data_full(G_OBJECT(button), "level", g_strdup(level), g_free);
    mien_connect(button, "clicked", on_trail_clicked, editor);
    gtk_box_prepend(editor->trail, button);
    if (level)
        gtk_box_prepend(editor->trail, gtk_image_new_from_icon_name("go-next-symbolic"));
}

static void on_changed(MienEditor *editor)
{
    const MienDiagram *diagram = mien_workspace_diagram(editor->workspace);
    mien_remove_children(editor->trail);
    for (const MienGraphBox *group = mien_boxes_find(diagram->boxes, diagram->level); group;
         group = mien_boxes_find(diagram->boxes, group->level))
        add_trail_step(editor, group->name, group->label);
    if (diagram->level)
        add_trail_step(editor, NULL, _("Graph"));
    gtk_widget_set_visible(editor->empty_hint, diagram->cards->len == 0);
    update_viewer(editor);
}

static void set_pinned(GSimpleAction *action, GVariant *state, gpointer data)
{
    MienEditor *editor = data;
    mien_workspace_view(editor->workspace, mien_workspace_viewed(editor->workspace), g_variant_get_boolean(state));
    mien_workspace_select(editor->workspace, mien_workspace_selection(editor->workspace));
}

static void set_paused(GSimpleAction *action, GVariant *state, gpointer editor)
{
    g_simple_action_set_state(action, state);
    mien_evaluator_set_paused(evaluator_of(editor), g_variant_get_boolean(state));
}

static void set_side_by_side(GSimpleAction *action, GVariant *state, gpointer data)
{
    MienEditor *editor = data;
    g_simple_action_set_state(action, state);
    gtk_orientable_set_orientation(GTK_ORIENTABLE(editor->split), g_variant_get_boolean(state)
                                                                      ? GTK_ORIENTATION_HORIZONTAL
                                                                      : GTK_ORIENTATION_VERTICAL);
    editor->needs_split = TRUE;
}

static gboolean holds_focus(GtkWidget *pane)
{
    return (gtk_widget_get_state_flags(pane) & GTK_STATE_FLAG_FOCUS_WITHIN) != 0;
}

/* Gives the viewer all the room if it has the focus, or else the canvas. */
static void set_maximised(GSimpleAction *action, GVariant *state, gpointer data)
{
    MienEditor *editor = data;
    gboolean shared = !g_variant_get_boolean(state), of_canvas = holds_focus(editor->canvas_pane);
    g_simple_action_set_state(action, state);
    gtk_widget_set_visible(GTK_WIDGET(editor->viewer_slot), shared || !of_canvas);
    gtk_widget_set_visible(editor->canvas_pane, shared || of_canvas);
}

static void set_inspector_shown(GSimpleAction *action, GVariant *state, gpointer data)
{
    g_simple_action_set_state(action, state);
    gtk_widget_set_visible(GTK_WIDGET(MIEN_EDITOR(data)->inspector_slot), g_variant_get_boolean(state));
}

static void focus_next_pane(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienEditor *editor = data;
    GtkWidget *panes[] = {editor->viewer, editor->canvas, editor->inspector};
    const int count = G_N_ELEMENTS(panes);
    int current = 0;
    while (current < count && !holds_focus(panes[current]))
        current++;
    for (int step = 1; step <= count; step++) {
        GtkWidget *pane = panes[(current + step) % count];
        if (gtk_widget_get_mapped(pane) && gtk_widget_child_focus(pane, GTK_DIR_TAB_FORWARD))
            return;
    }
}

static void open_log(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienEditor *editor = data;
    g_action_change_state(G_ACTION(find_action(editor, "maximise")), g_variant_new_boolean(FALSE));
    mien_status_bar_open_log(MIEN_STATUS_BAR(editor->status_bar));
}

static void show_result(GSimpleAction *action, GVariant *parameter, gpointer editor)
{
    mien_editor_show_result(editor);
}

static void edit_label(MienEditor *editor)
{
    g_action_change_state(G_ACTION(find_action(editor, "inspector")), g_variant_new_boolean(TRUE));
    mien_inspector_edit_label(MIEN_INSPECTOR(editor->inspector));
}

static void show_refusal(MienEditor *editor, const char *reason)
{
    mien_show_message(editor, "%s", reason);
}

/* The split's length is known only once it has been laid out. */
static void on_split_measured(MienEditor *editor)
{
    GtkOrientation orientation = gtk_orientable_get_orientation(GTK_ORIENTABLE(editor->split));
    int length = gtk_widget_get_size(GTK_WIDGET(editor->split), orientation);
    if (editor->needs_split && length > 0) {
        editor->needs_split = FALSE;
        gtk_paned_set_position(editor->split, (int)(VIEWER_SHARE * length));
    }
}

static void mien_editor_finalize(GObject *object)
{
    MienEditor *editor = MIEN_EDITOR(object);
    g_object_unref(editor->actions);
    g_object_unref(editor->workspace);
    g_free(editor->missing);
    g_free(editor->culprit);
    G_OBJECT_CLASS(mien_editor_parent_class)->finalize(object);
}

static gboolean mien_editor_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(MIEN_EDITOR(widget)->canvas);
}

static void mien_editor_class_init(MienEditorClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_editor_finalize;
    widget_class->grab_focus = mien_editor_grab_focus;
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/editor.ui");
    gtk_widget_class_bind_template_child(widget_class, MienEditor, split);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, viewer_slot);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, canvas_slot);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, inspector_slot);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, status_slot);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, canvas_pane);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, empty_hint);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, banner);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, banner_text);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, banner_button);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, viewed);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, trail);
    gtk_widget_class_bind_template_child(widget_class, MienEditor, node_menu);
}

static void mien_editor_init(MienEditor *editor)
{
    static const GActionEntry entries[] = {
        {"pin", .state = "false", .change_state = set_pinned},
        {"pause", .state = "false", .change_state = set_paused},
        {"side-by-side", .state = "false", .change_state = set_side_by_side},
        {"maximise", .state = "false", .change_state = set_maximised},
        {"inspector", .state = "true", .change_state = set_inspector_shown},
        {"next-pane", focus_next_pane},
        {"log", open_log},
        {"result", show_result},
    };
    gtk_widget_init_template(GTK_WIDGET(editor));
    editor->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(editor->actions), entries, G_N_ELEMENTS(entries), editor);
    editor->needs_split = TRUE;
    mien_connect(editor->split, "notify::max-position", on_split_measured, editor);
    mien_connect(editor->banner_button, "clicked", on_banner_clicked, editor);
}

static GtkWidget *fill_slot(AdwBin *slot, GtkWidget *widget)
{
    adw_bin_set_child(slot, widget);
    return widget;
}

GtkWidget *mien_editor_new(MienWorkspace *workspace)
{
    MienEditor *editor = g_object_new(MIEN_TYPE_EDITOR, NULL);
    editor->workspace = g_object_ref(workspace);
    editor->viewer = fill_slot(editor->viewer_slot, mien_viewer_new());
    editor->canvas = fill_slot(editor->canvas_slot, mien_canvas_new(workspace));
    editor->inspector = fill_slot(editor->inspector_slot, mien_inspector_new(workspace));
    editor->status_bar = fill_slot(editor->status_slot, mien_status_bar_new(workspace));
    gtk_widget_insert_action_group(GTK_WIDGET(editor), "canvas", mien_canvas_actions(MIEN_CANVAS(editor->canvas)));
    gtk_menu_button_set_menu_model(editor->node_menu, mien_canvas_menu(MIEN_CANVAS(editor->canvas)));
    mien_name_icon_buttons(GTK_WIDGET(editor));

    mien_connect(workspace, "changed", on_changed, editor);
    mien_connect(workspace, "viewed", update_viewer, editor);
    mien_connect(workspace, "viewed", update_banner, editor);
    mien_connect(workspace, "refused", show_refusal, editor);
    mien_connect(evaluator_of(editor), "renewed", update_viewer, editor);
    mien_connect(evaluator_of(editor), "progressed", on_progressed, editor);
    mien_connect(editor->canvas, "rename", edit_label, editor);
    mien_connect(editor->inspector, "labelled", gtk_widget_grab_focus, editor->canvas);
    on_changed(editor);
    return GTK_WIDGET(editor);
}

GActionGroup *mien_editor_actions(MienEditor *editor)
{
    return G_ACTION_GROUP(editor->actions);
}

void mien_editor_show_result(MienEditor *editor)
{
    mien_workspace_view_result(editor->workspace);
    mien_viewer_play(MIEN_VIEWER(editor->viewer));
}

void mien_editor_import(MienEditor *editor, const char *const *paths)
{
    mien_canvas_import(MIEN_CANVAS(editor->canvas), paths, (MienPoint){0});
}
