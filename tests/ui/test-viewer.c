/* The viewer in the real window, worked with the pointer and the keyboard. */
#include "core/io/locators-json.h"
#include "core/io/locators/locator-file.h"
#include "core/render/stage.h"
#include "core/sample/sample-graphs.h"
#include "tests/support/toy-nodes.h"
#include "tests/ui/harness.h"
#include "ui/viewport/keying/keyer-private.h"
#include "ui/viewport/locators/placer-private.h"
#include "ui/viewport/pane/pane-private.h"
#include "ui/viewport/viewer-private.h"

/* The sample's scans are in millimetres, and a pixel is about one. */
#define CLICK_MM 3

static void set_path(MienGraph *graph, const char *parameter, const char *in_sample)
{
    g_autofree char *path = g_build_filename(ui_sample_folder(), in_sample, NULL);
    g_autoptr(GError) error = NULL;
    mien_graph_assign(graph, parameter, path, &error);
    g_assert_no_error(error);
}

static gboolean is_loaded(MienViewer *viewer)
{
    return !viewer->loader.loading && viewer->loader.subject;
}

/* Takes `graph`. */
static MienViewer *view(MienGraph *graph, const char *node)
{
    MienWindow *window = ui_open(graph);
    mien_workspace_view(mien_window_workspace(window), node, TRUE);
    MienViewer *viewer = ui_find(window, MIEN_TYPE_VIEWER);
    ui_wait(viewer->loader.node && !viewer->loader.loading);
    gtk_widget_grab_focus(GTK_WIDGET(viewer));
    return viewer;
}

/* Until the pane shows what was last asked of it. */
static void wait_for_picture(MienPane *pane)
{
    ui_settle();
    ui_wait(pane->shown && !pane->is_drawing && !pane->is_stale);
}

static MienPoint on_screen(MienPane *pane, MienVec3 point)
{
    MienVec3 place = mien_pane_project(pane, point);
    return (MienPoint){place.x, place.y};
}

static MienVec3 locator(const MienLocators *locators, const char *name)
{
    g_assert_cmpint(mien_locators_find(locators, name), >=, 0);
    return locators->points[mien_locators_find(locators, name)];
}

static MienGraph *wrap_graph(const char *scans)
{
    MienGraph *graph =
        toy_graph("template:rig-import scans:scan-import wrap:locator-solve template.rig>wrap.template "
                  "scans.scans>wrap.scan colour:project-colour scans.scans>colour.scan wrap.wrap>colour.wrap");
    g_assert_true(mien_graph_assign(graph, "colour.size", "128", NULL));
    set_path(graph, "template.path", "template");
    set_path(graph, "scans.path", scans);
    return graph;
}

static MienPlacer *wait_for_placer(MienViewer *viewer)
{
    MienPlacer *placer = viewer->placer;
    ui_wait(is_loaded(viewer) && placer->scan.subject && placer->template.subject && !placer->template_loader.loading);
    wait_for_picture(placer->template.pane);
    wait_for_picture(placer->scan.pane);
    return placer;
}

/* The sample's neutral scan, with every locator taken away. They are returned in `truth`. */
static MienGraph *graph_without_locators(MienLocators **truth)
{
    g_autofree char *path = g_build_filename(ui_sample_folder(), "scans", "neutral" MIEN_LOCATORS_SUFFIX, NULL);
    *truth = mien_locators_read(path, NULL);
    g_autoptr(JsonObject) data = json_object_new();
    JsonObject *removed = mien_member_add_object(data, "neutral");
    for (int i = 0; i < (*truth)->count; i++)
        json_object_set_null_member(removed, (*truth)->names[i]);
    g_autoptr(JsonNode) value = json_node_init_object(json_node_alloc(), data);
    MienGraph *graph = wrap_graph("scans");
    g_assert_true(
        mien_graph_edit(graph, &(MienEdit){MIEN_EDIT_SET_PARAMETER, "scans", "locators", .value = value}, NULL));
    return graph;
}

static gboolean is_in_plain_view(const MienSide *side, MienVec3 point)
{
    MienHit hit;
    MienPoint place = on_screen(side->pane, point);
    MienShot shot = mien_pane_shown(side->pane).shot;
    return mien_pane_pick(side->pane, mien_side_piece(side)->surface, (MienVec2){(float)place.x, (float)place.y},
                          &hit) &&
           mien_distance(hit.position, point) < 1 &&
           mien_transform_direction(&shot.layers[0].placement, hit.normal).z > 0.6f;
}

static void test_places_the_prompted_locators(void)
{
    g_autoptr(MienLocators) truth = NULL;
    MienViewer *viewer = view(graph_without_locators(&truth), "colour");
    g_assert_nonnull(viewer->loader.error);
    ui_click_text("Place Locators");
    MienPlacer *placer = wait_for_placer(viewer);
    g_assert_false(placer->is_matched);

    /* Every third one that is in plain view, so that they spread over the face. */
    for (int asked = 0; asked < placer->template.locators->count; asked++) {
        g_autofree char *name = g_strdup(placer->current), *prompt = g_strdup_printf("Click “%s” on the scan", name);
        g_assert_nonnull(ui_find_text(placer, prompt));
        if (asked % 3 != 0 || mien_locators_find(truth, name) < 0 ||
            !is_in_plain_view(&placer->scan, locator(truth, name))) {
            ui_keys("n");
        } else {
            ui_click_at(placer->scan.pane, on_screen(placer->scan.pane, locator(truth, name)), 1, NULL);
            wait_for_placer(viewer);
            /* This is the scan as the node gives it now. */
            const MienMesh *scan = mien_side_piece(&placer->scan)->value;
            g_assert_cmpfloat(mien_distance(locator(scan->locators, name), locator(truth, name)), <, CLICK_MM);
        }
        g_assert_cmpstr(placer->current, !=, name);
    }
    g_assert_true(placer->is_matched);
    ui_wait(!placer->solve_loader.loading);
    g_assert_no_error(placer->solve_loader.error);
    g_assert_cmpfloat(mien_placer_residual(placer, placer->scan.locators->names[0]), <, 2 * CLICK_MM);

    int count = placer->scan.locators->count;
    g_autofree char *last = g_strdup(placer->scan.locators->names[count - 1]);
    ui_keys("ctrl+z");
    ui_wait(placer->scan.locators->count == count - 1);
    g_assert_cmpstr(placer->current, ==, last);
    ui_keys("l");
    ui_wait(mien_subject_value(viewer->loader.subject, &mien_map_type));
}

/* A locator on the actor's left that has an opposite, and can be clicked. */
static char *left_locator(const MienSide *side)
{
    for (int i = 0; i < side->locators->count; i++) {
        gboolean is_left;
        g_autofree char *opposite = mien_opposite_name(side->locators->names[i], &is_left);
        if (opposite && is_left && mien_side_find(side, opposite) >= 0 &&
            is_in_plain_view(side, side->locators->points[i]))
            return g_strdup(side->locators->names[i]);
    }
    g_assert_not_reached();
}

static void test_drags_along_the_surface_in_one_step(void)
{
    MienViewer *viewer = view(wrap_graph("scans"), "scans");
    ui_keys("l");
    MienSide *scan = &wait_for_placer(viewer)->scan;
    g_autofree char *name = left_locator(scan);
    MienVec3 before = locator(scan->locators, name);
    MienPoint from = on_screen(scan->pane, before), to = {from.x - 6, from.y - 14};
    ui_click_at(scan->pane, from, 1, NULL);
    g_assert_cmpstr(viewer->placer->current, ==, name);
    g_assert_null(mien_document_undo_label(viewer->document));

    ui_drag(scan->pane, from, to, 1);
    wait_for_placer(viewer);
    MienHit hit;
    MienPoint now = on_screen(scan->pane, locator(scan->locators, name));
    g_assert_cmpfloat(hypot(now.x - to.x, now.y - to.y), <, 1.5);
    g_assert_true(mien_surface_nearest(mien_side_piece(scan)->surface, locator(scan->locators, name), 0.01f, &hit));
    ui_keys("ctrl+z");
    wait_for_placer(viewer);
    g_assert_cmpfloat(mien_distance(locator(scan->locators, name), before), ==, 0);
    g_assert_null(mien_document_undo_label(viewer->document));

    ui_drag(scan->pane, (MienPoint){5, 90}, (MienPoint){55, 90}, 1);
    g_assert_cmpfloat(mien_pane_camera(scan->pane)->yaw, <, -10);
    g_assert_cmpfloat(mien_pane_camera(viewer->placer->template.pane)->yaw, ==, mien_pane_camera(scan->pane)->yaw);
}

static void test_deletes_mirrors_and_renames_on_the_template(void)
{
    MienViewer *viewer = view(wrap_graph("scans"), "template");
    ui_keys("l");
    MienSide *side = &wait_for_placer(viewer)->template;
    g_autofree char *left = left_locator(side), *right = mien_opposite_name(left, NULL);
    MienVec3 on_right = locator(side->locators, right);
    ui_click_at(side->pane, on_screen(side->pane, on_right), 1, NULL);
    ui_keys("Delete");
    g_assert_cmpint(mien_side_find(side, right), ==, -1);
    g_assert_cmpint(mien_side_find(&viewer->placer->scan, right), >=, 0);

    ui_click_at(side->pane, on_screen(side->pane, locator(side->locators, left)), 1, NULL);
    ui_keys("m");
    g_assert_cmpfloat(mien_distance(locator(side->locators, right), on_right), <, 0.1);

    ui_keys("F2");
    ui_type("<b>wall</b> 1");
    ui_keys("Return");
    wait_for_placer(viewer);
    const MienMesh *template = mien_side_piece(side)->value;
    g_assert_cmpint(mien_locators_find(template->locators, right), ==, -1);
    g_assert_cmpfloat(mien_distance(locator(template->locators, "<b>wall</b> 1"), on_right), <, 0.1);
    g_assert_nonnull(ui_find_text(viewer->placer->list, "<b>wall</b> 1"));
}

/* The painted weight in all, on the actor's left (+x) or right. */
static void test_imports_and_exports_locators(void)
{
    MienViewer *viewer = view(wrap_graph("scans"), "template");
    ui_keys("l");
    MienSide *side = &wait_for_placer(viewer)->template;
    g_autofree char *name = left_locator(side), *picked = test_path("points.pp");
    g_autofree char *rows = test_write("points.csv", "extra;1,5;2;3\n");
    ui_click_at(side->pane, on_screen(side->pane, locator(side->locators, name)), 1, NULL);
    ui_click_text("Import locators from a file");
    ui_choose_file(rows);
    ui_wait(mien_side_find(side, "extra") >= 0);
    wait_for_placer(viewer);
    ui_click_text("Export the locators to a file");
    ui_choose_file(picked);
    ui_wait(g_file_test(picked, G_FILE_TEST_EXISTS));
    g_autoptr(MienLocators) written = mien_locator_file_read(picked, NULL, NULL);
    g_assert_cmpstrv(written->names, side->locators->names);
    g_assert_cmpfloat(locator(written, "extra").x, ==, 1.5);
    g_assert_cmpstr(mien_document_undo_label(viewer->document), ==, "Import Locators");
}

/* As the node gives it now. */
static MienVec3 marker_place(MienViewer *viewer, const char *name)
{
    return locator(mien_placer_matches(wait_for_placer(viewer))->places, name);
}

static void test_corrects_markers(void)
{
    MienGraph *graph =
        toy_graph("rig:rig-import take:take-import match:match-markers rig.rig>match.rig take.take>match.take");
    set_path(graph, "rig.path", "template");
    set_path(graph, "take.path", "take.trc");
    MienViewer *viewer = view(graph, "match");
    MienPlacer *placer = wait_for_placer(viewer);
    MienSide *face = &placer->scan;
    MienVec3 chin = marker_place(viewer, "chin"), between = mien_lerp(chin, marker_place(viewer, "lip_lower"), 0.5f);
    ui_click_at(placer->template.pane, on_screen(placer->template.pane, locator(placer->template.locators, "chin")), 1,
                NULL);
    g_assert_cmpstr(placer->current, ==, "chin");

    ui_click_at(face->pane, on_screen(face->pane, between), 1, NULL);
    g_assert_cmpfloat(mien_distance(marker_place(viewer, "chin"), between), <, mien_distance(chin, between) / 2);
    g_assert_nonnull(ui_find_text(placer->list, "corrected"));
    gtk_widget_activate_action(GTK_WIDGET(placer), "locators.assign", "s", "nose_tip");
    ui_settle();
    g_assert_cmpfloat(
        mien_distance(marker_place(viewer, "chin"), locator(mien_placer_matches(placer)->face.locators, "nose_tip")),
        ==, 0);
    ui_keys("Delete");
    g_assert_cmpint(mien_locators_find(mien_placer_matches(wait_for_placer(viewer))->places, "chin"), ==, -1);
    ui_keys("ctrl+z");
    g_assert_cmpfloat(mien_distance(marker_place(viewer, "chin"), chin), >, 1);
    ui_keys("a");
    g_assert_cmpfloat(mien_distance(marker_place(viewer, "chin"), chin), ==, 0);
}

static float paint_on(const MienViewer *viewer, int sign)
{
    const MienMask *mask = mien_subject_value(viewer->loader.subject, &mien_mask_type);
    float sum = 0;
    for (int vertex = 0; vertex < mask->mesh.topology->vertex_count; vertex++)
        sum += sign * mask->mesh.points[vertex].x > 0 ? mask->weights[vertex] : 0;
    return sum;
}

static void test_paints_with_symmetry(void)
{
    MienGraph *graph = toy_graph("template:rig-import paint:paint-mask template.rig>paint.mesh");
    set_path(graph, "template.path", "template");
    MienViewer *viewer = view(graph, "paint");
    wait_for_picture(viewer->pane);
    double width = gtk_widget_get_width(GTK_WIDGET(viewer->pane)),
           height = gtk_widget_get_height(GTK_WIDGET(viewer->pane));
    MienPoint from = {width / 2 + 0.12 * height, 0.55 * height}, to = {from.x, 0.65 * height};
    ui_drag(viewer->pane, from, to, 1);
    ui_wait(is_loaded(viewer));
    float painted = paint_on(viewer, 1);
    g_assert_cmpfloat(painted, >, 5);
    g_assert_cmpfloat_with_epsilon(paint_on(viewer, -1), painted, 0.05 * painted);
    g_assert_cmpfloat(mien_pane_camera(viewer->pane)->pitch, ==, 0);

    ui_keys("y x bracketright bracketright bracketright bracketright");
    ui_drag(viewer->pane, from, to, 1);
    ui_wait(is_loaded(viewer));
    g_assert_cmpfloat(paint_on(viewer, 1), <, 0.05 * painted);
    g_assert_cmpfloat_with_epsilon(paint_on(viewer, -1), painted, 0.05 * painted);

    ui_keys("ctrl+z");
    ui_wait(is_loaded(viewer));
    g_assert_cmpfloat(paint_on(viewer, 1), ==, painted);
    ui_keys("ctrl+z");
    g_assert_null(mien_document_undo_label(viewer->document));
}

static void test_keeps_camera_and_item(void)
{
    MienViewer *viewer = view(wrap_graph("scans"), "wrap");
    ui_keys("Right Page_Down 8");
    ui_wait(is_loaded(viewer) && mien_pane_shown(viewer->pane).shot.layer_count == 2);
    g_autoptr(MienSubject) before = mien_value_ref(viewer->loader.subject);
    g_assert_cmpstr(before->item, !=, "neutral");

    /* An edit that leaves this node's key alone loads nothing again. */
    mien_document_edit(viewer->document, "Add", NULL, &(MienEdit){MIEN_EDIT_ADD_NODE, "dot", .text = "reroute"}, 1,
                       NULL);
    ui_wait(is_loaded(viewer) && viewer->loader.subject != before);
    g_assert_true(viewer->loader.subject->pieces[MIEN_ROLE_VALUE] == before->pieces[MIEN_ROLE_VALUE]);

    mien_workspace_view(mien_window_workspace(MIEN_WINDOW(ui_top_window())), "scans", TRUE);
    g_assert_nonnull(mien_subject_value(viewer->loader.subject, &mien_wrap_type));
    ui_wait(is_loaded(viewer));
    g_assert_true(viewer->loader.subject->pieces[MIEN_ROLE_VALUE] == before->pieces[MIEN_ROLE_SCAN]);
    g_assert_cmpfloat(mien_pane_camera(viewer->pane)->yaw, !=, 0);
    ui_keys("f");
    g_assert_cmpfloat(mien_pane_camera(viewer->pane)->yaw, ==, 0);
}

static void test_flags_a_damaged_item(void)
{
    g_free(test_write("scans/neutral.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"));
    g_autofree char *damaged = test_write("scans/smile.obj", "v 0 0 0\nf 1 2 3\n"),
                    *folder = g_path_get_dirname(damaged);
    MienGraph *graph = toy_graph("scans:scan-import");
    g_assert_true(mien_graph_assign(graph, "scans.path", folder, NULL));
    MienViewer *viewer = view(graph, "scans");
    ui_wait(ui_find_text(viewer->filmstrip, "×"));
    ui_click(ui_find_text(viewer->filmstrip, "smile"));
    ui_wait(viewer->loader.error);
    assert_contains(viewer->loader.error->message, "smile.obj");
    ui_wait(ui_find_text(viewer, viewer->loader.error->message));
    ui_click(ui_find_text(viewer->filmstrip, "neutral"));
    ui_wait(is_loaded(viewer) && !ui_find(viewer, MIEN_TYPE_NOTICE));
}

static float shown_weight(MienViewer *viewer, int shape)
{
    GBytes *weights = mien_pane_shown(viewer->pane).shot.layers[0].shape_weights;
    return weights ? ((const float *)g_bytes_get_data(weights, NULL))[shape] : NAN;
}

static void test_plays_scrubs_and_poses(void)
{
    MienGraph *graph =
        toy_graph("rig:rig-import take:take-import solve:mocap-solve rig.rig>solve.rig take.take>solve.take");
    set_path(graph, "rig.path", "truth/rig");
    set_path(graph, "take.path", "take.trc");
    MienViewer *viewer = view(graph, "solve");
    const MienTake *take = mien_subject_take(viewer->loader.subject);
    ui_keys("space");
    ui_wait(mien_timeline_frame(viewer->timeline) > 0);

    ui_click(ui_find(viewer->timeline, GTK_TYPE_SCALE));
    int frame = mien_timeline_frame(viewer->timeline);
    g_assert_false(mien_timeline_is_playing(viewer->timeline));
    g_assert_cmpfloat_with_epsilon(frame, take->frame_count / 2.0, 3);
    for (int shape = 0; shape < take->channel_count; shape++)
        ui_wait(shown_weight(viewer, shape) == mien_take_weights(take, frame)[shape]);

    ui_keys("m period period less");
    g_assert_cmpint(mien_timeline_frame(viewer->timeline), ==, frame);

    ui_keys("s");
    ui_wait(ui_find(viewer->shapes, GTK_TYPE_SCALE));
    gtk_widget_grab_focus(ui_find(viewer->shapes, GTK_TYPE_SCALE));
    ui_keys("End");
    ui_wait(shown_weight(viewer, 0) == 1);
}

static double picture_brightness(MienPane *pane)
{
    GdkTexture *texture = pane->shown->texture;
    gsize stride = 4 * (gsize)gdk_texture_get_width(texture), size = stride * gdk_texture_get_height(texture);
    g_autofree guint8 *pixels = g_malloc(size);
    gdk_texture_download(texture, pixels, stride);
    double sum = 0;
    for (gsize i = 1; i < size; i += 4)
        sum += pixels[i];
    return 4 * sum / size;
}

static void test_moves_a_light(void)
{
    MienGraph *graph = toy_graph("template:rig-import");
    set_path(graph, "template.path", "template");
    MienViewer *viewer = view(graph, "template");
    const MienStyle *style = mien_light_panel_style(viewer->lights);
    ui_keys("i");
    wait_for_picture(viewer->pane);
    double lit = picture_brightness(viewer->pane);
    MienVec2 handle = mien_light_panel_handle(viewer->lights, 0);
    double width = gtk_widget_get_width(GTK_WIDGET(viewer->pane));
    ui_drag(viewer->pane, (MienPoint){handle.x, handle.y}, (MienPoint){width - 5, handle.y}, 1);
    wait_for_picture(viewer->pane);
    g_assert_cmpfloat(style->lighting.lights[0].yaw, >, 120);
    g_assert_cmpfloat(mien_pane_camera(viewer->pane)->yaw, ==, 0);
    g_assert_cmpfloat(picture_brightness(viewer->pane), <, 0.85 * lit);

    ui_keys("o");
    g_assert_cmpint(style->settings[MIEN_SETTING_LIGHTING], ==, 1);
    gtk_widget_grab_focus(gtk_widget_get_ancestor(ui_find_text(viewer->lights, "Shadow"), GTK_TYPE_CHECK_BUTTON));
    ui_keys("Return");
    ui_wait(!viewer->pane->shown->sight.shot.style.settings[MIEN_SETTING_SHADOW]);
}

static void wait_for_plate(MienViewer *viewer, int frame, int bone_count)
{
    const MienKeyer *keyer = viewer->keyer;
    ui_wait(is_loaded(viewer) && !keyer->loading && keyer->plate && keyer->plate->footage->frame == frame &&
            keyer->plate->frame->bones->count == bone_count);
    ui_settle();
}

static MienPoint on_board(const MienKeyer *keyer, MienVec3 point)
{
    MienVec2 place = mien_keyer_to_board(keyer, mien_plate_project(keyer->plate, point));
    return (MienPoint){place.x, place.y};
}

static void test_keys_a_lip_bone(void)
{
    MienGraph *graph = mien_sample_graph("performance-clips", ui_sample_folder(), NULL);
    g_assert_true(mien_graph_assign(graph, "lips.bones", "{}", NULL));
    MienViewer *viewer = view(graph, "lips");
    const MienKeyer *keyer = viewer->keyer;
    wait_for_plate(viewer, 0, 0);
    gtk_widget_grab_focus(GTK_WIDGET(viewer));
    ui_keys("period");
    wait_for_plate(viewer, 1, 0);
    const MienLocators *markers = keyer->plate->frame->markers;
    MienPoint lip = on_board(keyer, mien_lerp(locator(markers, "lip_lower"), locator(markers, "lip_lower_L"), 0.5f));
    ui_double_click_at(keyer->board, lip);
    wait_for_plate(viewer, 1, 1);
    g_assert_false(mien_keyer_has_key(keyer, "lip_1"));

    MienPoint lower = {lip.x, lip.y + 14};
    ui_drag(keyer->board, lip, lower, 1);
    ui_wait(keyer->plate && fabs(on_board(keyer, keyer->plate->frame->bones->points[0]).y - lower.y) < 2);
    g_assert_true(mien_keyer_has_key(keyer, "lip_1"));
    ui_keys("ctrl+z");
    ui_wait(keyer->plate && fabs(on_board(keyer, keyer->plate->frame->bones->points[0]).y - lip.y) < 2);
    g_assert_false(mien_keyer_has_key(keyer, "lip_1"));
    ui_keys("c");
    ui_wait(keyer->plate && keyer->plate->camera == 1);
    ui_keys("shift+Delete");
    wait_for_plate(viewer, 1, 0);
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    ui_add_test("/viewer/places-the-prompted-locators", test_places_the_prompted_locators);
    ui_add_test("/viewer/drags-along-the-surface-in-one-step", test_drags_along_the_surface_in_one_step);
    ui_add_test("/viewer/deletes-mirrors-and-renames-on-the-template",
                test_deletes_mirrors_and_renames_on_the_template);
    ui_add_test("/viewer/imports-and-exports-locators", test_imports_and_exports_locators);
    ui_add_test("/viewer/corrects-markers", test_corrects_markers);
    ui_add_test("/viewer/paints-with-symmetry", test_paints_with_symmetry);
    ui_add_test("/viewer/keeps-camera-and-item", test_keeps_camera_and_item);
    ui_add_test("/viewer/flags-a-damaged-item", test_flags_a_damaged_item);
    ui_add_test("/viewer/plays-scrubs-and-poses", test_plays_scrubs_and_poses);
    ui_add_test("/viewer/moves-a-light", test_moves_a_light);
    ui_add_test("/viewer/keys-a-lip-bone", test_keys_a_lip_bone);
    return ui_run();
}
