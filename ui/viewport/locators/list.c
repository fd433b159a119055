#include "ui/viewport/locators/list.h"

#include "ui/viewport/kit.h"

#define LIST_WIDTH 190

/* A careful click is within the first. Past the second, a locator is most likely on the wrong feature. */
#define DOUBTFUL_MM 2.0
#define WRONG_MM 5.0

/* A marker is on another's face, and may be this many times further off. */
#define MARKER_LEEWAY 4

struct _MienLocatorList {
    AdwBin parent;
    GtkListBox *rows;
    GtkAdjustment *scroll;
    int count;
    gboolean is_updating;
};

G_DEFINE_FINAL_TYPE(MienLocatorList, mien_locator_list, ADW_TYPE_BIN)

static guint chosen_signal;

/* They are libadwaita's accent, success, warning and error colours, which the list takes as style classes. */
static const struct {
    const char *css_class;
    GdkRGBA colour;
} grades[] = {{"dim-label", {0.47f, 0.68f, 0.93f, 1}},
              {"success", {0.56f, 0.94f, 0.64f, 1}},
              {"warning", {0.97f, 0.89f, 0.36f, 1}},
              {"error", {1, 0.48f, 0.39f, 1}}};

static int grade(double residual_mm)
{
    return (residual_mm >= 0) + (residual_mm > DOUBTFUL_MM) + (residual_mm > WRONG_MM);
}

GdkRGBA mien_residual_colour(double residual_mm)
{
    return grades[grade(residual_mm)].colour;
}

static int grade_row(const MienLocatorRow *row)
{
    return row->is_missing || row->is_corrected ? 0 : grade(row->residual_mm / (row->is_marker ? MARKER_LEEWAY : 1));
}

GdkRGBA mien_locator_row_colour(const MienLocatorRow *row)
{
    return grades[grade_row(row)].colour;
}

static GtkLabel *name_label(GtkListBoxRow *row)
{
    return GTK_LABEL(gtk_widget_get_first_child(gtk_list_box_row_get_child(row)));
}

static void set_text(GtkLabel *label, const char *text)
{
    if (strcmp(gtk_label_get_text(label), text) != 0)
        gtk_label_set_text(label, text);
}

static void fill_row(GtkListBoxRow *row, const MienLocatorRow *locator)
{
    GtkWidget *figure = gtk_widget_get_last_child(gtk_list_box_row_get_child(row));
    g_autofree char *residual =
        isnan(locator->residual_mm) ? g_strdup("") : g_strdup_printf(_("%.1f mm"), locator->residual_mm);
    set_text(name_label(row), locator->name);
    const char *absence = locator->is_marker ? _("unused") : _("missing");
    set_text(GTK_LABEL(figure), locator->is_missing ? absence : locator->is_corrected ? _("corrected") : residual);
    const char *css_class = grades[grade_row(locator)].css_class;
    if (!gtk_widget_has_css_class(figure, css_class))
        gtk_widget_set_css_classes(figure, (const char *[]){"numeric", css_class, NULL});
}

/* A new row has no place yet, but all rows are of one height. */
static void reveal_selected(MienLocatorList *list)
{
    GtkListBoxRow *row = gtk_list_box_get_selected_row(list->rows);
    if (!row)
        return;
    double height = gtk_adjustment_get_upper(list->scroll) / list->count,
           top = height * gtk_list_box_row_get_index(row);
    gtk_adjustment_clamp_page(list->scroll, top - height, top + 2 * height);
}

static void select_row(MienLocatorList *list, GtkListBoxRow *row)
{
    if (row == gtk_list_box_get_selected_row(list->rows))
        return;
    gtk_list_box_select_row(list->rows, row);
    reveal_selected(list);
}

void mien_locator_list_show(MienLocatorList *list, const MienLocatorRow *rows, int count, const char *current)
{
    GtkListBoxRow *chosen = NULL;
    list->is_updating = TRUE;
    list->count = count;
    for (GtkListBoxRow *spare; (spare = gtk_list_box_get_row_at_index(list->rows, count));)
        gtk_list_box_remove(list->rows, GTK_WIDGET(spare));
    for (int i = 0; i < count; i++) {
        if (!gtk_list_box_get_row_at_index(list->rows, i)) {
            GtkWidget *name = mien_kit_label("", NULL);
            g_object_set(name, "hexpand", TRUE, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
            gtk_list_box_append(list->rows,
                                mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, name, gtk_label_new(""), NULL));
        }
        GtkListBoxRow *row = gtk_list_box_get_row_at_index(list->rows, i);
        fill_row(row, &rows[i]);
        chosen = g_strcmp0(rows[i].name, current) == 0 ? row : chosen;
    }
    select_row(list, chosen);
    list->is_updating = FALSE;
}

static void row_selected(MienLocatorList *list, GtkListBoxRow *row)
{
    if (!row || list->is_updating)
        return;
    g_autofree char *name = g_strdup(gtk_label_get_text(name_label(row)));
    g_signal_emit(list, chosen_signal, 0, name);
}

static void mien_locator_list_class_init(MienLocatorListClass *class)
{
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "sidepanel");
    chosen_signal = mien_signal_new("chosen", class, G_TYPE_STRING);
}

static void mien_locator_list_init(MienLocatorList *list)
{
    list->rows = GTK_LIST_BOX(gtk_list_box_new());
    mien_set_accessible_label(list->rows, _("Locators"));
    mien_connect(list->rows, "row-selected", row_selected, list);
    GtkWidget *scrolled =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", list->rows, "hscrollbar-policy", GTK_POLICY_NEVER, NULL);
    list->scroll = gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scrolled));
    mien_connect(list->scroll, "changed", reveal_selected, list);
    adw_bin_set_child(ADW_BIN(list), scrolled);
    g_object_set(list, "width-request", LIST_WIDTH, "hexpand", FALSE, NULL);
}

GtkWidget *mien_locator_list_new(void)
{
    return g_object_new(MIEN_TYPE_LOCATOR_LIST, NULL);
}
