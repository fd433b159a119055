/* The state view in the real window: playing by keys, buttons and a controller, and editing with undo. */
#include "tests/support/clips.h"
#include "tests/support/toy-nodes.h"
#include "tests/ui/harness.h"
#include "ui/viewport/viewer-private.h"

#include <linux/input-event-codes.h>

enum { FROWN, IDLE, SMILE, TALK };

/* Paused, so that the test sets the pace. */
static MienViewer *open_viewer(void)
{
    MienWindow *window = ui_open(toy_graph("clips:toy-clips motion:motion-graph clips.clips>motion.clips"));
    mien_workspace_view(mien_window_workspace(window), "motion", TRUE);
    MienViewer *viewer = ui_find(window, MIEN_TYPE_VIEWER);
    ui_wait(viewer->states->director->motion);
    gtk_widget_grab_focus(GTK_WIDGET(viewer));
    ui_keys("space");
    g_assert_true(viewer->states->is_paused);
    return viewer;
}

static float shown_weight(MienViewer *viewer, int shape)
{
    MienShot shot = mien_pane_shown(viewer->pane).shot;
    return shot.layer_count > 0 ? ((const float *)g_bytes_get_data(shot.layers[0].shape_weights, NULL))[shape] : 0;
}

static MienPoint place_of(MienStateView *view, int state)
{
    MienVec2 place = mien_state_diagram_place(view->diagram, state);
    return (MienPoint){place.x, place.y};
}

static void play(MienViewer *viewer)
{
    MienStateView *view = viewer->states;
    const MienPlayer *player = &view->director->player;
    ui_keys("4");
    ui_wait(player->playing.state == TALK && shown_weight(viewer, TALK) > 0.4f);
    g_assert_cmpint(viewer->look.mode, ==, MIEN_MODE_TEXTURED);
    g_assert_nonnull(mien_pane_shown(viewer->pane).shot.layers[0].texture_weights);
    ui_click_text("Pull the trigger “idle”");
    ui_wait(player->playing.state == IDLE && shown_weight(viewer, TALK) == 0);

    float yaw = mien_pane_camera(viewer->pane)->yaw;
    mien_gamepads_press(view->gamepads, BTN_NORTH);
    mien_gamepads_push(view->gamepads, ABS_X, 1);
    g_assert_cmpint(player->playing.state, ==, TALK);
    ui_wait(mien_pane_camera(viewer->pane)->yaw != yaw);
    mien_gamepads_push(view->gamepads, ABS_X, 0.1);
    g_assert_cmpfloat(mien_gamepads_stick(view->gamepads).x, ==, 0);
}

static void test_plays_and_edits(void)
{
    MienViewer *viewer = open_viewer();
    MienStateView *view = viewer->states;
    MienDirector *director = view->director;
    play(viewer);

    ui_click_at(view->diagram, place_of(view, SMILE), 1, NULL);
    ui_keys("space");
    g_assert_cmpint(director->state, ==, SMILE);
    MienPlayState clip = director->motion->states[SMILE];
    double low = gtk_widget_get_height(view->strip) * 0.8;
    ui_drag(view->strip, (MienPoint){mien_clip_strip_x(view->strip, clip.last), low},
            (MienPoint){mien_clip_strip_x(view->strip, clip.first + 15), low}, 1);
    ui_wait(director->motion->states[SMILE].last == clip.first + 15 && shown_weight(viewer, SMILE) == 1);
    /* It no longer comes back to rest, so a loop is suggested. */
    g_assert_true(director->motion->details[SMILE].loops);
    ui_click_text("Loop");
    ui_wait(!director->motion->details[SMILE].loops);

    ui_click_text("The trigger's name, by which a game or a script pulls it");
    ui_keys("ctrl+a BackSpace Return");
    ui_wait(!director->motion->details[SMILE].is_reachable);
    ui_wait(ui_find_text(view, "Nothing leads to this state. Give it a trigger of its own."));
    ui_drag(view->diagram, place_of(view, TALK), place_of(view, SMILE), 1);
    ui_wait(director->motion->details[SMILE].is_reachable && mien_motion_transition(director->motion, TALK, SMILE));

    ui_click_text("Cut another state from this take");
    ui_wait(ADW_IS_MESSAGE_DIALOG(ui_top_window()));
    ui_type("chat\n");
    ui_wait(director->motion->state_count == 5 && director->state == 4);
    g_assert_cmpint(director->motion->details[4].take, ==, TALK);

    ui_wait(MIEN_IS_WINDOW(ui_top_window()));
    gtk_widget_grab_focus(GTK_WIDGET(viewer));
    ui_keys("ctrl+z ctrl+z ctrl+z ctrl+z ctrl+z");
    g_assert_null(mien_document_undo_label(viewer->document));
    ui_wait(director->motion->states[SMILE].last == clip.last && director->motion->state_count == 4);
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    test_clips_register();
    ui_add_test("/states/plays-and-edits", test_plays_and_edits);
    return ui_run();
}
