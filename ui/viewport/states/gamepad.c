#include "ui/viewport/states/gamepad.h"

#include "ui/common/objects.h"
#include "ui/viewport/states/gamepad-support.h"

#include <linux/input-event-codes.h>

#if MIEN_MANETTE
#include <libmanette.h>
#endif

/* A stick that is let go rests within this much of the middle. */
#define DEAD_ZONE 0.2

static const struct {
    guint code;
    const char *name;
} buttons[] = {
    {BTN_SOUTH, "A"}, {BTN_EAST, "B"},    {BTN_WEST, "X"},       {BTN_NORTH, "Y"},     {BTN_TL, "LB"},
    {BTN_TR, "RB"},   {BTN_DPAD_UP, "↑"}, {BTN_DPAD_RIGHT, "→"}, {BTN_DPAD_DOWN, "↓"}, {BTN_DPAD_LEFT, "←"},
};

struct _MienGamepads {
    GObject parent;
    GObject *monitor;
    int count;
    MienVec2 stick;
};

G_DEFINE_FINAL_TYPE(MienGamepads, mien_gamepads, G_TYPE_OBJECT)

static guint pressed_signal, changed_signal;

const char *mien_gamepad_button_name(int number)
{
    return number < (int)G_N_ELEMENTS(buttons) ? buttons[number].name : NULL;
}

void mien_gamepads_press(MienGamepads *gamepads, guint code)
{
    for (int number = 0; number < (int)G_N_ELEMENTS(buttons); number++)
        if (buttons[number].code == code)
            g_signal_emit(gamepads, pressed_signal, 0, number);
}

void mien_gamepads_push(MienGamepads *gamepads, guint axis, double value)
{
    float push = (float)copysign(fmax(fabs(value) - DEAD_ZONE, 0) / (1 - DEAD_ZONE), value);
    if (axis == ABS_X || axis == ABS_RX)
        gamepads->stick.x = push;
    else if (axis == ABS_Y || axis == ABS_RY)
        gamepads->stick.y = push;
}

gboolean mien_gamepads_present(MienGamepads *gamepads)
{
    return gamepads->count > 0;
}

MienVec2 mien_gamepads_stick(MienGamepads *gamepads)
{
    return gamepads->stick;
}

#if MIEN_MANETTE
static void button_pressed(MienGamepads *gamepads, ManetteEvent *event)
{
    guint16 code;
    if (manette_event_get_button(event, &code))
        mien_gamepads_press(gamepads, code);
}

static void axis_moved(MienGamepads *gamepads, ManetteEvent *event)
{
    guint16 axis;
    double value;
    if (manette_event_get_absolute(event, &axis, &value))
        mien_gamepads_push(gamepads, axis, value);
}

static void connected(MienGamepads *gamepads, ManetteDevice *device)
{
    mien_connect(device, "button-press-event", button_pressed, gamepads);
    mien_connect(device, "absolute-axis-event", axis_moved, gamepads);
    gamepads->count++;
    g_signal_emit(gamepads, changed_signal, 0);
}

static void disconnected(MienGamepads *gamepads)
{
    gamepads->count--;
    gamepads->stick = (MienVec2){0};
    g_signal_emit(gamepads, changed_signal, 0);
}
#endif

static void mien_gamepads_init(MienGamepads *gamepads)
{
#if MIEN_MANETTE
    ManetteMonitor *monitor = manette_monitor_new();
    gamepads->monitor = G_OBJECT(monitor);
    mien_connect(monitor, "device-connected", connected, gamepads);
    mien_connect(monitor, "device-disconnected", disconnected, gamepads);
    g_autoptr(ManetteMonitorIter) devices = manette_monitor_iterate(monitor);
    for (ManetteDevice *device; manette_monitor_iter_next(devices, &device);)
        connected(gamepads, device);
#endif
}

static void dispose(GObject *object)
{
    g_clear_object(&MIEN_GAMEPADS(object)->monitor);
    G_OBJECT_CLASS(mien_gamepads_parent_class)->dispose(object);
}

static void mien_gamepads_class_init(MienGamepadsClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    pressed_signal = mien_signal_new("pressed", class, G_TYPE_INT);
    changed_signal = mien_signal_new("changed", class, G_TYPE_NONE);
}

MienGamepads *mien_gamepads_new(void)
{
    return g_object_new(MIEN_TYPE_GAMEPADS, NULL);
}
