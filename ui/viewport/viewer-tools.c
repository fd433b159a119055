/* What the viewer draws over its picture: read-outs at the pointer, and the wipe's handle. */
#include "ui/viewport/viewer-private.h"

#include "core/data/heat-map.h"
#include "ui/viewport/kit.h"

/* In pixels. */
#define WIPE_GRIP 14
#define MARGIN 8
#define TAG_RISE 18

static void append_sample(GString *text, const MienImage *image, gsize index)
{
    if (image->depth == MIEN_DEPTH_8)
        g_string_append_printf(text, "  %d", ((const guint8 *)image->pixels)[index]);
    else
        g_string_append_printf(text, "  %.4g", mien_image_get(image, index));
}

static void draw_pixel(gpointer data, GtkSnapshot *snapshot)
{
    const MienViewer *viewer = data;
    MienFlatView view = mien_pane_shown(viewer->pane).flat;
    MienVec2 place;
    int x, y;
    const MienTile *tile =
        view.map && mien_pane_pointer(viewer->pane, &place) ? mien_flat_pick(&view, place, &x, &y) : NULL;
    if (!tile)
        return;
    g_autoptr(GString) text = g_string_new(NULL);
    if (tile->udim)
        g_string_append_printf(text, "%d  ·  ", tile->udim);
    g_string_append_printf(text, "x %d  y %d  ·", x, y);
    for (int channel = 0; channel < tile->image->channels; channel++)
        append_sample(text, tile->image, mien_image_index(tile->image, x, y) + channel);
    mien_kit_draw_tag(snapshot, GTK_WIDGET(viewer->pane), (MienVec2){MARGIN, view.size.height - TAG_RISE}, text->str);
}

static void draw_distance(gpointer data, GtkSnapshot *snapshot)
{
    const MienViewer *viewer = data;
    const MienPiece *piece = mien_look_piece(&viewer->look, viewer->loader.subject);
    const MienWrap *wrap = piece->value;
    MienVec2 place;
    MienHit hit;
    if (!mien_pane_pointer(viewer->pane, &place) || !mien_pane_pick(viewer->pane, piece->surface, place, &hit))
        return;
    float distance = 0, seen = 0;
    for (int corner = 0; corner < 3; corner++) {
        int vertex = wrap->mesh.topology->triangles[hit.at.triangle][corner];
        distance += hit.at.weights[corner] * wrap->distances[vertex];
        seen += hit.at.weights[corner] * wrap->seen[vertex];
    }
    g_autofree char *text = seen > 0 ? g_strdup_printf(_("%.2f mm"), distance) : g_strdup(_("not on the scan"));
    mien_kit_draw_tag(snapshot, GTK_WIDGET(viewer->pane), (MienVec2){place.x + MARGIN, place.y - TAG_RISE}, text);
}

static void draw_reading(gpointer data, GtkSnapshot *snapshot)
{
    const MienViewer *viewer = data;
    const MienPiece *piece = mien_look_piece(&viewer->look, viewer->loader.subject);
    const MienHeatMap *heat = piece->value;
    MienVec2 place;
    MienHit hit;
    if (!mien_pane_pointer(viewer->pane, &place) || !mien_pane_pick(viewer->pane, piece->surface, place, &hit))
        return;
    float reading = 0;
    for (int corner = 0; corner < 3; corner++)
        reading += hit.at.weights[corner] * heat->readings[heat->mesh.topology->triangles[hit.at.triangle][corner]];
    g_autofree char *text = g_strdup_printf("%.2f %s", reading, mien_quantities[heat->quantity].unit);
    if (!isnan(reading))
        mien_kit_draw_tag(snapshot, GTK_WIDGET(viewer->pane), (MienVec2){place.x + MARGIN, place.y - TAG_RISE}, text);
}

static float wipe_x(const MienViewer *viewer)
{
    return floorf(viewer->look.wipe * gtk_widget_get_width(GTK_WIDGET(viewer->pane)));
}

static gboolean grip_wipe(gpointer data, MienVec2 place, GdkModifierType modifiers)
{
    return fabsf(place.x - wipe_x(data)) < WIPE_GRIP;
}

static void drag_wipe(gpointer data, MienVec2 place)
{
    MienViewer *viewer = data;
    viewer->look.wipe = mien_clamp(place.x / gtk_widget_get_width(GTK_WIDGET(viewer->pane)), 0, 1);
    mien_viewer_draw(viewer);
}

static void draw_wipe(gpointer data, GtkSnapshot *snapshot)
{
    const MienViewer *viewer = data;
    GtkWidget *pane = GTK_WIDGET(viewer->pane);
    float x = wipe_x(viewer), height = gtk_widget_get_height(pane);
    const GdkRGBA white = {1, 1, 1, 0.9f};
    gtk_snapshot_append_color(snapshot, &white, &GRAPHENE_RECT_INIT(x, 0, 1, height));
    mien_kit_draw_dot(snapshot, (MienVec2){x + 0.5f, height - TAG_RISE}, 7, &white);
    mien_kit_draw_tag(snapshot, pane, (MienVec2){MARGIN, TAG_RISE}, _("Scan"));
    mien_kit_draw_tag(snapshot, pane, (MienVec2){x + MARGIN, TAG_RISE}, _("Wrap"));
}

static void draw_marker_name(gpointer data, GtkSnapshot *snapshot)
{
    const MienViewer *viewer = data;
    const MienTake *take = mien_subject_take(viewer->loader.subject);
    MienShot shot = mien_pane_shown(viewer->pane).shot;
    gsize size = 0;
    const MienVec3 *markers = shot.markers ? g_bytes_get_data(shot.markers, &size) : NULL;
    MienVec2 pointer;
    if (size != take->marker_count * sizeof *markers || !mien_pane_pointer(viewer->pane, &pointer))
        return;
    for (int i = 0; i < take->marker_count; i++) {
        MienVec3 place = mien_camera_project(&shot.camera, shot.size, markers[i]);
        if (place.z > 0 && hypotf(place.x - pointer.x, place.y - pointer.y) < MARGIN) {
            mien_kit_draw_tag(snapshot, GTK_WIDGET(viewer->pane), (MienVec2){place.x + MARGIN, place.y - TAG_RISE},
                              take->marker_names[i]);
            return;
        }
    }
}

const MienTool *mien_viewer_tool(const MienViewer *viewer)
{
    static const MienTool pixel = {.draw = draw_pixel}, distance = {.draw = draw_distance},
                          markers = {.draw = draw_marker_name}, wipe = {grip_wipe, drag_wipe, .draw = draw_wipe};
    static const MienTool *const by_mode[MIEN_MODE_COUNT] = {
        [MIEN_MODE_SHEET] = &pixel, [MIEN_MODE_HEAT] = &distance, [MIEN_MODE_WIPE] = &wipe};
    static const MienTool reading = {.draw = draw_reading};
    if (viewer->look.mode == MIEN_MODE_HEAT && mien_subject_value(viewer->loader.subject, &mien_heat_map_type))
        return &reading;
    return mien_subject_take(viewer->loader.subject) ? &markers : by_mode[viewer->look.mode];
}
