#include "ui/dialogs/farm-dialog.h"

#include "core/farm/submit.h"
#include "ui/common/background.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#define POLL_SECONDS 3
#define MEGABYTES_IN_A_GIGABYTE 1024
#define MOST_ERRORS_SHOWN 3

struct _MienFarmDialog {
    AdwWindow parent;
    AdwActionRow *folder_row;
    GtkWidget *settings, *choose, *submit, *cancel, *summary, *errors;
    GtkEditable *partition;
    GtkSpinButton *cores, *memory, *minutes;
    GtkGrid *steps;
    MienWorkspace *workspace;
    char *output_folder; /* chosen here: a job's folder may be somebody else's */
    gboolean busy, active, incomplete, wants_submitting, wants_cancelling;
    guint timer;
};

G_DEFINE_FINAL_TYPE(MienFarmDialog, mien_farm_dialog, ADW_TYPE_WINDOW)

/* One visit to the farm, on another thread. It submits or cancels if asked to, and comes back with the standing. */
typedef struct {
    char *folder;
    MienStore *project;
    MienJob *job; /* with `graph`, to submit; or NULL */
    MienGraph *graph;
    gboolean cancels;
    MienJobStanding *standing;
} Visit;

static void free_visit(gpointer data)
{
    Visit *visit = data;
    g_free(visit->folder);
    mien_store_unref(visit->project);
    g_clear_pointer(&visit->job, mien_job_free);
    g_clear_pointer(&visit->graph, mien_graph_free);
    g_clear_pointer(&visit->standing, mien_job_standing_free);
    g_free(visit);
}

static gboolean pay_visit(Visit *visit, GError **error)
{
    if (visit->job && !mien_job_submit(visit->job, visit->graph, visit->project, NULL, error))
        return FALSE;
    if (!mien_job_exists(visit->folder))
        return TRUE;
    g_autoptr(MienJob) cancelled = visit->cancels ? mien_job_read(visit->folder, error) : NULL;
    if (visit->cancels && (!cancelled || !mien_job_cancel(cancelled, error)))
        return FALSE;
    visit->standing = mien_job_standing(visit->folder, error);
    return visit->standing && (mien_tally_is_active(&visit->standing->whole) ||
                               mien_job_collect(visit->standing, visit->project, NULL, error));
}

static void visit_in_thread(GTask *task, gpointer owner, gpointer visit, GCancellable *cancellable)
{
    GError *error = NULL;
    pay_visit(visit, &error);
    mien_task_finish(task, error);
}

static void show_buttons(MienFarmDialog *dialog)
{
    gtk_widget_set_sensitive(dialog->settings, !dialog->active);
    gtk_widget_set_visible(dialog->submit, !dialog->active);
    gtk_widget_set_visible(dialog->cancel, dialog->active);
    gtk_button_set_label(GTK_BUTTON(dialog->submit), dialog->incomplete ? _("_Submit the Rest") : _("_Submit"));
}

static GtkWidget *new_cell(const char *text, const char *style)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0f, "ellipsize", PANGO_ELLIPSIZE_END, "css-classes",
                        (const char *[]){style, NULL}, NULL);
}

static void show_step(MienFarmDialog *dialog, int row, const MienStep *step, const MienTally *tally)
{
    g_autofree char *description = mien_tally_describe(tally);
    GtkWidget *bar = g_object_new(GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, "hexpand", TRUE, "fraction",
                                  (double)tally->items[MIEN_PART_DONE] / mien_tally_total(tally), NULL);
    mien_set_accessible_label(bar, step->node);
    gtk_grid_attach(dialog->steps, new_cell(step->node, "body"), 0, row, 1, 1);
    gtk_grid_attach(dialog->steps, bar, 1, row, 1, 1);
    gtk_grid_attach(dialog->steps, new_cell(description, tally->items[MIEN_PART_FAILED] ? "error" : "dim-label"), 2,
                    row, 1, 1);
}

static void show_standing(MienFarmDialog *dialog, const MienJobStanding *standing)
{
    dialog->active = mien_tally_is_active(&standing->whole);
    dialog->incomplete = mien_tally_state(&standing->whole) != MIEN_PART_DONE;
    gtk_label_set_text(GTK_LABEL(dialog->summary),
                       dialog->active       ? _("The job is on the farm. It goes on if you close Mien.")
                       : dialog->incomplete ? _("The job is incomplete. What is done is in the project.")
                                            : _("The job is done, and its results are in the project."));
    g_autoptr(GString) errors = g_string_new(NULL);
    for (guint i = 0; i < MIN(standing->errors->len, MOST_ERRORS_SHOWN); i++)
        g_string_append_printf(errors, "%s%s", i > 0 ? "\n" : "", (const char *)standing->errors->pdata[i]);
    gtk_label_set_text(GTK_LABEL(dialog->errors), errors->str);
    gtk_widget_set_visible(dialog->errors, errors->len > 0);
    while (gtk_grid_get_child_at(dialog->steps, 0, 0))
        gtk_grid_remove_row(dialog->steps, 0);
    for (guint i = 0; i < standing->job->steps->len; i++)
        show_step(dialog, (int)i, standing->job->steps->pdata[i], &standing->steps[i]);
}

static void start_visit(MienFarmDialog *dialog);

static void on_timer(gpointer data)
{
    MienFarmDialog *dialog = data;
    dialog->timer = 0;
    start_visit(dialog);
}

static void on_visited(GObject *owner, GAsyncResult *result, gpointer unused)
{
    MienFarmDialog *dialog = MIEN_FARM_DIALOG(owner);
    const Visit *visit = g_task_get_task_data(G_TASK(result));
    dialog->busy = FALSE;
    if (!gtk_widget_get_visible(GTK_WIDGET(dialog)))
        return;
    g_autoptr(GError) error = NULL;
    if (visit->standing)
        show_standing(dialog, visit->standing);
    if (!g_task_propagate_boolean(G_TASK(result), &error)) {
        gtk_label_set_text(GTK_LABEL(dialog->errors), error->message);
        gtk_widget_show(dialog->errors);
    }
    if (visit->standing && !dialog->active)
        mien_evaluator_renew(mien_workspace_evaluator(dialog->workspace));
    gtk_widget_set_sensitive(dialog->submit, !dialog->wants_submitting);
    show_buttons(dialog);
    if (dialog->wants_submitting || dialog->wants_cancelling)
        start_visit(dialog);
    else if (dialog->active)
        dialog->timer = g_timeout_add_once(1000 * POLL_SECONDS, on_timer, dialog);
}

static void start_visit(MienFarmDialog *dialog)
{
    g_clear_handle_id(&dialog->timer, g_source_remove);
    if (dialog->busy)
        return;
    MienDocument *document = mien_workspace_document(dialog->workspace);
    Visit *visit = g_new(Visit, 1);
    *visit = (Visit){g_strconcat(mien_document_path(document), MIEN_JOB_SUFFIX, NULL),
                     mien_store_ref(mien_document_store(document)), .cancels = dialog->wants_cancelling};
    if (dialog->wants_submitting) {
        MienJobNeeds needs = {(char *)gtk_editable_get_text(dialog->partition),
                              gtk_spin_button_get_value_as_int(dialog->cores),
                              gtk_spin_button_get_value_as_int(dialog->memory) * MEGABYTES_IN_A_GIGABYTE,
                              gtk_spin_button_get_value_as_int(dialog->minutes)};
        visit->job = mien_job_new(visit->folder, NULL, dialog->output_folder, &needs, TRUE);
        visit->graph = mien_graph_copy(mien_document_graph(document));
    }
    dialog->busy = TRUE;
    dialog->wants_submitting = dialog->wants_cancelling = FALSE;
    mien_run_in_background(dialog, visit_in_thread, visit, free_visit, NULL, on_visited);
}

static void submit(MienFarmDialog *dialog)
{
    gtk_widget_set_sensitive(dialog->submit, FALSE);
    dialog->wants_submitting = TRUE;
    start_visit(dialog);
}

static void cancel(MienFarmDialog *dialog)
{
    dialog->wants_cancelling = TRUE;
    start_visit(dialog);
}

static void set_output_folder(gpointer widget, const char *folder)
{
    MienFarmDialog *dialog = widget;
    mien_replace_text(&dialog->output_folder, folder);
    g_autofree char *shown = mien_display_path(folder), *markup = g_markup_escape_text(shown, -1);
    adw_action_row_set_subtitle(dialog->folder_row, markup);
}

static void choose_folder(MienFarmDialog *dialog)
{
    mien_choose_file(dialog,
                     &(MienFileRequest){GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, _("Export into a Folder"), _("_Export"),
                                        dialog->output_folder},
                     set_output_folder);
}

static void mien_farm_dialog_dispose(GObject *object)
{
    g_clear_handle_id(&MIEN_FARM_DIALOG(object)->timer, g_source_remove);
    G_OBJECT_CLASS(mien_farm_dialog_parent_class)->dispose(object);
}

static void mien_farm_dialog_finalize(GObject *object)
{
    g_object_unref(MIEN_FARM_DIALOG(object)->workspace);
    g_free(MIEN_FARM_DIALOG(object)->output_folder);
    G_OBJECT_CLASS(mien_farm_dialog_parent_class)->finalize(object);
}

static void mien_farm_dialog_class_init(MienFarmDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = mien_farm_dialog_dispose;
    G_OBJECT_CLASS(class)->finalize = mien_farm_dialog_finalize;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/farm-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, folder_row);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, settings);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, choose);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, submit);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, cancel);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, summary);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, errors);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, partition);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, cores);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, memory);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, minutes);
    gtk_widget_class_bind_template_child(widget_class, MienFarmDialog, steps);
}

static void mien_farm_dialog_init(MienFarmDialog *dialog)
{
    gtk_widget_init_template(GTK_WIDGET(dialog));
    mien_connect(dialog->choose, "clicked", choose_folder, dialog);
    mien_connect(dialog->submit, "clicked", submit, dialog);
    mien_connect(dialog->cancel, "clicked", cancel, dialog);
}

GtkWidget *mien_farm_dialog_new(GtkWindow *parent, MienWorkspace *workspace)
{
    MienFarmDialog *dialog = g_object_new(MIEN_TYPE_FARM_DIALOG, "transient-for", parent, NULL);
    dialog->workspace = g_object_ref(workspace);
    const char *last = mien_evaluator_folder(mien_workspace_evaluator(workspace));
    g_autofree char *beside = g_canonicalize_filename("../out", mien_document_path(mien_workspace_document(workspace)));
    set_output_folder(dialog, last ? last : beside);
    show_buttons(dialog);
    start_visit(dialog);
    return GTK_WIDGET(dialog);
}
