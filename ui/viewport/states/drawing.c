#include "ui/viewport/states/parts.h"

#define SMALL_SCALE 0.82

void mien_states_set_colour(cairo_t *cairo, MienVec3 colour, double opacity)
{
    cairo_set_source_rgba(cairo, colour.x, colour.y, colour.z, opacity);
}

void mien_states_round_box(cairo_t *cairo, double x, double y, double width, double height, double radius)
{
    cairo_new_sub_path(cairo);
    cairo_arc(cairo, x + width - radius, y + radius, radius, -G_PI_2, 0);
    cairo_arc(cairo, x + width - radius, y + height - radius, radius, 0, G_PI_2);
    cairo_arc(cairo, x + radius, y + height - radius, radius, G_PI_2, G_PI);
    cairo_arc(cairo, x + radius, y + radius, radius, G_PI, 3 * G_PI_2);
    cairo_close_path(cairo);
}

void mien_states_draw_text(cairo_t *cairo, GtkWidget *widget, MienVec2 place, double width, const char *text,
                           gboolean is_small)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes,
                           is_small ? pango_attr_scale_new(SMALL_SCALE) : pango_attr_weight_new(PANGO_WEIGHT_SEMIBOLD));
    pango_layout_set_attributes(layout, attributes);
    pango_layout_set_single_paragraph_mode(layout, TRUE);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    pango_layout_set_width(layout, (int)(width * PANGO_SCALE));
    int height;
    pango_layout_get_pixel_size(layout, NULL, &height);
    cairo_move_to(cairo, roundf(place.x), round(place.y - height / 2.0));
    pango_cairo_show_layout(cairo, layout);
    cairo_new_path(cairo);
}
