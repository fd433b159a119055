#include "ui/viewport/paint-bar.h"

#include "core/io/json-file.h"
#include "core/paint/stroke.h"
#include "core/paint/weights.h"
#include "core/render/palette.h"
#include "core/render/stage.h"
#include "ui/viewport/kit.h"

#define PARAMETER "weights"

#define RADIUS_STEP 1.25

/* A quick stroke is followed over the surface in steps of this many pixels. */
#define STEP_PIXELS 12

/* The surface under the pointer has jumped, as from the nose to the cheek, if a step is longer than this in radii. */
#define LONGEST_STEP 3

struct _MienPaintBar {
    AdwBin parent;
    MienPane *pane;
    GActionMap *actions;
    GtkWidget *layer;
    GtkAdjustment *radius_mm, *strength;

    MienDocument *document;
    char *node;
    MienPiece *piece;
    MienMask *mask;
    MienMirror mirror;
    float millimetres; /* in one unit of the mesh */

    MienStroke *stroke; /* while the button is down */
    MienVec2 last_place;
    MienVec3 last_point;
    gboolean is_touching;
};

G_DEFINE_FINAL_TYPE(MienPaintBar, mien_paint_bar, ADW_TYPE_BIN)

static guint painted_signal;

gboolean mien_node_is_painted(const MienNode *node)
{
    const MienParameter *parameter = node && node->type ? mien_node_type_parameter(node->type, PARAMETER) : NULL;
    return parameter && parameter->kind == MIEN_PARAMETER_DATA && !node->bypassed;
}

static void list_layers(MienPaintBar *bar, int count)
{
    GtkStringList *names = GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(bar->layer)));
    for (int listed; (listed = (int)g_list_model_get_n_items(G_LIST_MODEL(names))) != count;)
        if (listed < count)
            gtk_string_list_take(names, g_strdup_printf(_("Region %d"), listed + 1));
        else
            gtk_string_list_remove(names, listed - 1);
    gtk_widget_set_visible(bar->layer, count > 1);
}

static void detach(MienPaintBar *bar)
{
    g_clear_pointer(&bar->stroke, mien_stroke_free);
    g_clear_pointer(&bar->mask, mien_mask_release);
    g_clear_pointer(&bar->piece, mien_piece_release);
    g_clear_pointer(&bar->node, g_free);
    g_clear_object(&bar->document);
}

void mien_paint_bar_attach(MienPaintBar *bar, MienDocument *document, const char *node, const MienPiece *piece)
{
    /* The result of the last stroke often arrives during the next. */
    if (bar->stroke && piece && document == bar->document && strcmp(node, bar->node) == 0 &&
        piece->model->mesh->topology->vertex_count == bar->mask->mesh.topology->vertex_count) {
        mien_value_unref(bar->piece);
        bar->piece = mien_value_ref(piece);
        return;
    }
    detach(bar);
    const MienNode *painted = piece ? mien_graph_node(mien_document_graph(document), node) : NULL;
    const MienMask *loaded = painted ? piece->value : NULL;
    if (loaded)
        bar->mask = mien_paint_decode(mien_member_object(painted->parameters, PARAMETER), &loaded->mesh,
                                      loaded->layer_count, NULL);
    gtk_widget_set_visible(GTK_WIDGET(bar), bar->mask != NULL);
    if (!bar->mask)
        return;
    bar->document = g_object_ref(document);
    bar->node = g_strdup(node);
    bar->piece = mien_value_ref(piece);
    bar->mirror = mien_mirror_of(loaded->mesh.locators, &piece->model->stage);
    bar->millimetres = mien_mesh_millimetres(&loaded->mesh);
    list_layers(bar, loaded->layer_count);
}

const MienMask *mien_paint_bar_mask(MienPaintBar *bar)
{
    return bar->mask;
}

void mien_paint_bar_resize(MienPaintBar *bar, int steps)
{
    gtk_adjustment_set_value(bar->radius_mm, gtk_adjustment_get_value(bar->radius_mm) * pow(RADIUS_STEP, steps));
    gtk_widget_queue_draw(GTK_WIDGET(bar->pane));
}

static MienBrush current_brush(const MienPaintBar *bar)
{
    return (MienBrush){(int)gtk_drop_down_get_selected(GTK_DROP_DOWN(bar->layer)),
                       (float)gtk_adjustment_get_value(bar->radius_mm) / bar->millimetres,
                       (float)gtk_adjustment_get_value(bar->strength) / 100, mien_kit_is_on(bar->actions, "erase")};
}

static void show_stroke(MienPaintBar *bar)
{
    mien_value_unref(bar->mask);
    bar->mask = mien_stroke_result(bar->stroke);
    g_signal_emit(bar, painted_signal, 0);
}

static void commit(MienPaintBar *bar, const char *label)
{
    g_clear_pointer(&bar->stroke, mien_stroke_free);
    g_autoptr(JsonNode) value = json_node_new(JSON_NODE_OBJECT);
    json_node_take_object(value, mien_paint_encode(bar->mask));
    g_autofree char *node = g_strdup(bar->node);
    MienEdit edit = {MIEN_EDIT_SET_PARAMETER, .node = node, .id = PARAMETER, .value = value};
    mien_document_edit(bar->document, label, NULL, &edit, 1, NULL);
}

/* The place on the other side of the face, which is never quite symmetrical. */
static MienVec3 opposite_point(const MienPaintBar *bar, MienVec3 point)
{
    MienHit hit;
    MienVec3 mirrored = mien_mirror_point(&bar->mirror, point);
    return mien_surface_nearest(bar->piece->surface, mirrored, current_brush(bar).radius, &hit) ? hit.position
                                                                                                : mirrored;
}

static void touch(MienPaintBar *bar, MienVec2 place)
{
    MienHit hit;
    gboolean was_touching = bar->is_touching;
    bar->is_touching = mien_pane_pick(bar->pane, bar->piece->surface, place, &hit);
    if (!bar->is_touching)
        return;
    gboolean is_joined =
        was_touching && mien_distance(bar->last_point, hit.position) < LONGEST_STEP * current_brush(bar).radius;
    MienVec3 from = is_joined ? bar->last_point : hit.position;
    mien_stroke_sweep(bar->stroke, from, hit.position);
    if (mien_kit_is_on(bar->actions, "symmetry"))
        mien_stroke_sweep(bar->stroke, opposite_point(bar, from), opposite_point(bar, hit.position));
    bar->last_point = hit.position;
}

static void drag(gpointer data, MienVec2 place)
{
    MienPaintBar *bar = data;
    if (!bar->stroke)
        return;
    MienVec2 move = {place.x - bar->last_place.x, place.y - bar->last_place.y};
    for (int left = (int)(hypotf(move.x, move.y) / STEP_PIXELS), steps = left + 1; left >= 0; left--)
        touch(bar, (MienVec2){place.x - move.x * left / steps, place.y - move.y * left / steps});
    bar->last_place = place;
    show_stroke(bar);
}

static gboolean press(gpointer data, MienVec2 place, GdkModifierType modifiers)
{
    MienPaintBar *bar = data;
    MienHit hit;
    if (!bar->mask || bar->stroke || !mien_pane_pick(bar->pane, bar->piece->surface, place, &hit))
        return FALSE;
    MienBrush brush = current_brush(bar);
    brush.erases ^= (modifiers & GDK_CONTROL_MASK) != 0;
    bar->stroke = mien_stroke_new(bar->mask, &brush);
    bar->is_touching = FALSE;
    bar->last_place = place;
    drag(bar, place);
    return TRUE;
}

static void release(gpointer data)
{
    MienPaintBar *bar = data;
    if (bar->stroke)
        commit(bar, _("Paint"));
}

static void draw_brush(const MienPaintBar *bar, GtkSnapshot *snapshot, MienVec3 point, float opacity)
{
    MienShot shot = mien_pane_shown(bar->pane).shot;
    MienBrush brush = current_brush(bar);
    MienVec3 place = mien_pane_project(bar->pane, point);
    float radius = brush.radius * (float)shot.layers[0].placement.scale * mien_camera_focal_length(shot.size) / place.z;
    GdkRGBA colour = mien_kit_colour(brush.erases ? (MienVec3){1, 1, 1} : mien_series_colour(brush.layer), opacity);
    if (place.z <= 0)
        return;
    mien_kit_draw_ring(snapshot, (MienVec2){place.x, place.y}, radius + 1, 3.5f, &(GdkRGBA){0, 0, 0, 0.5f * opacity});
    mien_kit_draw_ring(snapshot, (MienVec2){place.x, place.y}, radius, 1.5f, &colour);
}

static void draw(gpointer data, GtkSnapshot *snapshot)
{
    const MienPaintBar *bar = data;
    MienVec2 place;
    MienHit hit;
    if (!bar->mask || !mien_pane_pointer(bar->pane, &place) ||
        !mien_pane_pick(bar->pane, bar->piece->surface, place, &hit))
        return;
    draw_brush(bar, snapshot, hit.position, 1);
    if (mien_kit_is_on(bar->actions, "symmetry"))
        draw_brush(bar, snapshot, opposite_point(bar, hit.position), 0.45f);
}

const MienTool mien_paint_tool = {press, drag, release, .draw = draw};

static void flood(GSimpleAction *action, GVariant *fills, gpointer data)
{
    MienPaintBar *bar = data;
    if (!bar->mask || bar->stroke)
        return;
    MienBrush brush = {current_brush(bar).layer, INFINITY, 1, !g_variant_get_boolean(fills)};
    bar->stroke = mien_stroke_new(bar->mask, &brush);
    mien_stroke_sweep(bar->stroke, (MienVec3){0}, (MienVec3){0});
    show_stroke(bar);
    commit(bar, brush.erases ? _("Clear Paint") : _("Fill"));
}

static void dispose(GObject *object)
{
    detach(MIEN_PAINT_BAR(object));
    G_OBJECT_CLASS(mien_paint_bar_parent_class)->dispose(object);
}

static void mien_paint_bar_class_init(MienPaintBarClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    painted_signal = mien_signal_new("painted", class, G_TYPE_NONE);
}

static GtkWidget *new_slider(GtkAdjustment *adjustment, const char *label, const char *tooltip)
{
    GtkWidget *slider = g_object_new(GTK_TYPE_SCALE, "adjustment", adjustment, "digits", 0, "draw-value", TRUE,
                                     "value-pos", GTK_POS_RIGHT, "hexpand", TRUE, "focus-on-click", FALSE, NULL);
    mien_kit_describe(slider, tooltip);
    return mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "shape", mien_kit_label(label, "dim-label"), slider, NULL);
}

static void mien_paint_bar_init(MienPaintBar *bar)
{
    static const GActionEntry entries[] = {
        {"erase", .state = "false"}, {"symmetry", .state = "true"}, {"flood", flood, "b"}};
    bar->actions = mien_kit_add_actions(bar, "paint", entries, G_N_ELEMENTS(entries));
    bar->radius_mm = gtk_adjustment_new(12, 1, 60, 1, 5, 0);
    bar->strength = gtk_adjustment_new(100, 5, 100, 5, 25, 0);
    bar->layer = gtk_drop_down_new(G_LIST_MODEL(gtk_string_list_new(NULL)), NULL);
    mien_kit_describe(bar->layer, _("The region that is painted"));
    adw_bin_set_child(
        ADW_BIN(bar),
        mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "bar", bar->layer,
                     new_slider(bar->radius_mm, _("Radius"), _("The brush's radius in millimetres ([ and ])")),
                     new_slider(bar->strength, _("Strength"), _("The brush's strength, in per cent")),
                     mien_kit_toggle(_("Erase"), _("Erase (X, or hold Ctrl)"), "paint.erase"),
                     mien_kit_toggle(_("Symmetry"), _("Paint both sides of the face (Y)"), "paint.symmetry"),
                     mien_kit_button("edit-select-all-symbolic", _("Fill the whole mesh"), "paint.flood(true)"),
                     mien_kit_button("edit-clear-all-symbolic", _("Erase the whole layer"), "paint.flood(false)"),
                     NULL));
    gtk_widget_hide(GTK_WIDGET(bar));
}

GtkWidget *mien_paint_bar_new(MienPane *pane, GtkWidget *keys)
{
    MienPaintBar *bar = g_object_new(MIEN_TYPE_PAINT_BAR, NULL);
    bar->pane = pane;
    gtk_widget_insert_action_group(keys, "paint", G_ACTION_GROUP(bar->actions));
    return GTK_WIDGET(bar);
}
