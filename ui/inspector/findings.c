#include "ui/inspector/findings.h"

#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/workspace/standing.h"

#include <math.h>

/* The log has them all. */
#define MOST_WARNINGS 4

struct _MienFindings {
    GtkBox parent;
    MienWorkspace *workspace;
    GtkWidget *state, *error, *warnings, *figures;
};

G_DEFINE_FINAL_TYPE(MienFindings, mien_findings, GTK_TYPE_BOX)

static void show_text(GtkWidget *label, const char *text)
{
    g_autofree char *valid = g_strstrip(g_utf8_make_valid(text ? text : "", -1));
    if (strcmp(gtk_label_get_text(GTK_LABEL(label)), valid) != 0)
        gtk_label_set_text(GTK_LABEL(label), valid);
    gtk_widget_set_visible(label, *valid != '\0');
}

/* One value, or over a set the mean and the highest. */
static void append_figure(GString *text, const GPtrArray *notes, const char *figure)
{
    const MienNote *highest = NULL;
    double sum = 0;
    int count = 0;
    for (guint i = 0; i < notes->len; i++) {
        const MienNote *note = notes->pdata[i];
        if (g_strcmp0(note->figure, figure) != 0)
            continue;
        highest = !highest || note->value > highest->value ? note : highest;
        sum += note->value;
        count++;
    }
    g_autofree char *name = g_strdelimit(g_strdup(figure), "_", ' ');
    int decimals = highest->value == round(highest->value) || fabs(highest->value) >= 100 ? 0 : 2;
    if (count > 1 && highest->item)
        g_string_append_printf(text, _("%s: %.*f, at most %.*f (%s)"), name, decimals, sum / count, decimals,
                               highest->value, highest->item);
    else
        g_string_append_printf(text, "%s: %.*f", name, decimals, sum / count);
    g_string_append_c(text, '\n');
}

static void show_notes(MienFindings *findings, const GPtrArray *notes)
{
    g_autoptr(GString) warnings = g_string_new("");
    g_autoptr(GString) figures = g_string_new("");
    g_autoptr(GHashTable) listed = g_hash_table_new(g_str_hash, g_str_equal);
    int warning_count = 0;
    for (guint i = 0; notes && i < notes->len; i++) {
        const MienNote *note = notes->pdata[i];
        if (note->figure && g_hash_table_add(listed, note->figure))
            append_figure(figures, notes, note->figure);
        if (note->warning && ++warning_count <= MOST_WARNINGS)
            g_string_append_printf(warnings, "%s%s%s\n\n", note->item ? note->item : "", note->item ? ": " : "",
                                   note->warning);
    }
    if (warning_count > MOST_WARNINGS)
        g_string_append(warnings, _("There are more in the log."));
    show_text(findings->warnings, warnings->str);
    show_text(findings->figures, figures->str);
}

static void refresh(MienFindings *findings)
{
    MienEvaluator *evaluator = mien_workspace_evaluator(findings->workspace);
    const MienCard *card = mien_workspace_selected_card(findings->workspace);
    if (!card)
        return;
    const MienNodeStatus *status = card->node ? mien_evaluator_status(evaluator, card->name) : NULL;
    MienStanding standing = mien_card_standing(card, evaluator);
    g_autofree char *state = mien_standing_describe(&standing);
    g_autofree char *items = g_strdup_printf(ngettext("%d item", "%d items", standing.count), standing.count);
    g_autofree char *line =
        g_strjoin(" · ", state, standing.count > 1 && standing.state == MIEN_STATE_READY ? items : NULL, NULL);
    show_text(findings->state, line);
    show_text(findings->error, standing.error);
    show_notes(findings, status ? status->notes : NULL);
}

static void mien_findings_finalize(GObject *object)
{
    g_object_unref(MIEN_FINDINGS(object)->workspace);
    G_OBJECT_CLASS(mien_findings_parent_class)->finalize(object);
}

static void mien_findings_class_init(MienFindingsClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mien_findings_finalize;
}

static GtkWidget *add_label(MienFindings *findings, const char *style)
{
    GtkWidget *label = mien_paragraph_new("", style);
    gtk_label_set_selectable(GTK_LABEL(label), TRUE);
    gtk_widget_set_focusable(label, FALSE);
    gtk_box_append(GTK_BOX(findings), label);
    return label;
}

static void mien_findings_init(MienFindings *findings)
{
    findings->state = add_label(findings, "heading");
    findings->error = add_label(findings, "error-note");
    findings->warnings = add_label(findings, "warning-note");
    findings->figures = add_label(findings, "figures");
}

GtkWidget *mien_findings_new(MienWorkspace *workspace)
{
    MienFindings *findings =
        g_object_new(MIEN_TYPE_FINDINGS, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 8, NULL);
    findings->workspace = g_object_ref(workspace);
    mien_connect(mien_workspace_evaluator(workspace), "progressed", refresh, findings);
    refresh(findings);
    return GTK_WIDGET(findings);
}
