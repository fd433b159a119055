#include "ui/workspace/standing.h"

#include "core/editing/wires.h"

#include <math.h>

/* A group shows the most pressing state of its nodes. */
static const int urgency[] = {
    [MIEN_STATE_UNPLANNED] = 0, [MIEN_STATE_RESTING] = 1, [MIEN_STATE_READY] = 2,   [MIEN_STATE_STALE] = 3,
    [MIEN_STATE_BLOCKED] = 4,   [MIEN_STATE_FAILED] = 5,  [MIEN_STATE_RUNNING] = 6,
};

int mien_status_items_done(const MienNodeStatus *status)
{
    int done = 0;
    for (int i = 0; i < status->item_count; i++)
        done += status->items[i].state == MIEN_STATE_READY;
    /* A node that takes a whole set finishes all its items at once. */
    return MAX(done, (int)(status->fraction * status->item_count));
}

static void add_status(MienStanding *standing, const MienNodeStatus *status)
{
    standing->seconds += status->seconds;
    standing->cached &= status->computed == 0;
    for (guint i = 0; i < status->notes->len; i++)
        standing->warnings += ((MienNote *)status->notes->pdata[i])->warning != NULL;
    if (urgency[status->state] < urgency[standing->state])
        return;
    standing->state = status->state;
    standing->error = status->error;
    standing->fraction = status->fraction;
    standing->done = mien_status_items_done(status);
    standing->count = status->item_count;
}

MienStanding mien_card_standing(const MienCard *card, MienEvaluator *evaluator)
{
    MienStanding standing = {.bypassed = card->members->len > 0, .is_export = TRUE, .cached = TRUE};
    for (guint i = 0; i < card->members->len; i++) {
        const MienNode *node = card->members->pdata[i];
        const MienNodeStatus *status = mien_evaluator_status(evaluator, node->name);
        if (mien_node_is_reroute(node) && card->kind == MIEN_CARD_GROUP)
            continue;
        standing.bypassed &= node->bypassed;
        standing.is_export &= node->type && (node->type->flags & MIEN_NODE_EXPORT);
        if (status)
            add_status(&standing, status);
    }
    return standing;
}

static char *describe_time(double seconds)
{
    if (seconds < 1)
        return g_strdup_printf(_("%.0f ms"), ceil(seconds * 1000));
    return seconds < 100 ? g_strdup_printf(_("%.1f s"), seconds) : g_strdup_printf(_("%.1f min"), seconds / 60);
}

static char *describe_result(const MienStanding *standing)
{
    g_autofree char *time = describe_time(standing->seconds);
    g_autofree char *warnings =
        g_strdup_printf(ngettext("%d warning", "%d warnings", standing->warnings), standing->warnings);
    const char *what = standing->is_export ? _("Written") : standing->cached ? _("Cached") : _("Done");
    return g_strdup_printf("%s · %s", standing->warnings ? warnings : what, time);
}

char *mien_standing_describe(const MienStanding *standing)
{
    if (standing->bypassed)
        return g_strdup(_("Bypassed"));
    switch (standing->state) {
    case MIEN_STATE_RESTING:
        return g_strdup(_("Not in use"));
    case MIEN_STATE_STALE:
        if (standing->done > 0)
            return g_strdup_printf(_("%d of %d done"), standing->done, standing->count);
        return g_strdup(standing->is_export ? _("Not exported") : _("Stale"));
    case MIEN_STATE_RUNNING:
        return standing->count > 1 ? g_strdup_printf(_("Running · %d of %d"), standing->done, standing->count)
                                   : g_strdup_printf(_("Running · %.0f%%"), 100 * standing->fraction);
    case MIEN_STATE_READY:
        return describe_result(standing);
    case MIEN_STATE_FAILED:
        return g_strdup(_("Error"));
    case MIEN_STATE_BLOCKED:
        return g_strdup(_("Error upstream"));
    default:
        return g_strdup("");
    }
}
