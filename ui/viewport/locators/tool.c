/* Placing and dragging locators in one side's pane, and drawing them there. */
#include "ui/viewport/locators/placer-private.h"

#include "core/io/locators/locator-file.h"
#include "ui/viewport/kit.h"

/* In pixels. */
#define DOT_RADIUS 3.5f
#define GRIP_RADIUS 8

/* On the stage, where a head is two units high: a locator this far under the surface still shows. */
#define SINKING 0.02f

/* The same for a marker, which is of a face of another shape, and may lie behind lashes. */
#define MARKER_SINKING 0.15f

static const GdkRGBA chosen_colour = {1, 0.62f, 0.15f, 1};

/* Where a locator is on the screen. FALSE if it is on the far side. */
static gboolean find_on_screen(const MienSide *side, int index, MienVec2 *place)
{
    MienVec3 point = side->locators->points[index], projected = mien_pane_project(side->pane, point);
    MienHit hit;
    *place = (MienVec2){projected.x, projected.y};
    if (projected.z <= 0)
        return FALSE;
    return !mien_pane_pick(side->pane, mien_side_piece(side)->surface, *place, &hit) ||
           mien_pane_project(side->pane, hit.position).z >
               projected.z - (mien_placer_matches(side->placer) ? MARKER_SINKING : SINKING);
}

/* The nearest that can be gripped from `place`, or -1. */
static int locator_at(const MienSide *side, MienVec2 place)
{
    int nearest = -1;
    float least = GRIP_RADIUS;
    for (int i = 0; side->subject && i < side->locators->count; i++) {
        MienVec2 dot;
        if (find_on_screen(side, i, &dot) && hypotf(dot.x - place.x, dot.y - place.y) < least) {
            least = hypotf(dot.x - place.x, dot.y - place.y);
            nearest = i;
        }
    }
    return nearest;
}

/* Whether the next click on this side places the current locator. */
static gboolean is_awaited(const MienSide *side)
{
    const MienPlacer *placer = side->placer;
    return placer->current && mien_side_find(side, placer->current) < 0 &&
           (side == &placer->scan || mien_side_find(&placer->scan, placer->current) >= 0);
}

/* While one is awaited on the scan, its neighbours are gripped only from close by, or lids could not be placed. */
static gboolean press(gpointer data, MienVec2 place, GdkModifierType modifiers)
{
    MienSide *side = data;
    MienPlacer *placer = side->placer;
    int index = locator_at(side, place);
    MienVec2 dot;
    mien_placer_activate(placer, side);
    if (index < 0 || !find_on_screen(side, index, &dot))
        return FALSE;
    placer->grip = (MienVec2){dot.x - place.x, dot.y - place.y};
    if (is_awaited(side) && hypotf(placer->grip.x, placer->grip.y) > DOT_RADIUS + 1)
        return FALSE;
    placer->has_dragged = FALSE;
    mien_placer_choose(placer, side->locators->names[index]);
    return TRUE;
}

static void drag(gpointer data, MienVec2 place)
{
    MienSide *side = data;
    MienPlacer *placer = side->placer;
    int index = mien_side_find(side, placer->current);
    MienVec2 dot, wanted = {place.x + placer->grip.x, place.y + placer->grip.y};
    MienHit hit;
    if (index < 0 || mien_side_is_take(side) ||
        !mien_pane_pick(side->pane, mien_side_piece(side)->surface, wanted, &hit))
        return;
    /* A hand that shakes while it chooses a locator must not move it. */
    if (!placer->has_dragged && find_on_screen(side, index, &dot) && hypotf(dot.x - wanted.x, dot.y - wanted.y) < 2)
        return;
    placer->has_dragged = TRUE;
    side->locators->points[index] = hit.position;
}

static void release(gpointer data)
{
    MienSide *side = data;
    int index = mien_side_find(side, side->placer->current);
    gboolean has_moved = side->placer->has_dragged && index >= 0;
    side->placer->has_dragged = FALSE;
    if (has_moved)
        mien_side_change(side, mien_placer_matches(side->placer) ? _("Place Marker") : _("Move Locator"),
                         &(MienLocatorChange){side->placer->current, &side->locators->points[index]}, 1);
}

static char *unused_name(const MienPlacer *placer)
{
    for (int index = 0;; index++) {
        g_autofree char *name = mien_locator_number_name(index);
        if (mien_side_find(&placer->template, name) < 0 && mien_side_find(&placer->scan, name) < 0)
            return g_steal_pointer(&name);
    }
}

static void click(gpointer data, MienVec2 place)
{
    MienSide *side = data;
    MienPlacer *placer = side->placer;
    MienHit hit;
    if (!side->subject || !mien_pane_pick(side->pane, mien_side_piece(side)->surface, place, &hit))
        return;
    if (mien_placer_matches(placer)) {
        if (placer->current && !mien_side_is_take(side))
            mien_side_change(side, _("Place Marker"), &(MienLocatorChange){placer->current, &hit.position}, 1);
        return;
    }
    gboolean was_awaited = is_awaited(side);
    g_autofree char *name = was_awaited ? g_strdup(placer->current) : unused_name(placer);
    mien_side_change(side, _("Place Locator"), &(MienLocatorChange){name, &hit.position}, 1);
    mien_placer_choose(placer, name);
    if (was_awaited)
        mien_placer_choose_missing(placer);
}

static GdkRGBA colour_of(const MienSide *side, const char *name)
{
    const MienPlacer *placer = side->placer;
    if (placer->scan.subject && mien_side_find(&placer->scan, name) < 0)
        return g_strcmp0(name, placer->current) == 0 ? chosen_colour : (GdkRGBA){0.36f, 0.38f, 0.44f, 1};
    MienLocatorRow row = mien_placer_row(placer, name);
    return mien_locator_row_colour(&row);
}

static void draw_name(const MienSide *side, GtkSnapshot *snapshot, int index, MienVec2 place)
{
    const char *name = side->locators->names[index];
    double residual = side == &side->placer->scan ? mien_placer_residual(side->placer, name) : NAN;
    g_autofree char *text = isnan(residual) ? g_strdup(name) : g_strdup_printf(_("%s  %.1f mm"), name, residual);
    mien_kit_draw_tag(snapshot, GTK_WIDGET(side->pane), (MienVec2){place.x + 10, place.y - 19}, text);
}

static void draw(gpointer data, GtkSnapshot *snapshot)
{
    const MienSide *side = data;
    MienVec2 place;
    int current = mien_side_find(side, side->placer->current);
    int pointed = mien_pane_pointer(side->pane, &place) ? locator_at(side, place) : -1;
    /* Dots shrink with the head, so that they do not hide the features that they mark. */
    MienShot shot = mien_pane_shown(side->pane).shot;
    float radius = mien_clamp(mien_camera_focal_length(shot.size) / shot.camera.distance / 60, 2, DOT_RADIUS);
    for (int i = 0; i < side->locators->count; i++) {
        GdkRGBA colour = colour_of(side, side->locators->names[i]);
        if (find_on_screen(side, i, &place))
            mien_kit_draw_dot(snapshot, place, i == pointed ? radius + 1 : radius, &colour);
    }
    if (current >= 0 && mien_pane_project(side->pane, side->locators->points[current]).z > 0) {
        GdkRGBA colour = chosen_colour;
        colour.alpha = find_on_screen(side, current, &place) ? 1 : 0.4f;
        mien_kit_draw_ring(snapshot, place, GRIP_RADIUS + 2, 4, &(GdkRGBA){0, 0, 0, 0.6f * colour.alpha});
        mien_kit_draw_ring(snapshot, place, GRIP_RADIUS + 1, 2, &colour);
        if (!side->placer->has_dragged)
            draw_name(side, snapshot, current, place);
    }
    if (pointed >= 0 && pointed != current && find_on_screen(side, pointed, &place))
        draw_name(side, snapshot, pointed, place);
}

const MienTool mien_locator_tool = {press, drag, release, click, draw};
