/* Brings the viewer's parts up to date with its subject. */
#include "ui/viewport/viewer-private.h"

#include "ui/viewport/kit.h"

/* While a new subject loads, the old one may be shown in a look that it lacks the pieces for. */
static void choose_mode(MienViewer *viewer, const MienSubject *subject)
{
    const MienValue *value = subject->pieces[MIEN_ROLE_VALUE]->value;
    viewer->look.mode = mien_viewer_mode_for(viewer, value->type);
    if (!mien_viewer_offers(viewer, viewer->look.mode))
        viewer->look.mode = mien_viewer_offers(viewer, MIEN_MODE_SHADED) ? MIEN_MODE_SHADED : MIEN_MODE_SHEET;
}

/* The head holds still from item to item and from node to node, so that they can be compared. */
static void choose_stage(MienViewer *viewer, const MienSubject *subject)
{
    const MienModel *model = mien_subject_model(subject);
    if (model && viewer->staged && mien_models_alike(viewer->staged, model))
        return;
    mien_value_unref(viewer->staged);
    viewer->staged = mien_value_ref(model);
    viewer->stage = mien_subject_stage(subject);
}

static void draw_shot(MienViewer *viewer, const MienSubject *subject)
{
    const MienRig *rig = mien_subject_rig(subject);
    viewer->look.frame = mien_timeline_frame(viewer->timeline);
    if (rig && mien_subject_take(subject) && !viewer->is_posed) {
        g_autofree float *weights = mien_subject_weights(subject, viewer->look.frame);
        mien_shape_panel_set_weights(viewer->shapes, weights);
    }
    viewer->look.shape_weights = rig ? mien_shape_panel_weights(viewer->shapes) : NULL;
    MienLook look = viewer->look;
    const float *played = mien_state_view_face(viewer->states, mien_subject_motion(subject));
    if (played) {
        look.shape_weights = played;
        look.map_weights[MIEN_SKIN_DIFFUSE] = played + rig->shape_count;
    }
    g_auto(MienShot) shot = {0};
    mien_look_fill_shot(&look, subject, &viewer->stage, &shot);
    const MienMask *painted = mien_paint_bar_mask(viewer->paint_bar);
    if (painted) {
        g_bytes_unref(shot.layers[0].tint);
        shot.layers[0].tint = mien_mask_tint(painted);
    }
    mien_pane_show_shot(viewer->pane, &shot);
}

void mien_viewer_draw(MienViewer *viewer)
{
    const MienSubject *subject = viewer->loader.subject;
    if (!subject || gtk_stack_get_visible_child(GTK_STACK(viewer->pages)) != viewer->picture_page) {
        mien_pane_show_shot(viewer->pane, &(MienShot){0});
    } else if (viewer->look.mode == MIEN_MODE_SHEET) {
        /* The item's range holds for the neutral too, or flipping would compare nothing. */
        mien_pane_show_map(viewer->pane, mien_look_piece(&viewer->look, subject)->sheet,
                           subject->pieces[MIEN_ROLE_VALUE]->range,
                           viewer->look.wireframe ? mien_subject_model(subject) : NULL);
    } else {
        draw_shot(viewer, subject);
    }
}

static void update_legend(MienViewer *viewer, const MienSubject *subject)
{
    const MienPiece *piece = subject ? subject->pieces[MIEN_ROLE_VALUE] : NULL;
    if (mien_subject_value(subject, &mien_heat_map_type) && viewer->look.mode == MIEN_MODE_HEAT)
        mien_legend_show_heat_map(viewer->legend, piece->value, viewer->look.heat_range_mm);
    else if (piece && viewer->look.mode == MIEN_MODE_HEAT)
        mien_legend_show_heat(viewer->legend, viewer->look.heat_range_mm);
    else if (piece && piece->sheet)
        mien_legend_show_image(viewer->legend, piece->sheet->tiles[0].image, piece->range);
    else
        mien_legend_show_image(viewer->legend, NULL, 0);
}

static void update_take(MienViewer *viewer, const MienSubject *subject)
{
    const MienRig *rig = subject ? mien_subject_rig(subject) : NULL;
    const MienTake *take = subject ? mien_subject_take(subject) : NULL;
    if (rig)
        mien_shape_panel_set_rig(viewer->shapes, rig);
    if (rig && !take && !viewer->is_posed)
        mien_shape_panel_set_weights(viewer->shapes, NULL);
    gtk_widget_set_visible(GTK_WIDGET(viewer->shapes),
                           rig && !mien_subject_motion(subject) && mien_kit_is_on(viewer->actions, "shapes"));
    mien_timeline_set_take(viewer->timeline, take);
    g_autoptr(GArray) marks = mien_viewer_marks(viewer);
    mien_timeline_set_marks(viewer->timeline, marks);
    if (take && viewer->plays_next_take)
        mien_viewer_play(viewer);
}

static void update_tool(MienViewer *viewer, const MienSubject *subject)
{
    const MienPiece *piece = mien_subject_value(subject, &mien_mask_type) ? subject->pieces[MIEN_ROLE_VALUE] : NULL;
    gboolean paints = piece && piece->surface && viewer->look.mode != MIEN_MODE_SHEET &&
                      mien_node_is_painted(mien_graph_node(mien_document_graph(viewer->document), viewer->loader.node));
    mien_paint_bar_attach(viewer->paint_bar, viewer->document, viewer->loader.node, paints ? piece : NULL);
    gboolean lights =
        subject && mien_look_is_styled(&viewer->look, subject) && mien_kit_is_on(viewer->actions, "lights");
    gtk_widget_set_visible(GTK_WIDGET(viewer->lights), lights);
    if (mien_link_bar_attach(viewer->link_bar, viewer->document, viewer->loader.node, subject))
        mien_pane_set_tool(viewer->pane, &mien_link_tool, viewer->link_bar);
    else if (mien_paint_bar_mask(viewer->paint_bar))
        mien_pane_set_tool(viewer->pane, &mien_paint_tool, viewer->paint_bar);
    else if (lights)
        mien_pane_set_tool(viewer->pane, &mien_light_tool, viewer->lights);
    else
        mien_pane_set_tool(viewer->pane, subject ? mien_viewer_tool(viewer) : NULL, viewer);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(viewer->pane),
                                    paints || viewer->look.mode == MIEN_MODE_SHEET ? "crosshair" : NULL);
}

char *mien_viewer_unsolved_item(const MienViewer *viewer)
{
    MienLocatorNodes nodes = mien_locator_nodes(mien_evaluation_graph(viewer->evaluation), viewer->node);
    g_autoptr(MienNodeStatus) status = nodes.solver ? mien_evaluation_status(viewer->evaluation, nodes.solver) : NULL;
    for (int i = 0; viewer->loader.error && status && i < status->item_count; i++)
        if (status->items[i].state == MIEN_STATE_FAILED &&
            g_strcmp0(status->items[i].error, viewer->loader.error->message) == 0)
            return g_strdup(status->items[i].name);
    return NULL;
}

static void update_notice(MienViewer *viewer)
{
    const MienSubject *subject = viewer->loader.subject;
    const MienTake *take = subject ? mien_subject_take(subject) : NULL;
    g_autofree char *unsolved = viewer->node ? mien_viewer_unsolved_item(viewer) : NULL;
    if (!viewer->node)
        mien_notice_explain(viewer->notice, "view-reveal-symbolic", _("Nothing Viewed"),
                            _("Choose a node to see what it gives."), FALSE);
    else if (unsolved)
        mien_notice_explain(viewer->notice, "find-location-symbolic", _("Locators Are Needed"),
                            viewer->loader.error->message, TRUE);
    else if (viewer->loader.error)
        mien_notice_explain(viewer->notice, "dialog-warning-symbolic", _("Cannot Show This Node"),
                            viewer->loader.error->message, FALSE);
    else if (!subject && !viewer->loader.loading)
        mien_notice_explain(viewer->notice, "view-conceal-symbolic", _("Nothing to Show"),
                            _("This node is waiting for an input that has not been given."), FALSE);
    else if (take && take->marker_count == 0 && !mien_subject_model(subject))
        mien_notice_explain(viewer->notice, "media-playback-start-symbolic", _("Weights Without a Rig"),
                            _("Wire this take and a rig into Mocap Solve to see it on a face."), FALSE);
    else
        gtk_widget_hide(GTK_WIDGET(viewer->notice));
}

/* The placer comes up once its own scan is loaded; until then the picture stays. */
static GtkWidget *choose_page(const MienViewer *viewer, const MienSubject *subject)
{
    if (!subject || g_strcmp0(viewer->loader.node, mien_viewer_outlet(viewer).node) != 0)
        return viewer->picture_page;
    if (viewer->is_placing)
        return subject->pieces[MIEN_ROLE_VALUE]->surface ? GTK_WIDGET(viewer->placer) : viewer->picture_page;
    gboolean is_keyed = mien_node_is_keyed(mien_graph_node(mien_evaluation_graph(viewer->evaluation), viewer->node));
    return is_keyed ? GTK_WIDGET(viewer->keyer) : viewer->picture_page;
}

/* Returns whether another page takes the picture's place. */
static gboolean update_page(MienViewer *viewer, const MienSubject *subject)
{
    GtkWidget *page = choose_page(viewer, subject), *before = gtk_stack_get_visible_child(GTK_STACK(viewer->pages));
    gboolean had_focus = gtk_widget_get_focus_child(GTK_WIDGET(viewer)) != NULL;
    if (page == GTK_WIDGET(viewer->placer)) {
        mien_placer_set_look(viewer->placer, &viewer->look);
        mien_placer_show(viewer->placer, viewer->document, viewer->evaluation, viewer->node, subject);
    }
    if (page == GTK_WIDGET(viewer->keyer))
        mien_keyer_show(viewer->keyer, viewer->document, viewer->evaluation, viewer->node, subject->item);
    else
        mien_keyer_close(viewer->keyer);
    gtk_stack_set_visible_child(GTK_STACK(viewer->pages), page);
    if (page != before && had_focus)
        gtk_widget_grab_focus(GTK_WIDGET(viewer));
    if (page != before && before == GTK_WIDGET(viewer->placer))
        mien_placer_close(viewer->placer);
    return page != viewer->picture_page;
}

void mien_viewer_present(MienViewer *viewer)
{
    const MienSubject *subject = viewer->loader.subject;
    if (subject) {
        choose_mode(viewer, subject);
        choose_stage(viewer, subject);
    }
    if (update_page(viewer, subject))
        subject = NULL;
    mien_state_view_show(viewer->states, viewer->document, viewer->loader.node, mien_subject_motion(subject));
    update_take(viewer, subject);
    update_tool(viewer, subject);
    update_legend(viewer, subject);
    update_notice(viewer);
    mien_viewer_update_bar(viewer);
    mien_viewer_draw(viewer);
}
