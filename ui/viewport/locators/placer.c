#include "ui/viewport/locators/placer-private.h"

#include "core/render/stage.h"
#include "ui/viewport/kit.h"

/* On the stage. A fit to a few locators close together can be far off; one that leaves them this near is believed. */
#define MOST_MISFIT 0.08f

/* The panes are small, so they show the face and not the crown: this much larger than at home, and this far down. */
#define FACE_ZOOM 1.3f
#define FACE_DROP 0.1f

G_DEFINE_FINAL_TYPE(MienPlacer, mien_placer, ADW_TYPE_BIN)

static MienSide *other_side(MienSide *side)
{
    return side == &side->placer->scan ? &side->placer->template : &side->placer->scan;
}

void mien_placer_choose(MienPlacer *placer, const char *name)
{
    mien_replace_text(&placer->current, name);
    mien_placer_update(placer);
}

gboolean mien_placer_choose_missing(MienPlacer *placer)
{
    const MienLocators *wanted = placer->template.locators;
    int after = mien_side_find(&placer->template, placer->current);
    for (int step = 1; placer->scan.subject && step <= wanted->count; step++) {
        const char *name = wanted->names[(after + step) % wanted->count];
        if (mien_side_find(&placer->scan, name) < 0) {
            mien_placer_choose(placer, name);
            return TRUE;
        }
    }
    return FALSE;
}

void mien_placer_activate(MienPlacer *placer, MienSide *side)
{
    if (placer->active == side || !side->subject || mien_side_is_take(side))
        return;
    placer->active = side;
    mien_placer_update(placer);
}

static void activate_side(MienSide *side)
{
    mien_placer_activate(side->placer, side);
}

void mien_placer_follow_camera(MienSide *side)
{
    if (side->placer->is_matched && mien_kit_is_on(side->placer->actions, "link"))
        mien_pane_set_camera(other_side(side)->pane, mien_pane_camera(side->pane));
}

void mien_side_draw(MienSide *side)
{
    g_auto(MienShot) shot = {0};
    if (side->subject)
        mien_look_fill_shot(&side->placer->look, side->subject, &side->stage, &shot);
    /* The tool draws them, so that they can be picked. */
    g_clear_pointer(&shot.markers, g_bytes_unref);
    mien_pane_show_shot(side->pane, &shot);
}

static gboolean fits_well(const MienPlacer *placer, const MienTransform *stage)
{
    const MienLocators *locators = placer->scan.locators;
    int near = 0, far = 0;
    for (int i = 0; i < locators->count; i++) {
        int match = mien_side_find(&placer->template, locators->names[i]);
        if (match < 0)
            continue;
        MienVec3 wanted = mien_transform_point(&placer->template.stage, placer->template.locators->points[match]);
        *(mien_distance(mien_transform_point(stage, locators->points[i]), wanted) < MOST_MISFIT ? &near : &far) += 1;
    }
    return near > far;
}

/* Stands the scan as the template stands, if their locators tell how. */
static gboolean match_scan(MienPlacer *placer)
{
    MienTransform onto_template;
    if (mien_placer_matches(placer))
        return placer->is_matched = TRUE;
    if (!mien_locators_match(placer->scan.locators, placer->template.locators, &onto_template))
        return FALSE;
    MienTransform stage = mien_transform_then(&onto_template, &placer->template.stage);
    if (!fits_well(placer, &stage))
        return FALSE;
    placer->scan.stage = stage;
    placer->is_matched = TRUE;
    mien_side_draw(&placer->scan);
    return TRUE;
}

static MienLocators *placed_on(const MienSide *side)
{
    const MienMatches *matches = mien_placer_matches(side->placer);
    if (!side->subject || mien_side_is_take(side))
        return side->subject ? mien_value_ref(matches->seen) : NULL;
    const MienGraph *graph = mien_document_graph(side->placer->document);
    return matches ? mien_placed_markers(graph, side->node, matches)
                   : mien_placed_locators(graph, (MienLocatorOwner){side->node, side->subject->item},
                                          mien_side_piece(side)->value);
}

static void read_locators(MienSide *side)
{
    g_autoptr(MienLocators) placed = placed_on(side);
    /* A copy of its own, which a drag may change. */
    mien_value_unref(side->locators);
    side->locators = mien_locators_new();
    for (int i = 0; placed && i < placed->count; i++)
        mien_locators_set(side->locators, placed->names[i], placed->points[i]);
}

/* An artist who has moved in close on the scan, which has just been staged anew, keeps that view. */
static void join_cameras(MienPlacer *placer, const MienTransform *from_old_stage)
{
    MienTransform move = mien_transform_then(from_old_stage, &placer->scan.stage);
    MienCamera carried = mien_camera_carry(mien_pane_camera(placer->scan.pane), &move);
    gboolean keeps = placer->has_edited && carried.distance < mien_pane_camera(placer->template.pane)->distance;
    if (keeps)
        mien_pane_set_camera(placer->scan.pane, &carried);
    mien_placer_follow_camera(keeps ? &placer->scan : &placer->template);
}

void mien_placer_refresh(MienPlacer *placer)
{
    if (placer->has_dragged)
        return;
    read_locators(&placer->template);
    g_autoptr(MienLocators) before = mien_value_ref(placer->scan.locators);
    read_locators(&placer->scan);
    /* One whose placing is undone is asked for again. */
    for (int i = 0; placer->has_edited && placer->scan.locators->count < before->count && i < before->count; i++)
        if (mien_side_find(&placer->scan, before->names[i]) < 0)
            mien_replace_text(&placer->current, before->names[i]);
    /* Only once: after that the scan holds still under the artist's hand. */
    MienTransform from_stage = mien_transform_invert(&placer->scan.stage);
    if (!placer->is_matched && match_scan(placer))
        join_cameras(placer, &from_stage);
    if (!placer->active->subject)
        placer->active = other_side(placer->active);
    if (mien_side_find(&placer->template, placer->current) < 0 && mien_side_find(&placer->scan, placer->current) < 0)
        g_clear_pointer(&placer->current, g_free);
    if (placer->current || mien_placer_matches(placer) || !mien_placer_choose_missing(placer))
        mien_placer_update(placer);
}

/* Returns whether it is another mesh, and not the same one with other locators. */
static gboolean set_subject(MienSide *side, const char *node, const MienSubject *subject)
{
    const MienModel *model = subject ? mien_subject_model(subject) : NULL;
    gboolean is_other = !model || !side->subject || g_strcmp0(side->subject->item, subject->item) != 0 ||
                        !mien_models_alike(mien_subject_model(side->subject), model);
    g_autoptr(MienSubject) old = side->subject;
    side->subject = model ? mien_value_ref(subject) : NULL;
    mien_replace_text(&side->node, node);
    if (is_other) {
        side->stage = model ? model->stage : MIEN_TRANSFORM_IDENTITY;
        side->placer->is_matched = side->placer->has_edited = side->placer->has_dragged = FALSE;
    }
    if (!old || !model || mien_subject_model(old) != model || is_other)
        mien_side_draw(side);
    gtk_widget_set_visible(side->box, model != NULL);
    return is_other;
}

static void template_loaded(gpointer data)
{
    MienPlacer *placer = data;
    set_subject(&placer->template, placer->template_loader.node, placer->template_loader.subject);
    mien_placer_refresh(placer);
}

static void solve_ended(gpointer data)
{
    MienPlacer *placer = data;
    g_clear_pointer(&placer->solved, mien_node_status_free);
    placer->solved = mien_evaluation_status(placer->evaluation, placer->solve_loader.node);
    mien_placer_update(placer);
}

void mien_placer_show(MienPlacer *placer, MienDocument *document, MienEvaluation *evaluation, const char *node,
                      const MienSubject *scan)
{
    MienLocatorNodes nodes = mien_locator_nodes(mien_evaluation_graph(evaluation), node);
    gboolean is_renewed = evaluation != placer->evaluation || g_strcmp0(nodes.solver, placer->solver) != 0 ||
                          g_strcmp0(nodes.template, placer->template.node) != 0;
    g_set_object(&placer->document, document);
    g_clear_pointer(&placer->evaluation, mien_evaluation_unref);
    placer->evaluation = mien_evaluation_ref(evaluation);
    mien_replace_text(&placer->solver, nodes.solver);

    gboolean is_other = set_subject(&placer->scan, nodes.scans, nodes.scans ? scan : NULL);
    if (placer->scan.subject && is_other)
        placer->active = &placer->scan;
    if (!nodes.template) {
        mien_loader_reset(&placer->template_loader);
        set_subject(&placer->template, NULL, mien_placer_matches(placer) ? scan : NULL);
    } else if (is_renewed) {
        mien_loader_request(&placer->template_loader, evaluation,
                            &(MienRequest){nodes.template, .wants = MIEN_WANT_SURFACE});
    }
    if (!nodes.solver || !placer->scan.subject) {
        mien_loader_reset(&placer->solve_loader);
        g_clear_pointer(&placer->solved, mien_node_status_free);
    } else if (is_renewed || is_other) {
        mien_loader_request(&placer->solve_loader, evaluation, &(MienRequest){nodes.solver, .item = scan->item});
    }
    mien_placer_refresh(placer);
    if (is_other && mien_side_find(&placer->scan, placer->current) >= 0)
        mien_placer_choose_missing(placer);
}

static void let_go(MienPlacer *placer)
{
    mien_loader_reset(&placer->template_loader);
    mien_loader_reset(&placer->solve_loader);
    g_clear_pointer(&placer->solved, mien_node_status_free);
    g_clear_pointer(&placer->evaluation, mien_evaluation_unref);
    g_clear_object(&placer->document);
}

void mien_placer_close(MienPlacer *placer)
{
    let_go(placer);
    set_subject(&placer->template, NULL, NULL);
    set_subject(&placer->scan, NULL, NULL);
    mien_placer_refresh(placer);
}

void mien_placer_set_look(MienPlacer *placer, const MienLook *look)
{
    if (placer->look.mode == look->mode && placer->look.wireframe == look->wireframe)
        return;
    placer->look = (MienLook){look->mode, look->wireframe, .is_plain = TRUE};
    mien_side_draw(&placer->template);
    mien_side_draw(&placer->scan);
}

static void frame_face(MienSide *side)
{
    MienCamera camera = mien_camera_home();
    camera.distance /= FACE_ZOOM;
    camera.target.y = -FACE_DROP;
    mien_pane_set_camera(side->pane, &camera);
}

void mien_placer_frame(MienPlacer *placer)
{
    match_scan(placer);
    frame_face(&placer->template);
    frame_face(&placer->scan);
}

static gboolean grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(GTK_WIDGET(MIEN_PLACER(widget)->active->pane));
}

static void dispose(GObject *object)
{
    MienPlacer *placer = MIEN_PLACER(object);
    let_go(placer);
    g_clear_pointer(&placer->rename_popover, gtk_widget_unparent);
    G_OBJECT_CLASS(mien_placer_parent_class)->dispose(object);
}

static void clear_side(MienSide *side)
{
    mien_value_unref(side->subject);
    mien_value_unref(side->locators);
    g_free(side->node);
}

static void finalize(GObject *object)
{
    MienPlacer *placer = MIEN_PLACER(object);
    clear_side(&placer->template);
    clear_side(&placer->scan);
    g_free(placer->current);
    g_free(placer->solver);
    G_OBJECT_CLASS(mien_placer_parent_class)->finalize(object);
}

static void mien_placer_class_init(MienPlacerClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->grab_focus = grab_focus;
    mien_placer_bind_keys(GTK_WIDGET_CLASS(class));
}

static GtkWidget *init_side(MienPlacer *placer, MienSide *side, const char *title)
{
    *side = (MienSide){placer, gtk_overlay_new(), mien_kit_label(title, "plate"), MIEN_PANE(mien_pane_new(title)),
                       .locators = mien_locators_new()};
    gtk_overlay_set_child(GTK_OVERLAY(side->box), GTK_WIDGET(side->pane));
    mien_kit_float(side->box, side->title, GTK_ALIGN_START, GTK_ALIGN_START, FALSE);
    frame_face(side);
    mien_pane_set_tool(side->pane, &mien_locator_tool, side);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(side->pane), "crosshair");
    g_signal_connect_swapped(side->pane, "moved", G_CALLBACK(mien_placer_follow_camera), side);
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_signal_connect_swapped(focus, "enter", G_CALLBACK(activate_side), side);
    gtk_widget_add_controller(GTK_WIDGET(side->pane), focus);
    return side->box;
}

static void mien_placer_init(MienPlacer *placer)
{
    placer->template_loader = (MienLoader){.loaded = template_loaded, .data = placer};
    placer->solve_loader = (MienLoader){.loaded = solve_ended, .data = placer};
    placer->active = &placer->scan;
    placer->list = MIEN_LOCATOR_LIST(mien_locator_list_new());
    mien_connect(placer->list, "chosen", mien_placer_choose, placer);
    GtkWidget *bar = mien_placer_add_commands(placer);
    GtkWidget *sides =
        mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "sides", init_side(placer, &placer->template, _("Template")),
                     init_side(placer, &placer->scan, _("Scan")), NULL);
    g_object_set(sides, "homogeneous", TRUE, "hexpand", TRUE, "vexpand", TRUE, NULL);
    GtkWidget *row = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, sides, placer->list, NULL);
    adw_bin_set_child(ADW_BIN(placer), mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, bar, row, NULL));
}

GtkWidget *mien_placer_new(void)
{
    return g_object_new(MIEN_TYPE_PLACER, NULL);
}
