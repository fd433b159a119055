#include "ui/dialogs/inputs-dialog.h"

#include "core/editing/relink.h"
#include "core/editing/sample-project.h"
#include "core/graph/templates.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/dialogs/sample-dialog.h"
#include "ui/inspector/parameter-row.h"

struct _MienInputsDialog {
    AdwWindow parent;
    GtkLabel *description;
    GtkBox *rows;
    GtkWidget *start;
    MienWorkspace *workspace;
    char *template_name;
};

G_DEFINE_FINAL_TYPE(MienInputsDialog, mien_inputs_dialog, ADW_TYPE_WINDOW)

static guint start_signal;

static void take_from_sample(gpointer button)
{
    MienInputsDialog *dialog = MIEN_INPUTS_DIALOG(gtk_widget_get_root(button));
    const MienGraph *graph = mien_workspace_graph(dialog->workspace);
    const MienExposedInput *input = mien_graph_input(graph, g_object_get_data(button, "input"));
    g_autofree char *path = mien_sample_project_input(dialog->template_name, input->name);
    g_autoptr(MienDraft) draft = mien_draft_new(graph);
    mien_draft_set_text(draft, MIEN_EDIT_SET_PARAMETER, input->parameter.node, input->parameter.id, path);
    mien_workspace_commit(dialog->workspace, _("Use Sample"), NULL, draft);
}

static void on_sample_clicked(GtkWidget *button)
{
    mien_prepare_sample(button, take_from_sample);
}

static GtkWidget *new_sample_button(const MienExposedInput *input)
{
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", _("Use Sample"), "has-frame", FALSE, "tooltip-text",
                                     _("Take this input from the built-in sample"), NULL);
    gtk_widget_add_css_class(button, "link-button");
    g_object_set_data_full(G_OBJECT(button), "input", g_strdup(input->name), g_free);
    g_signal_connect(button, "clicked", G_CALLBACK(on_sample_clicked), NULL);
    return button;
}

static void refresh(MienInputsDialog *dialog)
{
    gtk_widget_set_sensitive(dialog->start, !mien_graph_lacks_inputs(mien_workspace_graph(dialog->workspace)));
}

static void start(MienInputsDialog *dialog)
{
    g_signal_emit(dialog, start_signal, 0);
    gtk_window_close(GTK_WINDOW(dialog));
}

static void mien_inputs_dialog_finalize(GObject *object)
{
    MienInputsDialog *dialog = MIEN_INPUTS_DIALOG(object);
    g_object_unref(dialog->workspace);
    g_free(dialog->template_name);
    G_OBJECT_CLASS(mien_inputs_dialog_parent_class)->finalize(object);
}

static void mien_inputs_dialog_class_init(MienInputsDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_inputs_dialog_finalize;
    start_signal = mien_signal_new("start", class, G_TYPE_NONE);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/inputs-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, MienInputsDialog, description);
    gtk_widget_class_bind_template_child(widget_class, MienInputsDialog, rows);
    gtk_widget_class_bind_template_child(widget_class, MienInputsDialog, start);
}

static void mien_inputs_dialog_init(MienInputsDialog *dialog)
{
    gtk_widget_init_template(GTK_WIDGET(dialog));
    mien_connect(dialog->start, "clicked", start, dialog);
}

GtkWidget *mien_inputs_dialog_new(GtkWindow *parent, MienWorkspace *workspace, const char *template_name)
{
    const MienGraph *graph = mien_workspace_graph(workspace);
    MienInputsDialog *dialog = g_object_new(MIEN_TYPE_INPUTS_DIALOG, "transient-for", parent, "title",
                                            graph->title ? graph->title : _("Inputs"), NULL);
    dialog->workspace = g_object_ref(workspace);
    dialog->template_name = g_strdup(template_name);
    gtk_label_set_text(dialog->description,
                       graph->description ? graph->description : _("Choose the files to work on."));
    for (guint i = 0; i < graph->inputs->len; i++) {
        GtkWidget *row = mien_parameter_row_new_for_input(workspace, graph->inputs->pdata[i]);
        if (!row)
            continue;
        gboolean has_sample = template_name && mien_template_is_built_in(template_name);
        mien_parameter_row_replace_menu(MIEN_PARAMETER_ROW(row),
                                        has_sample ? new_sample_button(graph->inputs->pdata[i]) : NULL);
        mien_parameter_row_show_help(MIEN_PARAMETER_ROW(row), TRUE);
        gtk_box_append(dialog->rows, row);
    }
    mien_connect(workspace, "changed", refresh, dialog);
    refresh(dialog);
    return GTK_WIDGET(dialog);
}
