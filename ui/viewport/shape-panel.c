#include "ui/viewport/shape-panel.h"

#include "ui/viewport/kit.h"

#define PANEL_WIDTH 250

/* Rows are made a few at a time between frames, so that a rig of a thousand shapes does not hold up the window. */
#define ROWS_AT_ONCE 8

struct _MienShapePanel {
    AdwBin parent;
    GtkWidget *search, *rows;
    int count;
    GStrv names;
    float *weights;
    GPtrArray *sliders; /* of the first shapes, as far as rows are made */
    guint building;
};

G_DEFINE_FINAL_TYPE(MienShapePanel, mien_shape_panel, ADW_TYPE_BIN)

static guint posed_signal, pointed_signal;

static int shape_of(MienShapePanel *panel, gpointer slider)
{
    guint index = 0;
    g_ptr_array_find(panel->sliders, slider, &index);
    return (int)index;
}

static gboolean slide(GtkRange *slider, GtkScrollType how, double value, MienShapePanel *panel)
{
    panel->weights[shape_of(panel, slider)] = (float)CLAMP(value, 0, 1);
    g_signal_emit(panel, posed_signal, 0);
    return FALSE;
}

static void point_at(GtkWidget *slider)
{
    MienShapePanel *panel = MIEN_SHAPE_PANEL(gtk_widget_get_ancestor(slider, MIEN_TYPE_SHAPE_PANEL));
    g_signal_emit(panel, pointed_signal, 0, panel->names[shape_of(panel, slider)]);
}

static void filter(MienShapePanel *panel)
{
    g_autofree char *wanted = g_utf8_casefold(gtk_editable_get_text(GTK_EDITABLE(panel->search)), -1);
    for (guint i = 0; i < panel->sliders->len; i++) {
        g_autofree char *name = g_utf8_casefold(panel->names[i], -1);
        gtk_widget_set_visible(gtk_widget_get_parent(panel->sliders->pdata[i]), strstr(name, wanted) != NULL);
    }
}

static void add_row(MienShapePanel *panel, int shape)
{
    GtkWidget *slider = mien_kit_slider(0, 1, 0.05, 2);
    gtk_range_set_value(GTK_RANGE(slider), panel->weights[shape]);
    mien_kit_describe(slider, panel->names[shape]);
    g_signal_connect(slider, "change-value", G_CALLBACK(slide), panel);
    g_ptr_array_add(panel->sliders, slider);

    GtkWidget *label = mien_kit_label(panel->names[shape], NULL);
    g_object_set(label, "width-chars", 17, "max-width-chars", 17, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
    GtkWidget *row = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "shape", label, slider, NULL);
    GtkEventController *controllers[] = {gtk_event_controller_motion_new(), gtk_event_controller_focus_new()};
    for (gsize i = 0; i < G_N_ELEMENTS(controllers); i++) {
        g_signal_connect_swapped(controllers[i], "enter", G_CALLBACK(point_at), slider);
        gtk_widget_add_controller(row, controllers[i]);
    }
    gtk_box_append(GTK_BOX(panel->rows), row);
}

static gboolean build_rows(GtkWidget *widget, GdkFrameClock *clock, gpointer unused)
{
    MienShapePanel *panel = MIEN_SHAPE_PANEL(widget);
    for (int i = 0; i < ROWS_AT_ONCE && (int)panel->sliders->len < panel->count; i++)
        add_row(panel, (int)panel->sliders->len);
    filter(panel);
    if ((int)panel->sliders->len == panel->count)
        panel->building = 0;
    return panel->building != 0;
}

void mien_shape_panel_set_rig(MienShapePanel *panel, const MienRig *rig)
{
    if (panel->names && g_strv_equal((const char *const *)panel->names, (const char *const *)rig->shape_names))
        return;
    float *weights = g_new0(float, rig->shape_count);
    for (int shape = 0; shape < rig->shape_count; shape++) {
        int old = mien_names_find(panel->names, panel->count, rig->shape_names[shape]);
        weights[shape] = old >= 0 ? panel->weights[old] : 0;
    }
    mien_remove_children(GTK_BOX(panel->rows));
    g_ptr_array_set_size(panel->sliders, 0);
    g_free(panel->weights);
    g_strfreev(panel->names);
    panel->weights = weights;
    panel->names = g_strdupv(rig->shape_names);
    panel->count = rig->shape_count;
    if (!panel->building)
        panel->building = gtk_widget_add_tick_callback(GTK_WIDGET(panel), build_rows, NULL, NULL);
}

const float *mien_shape_panel_weights(MienShapePanel *panel)
{
    return panel->weights;
}

static void update_sliders(MienShapePanel *panel)
{
    for (guint i = 0; i < panel->sliders->len && gtk_widget_get_mapped(GTK_WIDGET(panel)); i++)
        gtk_range_set_value(panel->sliders->pdata[i], round(panel->weights[i] * 100.0) / 100);
}

void mien_shape_panel_set_weights(MienShapePanel *panel, const float *weights)
{
    for (int shape = 0; shape < panel->count; shape++)
        panel->weights[shape] = weights ? weights[shape] : 0;
    update_sliders(panel);
}

static void reset(GtkWidget *widget, const char *action, GVariant *parameter)
{
    mien_shape_panel_set_weights(MIEN_SHAPE_PANEL(widget), NULL);
    g_signal_emit(widget, posed_signal, 0);
}

static void finalize(GObject *object)
{
    MienShapePanel *panel = MIEN_SHAPE_PANEL(object);
    g_ptr_array_unref(panel->sliders);
    g_strfreev(panel->names);
    g_free(panel->weights);
    G_OBJECT_CLASS(mien_shape_panel_parent_class)->finalize(object);
}

static void mien_shape_panel_class_init(MienShapePanelClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "sidepanel");
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(class), "shapes.reset", NULL, reset);
    posed_signal = mien_signal_new("posed", class, G_TYPE_NONE);
    pointed_signal = mien_signal_new("pointed", class, G_TYPE_STRING);
}

static void mien_shape_panel_init(MienShapePanel *panel)
{
    panel->sliders = g_ptr_array_new();
    panel->search = g_object_new(GTK_TYPE_SEARCH_ENTRY, "placeholder-text", _("Find a shape"), "hexpand", TRUE, NULL);
    mien_kit_describe(panel->search, _("Find a shape"));
    g_signal_connect_swapped(panel->search, "search-changed", G_CALLBACK(filter), panel);
    g_signal_connect_after(panel, "map", G_CALLBACK(update_sliders), NULL);
    panel->rows = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    GtkWidget *scrolled = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", panel->rows, "hscrollbar-policy",
                                       GTK_POLICY_NEVER, "vexpand", TRUE, NULL);
    g_object_set(gtk_widget_get_parent(panel->rows), "scroll-to-focus", TRUE, NULL);
    GtkWidget *clear = mien_kit_button("edit-clear-all-symbolic", _("Set every shape to zero"), "shapes.reset");
    GtkWidget *bar = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "bar", panel->search, clear, NULL);
    adw_bin_set_child(ADW_BIN(panel), mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, bar, scrolled, NULL));
    g_object_set(panel, "width-request", PANEL_WIDTH, "hexpand", FALSE, NULL);
}

GtkWidget *mien_shape_panel_new(void)
{
    return g_object_new(MIEN_TYPE_SHAPE_PANEL, NULL);
}
