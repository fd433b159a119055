#include "ui/canvas/search.h"

#include "ui/canvas/palette.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

struct _MienSearch {
    GtkPopover parent;
    GtkWidget *entry;
    GtkListBox *list;
    GtkScrolledWindow *scroller;
    GtkLabel *help;
    GPtrArray *catalogue, *found;
    MienSocket socket; /* only its type and side; no type for none */
};

G_DEFINE_FINAL_TYPE(MienSearch, mien_search, GTK_TYPE_POPOVER)

static guint chosen_signal;

static GtkWidget *new_row(const MienOffer *offer)
{
    g_autofree char *family =
        g_markup_printf_escaped("<span foreground='#%06x'>%s</span>",
                                mien_tint_mix(mien_card_tint(offer->card), MIEN_TINT_TEXT, 0.35), offer->family);
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12));
    gtk_box_append(box, g_object_new(GTK_TYPE_LABEL, "label", offer->card->label, "xalign", 0.0, "hexpand", TRUE,
                                     "ellipsize", PANGO_ELLIPSIZE_END, NULL));
    gtk_box_append(box, g_object_new(GTK_TYPE_LABEL, "label", family, "use-markup", TRUE, "css-classes",
                                     (const char *[]){"caption", NULL}, NULL));
    return g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, "focusable", FALSE, NULL);
}

static void highlight(MienSearch *search, int index)
{
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(search->list, index);
    gtk_list_box_select_row(search->list, row);
    gtk_label_set_text(search->help, row ? ((MienOffer *)search->found->pdata[index])->help : "");
    double height = row ? gtk_widget_get_allocated_height(GTK_WIDGET(row)) : 0;
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(search->scroller), index * height,
                              (index + 1) * height);
    if (row)
        gtk_accessible_update_relation(GTK_ACCESSIBLE(search->entry), GTK_ACCESSIBLE_RELATION_ACTIVE_DESCENDANT, row,
                                       -1);
}

static void refill(MienSearch *search)
{
    g_clear_pointer(&search->found, g_ptr_array_unref);
    search->found = mien_catalogue_search(search->catalogue, gtk_editable_get_text(GTK_EDITABLE(search->entry)),
                                          search->socket.type ? &search->socket : NULL);
    gtk_accessible_reset_relation(GTK_ACCESSIBLE(search->entry), GTK_ACCESSIBLE_RELATION_ACTIVE_DESCENDANT);
    mien_remove_rows(search->list);
    for (guint i = 0; i < search->found->len; i++)
        gtk_list_box_append(search->list, new_row(search->found->pdata[i]));
    highlight(search, 0);
}

static void choose(MienSearch *search, GtkListBoxRow *row)
{
    if (!row)
        return;
    g_signal_emit(search, chosen_signal, 0, search->found->pdata[gtk_list_box_row_get_index(row)]);
    gtk_popover_popdown(GTK_POPOVER(search));
}

static void choose_highlighted(MienSearch *search)
{
    choose(search, gtk_list_box_get_selected_row(search->list));
}

static gboolean on_key(MienSearch *search, guint key)
{
    GtkListBoxRow *row = gtk_list_box_get_selected_row(search->list);
    int step = (key == GDK_KEY_Down || key == GDK_KEY_Tab) - (key == GDK_KEY_Up), count = (int)search->found->len;
    if (step && row)
        highlight(search, (gtk_list_box_row_get_index(row) + step + count) % count);
    return step != 0;
}

static void mien_search_finalize(GObject *object)
{
    MienSearch *search = MIEN_SEARCH(object);
    g_clear_pointer(&search->found, g_ptr_array_unref);
    g_clear_pointer(&search->catalogue, g_ptr_array_unref);
    G_OBJECT_CLASS(mien_search_parent_class)->finalize(object);
}

static void mien_search_class_init(MienSearchClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mien_search_finalize;
    chosen_signal = mien_signal_new("chosen", class, G_TYPE_POINTER);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/mien/Mien/ui/search.ui");
    gtk_widget_class_bind_template_child(widget_class, MienSearch, entry);
    gtk_widget_class_bind_template_child(widget_class, MienSearch, list);
    gtk_widget_class_bind_template_child(widget_class, MienSearch, scroller);
    gtk_widget_class_bind_template_child(widget_class, MienSearch, help);
}

static void mien_search_init(MienSearch *search)
{
    gtk_widget_init_template(GTK_WIDGET(search));
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    gtk_widget_add_controller(search->entry, keys);
    mien_connect(keys, "key-pressed", on_key, search);
    mien_connect(search->entry, "changed", refill, search);
    mien_connect(search->entry, "activate", choose_highlighted, search);
    mien_connect(search->entry, "stop-search", gtk_popover_popdown, search);
    mien_connect(search->list, "row-activated", choose, search);
}

GtkWidget *mien_search_new(void)
{
    return g_object_new(MIEN_TYPE_SEARCH, NULL);
}

void mien_search_reset(MienSearch *search, const MienSocket *socket)
{
    g_clear_pointer(&search->catalogue, g_ptr_array_unref);
    search->catalogue = mien_catalogue_new();
    search->socket = socket ? (MienSocket){.type = socket->type, .is_input = socket->is_input} : (MienSocket){0};
    g_autofree char *prompt =
        socket ? g_strdup_printf(socket->is_input ? _("Nodes that give: %s") : _("Nodes that take: %s"),
                                 _(socket->type->label))
               : g_strdup(_("Add a node"));
    g_object_set(search->entry, "placeholder-text", prompt, "text", "", NULL);
    refill(search);
}
