#include "core/align/outcome.h"

#include "core/base/spelling.h"

/* A lock of this weight is as good as certain. */
#define FIRM_LOCK 0.5f

static float seen_share(const MienFit *fit, int vertex)
{
    return MIN(fit->locks[vertex].weight / FIRM_LOCK, 1);
}

float mien_outcome_coverage(const MienFit *fit)
{
    const MienSkin *skin = fit->skin;
    double seen = 0, all = 0;
    for (int v = 0; v < skin->count; v++) {
        float importance = skin->rig->shape_count > 0 ? skin->mobility[v] : 1;
        seen += importance * seen_share(fit, v);
        all += importance * MIN(fit->usable[v] / FIRM_LOCK, 1);
    }
    return all > 0 ? (float)(seen / all) : 1;
}

MienWrap *mien_outcome_wrap(const MienFit *fit, const MienVec3 *whole, const MienTransform *resize,
                            MienProgress *progress)
{
    const MienSkin *skin = fit->skin;
    const MienTopology *topology = skin->rig->neutral.topology;
    MienTransform to_units = MIEN_TRANSFORM_IDENTITY;
    to_units.scale = 1.0 / skin->millimetres;
    to_units = mien_transform_then(resize, &to_units);
    MienTransform from_scan = mien_transform_then(&fit->target->from_scan, &to_units);
    MienWrap *wrap = mien_wrap_new(topology, g_new(MienVec3, topology->vertex_count), &from_scan);

    double error = 0, seen = 0;
    for (int v = 0; v < topology->vertex_count; v++) {
        wrap->mesh.points[v] = mien_transform_point(&to_units, whole[v]);
        int own = skin->of_vertex[v];
        if (own < 0 || fit->locks[own].weight == 0)
            continue;
        wrap->seen[v] = seen_share(fit, own);
        wrap->distances[v] = mien_distance(fit->locks[own].point, fit->points[own]) * (float)resize->scale;
        error += wrap->seen[v] * wrap->distances[v];
        seen += wrap->seen[v];
    }
    g_autoptr(MienLocators) locators = mien_locators_new();
    for (int i = 0; i < fit->landmarks->count; i++) {
        const MienLandmark *landmark = &fit->landmarks->items[i];
        mien_locators_set(locators, landmark->name,
                          landmark->trusted ? mien_transform_point(&from_scan, landmark->on_scan)
                                            : mien_transform_point(
                                                  &to_units, mien_landmark_position(fit->landmarks, i, fit->points)));
    }
    mien_mesh_set_locators(&wrap->mesh, locators);
    mien_mesh_set_pose(&wrap->mesh, fit->target->scan->pose);
    mien_progress_figure(progress, "surface_error_mm", seen > 0 ? error / seen : 0);
    mien_progress_figure(progress, "coverage_percent", 100 * mien_outcome_coverage(fit));
    return wrap;
}

void mien_outcome_note_locators(const MienFit *fit, float size, MienProgress *progress)
{
    double total = 0;
    int count = 0;
    for (int i = 0; i < fit->landmarks->count; i++) {
        const MienLandmark *landmark = &fit->landmarks->items[i];
        const MienLocators *on_scan = fit->target->scan->locators;
        int found = mien_spelling_find(on_scan->names, on_scan->count, landmark->name);
        if (found < 0)
            continue;
        /* Where the artist put it, also if it was read as its opposite. */
        MienVec3 placed = mien_transform_point(&fit->target->from_scan, on_scan->points[found]);
        float miss = size * mien_distance(placed, mien_landmark_position(fit->landmarks, i, fit->points));
        g_autofree char *figure = g_strconcat("locator_mm:", landmark->name, NULL);
        mien_progress_figure(progress, figure, miss);
        total += miss;
        count++;
    }
    if (count > 0)
        mien_progress_figure(progress, "locator_error_mm", total / count);
}
