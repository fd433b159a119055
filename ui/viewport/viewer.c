#include "ui/viewport/viewer.h"

struct _MienViewer {
    AdwBin parent;
    gboolean plays_next_take;
};

G_DEFINE_FINAL_TYPE(MienViewer, mien_viewer, ADW_TYPE_BIN)

static void mien_viewer_class_init(MienViewerClass *class) {}

static void mien_viewer_init(MienViewer *viewer)
{
    adw_bin_set_child(ADW_BIN(viewer), gtk_label_new(NULL));
}

GtkWidget *mien_viewer_new(void)
{
    return g_object_new(MIEN_TYPE_VIEWER, NULL);
}

void mien_viewer_show(MienViewer *viewer, MienDocument *document, MienEvaluation *evaluation, const char *node)
{
    gtk_label_set_text(GTK_LABEL(adw_bin_get_child(ADW_BIN(viewer))), node ? node : "");
}

void mien_viewer_play(MienViewer *viewer)
{
    viewer->plays_next_take = TRUE;
}
