#include "ui/inspector/findings.h"

#include "core/graph/figures.h"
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

/* A figure's name is its words and its unit, and may go on to name a part: "locator_mm:chin". */
static char *figure_kind(const MienNote *note)
{
    return g_strndup(note->figure, strcspn(note->figure, ":"));
}

static const char *figure_subject(const MienNote *note)
{
    const char *part = strchr(note->figure, ':');
    return part ? part + 1 : note->item;
}

static void append_value(GString *text, double value)
{
    g_string_append_printf(text, "%.*f", value == round(value) || fabs(value) >= 100 ? 0 : 2, value);
}

/* One value; or over a set, the lowest and the highest. */
static void append_figure(GString *text, const GPtrArray *notes, const char *kind)
{
    const MienNote *lowest = NULL, *highest = NULL;
    for (guint i = 0; i < notes->len; i++) {
        const MienNote *note = notes->pdata[i];
        g_autofree char *its_kind = note->figure ? figure_kind(note) : NULL;
        if (g_strcmp0(its_kind, kind) != 0)
            continue;
        lowest = !lowest || note->value < lowest->value ? note : lowest;
        highest = !highest || note->value > highest->value ? note : highest;
    }
    g_string_append_printf(text, "%s: ", mien_figure_label(kind));
    append_value(text, lowest->value);
    if (highest != lowest)
        append_value(g_string_append(text, " – "), highest->value);
    if (highest != lowest && figure_subject(lowest) && figure_subject(highest))
        g_string_append_printf(text, "\n    %s – %s", figure_subject(lowest), figure_subject(highest));
    g_string_append_c(text, '\n');
}

static void show_notes(MienFindings *findings, const GPtrArray *notes)
{
    g_autoptr(GString) warnings = g_string_new("");
    g_autoptr(GString) figures = g_string_new("");
    g_autoptr(GHashTable) listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    int warning_count = 0;
    for (guint i = 0; notes && i < notes->len; i++) {
        const MienNote *note = notes->pdata[i];
        char *kind = note->figure ? figure_kind(note) : NULL;
        if (kind && g_hash_table_add(listed, kind))
            append_figure(figures, notes, kind);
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
