#include "ui/inspector/parameter-row.h"

#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/inspector/controls.h"

struct _MienParameterRow {
    GtkBox parent;
    GtkBox *heading;
    GtkLabel *title, *badge, *help;
    GtkWidget *reset, *menu, *control;
    GSimpleActionGroup *actions;
    MienWorkspace *workspace;
    char *node;
    const MienParameter *parameter;
};

G_DEFINE_FINAL_TYPE(MienParameterRow, mien_parameter_row, GTK_TYPE_BOX)

/* NULL once the node has gone, or another has taken its name. */
static const MienNode *find_node(MienParameterRow *row)
{
    const MienNode *node = mien_graph_node(mien_workspace_graph(row->workspace), row->node);
    return node && node->type && mien_node_type_parameter(node->type, row->parameter->id) == row->parameter ? node
                                                                                                            : NULL;
}

static const MienExposedInput *find_input(MienParameterRow *row)
{
    return mien_graph_input_for(mien_workspace_graph(row->workspace), row->node, row->parameter->id);
}

static void show_toggle(MienParameterRow *row, const char *name, gboolean enabled, gboolean state)
{
    GSimpleAction *action = G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(row->actions), name));
    g_simple_action_set_enabled(action, enabled);
    g_simple_action_set_state(action, g_variant_new_boolean(state));
}

static void refresh(MienParameterRow *row)
{
    const MienNode *node = find_node(row);
    if (!node)
        return;
    const MienExposedInput *input = find_input(row);
    g_autoptr(JsonNode) value = mien_parameter_value(node, row->parameter);
    g_autoptr(JsonNode) initial = mien_parameter_default(row->parameter);
    gboolean changed = !json_node_equal(value, initial);
    mien_control_show(MIEN_CONTROL(row->control), value);
    /* It keeps its room, so that nothing shifts under a slider that is being dragged. */
    gtk_widget_set_sensitive(row->reset, changed);
    gtk_widget_set_opacity(row->reset, changed);
    gtk_label_set_text(row->badge, input ? input->name : "");
    gtk_widget_set_visible(GTK_WIDGET(row->badge), input && gtk_widget_get_visible(row->menu));
    show_toggle(row, "expose", TRUE, input != NULL);
    show_toggle(row, "optional", input && row->parameter->kind == MIEN_PARAMETER_PATH, input && input->optional);
    show_toggle(row, "promote", mien_boxes_level_of(mien_workspace_diagram(row->workspace)->boxes, node) != NULL,
                mien_node_is_marked(node, MIEN_MARK_PARAMETER, row->parameter->id));
}

static void set_value(MienParameterRow *row, JsonNode *value)
{
    if (!find_node(row))
        return;
    g_autofree char *label = g_strdup_printf(value ? _("Set %s") : _("Reset %s"), _(row->parameter->label));
    g_autofree char *gesture = g_strconcat(row->node, ".", row->parameter->id, NULL);
    gboolean slides = row->parameter->kind == MIEN_PARAMETER_INTEGER || row->parameter->kind == MIEN_PARAMETER_NUMBER;
    mien_workspace_edit(row->workspace, label, value && slides ? gesture : NULL,
                        &(MienEdit){MIEN_EDIT_SET_PARAMETER, row->node, row->parameter->id, .value = value});
}

static void reset_value(MienParameterRow *row)
{
    gtk_widget_child_focus(row->control, GTK_DIR_TAB_FORWARD);
    set_value(row, NULL);
}

static void on_name_typed(MienParameterRow *row, const char *response, AdwMessageDialog *dialog)
{
    const char *name = gtk_editable_get_text(GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog)));
    mien_workspace_edit(row->workspace, _("Expose as Input"), NULL,
                        &(MienEdit){MIEN_EDIT_EXPOSE, row->node, row->parameter->id, name});
}

static void toggle_exposed(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienParameterRow *row = data;
    if (find_input(row)) {
        mien_workspace_edit(row->workspace, _("Hide Input"), NULL,
                            &(MienEdit){MIEN_EDIT_EXPOSE, row->node, row->parameter->id});
        return;
    }
    const char *id = row->parameter->id;
    g_autofree char *name =
        row->parameter->kind == MIEN_PARAMETER_PATH ? g_utf8_strdown(row->parameter->label, -1) : g_strdup(id);
    g_autofree char *longer = g_strconcat(row->node, "-", id, NULL);
    AdwMessageDialog *dialog = mien_question_new(
        row, _("Expose as Input"), _("A template asks for its inputs, and the command line sets them by name."));
    mien_question_add_entry(dialog, _("Name"),
                            mien_graph_input(mien_workspace_graph(row->workspace), name) ? longer : name, _("_Expose"));
    mien_connect(dialog, "response::accept", on_name_typed, row);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void toggle_optional(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienParameterRow *row = data;
    const MienExposedInput *input = find_input(row);
    mien_workspace_edit(
        row->workspace, _("Optional Input"), NULL,
        &(MienEdit){MIEN_EDIT_EXPOSE, row->node, row->parameter->id, input->name, .flag = !input->optional});
}

static void toggle_promoted(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienParameterRow *row = data;
    g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(row->workspace));
    mien_draft_mark(draft, row->node, MIEN_MARK_PARAMETER, row->parameter->id,
                    !mien_node_is_marked(find_node(row), MIEN_MARK_PARAMETER, row->parameter->id));
    mien_workspace_commit(row->workspace, _("Expose on Group"), NULL, draft);
}

static void mien_parameter_row_finalize(GObject *object)
{
    MienParameterRow *row = MIEN_PARAMETER_ROW(object);
    g_object_unref(row->actions);
    g_object_unref(row->workspace);
    g_free(row->node);
    G_OBJECT_CLASS(mien_parameter_row_parent_class)->finalize(object);
}

static void mien_parameter_row_class_init(MienParameterRowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_parameter_row_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/parameter-row.ui");
    gtk_widget_class_bind_template_child(widget_class, MienParameterRow, heading);
    gtk_widget_class_bind_template_child(widget_class, MienParameterRow, title);
    gtk_widget_class_bind_template_child(widget_class, MienParameterRow, badge);
    gtk_widget_class_bind_template_child(widget_class, MienParameterRow, help);
    gtk_widget_class_bind_template_child(widget_class, MienParameterRow, reset);
    gtk_widget_class_bind_template_child(widget_class, MienParameterRow, menu);
}

static void mien_parameter_row_init(MienParameterRow *row)
{
    static const GActionEntry entries[] = {
        {"expose", toggle_exposed, .state = "false"},
        {"optional", toggle_optional, .state = "false"},
        {"promote", toggle_promoted, .state = "false"},
    };
    gtk_widget_init_template(GTK_WIDGET(row));
    mien_name_icon_buttons(GTK_WIDGET(row));
    row->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(row->actions), entries, G_N_ELEMENTS(entries), row);
    gtk_widget_insert_action_group(GTK_WIDGET(row), "parameter", G_ACTION_GROUP(row->actions));
    mien_connect(row->reset, "clicked", reset_value, row);
}

GtkWidget *mien_parameter_row_new(MienWorkspace *workspace, const char *node, const MienParameter *parameter,
                                  const char *title)
{
    MienParameterRow *row = g_object_new(MIEN_TYPE_PARAMETER_ROW, NULL);
    row->workspace = g_object_ref(workspace);
    row->node = g_strdup(node);
    row->parameter = parameter;
    gtk_widget_set_name(GTK_WIDGET(row), parameter->id);
    gtk_label_set_text(row->title, title ? title : _(parameter->label));
    gtk_label_set_text(row->help, _(parameter->help));
    gtk_widget_set_tooltip_text(GTK_WIDGET(row->title), _(parameter->help));
    row->control = mien_control_new(parameter, gtk_label_get_text(row->title));
    if (parameter->kind == MIEN_PARAMETER_BOOLEAN)
        gtk_box_insert_child_after(row->heading, row->control, row->reset);
    else
        gtk_box_insert_child_after(GTK_BOX(row), row->control, GTK_WIDGET(row->heading));
    mien_connect(row->control, "edited", set_value, row);
    mien_connect(row->control, "grasped", mien_document_end_gesture, mien_workspace_document(workspace));
    mien_connect(workspace, "changed", refresh, row);
    refresh(row);
    return GTK_WIDGET(row);
}

GtkWidget *mien_parameter_row_new_for_input(MienWorkspace *workspace, const MienExposedInput *input)
{
    const MienNode *node = mien_graph_node(mien_workspace_graph(workspace), input->parameter.node);
    const MienParameter *parameter = node->type ? mien_node_type_parameter(node->type, input->parameter.id) : NULL;
    if (!parameter)
        return NULL;
    g_autoptr(GString) name = g_string_new(g_utf8_next_char(input->name));
    g_string_prepend_unichar(name, g_unichar_totitle(g_utf8_get_char(input->name)));
    g_autofree char *title =
        input->optional ? g_strdup_printf(_("%s (optional)"), _(name->str)) : g_strdup(_(name->str));
    return mien_parameter_row_new(workspace, node->name, parameter, title);
}

void mien_parameter_row_show_help(MienParameterRow *row, gboolean shown)
{
    gtk_widget_set_visible(GTK_WIDGET(row->help), shown);
}

void mien_parameter_row_replace_menu(MienParameterRow *row, GtkWidget *widget)
{
    gtk_widget_set_visible(row->menu, FALSE);
    if (widget)
        gtk_box_append(row->heading, widget);
    refresh(row);
}
