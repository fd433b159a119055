#include "ui/inspector/inspector.h"

#include "ui/canvas/palette.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/inspector/findings.h"
#include "ui/inspector/parameter-row.h"

struct _MienInspector {
    AdwBin parent;
    GtkWidget *label, *name, *name_line, *note_frame, *note_hint, *swatch_line, *tip;
    GtkLabel *kind, *about;
    GtkTextBuffer *note;
    GtkToggleButton *help, *swatches[MIEN_BACKDROP_COLOURS];
    GtkBox *rows;
    MienWorkspace *workspace;
    char *subject; /* the name of the card that is shown; NULL for the graph, or for several cards */
    char *outline; /* all that decides which rows there are */
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(MienInspector, mien_inspector, ADW_TYPE_BIN)

static const MienCard *subject_card(MienInspector *inspector)
{
    return mien_diagram_card(mien_workspace_diagram(inspector->workspace), inspector->subject);
}

static void write_box(MienInspector *inspector, const MienGraphBox *box, const char *label, const char *gesture)
{
    g_autoptr(MienDraft) draft = mien_draft_new(mien_workspace_graph(inspector->workspace));
    mien_draft_write_box(draft, box);
    mien_workspace_commit(inspector->workspace, label, gesture, draft);
}

/* Labels and notes change with each letter typed, and a run of letters is one undo step. */
static void on_label_typed(MienInspector *inspector)
{
    if (inspector->showing)
        return;
    const MienCard *card = subject_card(inspector);
    g_autofree char *text = g_strdup(gtk_editable_get_text(GTK_EDITABLE(inspector->label)));
    g_autofree char *gesture = g_strconcat("label of ", inspector->subject, NULL);
    if (card && card->box) {
        MienGraphBox box = *card->box;
        box.label = text;
        write_box(inspector, &box, _("Change Label"), gesture);
    } else {
        mien_workspace_edit(inspector->workspace, _("Change Label"), gesture,
                            &(MienEdit){card ? MIEN_EDIT_LABEL_NODE : MIEN_EDIT_SET_TITLE, inspector->subject,
                                        .text = *text ? text : NULL});
    }
}

static char *typed_note(MienInspector *inspector)
{
    char *text = NULL;
    g_object_get(inspector->note, "text", &text, NULL);
    return text;
}

static void on_note_typed(MienInspector *inspector)
{
    if (inspector->showing)
        return;
    const MienCard *card = subject_card(inspector);
    g_autofree char *text = typed_note(inspector), *gesture = g_strconcat("note of ", inspector->subject, NULL);
    if (card) {
        MienGraphBox box = *card->box;
        box.note = text;
        write_box(inspector, &box, _("Change Note"), gesture);
    } else {
        mien_workspace_edit(inspector->workspace, _("Change Note"), gesture,
                            &(MienEdit){MIEN_EDIT_SET_DESCRIPTION, .text = *text ? text : NULL});
    }
}

static void on_swatch_toggled(MienInspector *inspector, GtkToggleButton *swatch)
{
    if (inspector->showing || !gtk_toggle_button_get_active(swatch))
        return;
    MienGraphBox box = *subject_card(inspector)->box;
    for (box.colour = 0; inspector->swatches[box.colour] != swatch;)
        box.colour++;
    write_box(inspector, &box, _("Change Colour"), NULL);
}

static void on_name_typed(MienInspector *inspector)
{
    const MienCard *card = subject_card(inspector);
    const char *name = gtk_editable_get_text(GTK_EDITABLE(inspector->name));
    if (card && card->node && card == mien_workspace_selected_card(inspector->workspace) &&
        strcmp(name, card->name) != 0 && !mien_workspace_rename(inspector->workspace, card->name, name))
        mien_editable_show(inspector->name, inspector->subject);
}

static void add_row(MienInspector *inspector, GtkWidget *row)
{
    mien_parameter_row_show_help(MIEN_PARAMETER_ROW(row), gtk_toggle_button_get_active(inspector->help));
    gtk_box_append(inspector->rows, row);
}

static void add_buttons(MienInspector *inspector, const char *const *labels_and_actions)
{
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 6));
    for (const char *const *pair = labels_and_actions; *pair; pair += 2)
        gtk_box_append(box, g_object_new(GTK_TYPE_BUTTON, "label", pair[0], "action-name", pair[1], NULL));
    gtk_box_append(inspector->rows, GTK_WIDGET(box));
}

static void add_hint(MienInspector *inspector, const char *text)
{
    if (!gtk_widget_get_first_child(GTK_WIDGET(inspector->rows)))
        gtk_box_append(inspector->rows, mien_paragraph_new(text, "dim-label"));
}

static gboolean shows_parameter(const MienCard *card, const MienNode *node, const MienParameter *parameter)
{
    return card->kind != MIEN_CARD_GROUP || mien_node_is_marked(node, MIEN_MARK_PARAMETER, parameter->id);
}

static void fill_for_card(MienInspector *inspector, const MienCard *card)
{
    for (guint i = 0; i < card->members->len; i++) {
        const MienNode *node = card->members->pdata[i];
        for (const MienParameter *parameter = node->type ? node->type->parameters : NULL; parameter && parameter->id;
             parameter++) {
            g_autofree char *title =
                card->box ? g_strdup_printf("%s · %s", _(parameter->label), mien_node_label(node)) : NULL;
            if (shows_parameter(card, node, parameter))
                add_row(inspector, mien_parameter_row_new(inspector->workspace, node->name, parameter, title));
        }
    }
    if (card->kind == MIEN_CARD_GROUP) {
        add_hint(inspector, _("To show a parameter here, enter the group and choose “Expose on Group” in its menu."));
        add_buttons(inspector, (const char *[]){_("Enter Group"), "canvas.enter", _("Save as Reusable Node"),
                                                "canvas.save-group", _("Ungroup"), "canvas.ungroup", NULL});
    }
    if (card->kind != MIEN_CARD_BACKDROP) {
        if (gtk_widget_get_first_child(GTK_WIDGET(inspector->rows)))
            gtk_box_append(inspector->rows, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
        gtk_box_append(inspector->rows, mien_findings_new(inspector->workspace));
    }
}

static void fill_for_graph(MienInspector *inspector)
{
    const GPtrArray *inputs = mien_workspace_graph(inspector->workspace)->inputs;
    for (guint i = 0; i < inputs->len; i++) {
        GtkWidget *row = mien_parameter_row_new_for_input(inspector->workspace, inputs->pdata[i]);
        if (row)
            add_row(inspector, row);
    }
    add_hint(inspector, _("Select a node to see its parameters. Those that you expose as inputs are listed here."));
}

static void fill_rows(MienInspector *inspector)
{
    const MienCard *card = subject_card(inspector);
    mien_remove_children(inspector->rows);
    if (card)
        fill_for_card(inspector, card);
    else if (!mien_workspace_selection(inspector->workspace)[0])
        fill_for_graph(inspector);
    else
        add_buttons(inspector,
                    (const char *[]){_("Group"), "canvas.group", _("Add Backdrop"), "canvas.backdrop", _("Arrange"),
                                     "canvas.arrange", _("Connect in Turn"), "canvas.connect", NULL});
}

static char *make_outline(MienInspector *inspector, const MienCard *card, guint selected)
{
    const GPtrArray *inputs = mien_workspace_graph(inspector->workspace)->inputs;
    GString *outline = g_string_new(card ? card->name : selected ? "=several" : "=graph");
    for (guint i = 0; !selected && i < inputs->len; i++) {
        const MienExposedInput *input = inputs->pdata[i];
        g_string_append_printf(outline, " %s=%s.%s %d", input->name, input->parameter.node, input->parameter.id,
                               input->optional);
    }
    for (guint i = 0; card && i < card->members->len; i++) {
        const MienNode *node = card->members->pdata[i];
        for (const MienParameter *parameter = node->type ? node->type->parameters : NULL; parameter && parameter->id;
             parameter++)
            if (shows_parameter(card, node, parameter))
                g_string_append_printf(outline, " %s.%s.%s", node->name, node->type_id, parameter->id);
    }
    return g_string_free(outline, FALSE);
}

static void show_heading(MienInspector *inspector, const MienCard *card, guint selected)
{
    const MienGraph *graph = mien_workspace_graph(inspector->workspace);
    const MienNode *node = card ? card->node : NULL;
    const MienGraphBox *box = card ? card->box : NULL;
    const char *kind = box ? (box->is_group ? _("Group") : _("Backdrop")) : _("Graph");
    const char *blank = _("Untitled"), *about = "";
    if (node) {
        kind = node->type ? _(node->type->family) : _("Unknown");
        blank = node->type ? _(node->type->label) : node->type_id;
        about =
            node->type ? _(node->type->help) : _("This version of Mien does not know this node. It is kept as it is.");
    }
    g_autofree char *count = g_strdup_printf(ngettext("%u selected", "%u selected", selected), selected);
    gtk_label_set_text(inspector->kind, selected > 1 ? count : kind);
    gtk_label_set_text(inspector->about, about);
    gtk_entry_set_placeholder_text(GTK_ENTRY(inspector->label), blank);
    mien_editable_show(inspector->label, node ? node->label : box ? box->label : graph->title);
    mien_editable_show(inspector->name, node ? node->name : "");

    const char *note = box ? box->note : graph->description;
    g_autofree char *typed = typed_note(inspector);
    if (strcmp(typed, note ? note : "") != 0)
        gtk_text_buffer_set_text(inspector->note, note ? note : "", -1);
    if (box)
        gtk_toggle_button_set_active(inspector->swatches[box->colour], TRUE);
    gtk_widget_set_visible(inspector->label, selected <= 1);
    gtk_widget_set_visible(GTK_WIDGET(inspector->about), node != NULL);
    gtk_widget_set_visible(inspector->name_line, node != NULL);
    gtk_widget_set_visible(inspector->note_frame, !node && selected <= 1);
    gtk_widget_set_visible(inspector->note_hint, !note || !*note);
    gtk_widget_set_visible(inspector->tip, selected == 0);
    gtk_widget_set_visible(inspector->swatch_line, box && !box->is_group);
}

static void refresh(MienInspector *inspector)
{
    const MienCard *card = mien_workspace_selected_card(inspector->workspace);
    guint selected = g_strv_length((GStrv)mien_workspace_selection(inspector->workspace));
    mien_replace_text(&inspector->subject, card ? card->name : NULL);
    inspector->showing = TRUE;
    show_heading(inspector, card, selected);
    inspector->showing = FALSE;
    /* Rows are kept for as long as they can be: one of them may hold the slider that is being dragged. */
    g_autofree char *old_outline = inspector->outline;
    inspector->outline = make_outline(inspector, card, selected);
    if (g_strcmp0(old_outline, inspector->outline) != 0)
        fill_rows(inspector);
}

static void draw_swatch(GtkDrawingArea *area, cairo_t *cairo, int width, int height, gpointer colour)
{
    cairo_arc(cairo, width / 2.0, height / 2.0, MIN(width, height) / 2.0, 0, 2 * G_PI);
    mien_set_tint(cairo, mien_backdrop_tint(GPOINTER_TO_INT(colour)), 1);
    cairo_fill(cairo);
}

static void add_swatches(MienInspector *inspector)
{
    const char *names[MIEN_BACKDROP_COLOURS] = {_("Grey"), _("Green"), _("Blue"), _("Amber"), _("Violet"), _("Red")};
    for (int i = 0; i < MIEN_BACKDROP_COLOURS; i++) {
        GtkDrawingArea *disc = g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", 18, "content-height", 18, "valign",
                                            GTK_ALIGN_CENTER, NULL);
        gtk_drawing_area_set_draw_func(disc, draw_swatch, GINT_TO_POINTER(i), NULL);
        inspector->swatches[i] = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "child", disc, "has-frame", FALSE, "tooltip-text",
                                              names[i], "group", i ? inspector->swatches[0] : NULL, NULL);
        mien_set_accessible_label(inspector->swatches[i], names[i]);
        mien_connect(inspector->swatches[i], "toggled", on_swatch_toggled, inspector);
        gtk_box_append(GTK_BOX(inspector->swatch_line), GTK_WIDGET(inspector->swatches[i]));
    }
}

static void mien_inspector_finalize(GObject *object)
{
    MienInspector *inspector = MIEN_INSPECTOR(object);
    g_object_unref(inspector->workspace);
    g_free(inspector->subject);
    g_free(inspector->outline);
    G_OBJECT_CLASS(mien_inspector_parent_class)->finalize(object);
}

static void mien_inspector_class_init(MienInspectorClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_inspector_finalize;
    mien_signal_new("labelled", class, G_TYPE_NONE);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/inspector.ui");
    gtk_widget_class_bind_template_child(widget_class, MienInspector, kind);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, help);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, label);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, about);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, name);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, name_line);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, note);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, note_frame);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, swatch_line);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, note_hint);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, tip);
    gtk_widget_class_bind_template_child(widget_class, MienInspector, rows);
}

static void on_label_entered(MienInspector *inspector)
{
    mien_document_end_gesture(mien_workspace_document(inspector->workspace));
    g_signal_emit_by_name(inspector, "labelled");
}

static void mien_inspector_init(MienInspector *inspector)
{
    gtk_widget_init_template(GTK_WIDGET(inspector));
    add_swatches(inspector);
    mien_connect(inspector->label, "changed", on_label_typed, inspector);
    mien_connect(inspector->label, "activate", on_label_entered, inspector);
    mien_connect(inspector->note, "changed", on_note_typed, inspector);
    mien_connect(inspector->help, "toggled", fill_rows, inspector);
    mien_entry_on_commit(inspector->name, G_CALLBACK(on_name_typed), inspector);
}

GtkWidget *mien_inspector_new(MienWorkspace *workspace)
{
    MienInspector *inspector = g_object_new(MIEN_TYPE_INSPECTOR, NULL);
    inspector->workspace = g_object_ref(workspace);
    mien_connect(workspace, "changed", refresh, inspector);
    mien_connect(workspace, "selected", refresh, inspector);
    refresh(inspector);
    return GTK_WIDGET(inspector);
}

void mien_inspector_edit_label(MienInspector *inspector)
{
    gtk_widget_grab_focus(inspector->label);
}
