/* What the placer says: its list, its prompt, and which commands are on offer. */
#include "ui/viewport/locators/placer-private.h"

#include "core/render/stage.h"
#include "ui/viewport/kit.h"

static gboolean is_changed(const MienSide *side, const char *name)
{
    return side->subject && mien_locator_is_changed(mien_document_graph(side->placer->document),
                                                    (MienLocatorOwner){side->node, side->subject->item}, name);
}

MienLocatorRow mien_placer_row(const MienPlacer *placer, const char *name)
{
    int placed = mien_side_find(&placer->scan, name), seen = mien_side_find(&placer->template, name);
    MienLocatorRow row = {name, placer->scan.subject && placed < 0, NAN, mien_placer_matches(placer) != NULL};
    if (row.is_marker && placed >= 0 && seen >= 0) {
        row.is_corrected = is_changed(&placer->scan, name);
        row.residual_mm =
            mien_distance(placer->scan.locators->points[placed], placer->template.locators->points[seen]) *
            mien_subject_model(placer->scan.subject)->millimetres;
    } else if (placer->solved && placer->scan.subject) {
        g_autofree char *figure = g_strconcat("locator_mm:", name, NULL);
        row.residual_mm = mien_node_status_figure(placer->solved, placer->scan.subject->item, figure);
    }
    return row;
}

/* The template's locators, then those that only the scan has. Returns how many of the first the scan lacks. */
static int update_list(MienPlacer *placer)
{
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(MienLocatorRow));
    int missing = 0;
    for (int i = 0; i < placer->template.locators->count; i++) {
        MienLocatorRow row = mien_placer_row(placer, placer->template.locators->names[i]);
        missing += row.is_missing;
        g_array_append_val(rows, row);
    }
    for (int i = 0; i < placer->scan.locators->count; i++) {
        MienLocatorRow row = mien_placer_row(placer, placer->scan.locators->names[i]);
        if (mien_side_find(&placer->template, row.name) < 0)
            g_array_append_val(rows, row);
    }
    mien_locator_list_show(placer->list, (MienLocatorRow *)rows->data, (int)rows->len, placer->current);
    return missing;
}

static char *word_prompt(const MienPlacer *placer, int missing)
{
    if (!placer->scan.subject && !placer->template.subject)
        return NULL;
    if (mien_placer_matches(placer) && placer->template.locators->count == 0)
        return g_strdup(_("This take has no markers to match"));
    if (mien_placer_matches(placer))
        return placer->current ? g_strdup_printf(_("Click on the rig where “%s” belongs"), placer->current)
                               : g_strdup(_("Drag a marker on the rig to correct it, or choose one"));
    if (placer->current && placer->scan.subject && mien_side_find(&placer->scan, placer->current) < 0)
        return g_strdup_printf(_("Click “%s” on the scan"), placer->current);
    if (placer->current && placer->template.subject && mien_side_find(&placer->template, placer->current) < 0)
        return g_strdup_printf(_("Only the scan has “%s”; click the template to pair it"), placer->current);
    if (missing == 0 && placer->scan.subject && placer->template.locators->count > 0)
        return g_strdup(_("All are placed. Drag one to move it, or click to add one"));
    return g_strdup(_("Drag a locator to move it, or click to add one"));
}

static void update_words(MienPlacer *placer, int missing)
{
    const GError *fault = placer->template_loader.error ? placer->template_loader.error : placer->solve_loader.error;
    int total = placer->template.locators->count;
    g_autofree char *prompt = word_prompt(placer, missing);
    int count = placer->active->locators->count;
    gboolean is_paired = placer->scan.subject && total > 0;
    g_autofree char *tally = is_paired ? g_strdup_printf(_("%d of %d placed."), total - missing, total)
                                       : g_strdup_printf(ngettext("%d locator.", "%d locators.", count), count);
    const char *state = fault ? fault->message : NULL;
    if (mien_placer_matches(placer))
        state = _("Markers near one that you correct will follow it.");
    else if (is_paired && total - missing < MIEN_LEAST_LOCATORS)
        state = _("A dozen, spread over the face, are enough. Skip any that you cannot see.");
    else if (placer->solve_loader.loading)
        state = _("Wrapping…");
    g_autofree char *remark = g_strjoin(" ", tally, state, NULL);
    gtk_label_set_text(GTK_LABEL(placer->prompt), prompt);
    gtk_label_set_text(GTK_LABEL(placer->remark), remark);
    gtk_widget_set_css_classes(placer->remark, (const char *[]){"caption", "dim-label", NULL});
    gtk_widget_set_tooltip_text(placer->remark, fault ? fault->message : NULL);
}

static void update_titles(MienPlacer *placer)
{
    const MienMatches *matches = mien_placer_matches(placer);
    const char *item = placer->scan.subject ? placer->scan.subject->item : NULL;
    gtk_label_set_text(GTK_LABEL(placer->template.title), matches ? _("As the take has them") : _("Template"));
    gtk_label_set_text(GTK_LABEL(placer->scan.title), matches ? _("On the rig") : item ? item : _("Scan"));
    gtk_widget_remove_css_class(placer->template.title, "active");
    gtk_widget_remove_css_class(placer->scan.title, "active");
    gtk_widget_add_css_class(placer->active->title, "active");
}

static void update_commands(MienPlacer *placer, int missing)
{
    const MienMatches *matches = mien_placer_matches(placer);
    gboolean can_edit = mien_side_find(placer->active, placer->current) >= 0;
    gtk_widget_set_visible(placer->locator_buttons, !matches);
    gtk_widget_set_visible(placer->marker_buttons, matches != NULL);
    mien_kit_enable(placer->actions, "delete", can_edit);
    mien_kit_enable(placer->actions, "rename", can_edit && !matches);
    mien_kit_enable(placer->actions, "mirror", can_edit && !matches);
    mien_kit_enable(placer->actions, "skip", missing > 0);
    mien_kit_enable(placer->actions, "turn", placer->scan.subject && !placer->is_matched);
    mien_kit_enable(placer->actions, "link", placer->is_matched);
    mien_kit_enable(placer->actions, "import", placer->active->subject != NULL);
    mien_kit_enable(placer->actions, "export", placer->active->locators->count > 0);
    mien_kit_enable(placer->actions, "revert", matches && is_changed(&placer->scan, placer->current));
    gboolean can_choose = matches && placer->current && matches->face.locators->count > 0;
    mien_kit_enable(placer->actions, "choose", can_choose);
    gtk_widget_set_sensitive(placer->locator_menu, can_choose);
}

void mien_placer_update(MienPlacer *placer)
{
    int missing = update_list(placer);
    update_words(placer, missing);
    update_titles(placer);
    update_commands(placer, missing);
    gtk_widget_queue_draw(GTK_WIDGET(placer->template.pane));
    gtk_widget_queue_draw(GTK_WIDGET(placer->scan.pane));
}
