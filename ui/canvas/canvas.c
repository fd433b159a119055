#include "core/editing/picking.h"
#include "ui/canvas/canvas-private.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"
#include "ui/workspace/standing.h"

#define LEAST_ZOOM 0.05
#define MOST_ZOOM 2.5
#define FRAME_MARGIN 14.0 /* pixels */
#define TOOLTIP_REACH 10.0

/* Below this a card's title is hard to read, so revealing a card zooms in to it. */
#define READABLE_ZOOM 0.42

G_DEFINE_FINAL_TYPE(MienCanvas, mien_canvas, GTK_TYPE_WIDGET)

MienPoint mien_canvas_to_widget(MienCanvas *canvas, MienPoint point)
{
    return (MienPoint){(point.x - canvas->origin.x) * canvas->zoom, (point.y - canvas->origin.y) * canvas->zoom};
}

MienPoint mien_canvas_to_diagram(MienCanvas *canvas, MienPoint point)
{
    return (MienPoint){canvas->origin.x + point.x / canvas->zoom, canvas->origin.y + point.y / canvas->zoom};
}

static MienPoint widget_size(MienCanvas *canvas)
{
    return (MienPoint){gtk_widget_get_width(GTK_WIDGET(canvas)), gtk_widget_get_height(GTK_WIDGET(canvas))};
}

static MienPoint widget_middle(MienCanvas *canvas)
{
    return (MienPoint){widget_size(canvas).x / 2, widget_size(canvas).y / 2};
}

/* Shows `point` of the diagram at `pixel`. */
static void set_view(MienCanvas *canvas, double zoom, MienPoint point, MienPoint pixel)
{
    canvas->zoom = CLAMP(zoom, LEAST_ZOOM, MOST_ZOOM);
    canvas->origin = (MienPoint){point.x - pixel.x / canvas->zoom, point.y - pixel.y / canvas->zoom};
    canvas->follows_diagram = FALSE;
    gtk_widget_queue_draw(GTK_WIDGET(canvas));
}

void mien_canvas_zoom_at(MienCanvas *canvas, double zoom, MienPoint fixed)
{
    set_view(canvas, zoom, mien_canvas_to_diagram(canvas, fixed), fixed);
}

void mien_canvas_frame(MienCanvas *canvas, MienRectangle area)
{
    MienPoint size = widget_size(canvas);
    double zoom =
        MIN((size.x - 2 * FRAME_MARGIN) / MAX(area.width, 1), (size.y - 2 * FRAME_MARGIN) / MAX(area.height, 1));
    set_view(canvas, MIN(zoom, 1), mien_rectangle_centre(area), widget_middle(canvas));
}

void mien_canvas_frame_all(MienCanvas *canvas)
{
    mien_canvas_frame(canvas, mien_diagram_bounds(mien_canvas_diagram(canvas), NULL));
    canvas->follows_diagram = TRUE;
}

static MienRectangle selection_bounds(MienCanvas *canvas)
{
    return mien_diagram_bounds(mien_canvas_diagram(canvas), mien_workspace_selection(canvas->workspace));
}

void mien_canvas_show_selection(MienCanvas *canvas)
{
    if (!mien_workspace_selection(canvas->workspace)[0])
        return;
    MienRectangle area = mien_rectangle_grow(selection_bounds(canvas), FRAME_MARGIN / 2 / canvas->zoom);
    MienPoint size = widget_size(canvas);
    canvas->origin.x = MIN(MAX(canvas->origin.x, area.x + area.width - size.x / canvas->zoom), area.x);
    canvas->origin.y = MIN(MAX(canvas->origin.y, area.y + area.height - size.y / canvas->zoom), area.y);
    gtk_widget_queue_draw(GTK_WIDGET(canvas));
}

static void reveal_selection(MienCanvas *canvas)
{
    if (canvas->zoom < READABLE_ZOOM)
        mien_canvas_frame(canvas, selection_bounds(canvas));
    mien_canvas_show_selection(canvas);
}

MienPoint mien_canvas_place(MienCanvas *canvas)
{
    return mien_canvas_to_diagram(canvas, canvas->has_pointer ? canvas->pointer : widget_middle(canvas));
}

void mien_canvas_pop_up(MienCanvas *canvas, GtkWidget *popover, MienPoint place)
{
    MienPoint pixel = mien_canvas_to_widget(canvas, place), size = widget_size(canvas);
    GdkRectangle spot = {(int)CLAMP(pixel.x, 0, size.x - 1), (int)CLAMP(pixel.y, 0, size.y - 1), 1, 1};
    gtk_popover_set_pointing_to(GTK_POPOVER(popover), &spot);
    gtk_popover_popup(GTK_POPOVER(popover));
}

static char *describe_socket(const MienSocket *socket)
{
    const char *manner = socket->flags & MIEN_PORT_SET ? _("a whole set") : NULL;
    if (socket->flags & MIEN_PORT_OPTIONAL)
        manner = manner ? _("a whole set, optional") : _("optional");
    g_autofree char *kind = g_strjoin(", ", _(socket->type->label), manner, NULL);
    return g_strchomp(g_strdup_printf("%s (%s)\n%s", socket->label, kind, socket->help));
}

static char *describe_card(MienCanvas *canvas, const MienCard *card)
{
    MienStanding standing = mien_card_standing(card, mien_workspace_evaluator(canvas->workspace));
    g_autofree char *state = mien_standing_describe(&standing);
    g_autofree char *text = g_strjoin("\n", card->label, state, standing.error, NULL);
    return g_utf8_make_valid(g_strchomp(text), -1);
}

static gboolean mien_canvas_query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard, GtkTooltip *tooltip)
{
    MienCanvas *canvas = MIEN_CANVAS(widget);
    MienPoint point = mien_canvas_to_diagram(canvas, (MienPoint){x, y});
    const MienSocket *socket = mien_diagram_socket_at(mien_canvas_diagram(canvas), point, TOOLTIP_REACH / canvas->zoom);
    const MienCard *card = mien_diagram_card_at(mien_canvas_diagram(canvas), point);
    g_autofree char *text = NULL;
    if (socket)
        text = describe_socket(socket);
    else if (card && card->members->len > 0)
        text = card->outputs->len > 0 && mien_rectangle_holds(mien_card_view_switch(card), point)
                   ? g_strdup(_("Pin in the viewer"))
                   : describe_card(canvas, card);
    gtk_tooltip_set_text(tooltip, text);
    return text && canvas->drag.kind == MIEN_DRAG_NONE && !gtk_widget_get_visible(canvas->search) &&
           !gtk_widget_get_visible(canvas->context_menu);
}

static void mien_canvas_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    graphene_rect_t bounds = GRAPHENE_RECT_INIT(0, 0, gtk_widget_get_width(widget), gtk_widget_get_height(widget));
    cairo_t *cairo = gtk_snapshot_append_cairo(snapshot, &bounds);
    mien_canvas_draw(MIEN_CANVAS(widget), cairo);
    cairo_destroy(cairo);
}

static void mien_canvas_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    MienCanvas *canvas = MIEN_CANVAS(widget);
    if (canvas->follows_diagram)
        mien_canvas_frame_all(canvas);
    gtk_popover_present(GTK_POPOVER(canvas->search));
    gtk_popover_present(GTK_POPOVER(canvas->context_menu));
}

static void on_selected(MienCanvas *canvas)
{
    const MienCard *card = mien_workspace_selected_card(canvas->workspace);
    g_autofree char *description = card ? describe_card(canvas, card) : NULL;
    gtk_accessible_update_property(GTK_ACCESSIBLE(canvas), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   description ? description : _("Arrow keys select a node. Tab adds one."), -1);
    mien_canvas_update_commands(canvas);
    gtk_widget_queue_draw(GTK_WIDGET(canvas));
}

static void on_diagram_changed(MienCanvas *canvas)
{
    mien_canvas_forget_drag(canvas);
    canvas->hovered_socket = canvas->search_socket = NULL;
    canvas->hovered_link = NULL;
    on_selected(canvas);
}

static void mien_canvas_dispose(GObject *object)
{
    MienCanvas *canvas = MIEN_CANVAS(object);
    mien_canvas_forget_drag(canvas);
    g_clear_pointer(&canvas->search, gtk_widget_unparent);
    g_clear_pointer(&canvas->context_menu, gtk_widget_unparent);
    G_OBJECT_CLASS(mien_canvas_parent_class)->dispose(object);
}

static void mien_canvas_finalize(GObject *object)
{
    MienCanvas *canvas = MIEN_CANVAS(object);
    mien_lettering_free(canvas->lettering);
    g_object_unref(canvas->actions);
    g_object_unref(canvas->menu);
    g_object_unref(canvas->workspace);
    G_OBJECT_CLASS(mien_canvas_parent_class)->finalize(object);
}

static void mien_canvas_class_init(MienCanvasClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = mien_canvas_dispose;
    G_OBJECT_CLASS(class)->finalize = mien_canvas_finalize;
    widget_class->snapshot = mien_canvas_snapshot;
    widget_class->size_allocate = mien_canvas_size_allocate;
    widget_class->query_tooltip = mien_canvas_query_tooltip;
    gtk_widget_class_set_css_name(widget_class, "canvas");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
    mien_signal_new("rename", class, G_TYPE_NONE);
}

static void mien_canvas_init(MienCanvas *canvas)
{
    GtkWidget *widget = GTK_WIDGET(canvas);
    canvas->zoom = 1;
    canvas->follows_diagram = TRUE;
    canvas->lettering = mien_lettering_new(pango_context_get_font_description(gtk_widget_get_pango_context(widget)));
    g_object_set(canvas, "focusable", TRUE, "has-tooltip", TRUE, "hexpand", TRUE, "vexpand", TRUE, NULL);
    mien_set_accessible_label(canvas, _("Node graph"));
}

GtkWidget *mien_canvas_new(MienWorkspace *workspace)
{
    MienCanvas *canvas = g_object_new(MIEN_TYPE_CANVAS, NULL);
    canvas->workspace = g_object_ref(workspace);
    mien_canvas_set_up_pointer(canvas);
    mien_canvas_set_up_commands(canvas);
    mien_canvas_set_up_adding(canvas);
    mien_connect(workspace, "changed", on_diagram_changed, canvas);
    mien_connect(workspace, "selected", on_selected, canvas);
    mien_connect(workspace, "entered", mien_canvas_frame_all, canvas);
    mien_connect(workspace, "revealed", reveal_selection, canvas);
    mien_connect(workspace, "viewed", gtk_widget_queue_draw, canvas);
    mien_connect(mien_workspace_evaluator(workspace), "progressed", gtk_widget_queue_draw, canvas);
    mien_connect(mien_workspace_thumbnails(workspace), "changed", gtk_widget_queue_draw, canvas);
    on_selected(canvas);
    return GTK_WIDGET(canvas);
}

GActionGroup *mien_canvas_actions(MienCanvas *canvas)
{
    return G_ACTION_GROUP(canvas->actions);
}

GMenuModel *mien_canvas_menu(MienCanvas *canvas)
{
    return canvas->menu;
}
