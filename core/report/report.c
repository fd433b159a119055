#include "core/report/report.h"

#include "core/graph/figures.h"
#include "core/io/image/png.h"
#include "core/render/palette.h"
#include "core/render/picture.h"
#include "core/report/coverage-section.h"

#define PICTURE_WIDTH 280
#define PICTURE_HEIGHT 350
#define MOST_RESIDUALS 6
#define LEGEND_STEPS 24

/* Figures named like this come one a locator. */
#define RESIDUAL_PREFIX "locator_mm:"

typedef struct {
    char *name;
    char *picture, *heat_map; /* PNG, in Base64 */
    GPtrArray *notes;         /* of MienNote, borrowed */
    int warning_count;
    double error_mm, seconds;
} Card;

struct MienReport {
    GPtrArray *statuses;
    GArray *cards;
    GString *sections, *page;
    gboolean hides_times;
};

static void clear_card(gpointer data)
{
    Card *card = data;
    g_free(card->name);
    g_free(card->picture);
    g_free(card->heat_map);
    g_ptr_array_unref(card->notes);
}

MienReport *mien_report_new(GPtrArray *statuses)
{
    MienReport *report = g_new(MienReport, 1);
    *report = (MienReport){statuses, g_array_new(FALSE, FALSE, sizeof(Card)), g_string_new(NULL)};
    g_array_set_clear_func(report->cards, clear_card);
    return report;
}

void mien_report_free(MienReport *report)
{
    g_array_unref(report->cards);
    g_string_free(report->sections, TRUE);
    g_ptr_array_unref(report->statuses);
    g_free(report);
}

static char *encode_picture(const MienWrap *wrap, const MienMap *colour, gboolean heat_map, GError **error)
{
    MienPictureOptions options = {PICTURE_WIDTH, PICTURE_HEIGHT, .heat_map = heat_map, .colour = colour};
    g_autoptr(MienImage) picture = mien_picture_of(wrap, &options, error);
    g_autoptr(GBytes) file = picture ? mien_png_encode(picture, error) : NULL;
    return file ? g_base64_encode(g_bytes_get_data(file, NULL), g_bytes_get_size(file)) : NULL;
}

static gboolean is_same_figure(gconstpointer a, gconstpointer b)
{
    return g_strcmp0(((const MienNote *)a)->figure, ((const MienNote *)b)->figure) == 0;
}

static void gather_notes(Card *card, const MienNodeStatus *status)
{
    for (int i = 0; i < status->item_count; i++)
        if (g_strcmp0(status->items[i].name, card->name) == 0)
            card->seconds += status->items[i].seconds;
    for (guint i = 0; i < status->notes->len; i++) {
        MienNote *note = status->notes->pdata[i];
        if (g_strcmp0(note->item, card->name) != 0)
            continue;
        /* A node downstream measures again what an earlier one did. */
        guint earlier;
        if (note->figure && g_ptr_array_find_with_equal_func(card->notes, note, is_same_figure, &earlier))
            card->notes->pdata[earlier] = note;
        else
            g_ptr_array_add(card->notes, note);
    }
}

static void rate(Card *card)
{
    for (guint i = 0; i < card->notes->len; i++) {
        const MienNote *note = card->notes->pdata[i];
        card->warning_count += note->warning != NULL;
        if (note->figure && g_str_has_suffix(note->figure, "_error_mm"))
            card->error_mm += note->value;
    }
}

gboolean mien_report_add_scan(MienReport *report, const char *name, const MienWrap *wrap, const MienMap *colour,
                              GError **error)
{
    Card card = {g_strdup(name), encode_picture(wrap, colour, FALSE, error), NULL, g_ptr_array_new()};
    card.heat_map = card.picture ? encode_picture(wrap, NULL, TRUE, error) : NULL;
    for (guint i = 0; i < report->statuses->len; i++)
        gather_notes(&card, report->statuses->pdata[i]);
    rate(&card);
    g_array_append_val(report->cards, card);
    return card.heat_map != NULL;
}

void mien_report_hide_times(MienReport *report)
{
    report->hides_times = TRUE;
}

GString *mien_report_add_section(MienReport *report, const char *title)
{
    mien_page_put(report->sections, "<h2>%s</h2>\n", title);
    return report->sections;
}

static gboolean is_about_one_thing(const MienNote *note, const char *prefix)
{
    return note->figure && g_str_has_prefix(note->figure, prefix);
}

static gboolean has_card(const MienReport *report, const char *item)
{
    for (guint i = 0; item && i < report->cards->len; i++)
        if (strcmp(g_array_index(report->cards, Card, i).name, item) == 0)
            return TRUE;
    return FALSE;
}

static void put_notes(MienReport *report, const GPtrArray *notes)
{
    for (guint i = 0; i < notes->len; i++) {
        const MienNote *note = notes->pdata[i];
        if (note->warning && note->item && !has_card(report, note->item))
            mien_page_put(report->page, "<p class=warning>%s: %s</p>\n", note->item, note->warning);
        else if (note->warning)
            mien_page_put(report->page, "<p class=warning>%s</p>\n", note->warning);
    }
    mien_page_put(report->page, "<table>\n");
    for (guint i = 0; i < notes->len; i++) {
        const MienNote *note = notes->pdata[i];
        if (note->figure && !strchr(note->figure, ':'))
            mien_page_row(report->page, mien_figure_label(note->figure), note->value);
    }
}

static int compare_values(gconstpointer a, gconstpointer b)
{
    double first = (*(const MienNote *const *)a)->value, second = (*(const MienNote *const *)b)->value;
    return (first < second) - (first > second);
}

static void put_card(MienReport *report, const Card *card)
{
    mien_page_put(report->page, "<section class=\"%s\">\n", card->warning_count > 0 ? "doubtful" : "sound");
    mien_page_put(report->page, "<img alt=\"%s\" src=\"data:image/png;base64,%s\">\n", card->name, card->picture);
    mien_page_put(report->page, "<img alt=\"%s\" src=\"data:image/png;base64,%s\">\n", _("Heat map"), card->heat_map);
    mien_page_put(report->page, "<div><h3>%s</h3>\n", card->name);
    put_notes(report, card->notes);
    if (!report->hides_times)
        mien_page_row(report->page, _("Time (s)"), card->seconds);
    mien_page_put(report->page, "</table></div>\n<div><p class=quiet>%s</p><table>\n",
                  _("Largest locator residuals (mm)"));
    g_ptr_array_sort(card->notes, compare_values);
    for (guint i = 0, shown = 0; i < card->notes->len && shown < MOST_RESIDUALS; i++) {
        const MienNote *note = card->notes->pdata[i];
        if (is_about_one_thing(note, RESIDUAL_PREFIX)) {
            mien_page_row(report->page, note->figure + strlen(RESIDUAL_PREFIX), note->value);
            shown++;
        }
    }
    mien_page_put(report->page, "</table></div></section>\n");
}

static int compare_worst_first(gconstpointer a, gconstpointer b)
{
    const Card *first = a, *second = b;
    if (first->warning_count != second->warning_count)
        return second->warning_count - first->warning_count;
    return (first->error_mm < second->error_mm) - (first->error_mm > second->error_mm);
}

static void put_scans(MienReport *report)
{
    mien_page_put(report->page, "<h2>%s</h2>\n<p class=\"quiet legend\">%s 0 ", _("Scans, worst first"),
                  _("Distance to the scan:"));
    for (int step = 0; step < LEGEND_STEPS; step++) {
        MienVec3 colour = mien_scale(mien_heat_colour(step / (LEGEND_STEPS - 1.0f)), 255);
        mien_page_put(report->page, "<span style=\"background: rgb(%d, %d, %d)\"></span>", (int)colour.x, (int)colour.y,
                      (int)colour.z);
    }
    mien_page_put(report->page, " %g mm</p>\n", MIEN_HEAT_RANGE_MM);
    g_array_sort(report->cards, compare_worst_first);
    for (guint i = 0; i < report->cards->len; i++)
        put_card(report, &g_array_index(report->cards, Card, i));
}

static gboolean is_shown_elsewhere(const MienReport *report, const MienNote *note)
{
    return has_card(report, note->item) || g_strcmp0(note->figure, MIEN_RIG_ERROR_FIGURE) == 0;
}

static void put_nodes(MienReport *report)
{
    mien_page_put(report->page, "<h2>%s</h2>\n<table>\n<tr><th>%s<th><th>%s<th>%s<th>\n", _("Nodes"), _("Node"),
                  _("Items"), report->hides_times ? "" : _("Time (s)"));
    for (guint i = 0; i < report->statuses->len; i++) {
        const MienNodeStatus *status = report->statuses->pdata[i];
        g_autoptr(GPtrArray) notes = g_ptr_array_new();
        for (guint n = 0; n < status->notes->len; n++)
            if (!is_shown_elsewhere(report, status->notes->pdata[n]))
                g_ptr_array_add(notes, status->notes->pdata[n]);
        g_autofree char *seconds = report->hides_times ? g_strdup("") : g_strdup_printf("%.1f", status->seconds);
        mien_page_put(report->page, "<tr><td>%s<th>%s<td class=number>%d<td class=number>%s<td>", status->node,
                      status->label, status->item_count, seconds);
        put_notes(report, notes);
        mien_page_put(report->page, "</table>\n");
    }
    mien_page_put(report->page, "</table>\n");
}

static void put_summary(MienReport *report)
{
    int warnings = 0;
    double seconds = 0;
    for (guint i = 0; i < report->statuses->len; i++) {
        const MienNodeStatus *status = report->statuses->pdata[i];
        seconds += status->seconds;
        for (guint n = 0; n < status->notes->len; n++)
            warnings += ((MienNote *)status->notes->pdata[n])->warning != NULL;
    }
    g_autofree char *summary =
        report->hides_times
            ? g_strdup_printf(_("Warnings: %d."), warnings)
            : g_strdup_printf(_("Scans: %u. Warnings: %d. Computing time, summed over the nodes: %.0f s."),
                              report->cards->len, warnings, seconds);
    mien_page_put(report->page, "<h1>%s</h1>\n<p class=quiet>%s</p>\n", _("Mien report"), summary);
}

GBytes *mien_report_format(MienReport *report)
{
    g_autoptr(GBytes) style = g_resources_lookup_data("/org/mien/Mien/report.css", G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    report->page = g_string_new(NULL);
    /* Translators: the code of your language, such as "de". */
    mien_page_put(report->page, "<!DOCTYPE html>\n<html lang=\"%s\">\n<meta charset=utf-8>\n", C_("language", "en"));
    mien_page_put(report->page, "<meta name=viewport content=\"width=device-width\">\n<title>%s</title>\n",
                  _("Mien report"));
    g_string_append_printf(report->page, "<style>\n%s</style>\n", (const char *)g_bytes_get_data(style, NULL));
    put_summary(report);
    if (report->cards->len > 0)
        put_scans(report);
    mien_page_coverage(report->page, report->statuses);
    g_string_append(report->page, report->sections->str);
    put_nodes(report);
    mien_page_put(report->page, "</html>\n");
    return g_string_free_to_bytes(g_steal_pointer(&report->page));
}
