#include "ui/viewport/notice.h"

#include "ui/viewport/kit.h"

struct _MienNotice {
    AdwBin parent;
    GtkWidget *explanation, *icon, *heading, *text, *button;
    GtkWidget *work, *activity, *progress;
};

G_DEFINE_FINAL_TYPE(MienNotice, mien_notice, ADW_TYPE_BIN)

static void show_only(MienNotice *notice, GtkWidget *part, GtkAlign down)
{
    gtk_widget_set_visible(notice->explanation, part == notice->explanation);
    gtk_widget_set_visible(notice->work, part == notice->work);
    g_object_set(notice, "valign", down, "can-target", part == notice->explanation, "visible", TRUE, NULL);
}

void mien_notice_explain(MienNotice *notice, const char *icon, const char *heading, const char *text,
                         gboolean offers_placing)
{
    gtk_image_set_from_icon_name(GTK_IMAGE(notice->icon), icon);
    gtk_label_set_text(GTK_LABEL(notice->heading), heading);
    gtk_label_set_text(GTK_LABEL(notice->text), text);
    gtk_widget_set_visible(notice->button, offers_placing);
    show_only(notice, notice->explanation, GTK_ALIGN_CENTER);
}

/* The furthest upstream, in a graph that is laid out in the order of its work. */
static MienNodeStatus *find_running(MienEvaluation *evaluation)
{
    const GPtrArray *nodes = mien_evaluation_graph(evaluation)->nodes;
    for (guint i = 0; i < nodes->len; i++) {
        g_autoptr(MienNodeStatus) status =
            mien_evaluation_status(evaluation, ((const MienNode *)nodes->pdata[i])->name);
        if (status->state == MIEN_STATE_RUNNING)
            return g_steal_pointer(&status);
    }
    return NULL;
}

void mien_notice_show_progress(MienNotice *notice, MienEvaluation *evaluation, gboolean is_picture)
{
    g_autoptr(MienNodeStatus) running = find_running(evaluation);
    g_autofree char *text = running ? g_strdup_printf(_("%s: %.0f%%"), running->label, 100 * running->fraction) : NULL;
    gtk_label_set_text(GTK_LABEL(notice->activity), running ? text : _("Loading…"));
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(notice->progress), running ? running->fraction : 0);
    show_only(notice, notice->work, is_picture ? GTK_ALIGN_START : GTK_ALIGN_CENTER);
}

static void mien_notice_class_init(MienNoticeClass *class)
{
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_STATUS);
}

static GtkWidget *new_paragraph(const char *css_class)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "justify",
                                    GTK_JUSTIFY_CENTER, "max-width-chars", 56, NULL);
    gtk_widget_add_css_class(label, css_class);
    return label;
}

static void mien_notice_init(MienNotice *notice)
{
    notice->icon = g_object_new(GTK_TYPE_IMAGE, "pixel-size", 40, "opacity", 0.5, NULL);
    notice->heading = new_paragraph("title-4");
    notice->text = new_paragraph("body");
    notice->button = g_object_new(GTK_TYPE_BUTTON, "label", _("Place Locators"), "action-name", "viewer.locators",
                                  "halign", GTK_ALIGN_CENTER, NULL);
    gtk_widget_add_css_class(notice->button, "suggested-action");
    notice->explanation = mien_kit_box(GTK_ORIENTATION_VERTICAL, "explanation", notice->icon, notice->heading,
                                       notice->text, notice->button, NULL);
    notice->activity = gtk_label_new(NULL);
    gtk_widget_add_css_class(notice->activity, "numeric");
    notice->progress = gtk_progress_bar_new();
    notice->work = mien_kit_box(GTK_ORIENTATION_VERTICAL, "plate", notice->activity, notice->progress, NULL);
    gtk_widget_add_css_class(notice->work, "work");
    adw_bin_set_child(ADW_BIN(notice),
                      mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, notice->explanation, notice->work, NULL));
}

GtkWidget *mien_notice_new(void)
{
    return g_object_new(MIEN_TYPE_NOTICE, NULL);
}
