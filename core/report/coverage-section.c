#include "core/report/coverage-section.h"

#include "core/graph/status.h"
#include "core/report/page.h"

#include <math.h>

#define COVERAGE_PREFIX "coverage:"
#define WORST_SCANS 10

/* Under the first, a shape is mostly the template's. Under the second, it is hard to tell from another. */
#define SHOWN_WEIGHT 0.25
#define SETTLED_PERCENT 75

typedef struct {
    const char *name;
    double weight, scans, learnt_percent;
} Shape;

/* The nearest such figure, of the node at `last` or one upstream of it; 0 if there is none. */
static double find_figure(const GPtrArray *statuses, guint last, const char *kind, const char *shape)
{
    g_autofree char *figure = g_strconcat(kind, ":", shape, NULL);
    for (guint i = last + 1; i-- > 0;) {
        const GPtrArray *notes = ((const MienNodeStatus *)statuses->pdata[i])->notes;
        for (guint n = 0; n < notes->len; n++)
            if (g_strcmp0(((const MienNote *)notes->pdata[n])->figure, figure) == 0)
                return ((const MienNote *)notes->pdata[n])->value;
    }
    return 0;
}

static int compare_least_learnt_first(gconstpointer a, gconstpointer b)
{
    double first = ((const Shape *)a)->learnt_percent, second = ((const Shape *)b)->learnt_percent;
    return (first > second) - (first < second);
}

static const char *advice_for(const Shape *shape)
{
    if (shape->weight < SHOWN_WEIGHT)
        return _("No scan shows it well. It comes from the template.");
    return shape->learnt_percent < SETTLED_PERCENT ? _("It is hard to tell from other shapes. Scan it alone.") : "";
}

static void put_shapes(GString *page, GArray *shapes)
{
    mien_page_put(page, "<h2>%s</h2>\n<p class=quiet>%s</p>\n", _("Shapes"),
                  _("How well the scans cover each shape, the least covered first."));
    mien_page_put(page, "<table>\n<tr><th>%s<th colspan=2>%s<th>%s<th>%s<th>\n", _("Shape"), _("Learnt (%)"),
                  _("Scans"), _("Largest weight"));
    g_array_sort(shapes, compare_least_learnt_first);
    for (guint i = 0; i < shapes->len; i++) {
        const Shape *shape = &g_array_index(shapes, Shape, i);
        int percent = (int)round(shape->learnt_percent);
        mien_page_put(page,
                      "<tr><td>%s<td><meter max=100 value=%d></meter><td class=number>%d<td class=number>%d"
                      "<td class=number>%.2f<td class=quiet>%s\n",
                      shape->name, percent, percent, (int)shape->scans, shape->weight, advice_for(shape));
    }
    mien_page_put(page, "</table>\n");
}

static int compare_largest_first(gconstpointer a, gconstpointer b)
{
    double first = (*(const MienNote *const *)a)->value, second = (*(const MienNote *const *)b)->value;
    return (first < second) - (first > second);
}

static void put_worst_scans(GString *page, GPtrArray *errors)
{
    mien_page_put(page, "<p class=quiet>%s</p>\n<table>\n", _("The scans that are furthest from the rig (mm)"));
    g_ptr_array_sort(errors, compare_largest_first);
    for (guint i = 0; i < MIN(errors->len, WORST_SCANS); i++)
        mien_page_row(page, ((const MienNote *)errors->pdata[i])->item, ((const MienNote *)errors->pdata[i])->value);
    mien_page_put(page, "</table>\n");
}

void mien_page_coverage(GString *page, const GPtrArray *statuses)
{
    for (guint i = 0; i < statuses->len; i++) {
        const GPtrArray *notes = ((const MienNodeStatus *)statuses->pdata[i])->notes;
        g_autoptr(GArray) shapes = g_array_new(FALSE, FALSE, sizeof(Shape));
        g_autoptr(GPtrArray) errors = g_ptr_array_new();
        for (guint n = 0; n < notes->len; n++) {
            MienNote *note = notes->pdata[n];
            if (note->item && g_strcmp0(note->figure, MIEN_RIG_ERROR_FIGURE) == 0)
                g_ptr_array_add(errors, note);
            if (!note->figure || !g_str_has_prefix(note->figure, COVERAGE_PREFIX))
                continue;
            const char *name = note->figure + strlen(COVERAGE_PREFIX);
            Shape shape = {name, note->value, find_figure(statuses, i, "showing_scans", name),
                           find_figure(statuses, i, "learnt_percent", name)};
            g_array_append_val(shapes, shape);
        }
        if (shapes->len > 0)
            put_shapes(page, shapes);
        if (errors->len > 0)
            put_worst_scans(page, errors);
    }
}
