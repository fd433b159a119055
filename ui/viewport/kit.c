#include "ui/viewport/kit.h"

void mien_kit_describe(gpointer widget, const char *text)
{
    gtk_widget_set_tooltip_text(widget, text);
    mien_set_accessible_label(widget, text);
}

static GtkWidget *dress_button(GtkWidget *button, const char *face, const char *tooltip, const char *action)
{
    if (g_str_has_suffix(face, "-symbolic"))
        gtk_button_set_icon_name(GTK_BUTTON(button), face);
    else
        gtk_button_set_label(GTK_BUTTON(button), face);
    gtk_button_set_has_frame(GTK_BUTTON(button), FALSE);
    gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
    /* The picture keeps the focus, so that its keys go on working. */
    gtk_widget_set_focus_on_click(button, FALSE);
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
    mien_kit_describe(button, tooltip);
    return button;
}

GtkWidget *mien_kit_button(const char *face, const char *tooltip, const char *action)
{
    return dress_button(gtk_button_new(), face, tooltip, action);
}

GtkWidget *mien_kit_toggle(const char *face, const char *tooltip, const char *action)
{
    return dress_button(gtk_toggle_button_new(), face, tooltip, action);
}

GtkWidget *mien_kit_label(const char *text, const char *css_class)
{
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    if (css_class)
        gtk_widget_add_css_class(label, css_class);
    return label;
}

GtkWidget *mien_kit_box(GtkOrientation orientation, const char *css_class, ...)
{
    GtkWidget *box = gtk_box_new(orientation, 0);
    if (css_class)
        gtk_widget_add_css_class(box, css_class);
    va_list children;
    va_start(children, css_class);
    for (GtkWidget *child; (child = va_arg(children, GtkWidget *));)
        gtk_box_append(GTK_BOX(box), child);
    va_end(children);
    return box;
}

void mien_kit_float(GtkWidget *overlay, GtkWidget *child, GtkAlign across, GtkAlign down, gboolean interactive)
{
    g_object_set(child, "halign", across, "valign", down, "can-target", interactive, NULL);
    gtk_overlay_add_overlay(GTK_OVERLAY(overlay), child);
    gtk_overlay_set_clip_overlay(GTK_OVERLAY(overlay), child, TRUE);
}

/* The wheel scrolls the list; it must not move whichever slider passes under the pointer. */
static void ignore_wheel(GtkWidget *slider)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(slider);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
            gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_NONE);
    }
}

GtkWidget *mien_kit_slider(double low, double high, double step, int digits)
{
    GtkWidget *slider = gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, low, high, step);
    g_object_set(slider, "digits", digits, "round-digits", digits, "draw-value", TRUE, "value-pos", GTK_POS_RIGHT,
                 "hexpand", TRUE, NULL);
    ignore_wheel(slider);
    return slider;
}

GActionMap *mien_kit_add_actions(gpointer widget, const char *prefix, const GActionEntry *entries, int count)
{
    GSimpleActionGroup *group = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(group), entries, count, widget);
    gtk_widget_insert_action_group(widget, prefix, G_ACTION_GROUP(group));
    g_object_set_data_full(widget, prefix, group, g_object_unref);
    return G_ACTION_MAP(group);
}

void mien_kit_bind(GtkWidgetClass *class, const char *keys, const char *action)
{
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    g_action_parse_detailed_name(action, &name, &target, NULL);
    g_autoptr(GtkShortcut) shortcut =
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys), gtk_named_action_new(name));
    gtk_shortcut_set_arguments(shortcut, target);
    gtk_widget_class_add_shortcut(class, shortcut);
}

gboolean mien_kit_is_on(GActionMap *actions, const char *name)
{
    g_autoptr(GVariant) state = g_action_get_state(g_action_map_lookup_action(actions, name));
    return g_variant_get_boolean(state);
}

void mien_kit_set_state(GActionMap *actions, const char *name, GVariant *state)
{
    g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(actions, name)), state);
}

void mien_kit_enable(GActionMap *actions, const char *name, gboolean enabled)
{
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(actions, name)), enabled);
}

static GskRoundedRect circle(MienVec2 centre, float radius)
{
    GskRoundedRect outline;
    gsk_rounded_rect_init_from_rect(
        &outline, &GRAPHENE_RECT_INIT(centre.x - radius, centre.y - radius, 2 * radius, 2 * radius), radius);
    return outline;
}

static void fill(GtkSnapshot *snapshot, const GskRoundedRect *outline, const GdkRGBA *colour)
{
    gtk_snapshot_push_rounded_clip(snapshot, outline);
    gtk_snapshot_append_color(snapshot, colour, &outline->bounds);
    gtk_snapshot_pop(snapshot);
}

void mien_kit_draw_dot(GtkSnapshot *snapshot, MienVec2 centre, float radius, const GdkRGBA *colour)
{
    GskRoundedRect rim = circle(centre, radius + 1), disc = circle(centre, radius);
    fill(snapshot, &rim, &(GdkRGBA){0, 0, 0, 0.7f * colour->alpha});
    fill(snapshot, &disc, colour);
}

void mien_kit_draw_ring(GtkSnapshot *snapshot, MienVec2 centre, float radius, float width, const GdkRGBA *colour)
{
    GskRoundedRect outline = circle(centre, radius);
    gtk_snapshot_append_border(snapshot, &outline, (float[]){width, width, width, width},
                               (GdkRGBA[]){*colour, *colour, *colour, *colour});
}

void mien_kit_draw_tag(GtkSnapshot *snapshot, GtkWidget *widget, MienVec2 place, const char *text)
{
    const float padding = 5;
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    int width, height;
    pango_layout_get_pixel_size(layout, &width, &height);
    float left = roundf(MAX(MIN(place.x, gtk_widget_get_width(widget) - width - 2 * padding), 0));
    GskRoundedRect plate;
    gsk_rounded_rect_init_from_rect(&plate, &GRAPHENE_RECT_INIT(-padding, -1, width + 2 * padding, height + 2),
                                    padding);
    gtk_snapshot_save(snapshot);
    gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(left + padding, roundf(place.y - height / 2.0f)));
    fill(snapshot, &plate, &(GdkRGBA){0.05f, 0.05f, 0.06f, 0.8f});
    gtk_snapshot_append_layout(snapshot, layout, &(GdkRGBA){1, 1, 1, 0.95f});
    gtk_snapshot_restore(snapshot);
}
