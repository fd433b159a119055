#include "core/report/motion-section.h"

#include "core/motion/gauges.h"
#include "core/report/plot.h"

static void put_states(GString *page, const MienMotion *motion)
{
    mien_page_put(page, "<h3>%s</h3><table><tr><th>%s<th>%s<th>%s<th>%s<th>\n", _("States"), _("State"), _("Take"),
                  _("Frames"), _("Loop"));
    for (int state = 0; state < motion->state_count; state++) {
        const MienStateDetails *details = &motion->details[state];
        int origin = mien_motion_origin(motion, state);
        mien_page_put(page, "<tr><td>%s<td>%s<td class=number>%d–%d<td class=number>", motion->state_names[state],
                      motion->take_names[details->take], motion->states[state].first - origin,
                      motion->states[state].last - origin);
        if (details->loops)
            mien_page_put(page, "%d–%d", details->loop_first - origin, details->loop_last - origin);
        if (details->is_reachable)
            mien_page_put(page, "<td class=quiet>%s\n", state == motion->start ? _("The first state") : "");
        else
            mien_page_put(page, "<td class=warning>%s\n", _("Unreachable"));
    }
    g_string_append(page, "</table>\n");
}

static void put_transition(GString *page, const MienMotion *motion, const MienPlayTransition *transition)
{
    int entered = mien_motion_origin(motion, transition->to);
    mien_page_put(page, "<tr><td>%s<td>%s<td>",
                  transition->from == MIEN_ANY_STATE ? _("Any state") : motion->state_names[transition->from],
                  motion->state_names[transition->to]);
    g_autofree char *when =
        transition->trigger == MIEN_NO_TRIGGER
            ? g_strdup_printf(_("At frame %d"), transition->exit - mien_motion_origin(motion, transition->from))
            : g_strdup_printf(_("On “%s”"), motion->trigger_names[transition->trigger]);
    mien_page_put(page, "%s<td class=number>%d", when, transition->entry_first - entered);
    if (transition->entry_last > transition->entry_first)
        mien_page_put(page, "–%d", transition->entry_last - entered);
    mien_page_put(page, "<td class=number>%.2f<td class=number>", transition->seconds);
    if (transition->trigger == MIEN_NO_TRIGGER)
        mien_page_put(page, "%.3f",
                      mien_gauge_frames(motion, MIEN_GAUGE_GEOMETRY, transition->exit, transition->entry_first));
    g_string_append_c(page, '\n');
}

static void put_curves(GString *page, const MienMotion *motion)
{
    g_autofree float *distances = g_new(float, motion->frame_count);
    g_autofree MienVec2 *points = g_new(MienVec2, motion->frame_count);
    g_autofree MienPlotSeries *series = g_new(MienPlotSeries, motion->take_count);
    for (int i = 0; i < motion->take_count; i++) {
        const MienCapturedTake *take = &motion->takes[i];
        mien_gauge_from_rest(motion, MIEN_GAUGE_GEOMETRY, take, distances);
        for (int frame = 0; frame < take->frame_count; frame++)
            points[take->first_frame + frame] = (MienVec2){(float)frame, distances[frame]};
        series[i] =
            (MienPlotSeries){motion->take_names[i], MIEN_PLOT_LINE, take->frame_count, points + take->first_frame};
    }
    mien_page_plot(page, _("Frame"), _("Distance from rest (mm)"), series, motion->take_count);
}

void mien_report_add_motion(MienReport *report, const MienMotion *motion)
{
    GString *page = mien_report_add_section(report, _("Motion graph"));
    g_string_append(page, "<section><div>");
    put_states(page, motion);
    mien_page_put(page, "</div><div><h3>%s</h3><table><tr><th>%s<th>%s<th>%s<th>%s<th>%s<th>%s\n", _("Transitions"),
                  _("From"), _("To"), _("When"), _("Entry"), _("Blend (s)"), _("Gap (mm)"));
    for (int i = 0; i < motion->transition_count; i++)
        put_transition(page, motion, &motion->transitions[i]);
    g_string_append(page, "</table></div></section>\n");
    put_curves(page, motion);
}
