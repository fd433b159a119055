#include "ui/canvas/lettering.h"

/* Several screens full. Times and counts keep changing, so the table would otherwise grow for ever. */
#define MOST_LAYOUTS 3000

struct MienLettering {
    PangoContext *context;
    GHashTable *layouts;
};

MienLettering *mien_lettering_new(const PangoFontDescription *font)
{
    MienLettering *lettering = g_new(MienLettering, 1);
    lettering->context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    lettering->layouts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    /* Unhinted, so that one layout serves every zoom. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(lettering->context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(lettering->context, FALSE);
    pango_context_set_font_description(lettering->context, font);
    return lettering;
}

void mien_lettering_free(MienLettering *lettering)
{
    g_hash_table_unref(lettering->layouts);
    g_object_unref(lettering->context);
    g_free(lettering);
}

static PangoLayout *lay_out(PangoContext *context, const char *text, MienLetterStyle style, double width)
{
    g_autoptr(PangoFontDescription) font = pango_font_description_new();
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    pango_font_description_set_absolute_size(font, style.size * PANGO_SCALE);
    pango_font_description_set_weight(font, style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    PangoLayout *layout = pango_layout_new(context);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_width(layout, pango_units_from_double(CLAMP(width, 1, G_MAXINT16)));
    pango_layout_set_height(layout, -style.lines);
    pango_layout_set_single_paragraph_mode(layout, style.lines == 1);
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    pango_layout_set_alignment(layout, style.alignment);
    pango_layout_set_text(layout, valid, -1);
    return layout;
}

PangoLayout *mien_lettering_layout(MienLettering *lettering, const char *text, MienLetterStyle style, double width)
{
    g_autofree char *key =
        g_strdup_printf("%d %d %d %d %d %s", style.size, style.bold, style.lines, style.alignment, (int)width, text);
    PangoLayout *layout = g_hash_table_lookup(lettering->layouts, key);
    if (layout)
        return layout;
    if (g_hash_table_size(lettering->layouts) >= MOST_LAYOUTS)
        g_hash_table_remove_all(lettering->layouts);
    layout = lay_out(lettering->context, text, style, width);
    g_hash_table_insert(lettering->layouts, g_steal_pointer(&key), layout);
    return layout;
}

double mien_lettering_draw(MienLettering *lettering, cairo_t *cairo, const char *text, MienLetterStyle style,
                           MienRectangle place)
{
    PangoLayout *layout = mien_lettering_layout(lettering, text, style, place.width);
    int width, height;
    pango_layout_get_size(layout, &width, &height);
    cairo_move_to(cairo, place.x,
                  place.y + (place.height > 0 ? (place.height - pango_units_to_double(height)) / 2 : 0));
    pango_cairo_show_layout(cairo, layout);
    cairo_new_path(cairo);
    return pango_units_to_double(width);
}
