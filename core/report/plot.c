#include "core/report/plot.h"

#include "core/report/page.h"

/* In tenths of a pixel: whole numbers read the same in every locale. */
#define WIDTH 5600
#define HEIGHT 3200
#define LEFT 700
#define RIGHT 5350
#define TOP 150
#define BOTTOM 2700
#define TEXT_GAP 80
#define TEXT_HEIGHT 130
#define DOT_RADIUS 30

#define WANTED_TICKS 5

static const char *const colours[] = {"#62a0ea", "#ffa348", "#57e389", "#f66151",
                                      "#dc8add", "#f9f06b", "#93ddc2", "#cdab8f"};

typedef struct {
    double low, step;
    int step_count;
} Axis;

static gboolean is_finite(MienVec2 point)
{
    return isfinite(point.x) && isfinite(point.y);
}

/* Steps are 1, 2 or 5 times a power of ten. */
static Axis fit_axis(const MienPlotSeries *series, int series_count, gboolean across)
{
    double low = INFINITY, high = -INFINITY;
    for (int s = 0; s < series_count; s++)
        for (int i = 0; i < series[s].count; i++)
            if (is_finite(series[s].points[i])) {
                double value = across ? series[s].points[i].x : series[s].points[i].y;
                low = MIN(low, value);
                high = MAX(high, value);
            }
    if (low > high)
        low = high = 0;
    double rough = (high > low ? high - low : MAX(fabs(low), 1)) / WANTED_TICKS;
    double power = pow(10, floor(log10(rough))), ratio = rough / power;
    double step = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    double first = floor(low / step);
    return (Axis){first * step, step, MAX((int)(ceil(high / step) - first), 1)};
}

static int place(const Axis *axis, double value, int from, int to)
{
    return from + (int)round((value - axis->low) / (axis->step * axis->step_count) * (to - from));
}

static double tick(const Axis *axis, int index)
{
    return (round(axis->low / axis->step) + index) * axis->step;
}

static void put_axes(GString *page, const Axis *x, const Axis *y, const char *x_label, const char *y_label)
{
    for (int i = 0; i <= x->step_count; i++) {
        int at = place(x, tick(x, i), LEFT, RIGHT);
        mien_page_put(page, "<path class=grid d=\"M%d %dV%d\"/><text x=%d y=%d text-anchor=middle>%g</text>\n", at, TOP,
                      BOTTOM, at, BOTTOM + TEXT_GAP + TEXT_HEIGHT, tick(x, i));
    }
    for (int i = 0; i <= y->step_count; i++) {
        int at = place(y, tick(y, i), BOTTOM, TOP);
        mien_page_put(page, "<path class=grid d=\"M%d %dH%d\"/><text x=%d y=%d text-anchor=end>%g</text>\n", LEFT, at,
                      RIGHT, LEFT - TEXT_GAP, at + TEXT_HEIGHT / 3, tick(y, i));
    }
    mien_page_put(page, "<text x=%d y=%d text-anchor=middle>%s</text>\n", (LEFT + RIGHT) / 2, HEIGHT - TEXT_GAP,
                  x_label);
    mien_page_put(page, "<text transform=\"rotate(-90)\" x=%d y=%d text-anchor=middle>%s</text>\n", -(TOP + BOTTOM) / 2,
                  TEXT_HEIGHT, y_label);
}

static void put_series(GString *page, const Axis *x, const Axis *y, const MienPlotSeries *series, const char *colour)
{
    g_autoptr(GString) line = g_string_new(NULL);
    for (int i = 0; i < series->count; i++) {
        if (!is_finite(series->points[i]))
            continue;
        int across = place(x, series->points[i].x, LEFT, RIGHT), down = place(y, series->points[i].y, BOTTOM, TOP);
        g_string_append_printf(line, "%d,%d ", across, down);
        if (series->style & MIEN_PLOT_DOTS)
            mien_page_put(page, "<circle cx=%d cy=%d r=%d fill=\"%s\"/>", across, down, DOT_RADIUS, colour);
    }
    if (series->style & MIEN_PLOT_LINE)
        mien_page_put(page, "<polyline stroke=\"%s\" points=\"%s\"/>\n", colour, line->str);
}

void mien_page_plot(GString *page, const char *x_label, const char *y_label, const MienPlotSeries *series,
                    int series_count)
{
    Axis x = fit_axis(series, series_count, TRUE), y = fit_axis(series, series_count, FALSE);
    mien_page_put(page, "<figure class=plot><svg role=img aria-label=\"%s, %s\" viewBox=\"0 0 %d %d\">\n", y_label,
                  x_label, WIDTH, HEIGHT);
    put_axes(page, &x, &y, x_label, y_label);
    for (int s = 0; s < series_count; s++)
        put_series(page, &x, &y, &series[s], colours[s % G_N_ELEMENTS(colours)]);
    mien_page_put(page, "</svg><figcaption>");
    for (int s = 0; s < series_count; s++)
        if (series[s].label)
            mien_page_put(page, "<span><b style=\"color: %s\">●</b> %s</span> ", colours[s % G_N_ELEMENTS(colours)],
                          series[s].label);
    mien_page_put(page, "</figcaption></figure>\n");
}
