/* Adding and dragging links in the pane, and drawing their pads and paths there. */
#include "ui/viewport/links/link-bar-private.h"

#include "core/physical/head/layout.h"
#include "ui/viewport/kit.h"

/* In pixels. */
#define LEAST_GRIP 8
#define DOT_RADIUS 2.5f

/* On the stage, where a head is two units high: a link this far behind the surface still shows. */
#define SINKING 0.08f

static const GdkRGBA chosen_colour = {1, 0.62f, 0.15f, 1}, plain_colour = {1, 1, 1, 0.9f}, shadow = {0, 0, 0, 0.55f};

/* Where a point is on the screen, and the radius of a pad there. FALSE if it is hidden. */
static gboolean find_on_screen(const MienLinkBar *bar, MienVec3 point, MienVec2 *place, float *radius)
{
    MienVec3 projected = mien_pane_project(bar->pane, point);
    if (projected.z <= 0)
        return FALSE;
    MienShot shot = mien_pane_shown(bar->pane).shot;
    float pad = ((const MienActuators *)bar->piece->value)->pad_radius_mm * (float)shot.layers[0].placement.scale;
    *place = (MienVec2){projected.x, projected.y};
    *radius = pad * mien_camera_focal_length(shot.size) / projected.z;
    MienHit hit;
    return !mien_pane_pick(bar->pane, bar->piece->surface, *place, &hit) ||
           mien_pane_project(bar->pane, hit.position).z > projected.z - SINKING;
}

/* The link whose pad is nearest under `place`, or −1. */
static int link_at(const MienLinkBar *bar, MienVec2 place, MienVec2 *grip)
{
    int nearest = -1;
    float least = INFINITY, radius;
    for (int i = 0; i < bar->links->count; i++) {
        MienVec2 centre;
        if (!find_on_screen(bar, bar->links->points[i], &centre, &radius))
            continue;
        float distance = hypotf(centre.x - place.x, centre.y - place.y);
        if (distance < MIN(least, MAX(radius, LEAST_GRIP))) {
            *grip = (MienVec2){centre.x - place.x, centre.y - place.y};
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

static gboolean press(gpointer data, MienVec2 place, GdkModifierType modifiers)
{
    MienLinkBar *bar = data;
    int index = bar->piece ? link_at(bar, place, &bar->grip) : -1;
    bar->is_dragging = FALSE;
    if (index >= 0)
        mien_link_bar_choose(bar, bar->links->names[index]);
    return index >= 0;
}

static void drag(gpointer data, MienVec2 place)
{
    MienLinkBar *bar = data;
    int index = bar->document && bar->current ? mien_locators_find(bar->links, bar->current) : -1;
    MienVec2 wanted = {place.x + bar->grip.x, place.y + bar->grip.y};
    MienHit hit;
    if (index < 0 || !mien_pane_pick(bar->pane, bar->piece->surface, wanted, &hit))
        return;
    /* A hand that shakes while it chooses a link must not move it. */
    MienVec3 now = mien_pane_project(bar->pane, bar->links->points[index]);
    bar->is_dragging |= hypotf(now.x - wanted.x, now.y - wanted.y) > 2;
    bar->dropped = mien_link_bar_outside(bar, &hit);
    gtk_widget_queue_draw(GTK_WIDGET(bar->pane));
}

static void release(gpointer data)
{
    MienLinkBar *bar = data;
    gboolean has_moved = bar->is_dragging && bar->document && bar->current;
    bar->is_dragging = FALSE;
    if (has_moved)
        mien_link_bar_place(bar, _("Move Link"), bar->current, bar->dropped);
}

static void click(gpointer data, MienVec2 place)
{
    MienLinkBar *bar = data;
    MienHit hit;
    if (!bar->document || !mien_pane_pick(bar->pane, bar->piece->surface, place, &hit)) {
        mien_link_bar_choose(bar, NULL);
        return;
    }
    g_autofree char *name = mien_unused_name("link", bar->links->names, bar->links->count);
    mien_link_bar_place(bar, _("Place Link"), name, mien_link_bar_outside(bar, &hit));
}

/* Dots along the way that each motor moves a link, from limit to limit. */
static void draw_paths(const MienLinkBar *bar, GtkSnapshot *snapshot, const char *name, const GdkRGBA *colour)
{
    enum { STEPS = 16 };
    const MienActuators *actuators = bar->piece->value;
    const MienLinkage *linkage = actuators->linkage;
    int link = mien_locators_find(actuators->pads, name);
    g_autofree double *motions = g_new(double, mien_linkage_freedoms(linkage));
    for (int motor = 0; link >= 0 && motor < linkage->motor_count; motor++) {
        g_autofree double *motors = mien_linkage_rest(linkage);
        for (int step = 0; step <= STEPS; step++) {
            motors[motor] =
                linkage->ranges[motor].low + (linkage->ranges[motor].high - linkage->ranges[motor].low) * step / STEPS;
            mien_linkage_move(linkage, motors, motions);
            const double *moved = motions + link * MIEN_LINK_FREEDOMS;
            MienVec3 shift = {(float)moved[0], (float)moved[1], (float)moved[2]};
            MienVec3 place = mien_pane_project(bar->pane, mien_add(actuators->pads->points[link], shift));
            if (place.z > 0 && mien_length(shift) > 0.1f)
                mien_kit_draw_dot(snapshot, (MienVec2){place.x, place.y}, 1.5f, colour);
        }
    }
}

static void draw(gpointer data, GtkSnapshot *snapshot)
{
    const MienLinkBar *bar = data;
    MienVec2 place, grip;
    int pointed = bar->piece && mien_pane_pointer(bar->pane, &place) ? link_at(bar, place, &grip) : -1;
    /* Names go last, over all the pads. */
    for (int pass = 0; bar->piece && pass < 2; pass++)
        for (int i = 0; i < bar->links->count; i++) {
            gboolean is_current = g_strcmp0(bar->links->names[i], bar->current) == 0;
            const GdkRGBA *colour = is_current ? &chosen_colour : &plain_colour;
            float radius;
            if (!find_on_screen(bar, is_current && bar->is_dragging ? bar->dropped : bar->links->points[i], &place,
                                &radius))
                continue;
            if (pass == 0) {
                mien_kit_draw_ring(snapshot, place, radius + 1, 3.5f, &shadow);
                mien_kit_draw_ring(snapshot, place, radius, 1.5f, colour);
                mien_kit_draw_dot(snapshot, place, DOT_RADIUS, colour);
            } else if ((is_current || i == pointed) && !bar->is_dragging) {
                draw_paths(bar, snapshot, bar->links->names[i], colour);
                mien_kit_draw_tag(snapshot, GTK_WIDGET(bar->pane),
                                  (MienVec2){place.x + radius + 4, place.y - radius - 8}, bar->links->names[i]);
            }
        }
}

const MienTool mien_link_tool = {press, drag, release, click, draw};
