#include "core/capture/seating.h"

#include "core/base/statistics.h"
#include "core/base/transform.h"
#include "core/mocap/face.h"
#include "core/mocap/match.h"

#define FEWEST_MARKERS 6
#define MOST_ROUNDS 1000
#define SETTLED_MM 0.0005f

/* A locator is placed by hand, so it says less than the skin does. */
#define LOCATOR_SHARE 0.05f

/* A marker this far from the skin counts half, and one further than OFF_SKIN_MM is stuck on something else. */
#define STRAY_MM 1.5f
#define OFF_SKIN_MM 8.0f

/* Beyond this mean distance from the skin, the head is not the actor's at rest. */
#define LOOSE_MM 1.5f

/* A head is taken to be at its true size unless the markers lie this many times closer to it at another. */
#define RESIZING_GAIN 2

typedef struct {
    MienLocators *markers; /* in the take's coordinates */
    MienTransform to_head;
    float gap_mm; /* the mean distance from the skin, apart from the height at which all markers stand */
    float millimetres;
} Attempt;

/* A marker that is hidden in that frame is left out. */
static MienLocators *markers_in(const MienTake *take, int frame)
{
    MienLocators *markers = mien_locators_new();
    for (int i = 0; frame < take->frame_count && i < take->marker_count; i++)
        if (!isnan(mien_take_markers(take, frame)[i].x))
            mien_locators_set(markers, take->marker_names[i], mien_take_markers(take, frame)[i]);
    return markers;
}

static gboolean place_roughly(Attempt *attempt, const MienLocators *places, const MienMesh *head, float stated_mm,
                              gboolean resizes)
{
    const MienLocators *markers = attempt->markers;
    g_autofree MienVec3 *targets = g_new0(MienVec3, markers->count);
    g_autofree float *weights = g_new(float, markers->count);
    int known = 0;
    for (int i = 0; i < markers->count; i++) {
        int place = mien_locators_find(places, markers->names[i]);
        known += place >= 0;
        weights[i] = place >= 0;
        targets[i] = place >= 0 ? places->points[place] : targets[i];
    }
    if (known < FEWEST_MARKERS ||
        !mien_transform_fit(markers->points, targets, weights, markers->count, TRUE, &attempt->to_head))
        return FALSE;
    float head_mm = mien_mesh_millimetres(head), measured_mm = (float)attempt->to_head.scale * head_mm;
    float take_mm = stated_mm > 0 ? stated_mm : mien_nearest_unit(measured_mm);
    if (!resizes) {
        g_autofree MienVec3 *scaled = g_new(MienVec3, markers->count);
        for (int i = 0; i < markers->count; i++)
            scaled[i] = mien_scale(markers->points[i], take_mm / head_mm);
        mien_transform_fit(scaled, targets, weights, markers->count, FALSE, &attempt->to_head);
        attempt->to_head.scale = (double)take_mm / head_mm;
    }
    attempt->millimetres = (float)(take_mm / attempt->to_head.scale);
    return TRUE;
}

/* Iterated nearest points, at a fixed scale. Markers are balls, so all stand at one height above the skin. */
static void draw_onto_skin(Attempt *attempt, const MienSurface *skin, const MienLocators *locators)
{
    int count = attempt->markers->count;
    g_autofree MienVec3 *points = g_new(MienVec3, count), *targets = g_new(MienVec3, count);
    g_autofree float *weights = g_new(float, count), *heights = g_new(float, count);
    float height = 0, millimetres = attempt->millimetres, moved = INFINITY;
    for (int round = 0; round < MOST_ROUNDS && moved * millimetres > SETTLED_MM; round++) {
        attempt->gap_mm = 0;
        for (int i = 0; i < count; i++) {
            MienHit hit = {0};
            points[i] = mien_transform_point(&attempt->to_head, attempt->markers->points[i]);
            mien_surface_nearest(skin, points[i], INFINITY, &hit);
            heights[i] = copysignf(hit.distance, mien_dot(mien_subtract(points[i], hit.position), hit.normal));
            targets[i] = mien_lerp(hit.position, points[i], heights[i] != 0 ? height / heights[i] : 0);
            float gap = fabsf(heights[i] - height) * millimetres;
            weights[i] = 1 / (1 + gap * gap / (STRAY_MM * STRAY_MM));
            attempt->gap_mm += MIN(gap, OFF_SKIN_MM) / count;
            int locator = mien_locators_find(locators, attempt->markers->names[i]);
            if (locator >= 0)
                targets[i] = mien_lerp(targets[i], mien_add_scaled(locators->points[locator], hit.normal, height),
                                       LOCATOR_SHARE);
        }
        height = mien_clamp(mien_median(heights, count), 0, OFF_SKIN_MM / 2 / millimetres);
        MienTransform step = MIEN_TRANSFORM_IDENTITY;
        mien_transform_fit(points, targets, weights, count, FALSE, &step);
        attempt->to_head = mien_transform_then(&attempt->to_head, &step);
        moved = 0;
        for (int i = 0; i < count; i++)
            moved = MAX(moved, mien_distance(mien_transform_point(&step, points[i]), points[i]));
    }
}

static gboolean seat(Attempt *attempt, const MienLocators *places, const MienMesh *head, const MienSurface *skin,
                     float stated_mm)
{
    Attempt resized = *attempt;
    if (!place_roughly(attempt, places, head, stated_mm, FALSE))
        return FALSE;
    draw_onto_skin(attempt, skin, head->locators);
    if (attempt->gap_mm > LOOSE_MM / 2 && place_roughly(&resized, places, head, stated_mm, TRUE)) {
        draw_onto_skin(&resized, skin, head->locators);
        *attempt = RESIZING_GAIN * resized.gap_mm < attempt->gap_mm ? resized : *attempt;
    }
    return TRUE;
}

static void fill_seating(MienSeating *seating, const Attempt *attempt, const MienSurface *skin, MienProgress *progress)
{
    *seating =
        (MienSeating){mien_locators_new(), mien_locators_new(), (float)attempt->to_head.scale, attempt->millimetres};
    for (int i = 0; i < attempt->markers->count; i++) {
        MienVec3 place = mien_transform_point(&attempt->to_head, attempt->markers->points[i]);
        mien_locators_set(seating->rest, attempt->markers->names[i], place);
        if (mien_surface_nearest(skin, place, OFF_SKIN_MM / attempt->millimetres, &(MienHit){0}))
            mien_locators_set(seating->on_skin, attempt->markers->names[i], place);
    }
    mien_progress_figure(progress, "marker_error_mm", attempt->gap_mm);
    if (attempt->gap_mm > LOOSE_MM)
        mien_progress_warn(
            progress,
            _("The markers lie %.1f mm from the head's skin. Choose a neutral frame in which the face is "
              "at rest, and the head of this actor."),
            attempt->gap_mm);
}

gboolean mien_seat_markers(const MienMesh *head, const GPtrArray *takes, const char *const *names,
                           const MienBoneOptions *options, MienSeating *seating, MienProgress *progress, GError **error)
{
    int chosen = mien_names_find((char *const *)names, (int)takes->len, options->neutral_take);
    if (*options->neutral_take && chosen < 0)
        return mien_fail(error, MIEN_ERROR_USAGE, _("There is no take “%s”. Name another neutral take, or none."),
                         options->neutral_take);
    g_autoptr(MienRig) plain = mien_rig_new(head, 0, NULL);
    g_autoptr(MienMatches) matches = mien_markers_match(plain, takes->pdata[MAX(chosen, 0)], NULL, NULL, error);
    if (!matches)
        return FALSE;
    g_autoptr(MienSurface) skin = mien_skin_surface_new(head);
    Attempt best = {0};
    for (guint i = 0; i < takes->len; i++) {
        const MienTake *take = takes->pdata[i];
        g_autoptr(MienLocators) markers = markers_in(take, options->neutral_frame);
        Attempt attempt = {markers};
        if ((chosen >= 0 && chosen != (int)i) || !seat(&attempt, matches->places, head, skin, take->millimetres))
            continue;
        if (best.markers && (markers->count < best.markers->count ||
                             (markers->count == best.markers->count && attempt.gap_mm >= best.gap_mm)))
            continue;
        mien_value_unref(best.markers);
        best = attempt;
        mien_value_ref(markers);
    }
    g_autoptr(MienLocators) owned = best.markers;
    if (owned)
        fill_seating(seating, &best, skin, progress);
    return (owned && seating->on_skin->count >= FEWEST_MARKERS) ||
           mien_fail(error, MIEN_ERROR_INPUT,
                     _("Fewer than %d markers of the neutral frame, %d, can be placed on the head. Choose another "
                       "frame, or give the head locators that are named as the markers are."),
                     FEWEST_MARKERS, options->neutral_frame);
}

void mien_seating_clear(MienSeating *seating)
{
    mien_value_unref(seating->rest);
    mien_value_unref(seating->on_skin);
}
