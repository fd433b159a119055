/* Moves the lights with the pointer. */
#include "ui/viewport/kit.h"
#include "ui/viewport/lights/panel-private.h"

/* In pixels. */
#define HANDLE_RADIUS 8
#define DISC_RADIUS 80
#define GRIP 16

typedef struct {
    MienVec2 centre;
    float radius;
    MienTransform to_view; /* from the lights' own axes */
} Disc;

/* The handles' own lies in a corner, clear of the face. A wide one fills the picture. */
static Disc disc_of(const MienLightPanel *panel, gboolean is_wide)
{
    GtkWidget *pane = GTK_WIDGET(panel->pane);
    float width = gtk_widget_get_width(pane), height = gtk_widget_get_height(pane), half = MIN(width, height) / 2;
    float radius = MAX(is_wide ? half : MIN(DISC_RADIUS, half - GRIP), 1);
    Disc disc = {{radius + GRIP, radius + GRIP}, radius, MIEN_TRANSFORM_IDENTITY};
    if (is_wide)
        disc.centre = (MienVec2){width / 2, height / 2};
    if (!panel->style.settings[MIEN_SETTING_FOLLOWING])
        disc.to_view = mien_camera_view(mien_pane_camera(panel->pane));
    return disc;
}

/* A light's distance from the middle is the sine of half its angle from the line of sight, so that those in front,
 * which matter most, have the most room. */
MienVec2 mien_light_panel_handle(MienLightPanel *panel, int light)
{
    Disc disc = disc_of(panel, FALSE);
    MienVec3 seen = mien_transform_direction(&disc.to_view, mien_light_direction(&panel->style.lighting.lights[light]));
    float out = disc.radius * sqrtf(MAX(1 - seen.z, 0) / 2), turn = atan2f(seen.y, seen.x);
    return (MienVec2){disc.centre.x + out * cosf(turn), disc.centre.y - out * sinf(turn)};
}

static void drag(gpointer data, MienVec2 place)
{
    MienLightPanel *panel = data;
    Disc disc = disc_of(panel, panel->drags_freely);
    MienVec2 aside = {place.x - disc.centre.x, disc.centre.y - place.y};
    float angle = 2 * asinf(MIN(hypotf(aside.x, aside.y) / disc.radius, 0.999f)), turn = atan2f(aside.y, aside.x);
    MienVec3 seen = {sinf(angle) * cosf(turn), sinf(angle) * sinf(turn), cosf(angle)};
    MienTransform from_view = mien_transform_invert(&disc.to_view);
    mien_light_aim(&panel->style.lighting.lights[panel->light], mien_transform_direction(&from_view, seen));
    mien_light_panel_changed(panel);
}

/* With Ctrl, the chosen light shines from where the pointer is on the picture. */
static gboolean press(gpointer data, MienVec2 place, GdkModifierType modifiers)
{
    MienLightPanel *panel = data;
    panel->drags_freely = (modifiers & GDK_CONTROL_MASK) != 0;
    if (panel->drags_freely) {
        drag(panel, place);
        return TRUE;
    }
    float nearest = GRIP;
    for (int light = 0; light < MIEN_STYLE_LIGHTS; light++) {
        MienVec2 handle = mien_light_panel_handle(panel, light);
        float distance = hypotf(handle.x - place.x, handle.y - place.y);
        panel->light = distance < nearest ? light : panel->light;
        nearest = MIN(nearest, distance);
    }
    if (nearest < GRIP)
        mien_light_panel_changed(panel);
    return nearest < GRIP;
}

static void draw(gpointer data, GtkSnapshot *snapshot)
{
    MienLightPanel *panel = data;
    Disc disc = disc_of(panel, FALSE);
    /* Lights on the inner ring come straight from the side. */
    mien_kit_draw_dot(snapshot, disc.centre, disc.radius, &(GdkRGBA){0.05f, 0.05f, 0.06f, 0.45f});
    mien_kit_draw_ring(snapshot, disc.centre, disc.radius / (float)G_SQRT2, 1, &(GdkRGBA){1, 1, 1, 0.16f});
    for (int light = 0; light < MIEN_STYLE_LIGHTS; light++) {
        MienVec2 handle = mien_light_panel_handle(panel, light);
        MienVec3 colour = panel->style.lighting.lights[light].colour;
        mien_kit_draw_dot(snapshot, handle, HANDLE_RADIUS - 2,
                          &(GdkRGBA){sqrtf(colour.x), sqrtf(colour.y), sqrtf(colour.z), 1});
        if (light == panel->light)
            mien_kit_draw_ring(snapshot, handle, HANDLE_RADIUS + 2, 2, &(GdkRGBA){1, 0.62f, 0.15f, 1});
        mien_kit_draw_tag(snapshot, GTK_WIDGET(panel->pane), (MienVec2){handle.x + GRIP - 3, handle.y},
                          (char[]){(char)('1' + light), '\0'});
    }
}

const MienTool mien_light_tool = {press, drag, .draw = draw};
