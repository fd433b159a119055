/* The viewer's parts, and what it asks its loader for. */
#include "ui/viewport/viewer-private.h"

#include "core/mocap/matches.h"
#include "core/physical/head/actuators.h"
#include "ui/viewport/kit.h"

/* How often progress and flags are read. Work that ends sooner shows no progress, so nothing flickers. */
#define POLL_MILLISECONDS 250

/* In pixels: room for the filmstrip beside two panes and their list. */
#define LEAST_WIDTH_BESIDE 860

G_DEFINE_FINAL_TYPE(MienViewer, mien_viewer, ADW_TYPE_BIN)

MienOutlet mien_viewer_outlet(const MienViewer *viewer)
{
    if (!viewer->node)
        return (MienOutlet){0};
    const MienGraph *graph = mien_evaluation_graph(viewer->evaluation);
    if (!viewer->is_placing)
        return mien_outlet_at(graph, viewer->node, viewer->output);
    MienLocatorNodes nodes = mien_locator_nodes(graph, viewer->node);
    return mien_outlet_at(graph, nodes.scans ? nodes.scans : nodes.template, 0);
}

MienMode mien_viewer_mode_for(const MienViewer *viewer, const MienType *type)
{
    gpointer mode;
    return g_hash_table_lookup_extended(viewer->modes, type, NULL, &mode) ? (MienMode)GPOINTER_TO_INT(mode)
                                                                          : mien_mode_for(type);
}

/* A basis's pages are known once it is loaded; a set's items as soon as it is planned, even if they all fail. */
static void update_filmstrip(MienViewer *viewer)
{
    MienOutlet outlet = mien_viewer_outlet(viewer);
    g_autoptr(MienNodeStatus) status = outlet.node ? mien_evaluation_status(viewer->evaluation, outlet.node) : NULL;
    const MienSubject *subject = viewer->loader.subject;
    if (viewer->loader.loading && (!status || status->state == MIEN_STATE_UNPLANNED || outlet.type == &mien_basis_type))
        return;
    if (subject && subject->pages && !viewer->loader.loading) {
        mien_filmstrip_set_items(viewer->filmstrip, (const char *const *)subject->pages, subject->item);
        return;
    }
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (int i = 0; status && i < status->item_count && status->items[i].name; i++)
        g_ptr_array_add(names, status->items[i].name);
    mien_filmstrip_set_items(viewer->filmstrip, (const char *const *)names->pdata, viewer->item);
    const char *solver =
        viewer->is_placing ? mien_locator_nodes(mien_evaluation_graph(viewer->evaluation), viewer->node).solver : NULL;
    g_autoptr(MienNodeStatus) solved = solver ? mien_evaluation_status(viewer->evaluation, solver) : NULL;
    if (status)
        mien_filmstrip_set_status(viewer->filmstrip, solved ? solved : status);
}

/* In a wide, low viewer the picture needs all the height. */
static void place_filmstrip(MienViewer *viewer)
{
    GtkWidget *widget = GTK_WIDGET(viewer), *box = gtk_widget_get_parent(GTK_WIDGET(viewer->filmstrip));
    gboolean upright = gtk_widget_get_width(widget) > MAX(2 * gtk_widget_get_height(widget), LEAST_WIDTH_BESIDE);
    GtkOrientation orientation = upright ? GTK_ORIENTATION_HORIZONTAL : GTK_ORIENTATION_VERTICAL;
    if (gtk_orientable_get_orientation(GTK_ORIENTABLE(box)) == orientation)
        return;
    gtk_orientable_set_orientation(GTK_ORIENTABLE(box), orientation);
    gtk_box_reorder_child_after(GTK_BOX(box), gtk_widget_get_last_child(box), NULL);
    mien_filmstrip_set_upright(viewer->filmstrip, upright);
}

static gboolean poll(gpointer data)
{
    MienViewer *viewer = data;
    place_filmstrip(viewer);
    if (viewer->loader.loading &&
        !(viewer->is_placing && viewer->loader.subject && g_strcmp0(viewer->loader.subject->item, viewer->item) == 0))
        mien_notice_show_progress(viewer->notice, viewer->evaluation, viewer->loader.subject != NULL);
    guint revision = mien_evaluation_revision(viewer->evaluation);
    if (revision != viewer->revision)
        update_filmstrip(viewer);
    viewer->revision = revision;
    return G_SOURCE_CONTINUE;
}

static void loaded(gpointer data)
{
    MienViewer *viewer = data;
    if (viewer->is_placing && viewer->loader.subject)
        mien_replace_text(&viewer->item, viewer->loader.subject->item);
    place_filmstrip(viewer);
    update_filmstrip(viewer);
    mien_viewer_present(viewer);
    MienOutlet outlet = mien_viewer_outlet(viewer);
    if (outlet.node)
        mien_filmstrip_picture(viewer->filmstrip, viewer->evaluation, outlet, viewer->look.mode == MIEN_MODE_HEAT);
}

static MienWants wants_for(const MienViewer *viewer, MienOutlet outlet)
{
    MienMode mode = mien_viewer_mode_for(viewer, outlet.type);
    gboolean picks = viewer->is_placing || mode == MIEN_MODE_HEAT || outlet.type == &mien_actuators_type ||
                     outlet.type == &mien_mask_type;
    /* Once it has been flipped to, the neutral is kept at hand, so that the next flip is at once. */
    gboolean flips = viewer->look.neutral || viewer->wants & MIEN_WANT_NEUTRAL;
    return (mien_modes[mode].wants & ~(viewer->is_placing ? MIEN_WANT_OCCLUSION : 0)) |
           (picks ? MIEN_WANT_SURFACE : 0) | (flips && !viewer->is_placing ? MIEN_WANT_NEUTRAL : 0);
}

void mien_viewer_load(MienViewer *viewer)
{
    mien_filmstrip_stop(viewer->filmstrip);
    g_clear_handle_id(&viewer->poll_source, g_source_remove);
    if (!viewer->node) {
        mien_loader_reset(&viewer->loader);
        loaded(viewer);
        return;
    }
    MienOutlet outlet = mien_viewer_outlet(viewer);
    viewer->wants = wants_for(viewer, outlet);
    MienRequest request = {viewer->is_placing ? outlet.node : viewer->node, viewer->is_placing ? 0 : viewer->output,
                           viewer->item, viewer->wants};
    mien_loader_request(&viewer->loader, viewer->evaluation, &request);
    viewer->revision = G_MAXUINT;
    viewer->poll_source = g_timeout_add(POLL_MILLISECONDS, poll, viewer);
    mien_viewer_update_bar(viewer);
}

/* Locators, paint and marks are read from the document, so they follow an edit or an undo at once. */
static void document_changed(MienViewer *viewer)
{
    g_autoptr(GArray) marks = mien_viewer_marks(viewer);
    mien_timeline_set_marks(viewer->timeline, marks);
    if (viewer->is_placing)
        mien_placer_refresh(viewer->placer);
    else if (gtk_widget_get_visible(GTK_WIDGET(viewer->link_bar)) || mien_paint_bar_mask(viewer->paint_bar))
        mien_viewer_present(viewer);
}

static void set_document(MienViewer *viewer, MienDocument *document)
{
    if (document == viewer->document)
        return;
    if (viewer->document)
        g_signal_handlers_disconnect_by_func(viewer->document, document_changed, viewer);
    g_set_object(&viewer->document, document);
    if (document)
        mien_connect(document, "changed", document_changed, viewer);
    mien_loader_reset(&viewer->loader);
}

/* An artist who turns to a node past the solver wants to see its result. */
static gboolean goes_on_placing(const MienViewer *viewer, gboolean is_new_node)
{
    if (!viewer->node)
        return FALSE;
    const MienGraph *graph = mien_evaluation_graph(viewer->evaluation);
    MienLocatorNodes nodes = mien_locator_nodes(graph, viewer->node);
    const char *const keepers[] = {nodes.scans, nodes.template, nodes.solver};
    for (gsize i = 0; i < G_N_ELEMENTS(keepers); i++)
        if (g_strcmp0(keepers[i], viewer->node) == 0)
            return TRUE;
    return !is_new_node && (nodes.scans || nodes.template);
}

void mien_viewer_show(MienViewer *viewer, MienDocument *document, MienEvaluation *evaluation, const char *node)
{
    if (node && !(document && evaluation && mien_graph_node(mien_evaluation_graph(evaluation), node)))
        node = NULL;
    gboolean is_new_node = g_strcmp0(node, viewer->node) != 0, is_new_document = document != viewer->document;
    if (!is_new_node && !is_new_document && evaluation == viewer->evaluation)
        return;
    set_document(viewer, document);
    g_clear_pointer(&viewer->evaluation, mien_evaluation_unref);
    viewer->evaluation = evaluation ? mien_evaluation_ref(evaluation) : NULL;
    mien_replace_text(&viewer->node, node);
    if (is_new_node || (node && !mien_outlet_at(mien_evaluation_graph(evaluation), node, viewer->output).node))
        viewer->output = 0;
    if (is_new_node)
        viewer->wants = 0;
    if (is_new_document || !goes_on_placing(viewer, is_new_node))
        viewer->is_placing = FALSE;
    if (is_new_node && node && mien_outlet_at(mien_evaluation_graph(evaluation), node, 0).type == &mien_matches_type)
        viewer->is_placing = TRUE;
    mien_viewer_load(viewer);
    if (is_new_document)
        mien_viewer_present(viewer);
}

void mien_viewer_play(MienViewer *viewer)
{
    mien_timeline_set_playing(viewer->timeline, TRUE);
    viewer->plays_next_take = !mien_timeline_is_playing(viewer->timeline);
}

static void item_chosen(MienViewer *viewer, const char *item)
{
    mien_replace_text(&viewer->item, item);
    mien_viewer_load(viewer);
}

static void frame_changed(MienViewer *viewer)
{
    viewer->is_posed = FALSE;
    mien_viewer_draw(viewer);
}

static void posed(MienViewer *viewer)
{
    mien_timeline_set_playing(viewer->timeline, FALSE);
    viewer->is_posed = TRUE;
    mien_viewer_draw(viewer);
}

static void trouble_changed(MienViewer *viewer)
{
    g_autofree char *trouble = NULL;
    g_object_get(viewer->pane, "trouble", &trouble, NULL);
    g_autofree char *text =
        trouble ? g_strdup_printf(_("%s Until then, pictures are drawn more simply."), trouble) : NULL;
    gtk_label_set_text(GTK_LABEL(viewer->trouble), text);
    gtk_widget_set_tooltip_text(viewer->trouble, text);
    gtk_widget_set_visible(viewer->trouble, trouble != NULL);
}

static gboolean grab_focus(GtkWidget *widget)
{
    MienViewer *viewer = MIEN_VIEWER(widget);
    GtkWidget *page = gtk_stack_get_visible_child(GTK_STACK(viewer->pages));
    return gtk_widget_grab_focus(page == viewer->picture_page ? GTK_WIDGET(viewer->pane) : page);
}

static void dispose(GObject *object)
{
    MienViewer *viewer = MIEN_VIEWER(object);
    g_clear_handle_id(&viewer->poll_source, g_source_remove);
    set_document(viewer, NULL);
    mien_loader_reset(&viewer->loader);
    g_clear_pointer(&viewer->evaluation, mien_evaluation_unref);
    g_clear_pointer(&viewer->staged, mien_model_release);
    g_clear_pointer(&viewer->node, g_free);
    g_clear_pointer(&viewer->item, g_free);
    g_clear_pointer(&viewer->modes, g_hash_table_unref);
    G_OBJECT_CLASS(mien_viewer_parent_class)->dispose(object);
}

static void mien_viewer_class_init(MienViewerClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->grab_focus = grab_focus;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "viewer");
    mien_viewer_bind_keys(GTK_WIDGET_CLASS(class));
    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();
    gtk_css_provider_load_from_resource(style, "/org/mien/Mien/viewer.css");
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static GtkWidget *new_picture_page(MienViewer *viewer)
{
    viewer->pane = MIEN_PANE(mien_pane_new(_("The viewed node's output")));
    viewer->legend = MIEN_LEGEND(mien_legend_new());
    viewer->shapes = MIEN_SHAPE_PANEL(mien_shape_panel_new());
    viewer->paint_bar = MIEN_PAINT_BAR(mien_paint_bar_new(viewer->pane, GTK_WIDGET(viewer)));
    viewer->link_bar = MIEN_LINK_BAR(mien_link_bar_new(viewer->pane, GTK_WIDGET(viewer)));
    viewer->lights = MIEN_LIGHT_PANEL(mien_light_panel_new(viewer->pane));
    viewer->look.style = mien_light_panel_style(viewer->lights);
    mien_connect(viewer->lights, "changed", mien_viewer_draw, viewer);
    mien_connect(viewer->pane, "notify::trouble", trouble_changed, viewer);
    mien_connect(viewer->shapes, "posed", posed, viewer);
    mien_connect(viewer->shapes, "pointed", mien_timeline_highlight, viewer->timeline);
    mien_connect(viewer->paint_bar, "painted", mien_viewer_draw, viewer);
    GtkWidget *overlay = g_object_new(GTK_TYPE_OVERLAY, "child", viewer->pane, NULL);
    mien_kit_float(overlay, GTK_WIDGET(viewer->legend), GTK_ALIGN_END, GTK_ALIGN_END, TRUE);
    GtkWidget *row = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, overlay, viewer->lights, viewer->shapes, NULL);
    viewer->states = MIEN_STATE_VIEW(mien_state_view_new(row, viewer->pane));
    mien_connect(viewer->states, "moved", mien_viewer_draw, viewer);
    return mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, viewer->paint_bar, viewer->link_bar, viewer->states, NULL);
}

static void mien_viewer_init(MienViewer *viewer)
{
    viewer->modes = g_hash_table_new(NULL, NULL);
    viewer->look = MIEN_LOOK_DEFAULT;
    viewer->loader = (MienLoader){.loaded = loaded, .data = viewer};
    viewer->filmstrip = MIEN_FILMSTRIP(mien_filmstrip_new());
    viewer->timeline = MIEN_TIMELINE(mien_timeline_new());
    viewer->placer = MIEN_PLACER(mien_placer_new());
    viewer->keyer = MIEN_KEYER(mien_keyer_new());
    viewer->notice = MIEN_NOTICE(mien_notice_new());
    viewer->picture_page = new_picture_page(viewer);
    viewer->trouble = mien_kit_label(NULL, "trouble");
    gtk_widget_hide(viewer->trouble);
    mien_connect(viewer->filmstrip, "chosen", item_chosen, viewer);
    mien_connect(viewer->keyer, "chosen", item_chosen, viewer);
    mien_connect(viewer->timeline, "frame-changed", frame_changed, viewer);

    viewer->pages = g_object_new(GTK_TYPE_STACK, "hhomogeneous", FALSE, "vhomogeneous", FALSE, NULL);
    gtk_stack_add_child(GTK_STACK(viewer->pages), viewer->picture_page);
    gtk_stack_add_child(GTK_STACK(viewer->pages), GTK_WIDGET(viewer->placer));
    gtk_stack_add_child(GTK_STACK(viewer->pages), GTK_WIDGET(viewer->keyer));
    GtkWidget *overlay = g_object_new(GTK_TYPE_OVERLAY, "child", viewer->pages, "vexpand", TRUE, NULL);
    mien_kit_float(overlay, GTK_WIDGET(viewer->notice), GTK_ALIGN_CENTER, GTK_ALIGN_CENTER, FALSE);
    GtkWidget *middle = mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, overlay, viewer->filmstrip, NULL);
    adw_bin_set_child(ADW_BIN(viewer), mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, mien_viewer_add_bar(viewer),
                                                    viewer->trouble, middle, viewer->timeline, NULL));
    mien_viewer_present(viewer);
}

GtkWidget *mien_viewer_new(void)
{
    return g_object_new(MIEN_TYPE_VIEWER, NULL);
}
