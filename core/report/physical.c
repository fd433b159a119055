#include "core/report/physical.h"

#include "core/render/picture.h"
#include "core/report/plot.h"

#define LARGE_PICTURE 420
#define SMALL_PICTURE 230

static gboolean add_heat_map(GString *page, const MienHeatMap *heat, const char *title, int size, float yaw,
                             GError **error)
{
    g_autoptr(MienImage) picture = mien_picture_of(heat, &(MienPictureOptions){size, size, TRUE, .yaw = yaw}, error);
    g_autofree char *caption =
        g_strdup_printf(_("%s (blue 0, red %g %s)"), title, heat->range, mien_quantities[heat->quantity].unit);
    return picture && mien_page_picture(page, picture, caption, error);
}

gboolean mien_report_add_skin(MienReport *report, const MienSkinVolume *skin, const MienActuators *actuators,
                              GError **error)
{
    GString *page = mien_report_add_section(report, _("Skin"));
    return add_heat_map(page, &skin->heat, _("Thickness"), LARGE_PICTURE, 0, error) &&
           (!actuators ||
            add_heat_map(page, &actuators->heat, _("Glue, and the travel of links"), LARGE_PICTURE, 0, error));
}

static void add_miss_row(GString *page, const char *name, double motion, double before, double after)
{
    mien_page_put(page, "<tr><th>%s<td>%.2f", name, motion);
    if (before > 0)
        mien_page_put(page, "<td>%.2f<td>%.2f<td>%.0f\n", before, after, 100 * (1 - after / before));
    else
        mien_page_put(page, "<td><td>%.2f<td>\n", after);
}

gboolean mien_report_add_skin_poses(MienReport *report, const MienSkinPose *const *before,
                                    const MienSkinPose *const *after, char *const *names, int count, GError **error)
{
    GString *page = mien_report_add_section(report, _("Miss"));
    mien_page_put(page, "<p>%s</p>\n<table>\n<tr><td><th>%s<th>%s<th>%s<th>%s\n",
                  _("Root mean squares over the outer surface, each skin with its own best motor settings."),
                  _("Motion (mm)"), _("Miss before (mm)"), _("Miss after (mm)"), _("Lowered by (%)"));
    double motion = 0, first = 0, last = 0, share = 1 / sqrt(count);
    for (int i = 0; i < count; i++) {
        double earlier = before[i] ? before[i]->miss_mm : NAN;
        add_miss_row(page, names[i], after[i]->motion_mm, earlier, after[i]->miss_mm);
        motion = hypot(motion, share * after[i]->motion_mm);
        first = hypot(first, share * earlier);
        last = hypot(last, share * after[i]->miss_mm);
    }
    add_miss_row(page, _("All"), motion, first, last);
    mien_page_put(page, "</table>\n");
    for (int i = 0; i < count; i++) {
        g_autofree char *earlier = g_strdup_printf(_("%s, before"), names[i]),
                        *later = g_strdup_printf(_("%s, after"), names[i]);
        if ((before[i] && !add_heat_map(page, &before[i]->heat, earlier, SMALL_PICTURE, 20, error)) ||
            !add_heat_map(page, &after[i]->heat, before[i] ? later : names[i], SMALL_PICTURE, 20, error))
            return FALSE;
    }
    return TRUE;
}

void mien_report_add_forces(MienReport *report, const MienSkinPose *const *poses, char *const *names, int count)
{
    GString *page = mien_report_add_section(report, _("Force on each link"));
    mien_page_put(page, "<table>\n<tr><td><th>%s<th>%s<th>%s\n", _("Largest (N)"), _("In"), _("Mean (N)"));
    for (int link = 0; link < poses[0]->link_count; link++) {
        int strongest = 0;
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += mien_length(poses[i]->forces[link]);
            strongest =
                mien_length(poses[i]->forces[link]) > mien_length(poses[strongest]->forces[link]) ? i : strongest;
        }
        mien_page_put(page, "<tr><th>%s<td>%.2f<td>%s<td>%.2f\n", poses[0]->link_names[link],
                      mien_length(poses[strongest]->forces[link]), names[strongest], sum / count);
    }
    mien_page_put(page, "</table>\n");
}

static void plot_test(GString *page, const MienSilicone *silicone, gboolean shows_width)
{
    g_autofree MienVec2 *measured = g_new(MienVec2, silicone->point_count),
                        *fitted = g_new(MienVec2, silicone->point_count);
    int count = 0;
    for (const MienTestPoint *point = silicone->points; point < silicone->points + silicone->point_count; point++) {
        measured[count] =
            (MienVec2){(float)point->displacement_mm, (float)(shows_width ? point->width_mm : point->force_n)};
        fitted[count] =
            (MienVec2){measured[count].x, (float)(shows_width ? point->fitted_width_mm : point->fitted_force_n)};
        count += !isnan(measured[count].y);
    }
    const MienPlotSeries series[] = {{_("Measured"), MIEN_PLOT_DOTS, count, measured},
                                     {_("Fitted"), MIEN_PLOT_LINE, count, fitted}};
    if (count > 0)
        mien_page_plot(page, _("Displacement (mm)"), shows_width ? _("Width (mm)") : _("Force (N)"), series, 2);
}

void mien_report_add_silicone(MienReport *report, const MienSilicone *silicone)
{
    GString *page = mien_report_add_section(report, _("Silicone"));
    mien_page_put(page, "<table>\n");
    mien_page_row(page, _("Young's modulus (kPa)"), silicone->young_kpa);
    mien_page_row(page, _("Poisson's ratio"), silicone->poisson);
    mien_page_row(page, _("Density (kg/m³)"), silicone->density);
    mien_page_put(page, "</table>\n");
    plot_test(page, silicone, FALSE);
    plot_test(page, silicone, TRUE);
}

gboolean mien_report_add_mould(MienReport *report, const MienMould *mould, GError **error)
{
    GString *page = mien_report_add_section(report, _("Mould"));
    mien_page_put(page, "<table>\n<tr><td><th>%s<th>%s\n", _("Comes off along"), _("Undercut (mm²)"));
    for (int part = 0; part < mould->part_count; part++) {
        g_autofree char *name = mien_mould_part_name(part);
        MienVec3 pull = mould->parts[part].pull;
        mien_page_put(page, "<tr><th>%s<td>%+.2f %+.2f %+.2f<td>%.0f\n", name, pull.x, pull.y, pull.z,
                      mould->parts[part].undercut_mm2);
    }
    mien_page_put(page, "</table>\n");
    g_autoptr(MienImage) picture =
        mien_picture_of(mould, &(MienPictureOptions){2 * LARGE_PICTURE, 2 * LARGE_PICTURE}, error);
    return picture && mien_page_picture(page, picture, _("The core, and the outer parts turned over"), error);
}
