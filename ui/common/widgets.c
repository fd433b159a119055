#include "ui/common/widgets.h"

#include "core/graph/graph-file.h"
#include "core/graph/project.h"

#define TOAST_SECONDS 4

GtkWidget *mien_paragraph_new(const char *text, const char *style)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                                    PANGO_WRAP_WORD_CHAR, "max-width-chars", 30, "hexpand", TRUE, NULL);
    if (style)
        gtk_widget_add_css_class(label, style);
    return label;
}

GtkWidget *mien_icon_button_new(const char *icon, const char *label)
{
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", label, "has-frame", FALSE,
                                     "valign", GTK_ALIGN_CENTER, NULL);
    mien_set_accessible_label(button, label);
    return button;
}

GtkWidget *mien_link_row_new(const char *icon, const char *title, const char *subtitle)
{
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "activatable", TRUE, NULL);
    g_autofree char *valid_title = g_utf8_make_valid(title, -1);
    g_autofree char *valid_subtitle = g_utf8_make_valid(subtitle ? subtitle : "", -1);
    g_object_set(row, "title", valid_title, "subtitle", valid_subtitle, NULL);
    adw_action_row_add_prefix(ADW_ACTION_ROW(row), gtk_image_new_from_icon_name(icon));
    return row;
}

void mien_set_accessible_label(gpointer widget, const char *label)
{
    gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
}

void mien_name_icon_buttons(GtkWidget *widget)
{
    gboolean has_icon = (GTK_IS_BUTTON(widget) && gtk_button_get_icon_name(GTK_BUTTON(widget))) ||
                        (GTK_IS_MENU_BUTTON(widget) && gtk_menu_button_get_icon_name(GTK_MENU_BUTTON(widget)));
    if (has_icon && gtk_widget_get_tooltip_text(widget))
        mien_set_accessible_label(widget, gtk_widget_get_tooltip_text(widget));
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child; child = gtk_widget_get_next_sibling(child))
        mien_name_icon_buttons(child);
}

void mien_remove_children(GtkBox *box)
{
    while (gtk_widget_get_first_child(GTK_WIDGET(box)))
        gtk_box_remove(box, gtk_widget_get_first_child(GTK_WIDGET(box)));
}

void mien_remove_rows(GtkListBox *list)
{
    while (gtk_list_box_get_row_at_index(list, 0))
        gtk_list_box_remove(list, GTK_WIDGET(gtk_list_box_get_row_at_index(list, 0)));
}

void mien_entry_on_commit(GtkWidget *entry, GCallback commit, gpointer user_data)
{
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_signal_connect_object(entry, "activate", commit, user_data, G_CONNECT_SWAPPED);
    g_signal_connect_object(focus, "leave", commit, user_data, G_CONNECT_SWAPPED);
    gtk_widget_add_controller(entry, focus);
}

char *mien_display_path(const char *path)
{
    g_autofree char *home = g_strconcat(g_get_home_dir(), G_DIR_SEPARATOR_S, NULL);
    g_autofree char *shorter =
        g_str_has_prefix(path, home) ? g_build_filename("~", path + strlen(home), NULL) : g_strdup(path);
    return g_filename_display_name(shorter);
}

void mien_editable_show(gpointer editable, const char *text)
{
    if (strcmp(gtk_editable_get_text(editable), text ? text : "") != 0)
        gtk_editable_set_text(editable, text ? text : "");
}

static GtkWindow *window_of(GtkWidget *widget)
{
    return GTK_WINDOW(gtk_widget_get_root(widget));
}

AdwMessageDialog *mien_question_new(gpointer widget, const char *heading, const char *body)
{
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(window_of(widget), heading, body));
    adw_message_dialog_add_response(dialog, "cancel", _("_Cancel"));
    adw_message_dialog_set_close_response(dialog, "cancel");
    return dialog;
}

void mien_show_error(gpointer widget, const char *heading, const GError *error)
{
    g_autofree char *message = g_utf8_make_valid(error->message, -1);
    AdwMessageDialog *dialog = mien_question_new(widget, heading, message);
    adw_message_dialog_set_response_label(dialog, "cancel", _("_Close"));
    adw_message_dialog_set_default_response(dialog, "cancel");
    gtk_window_present(GTK_WINDOW(dialog));
}

static void forget_toast(GObject *overlay, AdwToast *toast)
{
    if (g_object_get_data(overlay, "last-toast") == toast)
        g_object_set_data(overlay, "last-toast", NULL);
}

void mien_show_offer(gpointer widget, const char *text, const char *button, const char *action)
{
    GtkWidget *overlay = ADW_IS_APPLICATION_WINDOW(widget) ? adw_application_window_get_content(widget)
                                                           : gtk_widget_get_ancestor(widget, ADW_TYPE_TOAST_OVERLAY);
    if (!overlay)
        return;
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autofree char *markup = g_markup_escape_text(valid, -1);
    AdwToast *toast =
        g_object_new(ADW_TYPE_TOAST, "title", markup, "timeout", button ? 3 * TOAST_SECONDS : TOAST_SECONDS,
                     "button-label", button, "action-name", action, NULL);
    /* The latest news replaces the last, rather than queueing behind it. */
    AdwToast *last = g_object_get_data(G_OBJECT(overlay), "last-toast");
    if (last)
        adw_toast_dismiss(last);
    g_object_set_data(G_OBJECT(overlay), "last-toast", toast);
    g_signal_connect_object(toast, "dismissed", G_CALLBACK(forget_toast), overlay, G_CONNECT_SWAPPED);
    adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(overlay), toast);
}

void mien_show_message(gpointer widget, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    mien_show_offer(widget, text, NULL, NULL);
}

static void on_file_chosen(GtkFileChooser *chooser, int response, GObject *widget)
{
    g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(chooser) : NULL;
    void (*chosen)(gpointer, const char *) = g_object_get_data(G_OBJECT(chooser), "chosen");
    g_object_set_data(widget, "file-chooser", NULL);
    if (file && g_file_peek_path(file))
        chosen(widget, g_file_peek_path(file));
}

static void add_filter(GtkFileChooser *chooser, const char *name, const char *const *patterns)
{
    g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
    gtk_file_filter_set_name(filter, name);
    for (int i = 0; patterns[i]; i++)
        gtk_file_filter_add_pattern(filter, patterns[i]);
    gtk_file_chooser_add_filter(chooser, filter);
}

void mien_choose_file(gpointer widget, const MienFileRequest *request,
                      void (*chosen)(gpointer widget, const char *path))
{
    GtkFileChooserNative *native =
        gtk_file_chooser_native_new(request->title, window_of(widget), request->action, request->accept, NULL);
    GtkFileChooser *chooser = GTK_FILE_CHOOSER(native);
    if (request->documents_only)
        add_filter(chooser, _("Mien projects and graphs"),
                   (const char *[]){"*" MIEN_PROJECT_SUFFIX, "*" MIEN_GRAPH_SUFFIX, NULL});
    if (request->name)
        gtk_file_chooser_set_current_name(chooser, request->name);
    if (request->start && *request->start) {
        g_autofree char *parent = g_path_get_dirname(request->start);
        const char *path = g_file_test(request->start, G_FILE_TEST_IS_DIR) ? request->start : parent;
        g_autoptr(GFile) folder = g_file_new_for_path(path);
        if (g_file_test(path, G_FILE_TEST_IS_DIR))
            gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    }
    g_object_set_data(G_OBJECT(native), "chosen", chosen);
    g_object_set_data_full(widget, "file-chooser", native, g_object_unref);
    g_signal_connect_object(native, "response", G_CALLBACK(on_file_chosen), widget, 0);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(native), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(native));
}

GtkDropTarget *mien_accept_files(GtkWidget *widget)
{
    GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(target), GTK_PHASE_CAPTURE);
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(target));
    return target;
}

GStrv mien_dropped_paths(const GValue *value)
{
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    for (const GSList *file = g_value_get_boxed(value); file; file = file->next)
        if (g_file_peek_path(file->data))
            g_strv_builder_add(paths, g_file_peek_path(file->data));
    return g_strv_builder_end(paths);
}

void mien_question_add_entry(AdwMessageDialog *dialog, const char *label, const char *text, const char *accept)
{
    GtkWidget *entry =
        g_object_new(GTK_TYPE_ENTRY, "placeholder-text", label, "text", text, "activates-default", TRUE, NULL);
    mien_set_accessible_label(entry, label);
    adw_message_dialog_set_extra_child(dialog, entry);
    adw_message_dialog_add_response(dialog, "accept", accept);
    adw_message_dialog_set_response_appearance(dialog, "accept", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "accept");
    g_signal_connect_swapped(dialog, "map", G_CALLBACK(gtk_widget_grab_focus), entry);
}
