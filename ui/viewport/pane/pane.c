#include "ui/viewport/pane/pane-private.h"

#include "core/render/palette.h"
#include "ui/viewport/kit.h"

/* While changes come closer together than this, a view that is slow to draw is drawn as a draft. */
#define SETTLE_MILLISECONDS 200
#define SLOW_SECONDS 0.025

/* A view that takes longer is always drafted first, and the next change breaks off its drawing at full quality. */
#define SLUGGISH_SECONDS 0.25

/* A draft that is slow too is drawn with fewer pixels. */
#define SLOW_DRAFT_SECONDS 0.06
#define DRAFT_SCALE_STEP 0.125f
#define LEAST_DRAFT_SCALE 0.5f

#define LEAST_SIZE 96

G_DEFINE_FINAL_TYPE(MienPane, mien_pane, GTK_TYPE_WIDGET)

static guint moved_signal;
static GParamSpec *trouble_property;

static void start_drawing(MienPane *pane, gboolean may_draft);

static gboolean is_sluggish(const MienPane *pane)
{
    return pane->fine_seconds > SLUGGISH_SECONDS;
}

static void note_speed(MienPane *pane, const MienDrawing *drawing)
{
    if (drawing->seconds < 0 || drawing->sight.flat.map || drawing->sight.shot.layer_count == 0)
        return;
    if (!drawing->sight.shot.draft)
        pane->fine_seconds = drawing->seconds;
    else if (drawing->seconds > SLOW_DRAFT_SECONDS)
        pane->draft_scale = MAX(pane->draft_scale - DRAFT_SCALE_STEP, LEAST_DRAFT_SCALE);
    else if (drawing->seconds < SLOW_DRAFT_SECONDS / 2)
        pane->draft_scale = MIN(pane->draft_scale + DRAFT_SCALE_STEP, 1);
}

static void finish_drawing(GObject *source, GAsyncResult *result, gpointer unused)
{
    MienPane *pane = MIEN_PANE(source);
    MienDrawing *drawing = g_task_propagate_pointer(G_TASK(result), NULL);
    g_clear_object(&pane->refining);
    pane->is_drawing = FALSE;
    if (!drawing->texture) {
        mien_drawing_free(drawing);
        start_drawing(pane, TRUE);
        return;
    }
    g_clear_pointer(&pane->shown, mien_drawing_free);
    pane->shown = drawing;
    if (!pane->easel)
        return;
    note_speed(pane, pane->shown);
    if (g_strcmp0(pane->trouble, pane->shown->trouble) != 0) {
        g_free(pane->trouble);
        pane->trouble = g_strdup(pane->shown->trouble);
        g_object_notify_by_pspec(source, trouble_property);
    }
    gtk_widget_queue_draw(GTK_WIDGET(pane));
    if (pane->is_stale || (pane->shown->sight.shot.draft && !pane->settle_source))
        start_drawing(pane, pane->settle_source || (pane->is_stale && is_sluggish(pane)));
}

/* Only one drawing is ever under way; when it ends, the next shows the latest state. */
static void start_drawing(MienPane *pane, gboolean may_draft)
{
    pane->is_stale = TRUE;
    MienSight sight = pane->wanted;
    if (pane->is_drawing || !pane->easel || MIN(sight.shot.size.width, sight.shot.size.height) <= 0)
        return;
    sight.shot.draft = may_draft && pane->fine_seconds > SLOW_SECONDS && !sight.flat.map && sight.shot.layer_count > 0;
    sight.is_sketch =
        sight.shot.draft && is_sluggish(pane) && (!pane->shown || pane->shown->sight.shot.layer_count == 0);
    if (sight.shot.draft)
        mien_style_lighten(&sight.shot.style);
    float scale = sight.shot.draft ? pane->draft_scale : gtk_widget_get_scale_factor(GTK_WIDGET(pane));
    sight.flat.size = sight.shot.size =
        (MienSize){(int)ceilf(scale * sight.shot.size.width), (int)ceilf(scale * sight.shot.size.height)};
    sight.flat.zoom *= scale;
    pane->is_stale = FALSE;
    pane->is_drawing = TRUE;
    if (!sight.shot.draft && is_sluggish(pane))
        pane->refining = g_cancellable_new();
    mien_easel_draw(pane->easel, &sight, g_task_new(pane, pane->refining, finish_drawing, NULL));
}

static gboolean settle(gpointer data)
{
    MienPane *pane = data;
    pane->settle_source = 0;
    if (!pane->is_drawing && pane->shown && pane->shown->sight.shot.draft)
        start_drawing(pane, FALSE);
    return G_SOURCE_REMOVE;
}

static void redraw(MienPane *pane)
{
    if (!pane->easel)
        return;
    if (pane->wanted.flat.map && pane->fits_map)
        mien_flat_fit(&pane->wanted.flat, pane->fits_every_tile);
    g_cancellable_cancel(pane->refining);
    start_drawing(pane, pane->settle_source || is_sluggish(pane));
    g_clear_handle_id(&pane->settle_source, g_source_remove);
    pane->settle_source = g_timeout_add(SETTLE_MILLISECONDS, settle, pane);
}

void mien_pane_moved(MienPane *pane)
{
    redraw(pane);
    g_signal_emit(pane, moved_signal, 0);
}

void mien_pane_show_shot(MienPane *pane, const MienShot *shot)
{
    MienShot copy = mien_shot_copy(shot);
    copy.camera = pane->wanted.shot.camera;
    copy.size = pane->wanted.shot.size;
    mien_sight_clear(&pane->wanted);
    pane->wanted.shot = copy;
    redraw(pane);
}

void mien_pane_show_map(MienPane *pane, const MienMap *map, float range, const MienModel *overlay)
{
    /* The view is kept from one texture to the next, but a texture's says nothing of a plain picture's. */
    if (!pane->wanted.flat.map || !pane->wanted.flat.map->tiles[0].udim != !map->tiles[0].udim)
        pane->fits_map = TRUE;
    mien_sight_clear(&pane->wanted);
    pane->wanted.flat.map = mien_value_ref(map);
    pane->wanted.flat.overlay = mien_value_ref(overlay);
    pane->wanted.flat.range = range;
    redraw(pane);
}

const MienCamera *mien_pane_camera(MienPane *pane)
{
    return &pane->wanted.shot.camera;
}

void mien_pane_set_camera(MienPane *pane, const MienCamera *camera)
{
    pane->wanted.shot.camera = *camera;
    redraw(pane);
}

void mien_pane_frame(MienPane *pane)
{
    if (pane->wanted.flat.map) {
        pane->fits_every_tile = pane->fits_map && !pane->fits_every_tile;
        pane->fits_map = TRUE;
    } else {
        pane->wanted.shot.camera = mien_camera_home();
    }
    mien_pane_moved(pane);
}

MienSight mien_pane_shown(MienPane *pane)
{
    MienSight sight = pane->shown ? pane->shown->sight : (MienSight){{mien_camera_home()}};
    sight.flat.zoom *= (float)pane->wanted.flat.size.width / MAX(sight.flat.size.width, 1);
    sight.flat.size = sight.shot.size = pane->wanted.shot.size;
    return sight;
}

MienVec3 mien_pane_project(MienPane *pane, MienVec3 point)
{
    MienShot shot = mien_pane_shown(pane).shot;
    if (shot.layer_count == 0)
        return (MienVec3){0};
    return mien_camera_project(&shot.camera, shot.size, mien_transform_point(&shot.layers[0].placement, point));
}

gboolean mien_pane_pick(MienPane *pane, const MienSurface *surface, MienVec2 place, MienHit *hit)
{
    MienShot shot = mien_pane_shown(pane).shot;
    if (shot.layer_count == 0 || !surface)
        return FALSE;
    MienVec3 origin, direction;
    mien_camera_ray(&shot.camera, shot.size, place, &origin, &direction);
    MienTransform to_mesh = mien_transform_invert(&shot.layers[0].placement);
    return mien_surface_cast(surface, mien_transform_point(&to_mesh, origin),
                             mien_transform_direction(&to_mesh, direction), INFINITY, hit);
}

gboolean mien_pane_pointer(MienPane *pane, MienVec2 *place)
{
    MienSize size = pane->wanted.shot.size;
    gboolean by_keyboard = pane->uses_keyboard && gtk_widget_has_focus(GTK_WIDGET(pane));
    *place = by_keyboard ? (MienVec2){size.width / 2.0f, size.height / 2.0f} : pane->pointer;
    return by_keyboard || pane->has_pointer;
}

void mien_pane_set_tool(MienPane *pane, const MienTool *tool, gpointer data)
{
    if (pane->tool != tool && pane->drag == MIEN_DRAG_TOOL) {
        pane->drag = MIEN_DRAG_NONE;
        if (pane->tool->release)
            pane->tool->release(pane->tool_data);
    }
    pane->tool = tool;
    pane->tool_data = data;
    gtk_widget_queue_draw(GTK_WIDGET(pane));
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    MienPane *pane = MIEN_PANE(widget);
    float width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
    const GskColorStop backdrop[] = {{0, mien_kit_colour(MIEN_BACKDROP_TOP, 1)},
                                     {1, mien_kit_colour(MIEN_BACKDROP_BOTTOM, 1)}};
    gtk_snapshot_append_linear_gradient(snapshot, &GRAPHENE_RECT_INIT(0, 0, width, height), &GRAPHENE_POINT_INIT(0, 0),
                                        &GRAPHENE_POINT_INIT(0, height), backdrop, G_N_ELEMENTS(backdrop));
    if (!pane->shown)
        return;
    /* While the pane is resized, the old picture keeps its shape. */
    MienSize drawn = pane->shown->sight.shot.size;
    float scale = MIN(width, height) / MIN(drawn.width, drawn.height);
    gtk_snapshot_append_texture(snapshot, pane->shown->texture,
                                &GRAPHENE_RECT_INIT((width - scale * drawn.width) / 2,
                                                    (height - scale * drawn.height) / 2, scale * drawn.width,
                                                    scale * drawn.height));
    if (pane->tool && pane->tool->draw)
        pane->tool->draw(pane->tool_data, snapshot);
    if (pane->tool && pane->uses_keyboard && gtk_widget_has_focus(widget) &&
        (pane->tool->click || pane->wanted.flat.map))
        mien_kit_draw_ring(snapshot, (MienVec2){width / 2, height / 2}, 5, 1, &(GdkRGBA){1, 1, 1, 0.9f});
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    MienPane *pane = MIEN_PANE(widget);
    if (pane->wanted.shot.size.width == width && pane->wanted.shot.size.height == height)
        return;
    pane->wanted.flat.size = pane->wanted.shot.size = (MienSize){width, height};
    redraw(pane);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    g_value_set_string(value, MIEN_PANE(object)->trouble);
}

static void dispose(GObject *object)
{
    MienPane *pane = MIEN_PANE(object);
    pane->tool = NULL;
    g_cancellable_cancel(pane->refining);
    g_clear_handle_id(&pane->settle_source, g_source_remove);
    g_clear_pointer(&pane->easel, mien_easel_release);
    G_OBJECT_CLASS(mien_pane_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    MienPane *pane = MIEN_PANE(object);
    mien_sight_clear(&pane->wanted);
    g_clear_pointer(&pane->shown, mien_drawing_free);
    g_free(pane->trouble);
    G_OBJECT_CLASS(mien_pane_parent_class)->finalize(object);
}

static void mien_pane_class_init(MienPaneClass *class)
{
    G_OBJECT_CLASS(class)->get_property = get_property;
    G_OBJECT_CLASS(class)->dispose = dispose;
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    GTK_WIDGET_CLASS(class)->size_allocate = size_allocate;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "pane");
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
    moved_signal = mien_signal_new("moved", class, G_TYPE_NONE);
    trouble_property = g_param_spec_string("trouble", NULL, NULL, NULL, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
    g_object_class_install_property(G_OBJECT_CLASS(class), 1, trouble_property);
}

static void mien_pane_init(MienPane *pane)
{
    pane->easel = mien_easel_hold();
    pane->wanted.shot.camera = mien_camera_home();
    pane->fits_map = TRUE;
    pane->draft_scale = 1;
    pane->fine_seconds = INFINITY;
    g_object_set(pane, "focusable", TRUE, "hexpand", TRUE, "vexpand", TRUE, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
    gtk_widget_set_size_request(GTK_WIDGET(pane), LEAST_SIZE, LEAST_SIZE);
    g_signal_connect(pane, "notify::scale-factor", G_CALLBACK(redraw), NULL);
    mien_pane_add_controllers(pane);
}

GtkWidget *mien_pane_new(const char *description)
{
    GtkWidget *pane = g_object_new(MIEN_TYPE_PANE, NULL);
    mien_set_accessible_label(pane, description);
    return pane;
}
