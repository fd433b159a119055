/* Game controllers, through libmanette. Built without it, there are none. */
#pragma once

#include "core/base/vector.h"

#include <glib-object.h>

#define MIEN_TYPE_GAMEPADS (mien_gamepads_get_type())
G_DECLARE_FINAL_TYPE(MienGamepads, mien_gamepads, MIEN, GAMEPADS, GObject)

/* Signals:
 *   pressed(int number)  a button, counted from 0 in the order of mien_gamepad_button_name()
 *   changed()            a controller has come or gone */

/* Watches for controllers for as long as it lives. */
MienGamepads *mien_gamepads_new(void);

gboolean mien_gamepads_present(MienGamepads *gamepads);

/* How far a stick is pushed, right and down, from −1 to 1. It is exactly 0 near the middle. */
MienVec2 mien_gamepads_stick(MienGamepads *gamepads);

/* Its label on most controllers; NULL past the last. */
const char *mien_gamepad_button_name(int number);

/* What libmanette's events come to, with the codes of linux/input-event-codes.h. */
void mien_gamepads_press(MienGamepads *gamepads, guint code);
void mien_gamepads_push(MienGamepads *gamepads, guint axis, double value);
