/* Drives the real editor with real pointer and key events: the windows are in this process, on an Xvfb of its own, and
 * xdotool sends the events through the X server. Every step waits on a condition, so a slow machine is only slower. */
#pragma once

#include "tests/support/support.h"
#include "ui/window/window.h"

/* In place of test_init(). Without Xvfb or xdotool, the program ends here as skipped. */
void ui_init(int *argc, char ***argv);

/* In place of g_test_add_func() and g_test_run(). Windows are destroyed after each test. GTK's warnings are fatal. */
void ui_add_test(const char *path, void (*test)(void));
int ui_run(void);

/* Closes all windows, and stops the application and Xvfb. ui_run() does so itself. */
void ui_end(void);

/* Runs the main loop until `condition` holds, and fails if that takes minutes. */
#define ui_wait(condition)                                                                                             \
    for (gint64 ui_wait_start = g_get_monotonic_time();                                                                \
         ui_step(ui_wait_start, !!(condition), G_STRLOC ": " #condition);)                                             \
    continue

/* Unless `met`, runs the main loop once and returns TRUE. */
gboolean ui_step(gint64 start, gboolean met, const char *awaited);

/* Returns when the events sent so far have been handled, and every window has been laid out and drawn since. */
void ui_settle(void);

/* A window on the welcome page; or with `graph`, which it takes, as an untitled document. Nothing is viewed yet. */
MienWindow *ui_open_welcome(void);
MienWindow *ui_open(MienGraph *graph);

/* The same for toy_graph(), with its nodes in rows of three. */
MienWindow *ui_open_toys(const char *description);

/* Writes a small built-in sample where the editor looks for its own, and returns the folder. */
const char *ui_sample_folder(void);

/* The window on top, which gets the keys. */
GtkWindow *ui_top_window(void);

/* The first visible widget in `root` of that type, or with that text, tooltip or widget name; NULL if there is none.
 * For a label, that is the label itself, which a click passes through to its button or row. */
gpointer ui_find(gpointer root, GType type);
gpointer ui_find_text(gpointer root, const char *text);

/* Points are in the widget's pixels. `keys` is NULL or held down meanwhile, as "shift". Button 4 is the wheel up. */
void ui_move(gpointer widget, MienPoint point);
void ui_press(int button);
void ui_release(int button);
void ui_click_at(gpointer widget, MienPoint point, int button, const char *keys);
void ui_double_click_at(gpointer widget, MienPoint point);
void ui_drag(gpointer widget, MienPoint from, MienPoint to, int button);

/* In the middle of the widget; or of the one with that text in the top window, once it is there. */
void ui_click(gpointer widget);
void ui_click_text(const char *text);

/* Keys as xdotool names them, separated by spaces: "ctrl+z Return". */
void ui_keys(const char *keys);

/* One line; a newline at its end is the Return key. */
void ui_type(const char *text);

/* Sends one key to another program's window, once there is one with that word in its title. */
void ui_keys_elsewhere(const char *title, const char *key);

/* Answers the file chooser that is opening. Unless it is for saving, the path must exist. */
void ui_choose_file(const char *path);

/* From now on GTK's chooser really opens. See chooser.c. */
void ui_use_real_chooser(void);

/* On the window's canvas: a card's title, and a socket, in the canvas widget's pixels. */
GtkWidget *ui_canvas(MienWindow *window);
MienPoint ui_card_point(MienWindow *window, const char *name);
MienPoint ui_socket_point(MienWindow *window, const char *card, const char *port, gboolean is_input);

const MienGraph *ui_graph(MienWindow *window);

/* Clicks a card's title. */
void ui_select(MienWindow *window, const char *name);

/* MIEN_STATE_UNPLANNED for a node that is not known yet. */
MienState ui_state(MienWindow *window, const char *node);
