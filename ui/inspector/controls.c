#include "ui/inspector/controls.h"

#include "core/base/json.h"
#include "ui/common/objects.h"
#include "ui/common/widgets.h"

#include <math.h>

/* A number's slider has at least this many steps, each a power of ten. */
#define SLIDER_STEPS 100

struct _MienControl {
    GtkBox parent;
    const MienParameter *parameter;
    char *label;
    GtkWidget *field, *slider;
    JsonNode *shown;
    gboolean showing; /* the widgets are being set from here, not by the user */
};

G_DEFINE_FINAL_TYPE(MienControl, mien_control, GTK_TYPE_BOX)

static guint edited_signal, grasped_signal;

/* Takes `value`. */
static void tell(MienControl *control, JsonNode *value)
{
    if (!control->showing && !json_node_equal(value, control->shown))
        g_signal_emit(control, edited_signal, 0, value);
    json_node_unref(value);
}

static void tell_number(MienControl *control, double number)
{
    tell(control, control->parameter->kind == MIEN_PARAMETER_INTEGER
                      ? json_node_init_int(json_node_alloc(), llround(number))
                      : json_node_init_double(json_node_alloc(), number));
}

static void tell_text(gpointer control, const char *text)
{
    tell(control, json_node_init_string(json_node_alloc(), text));
}

static void add_field(MienControl *control, GtkWidget *field)
{
    control->field = field;
    mien_set_accessible_label(field, control->label);
    gtk_box_append(GTK_BOX(control), field);
}

static void on_switched(MienControl *control)
{
    tell(control, json_node_init_boolean(json_node_alloc(), gtk_switch_get_active(GTK_SWITCH(control->field))));
}

static void build_switch(MienControl *control)
{
    add_field(control, g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL));
    mien_connect(control->field, "notify::active", on_switched, control);
}

static void on_slid(MienControl *control)
{
    double scale = pow(10, gtk_spin_button_get_digits(GTK_SPIN_BUTTON(control->field)));
    double number = round(gtk_range_get_value(GTK_RANGE(control->slider)) * scale) / scale;
    tell_number(control, CLAMP(number, control->parameter->minimum, control->parameter->maximum));
}

/* Leaving the field reads its rounded text back, which is no edit. */
static void on_spun(MienControl *control)
{
    GtkSpinButton *spin = GTK_SPIN_BUTTON(control->field);
    double number = gtk_spin_button_get_value(spin), half_step = pow(10, -(double)gtk_spin_button_get_digits(spin)) / 2;
    if (!control->showing && fabs(number - json_node_get_double(control->shown)) > half_step)
        tell_number(control, number);
}

/* The wheel scrolls the inspector; it must not change whatever value passes under the pointer. */
static void ignore_wheel(GtkWidget *widget)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
            gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller), GTK_PHASE_NONE);
    }
}

static void build_number(MienControl *control)
{
    const MienParameter *parameter = control->parameter;
    gboolean has_own_range = parameter->slider_maximum > parameter->slider_minimum;
    double low = has_own_range ? parameter->slider_minimum : parameter->minimum;
    double high = has_own_range ? parameter->slider_maximum : parameter->maximum;
    int digits =
        parameter->kind == MIEN_PARAMETER_INTEGER ? 0 : (int)CLAMP(ceil(log10(SLIDER_STEPS / (high - low))), 1, 6);
    double step = pow(10, -digits);
    control->slider = gtk_scale_new(GTK_ORIENTATION_HORIZONTAL, gtk_adjustment_new(low, low, high, step, 10 * step, 0));
    gtk_widget_set_hexpand(control->slider, TRUE);
    gtk_range_set_round_digits(GTK_RANGE(control->slider), digits);
    mien_set_accessible_label(control->slider, control->label);
    gtk_box_append(GTK_BOX(control), control->slider);

    add_field(control,
              gtk_spin_button_new(gtk_adjustment_new(low, parameter->minimum, parameter->maximum, step, 10 * step, 0),
                                  step, digits));
    g_object_set(control->field, "width-chars", 5, "max-width-chars", 5, "xalign", 1.0, "numeric", TRUE, NULL);
    for (GtkWidget *part = gtk_widget_get_first_child(control->field); part; part = gtk_widget_get_next_sibling(part))
        gtk_widget_set_visible(part, !GTK_IS_BUTTON(part));
    gtk_box_append(GTK_BOX(control),
                   g_object_new(GTK_TYPE_LABEL, "label", parameter->unit ? _(parameter->unit) : "", "width-chars", 3,
                                "xalign", 0.0, "css-classes", (const char *[]){"dim-label", "caption", NULL}, NULL));
    ignore_wheel(control->slider);
    ignore_wheel(control->field);
    mien_connect(control->slider, "value-changed", on_slid, control);
    mien_connect(control->field, "value-changed", on_spun, control);
}

static void on_picked(MienControl *control)
{
    tell_text(control, control->parameter->choices[gtk_drop_down_get_selected(GTK_DROP_DOWN(control->field))].id);
}

static void build_choice(MienControl *control)
{
    GtkStringList *labels = gtk_string_list_new(NULL);
    for (const MienChoice *choice = control->parameter->choices; choice->id; choice++)
        gtk_string_list_append(labels, _(choice->label));
    add_field(control, gtk_drop_down_new(G_LIST_MODEL(labels), NULL));
    gtk_widget_set_hexpand(control->field, TRUE);
    mien_connect(control->field, "notify::selected", on_picked, control);
}

static char *shown_text(MienControl *control)
{
    const char *text = mien_json_string(control->shown);
    return control->parameter->kind == MIEN_PARAMETER_PATH ? mien_display_path(text) : g_utf8_make_valid(text, -1);
}

static void on_typed(MienControl *control)
{
    const char *text = gtk_editable_get_text(GTK_EDITABLE(control->field));
    g_autofree char *old = shown_text(control);
    if (strcmp(text, old) == 0)
        return;
    gboolean is_path = control->parameter->kind == MIEN_PARAMETER_PATH;
    g_autofree char *expanded =
        is_path && g_str_has_prefix(text, "~/") ? g_build_filename(g_get_home_dir(), text + 2, NULL) : g_strdup(text);
    JsonNode *value = mien_parameter_parse(control->parameter, expanded, NULL);
    if (value)
        tell(control, value);
}

static void build_text(MienControl *control)
{
    add_field(control, g_object_new(GTK_TYPE_ENTRY, "hexpand", TRUE, "width-chars", 6, NULL));
    mien_entry_on_commit(control->field, G_CALLBACK(on_typed), control);
}

static void browse(MienControl *control, GtkFileChooserAction action)
{
    mien_choose_file(
        control, &(MienFileRequest){action, control->label, _("_Choose"), mien_json_string(control->shown)}, tell_text);
}

static void browse_for_file(MienControl *control)
{
    browse(control, GTK_FILE_CHOOSER_ACTION_OPEN);
}

static void browse_for_folder(MienControl *control)
{
    browse(control, GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER);
}

static gboolean on_drop(MienControl *control, const GValue *value)
{
    g_auto(GStrv) paths = mien_dropped_paths(value);
    if (paths[0])
        tell_text(control, paths[0]);
    return paths[0] != NULL;
}

static void add_browser(MienControl *control, const char *icon, const char *label, void (*clicked)(MienControl *))
{
    GtkWidget *button = mien_icon_button_new(icon, label);
    gtk_button_set_has_frame(GTK_BUTTON(button), TRUE);
    mien_connect(button, "clicked", clicked, control);
    gtk_box_append(GTK_BOX(control), button);
}

static void build_path(MienControl *control)
{
    build_text(control);
    gtk_entry_set_placeholder_text(GTK_ENTRY(control->field), _("Choose or drop here"));
    if (control->parameter->flags & MIEN_PARAMETER_FOLDER)
        add_browser(control, "folder-symbolic", _("Choose a Folder"), browse_for_folder);
    if (control->parameter->flags & MIEN_PARAMETER_FILE)
        add_browser(control, "text-x-generic-symbolic", _("Choose a File"), browse_for_file);
    mien_connect(mien_accept_files(GTK_WIDGET(control)), "drop", on_drop, control);
}

static void build_data(MienControl *control)
{
    control->field = mien_paragraph_new("", "dim-label");
    gtk_box_append(GTK_BOX(control), control->field);
}

static void show_text(MienControl *control)
{
    g_autofree char *text = shown_text(control);
    mien_editable_show(control->field, text);
    /* The end of a path says more than its start. */
    gtk_editable_set_position(GTK_EDITABLE(control->field), -1);
    gtk_widget_set_tooltip_text(control->field, control->parameter->kind == MIEN_PARAMETER_PATH && *text ? text : NULL);
}

void mien_control_show(MienControl *control, JsonNode *value)
{
    if (control->shown && json_node_equal(control->shown, value))
        return;
    g_clear_pointer(&control->shown, json_node_unref);
    control->shown = json_node_ref(value);
    control->showing = TRUE;
    switch (control->parameter->kind) {
    case MIEN_PARAMETER_BOOLEAN:
        gtk_switch_set_active(GTK_SWITCH(control->field), json_node_get_boolean(value));
        break;
    case MIEN_PARAMETER_INTEGER:
    case MIEN_PARAMETER_NUMBER:
        gtk_range_set_value(GTK_RANGE(control->slider), json_node_get_double(value));
        gtk_spin_button_set_value(GTK_SPIN_BUTTON(control->field), json_node_get_double(value));
        break;
    case MIEN_PARAMETER_CHOICE:
        gtk_drop_down_set_selected(GTK_DROP_DOWN(control->field),
                                   mien_parameter_choice(control->parameter, mien_json_string(value)));
        break;
    case MIEN_PARAMETER_DATA:
        gtk_label_set_text(GTK_LABEL(control->field), json_object_get_size(mien_json_object(value)) > 0
                                                          ? _("Edited in the viewer")
                                                          : _("None yet. Use the tools in the viewer."));
        break;
    default:
        show_text(control);
    }
    control->showing = FALSE;
}

/* Sees presses before the slider does, and leaves them to it. */
static gboolean on_event(MienControl *control, GdkEvent *event)
{
    GdkEventType type = gdk_event_get_event_type(event);
    if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN || type == GDK_KEY_RELEASE)
        g_signal_emit(control, grasped_signal, 0);
    return FALSE;
}

static void mien_control_finalize(GObject *object)
{
    MienControl *control = MIEN_CONTROL(object);
    g_clear_pointer(&control->shown, json_node_unref);
    g_free(control->label);
    G_OBJECT_CLASS(mien_control_parent_class)->finalize(object);
}

static void mien_control_class_init(MienControlClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mien_control_finalize;
    edited_signal = mien_signal_new("edited", class, G_TYPE_POINTER);
    grasped_signal = mien_signal_new("grasped", class, G_TYPE_NONE);
}

static void mien_control_init(MienControl *control)
{
    GtkEventController *events = gtk_event_controller_legacy_new();
    gtk_event_controller_set_propagation_phase(events, GTK_PHASE_CAPTURE);
    mien_connect(events, "event", on_event, control);
    gtk_widget_add_controller(GTK_WIDGET(control), events);
    gtk_box_set_spacing(GTK_BOX(control), 4);
}

GtkWidget *mien_control_new(const MienParameter *parameter, const char *label)
{
    static void (*const builders[])(MienControl *) = {
        [MIEN_PARAMETER_BOOLEAN] = build_switch, [MIEN_PARAMETER_INTEGER] = build_number,
        [MIEN_PARAMETER_NUMBER] = build_number,  [MIEN_PARAMETER_CHOICE] = build_choice,
        [MIEN_PARAMETER_TEXT] = build_text,      [MIEN_PARAMETER_PATH] = build_path,
        [MIEN_PARAMETER_DATA] = build_data,
    };
    MienControl *control = g_object_new(MIEN_TYPE_CONTROL, NULL);
    control->parameter = parameter;
    control->label = g_strdup(label);
    builders[parameter->kind](control);
    g_autoptr(JsonNode) initial = mien_parameter_default(parameter);
    mien_control_show(control, initial);
    return GTK_WIDGET(control);
}
