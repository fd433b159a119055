#include "ui/viewport/kit.h"
#include "ui/viewport/lights/panel-private.h"

#define PANEL_WIDTH 250

G_DEFINE_FINAL_TYPE(MienLightPanel, mien_light_panel, ADW_TYPE_BIN)

static guint changed_signal;

static const struct {
    const char *label, *help;
    double low, high, step;
    int digits;
} slider_kinds[MIEN_SLIDER_COUNT] = {
    [MIEN_SLIDER_EXPOSURE] = {N_("Exposure"), N_("Brightens the picture, in stops"), -MIEN_MOST_EXPOSURE,
                              MIEN_MOST_EXPOSURE, 0.1, 1},
    [MIEN_SLIDER_STRENGTH] = {N_("Strength"), N_("How bright the light is"), 0, 3, 0.05, 2},
    [MIEN_SLIDER_YAW] = {N_("Yaw"), N_("How far the light is to the right, in degrees"), -180, 180, 5, 0},
    [MIEN_SLIDER_PITCH] = {N_("Pitch"), N_("How high the light is, in degrees"), -90, 90, 5, 0},
    [MIEN_SLIDER_SIZE] = {N_("Size"), N_("A larger light has softer highlights and shadows"), 1, 25, 1, 0},
};

static float *slider_value(MienLightPanel *panel, MienLightSlider slider)
{
    MienLight *light = &panel->style.lighting.lights[panel->light];
    float *const values[MIEN_SLIDER_COUNT] = {&panel->style.exposure, &light->strength, &light->yaw, &light->pitch,
                                              &light->size};
    return values[slider];
}

static void update(MienLightPanel *panel)
{
    if (!panel->settings[0])
        return;
    const int *settings = panel->style.settings;
    panel->is_updating = TRUE;
    for (int setting = 0; setting < MIEN_SETTING_COUNT; setting++)
        g_object_set(panel->settings[setting], mien_setting_is_switch(setting) ? "active" : "selected",
                     settings[setting], NULL);
    gtk_widget_set_sensitive(panel->settings[MIEN_SETTING_LIGHT_MAP],
                             settings[MIEN_SETTING_SCATTERING] == MIEN_SCATTERING_TEXTURE_SPACE);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(panel->lights[panel->light]), TRUE);
    for (int slider = 0; slider < MIEN_SLIDER_COUNT; slider++)
        gtk_range_set_value(GTK_RANGE(panel->sliders[slider]), *slider_value(panel, slider));
    panel->is_updating = FALSE;
}

void mien_light_panel_changed(MienLightPanel *panel)
{
    update(panel);
    gtk_widget_queue_draw(GTK_WIDGET(panel->pane));
    g_signal_emit(panel, changed_signal, 0);
}

static int place_of(GtkWidget *const *widgets, gconstpointer widget)
{
    int place = 0;
    while (widgets[place] != widget)
        place++;
    return place;
}

static void choose(GObject *widget, GParamSpec *property, MienLightPanel *panel)
{
    if (panel->is_updating)
        return;
    int choice;
    g_object_get(widget, property->name, &choice, NULL);
    mien_style_choose(&panel->style, place_of(panel->settings, widget), choice);
    mien_light_panel_changed(panel);
}

static void choose_light(GtkToggleButton *button, MienLightPanel *panel)
{
    if (panel->is_updating || !gtk_toggle_button_get_active(button))
        return;
    panel->light = place_of(panel->lights, button);
    mien_light_panel_changed(panel);
}

static void slide(GtkRange *slider, MienLightPanel *panel)
{
    if (panel->is_updating)
        return;
    *slider_value(panel, place_of(panel->sliders, slider)) = (float)gtk_range_get_value(slider);
    mien_light_panel_changed(panel);
}

static GtkWidget *new_row(const char *label, GtkWidget *control, const char *help)
{
    GtkWidget *name = mien_kit_label(label, NULL);
    g_object_set(name, "width-chars", 11, "max-width-chars", 11, NULL);
    gtk_widget_set_hexpand(control, TRUE);
    gtk_widget_set_tooltip_text(control, help);
    mien_set_accessible_label(control, label);
    return mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "shape", name, control, NULL);
}

static GtkWidget *new_setting(MienLightPanel *panel, MienSetting setting)
{
    const MienSettingInfo *info = &mien_settings[setting];
    if (mien_setting_is_switch(setting)) {
        GtkWidget *check = panel->settings[setting] = gtk_check_button_new_with_label(_(info->label));
        gtk_widget_set_tooltip_text(check, _(info->help));
        g_signal_connect(check, "notify::active", G_CALLBACK(choose), panel);
        return check;
    }
    GtkStringList *labels = gtk_string_list_new(NULL);
    for (const MienSettingChoice *choice = info->choices; choice->id; choice++)
        gtk_string_list_append(labels, _(choice->label));
    GtkWidget *menu = panel->settings[setting] = gtk_drop_down_new(G_LIST_MODEL(labels), NULL);
    g_signal_connect(menu, "notify::selected", G_CALLBACK(choose), panel);
    return new_row(_(info->label), menu, _(info->help));
}

static GtkWidget *new_slider(MienLightPanel *panel, MienLightSlider kind)
{
    GtkWidget *slider = panel->sliders[kind] = mien_kit_slider(slider_kinds[kind].low, slider_kinds[kind].high,
                                                               slider_kinds[kind].step, slider_kinds[kind].digits);
    g_signal_connect(slider, "value-changed", G_CALLBACK(slide), panel);
    return new_row(_(slider_kinds[kind].label), slider, _(slider_kinds[kind].help));
}

static GtkWidget *new_light_buttons(MienLightPanel *panel)
{
    GtkWidget *box = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "linked", NULL);
    gtk_box_set_homogeneous(GTK_BOX(box), TRUE);
    for (int light = 0; light < MIEN_STYLE_LIGHTS; light++) {
        GtkWidget *button = panel->lights[light] =
            gtk_toggle_button_new_with_label((char[]){(char)('1' + light), '\0'});
        if (light > 0)
            gtk_toggle_button_set_group(GTK_TOGGLE_BUTTON(button), GTK_TOGGLE_BUTTON(panel->lights[0]));
        g_signal_connect(button, "toggled", G_CALLBACK(choose_light), panel);
        gtk_box_append(GTK_BOX(box), button);
    }
    return new_row(_("Light"), box, _("The light that the sliders move; the first casts the shadow"));
}

static void reset(GtkWidget *widget, const char *action, GVariant *parameter)
{
    MienLightPanel *panel = MIEN_LIGHT_PANEL(widget);
    int lighting = panel->style.settings[MIEN_SETTING_LIGHTING];
    panel->style = mien_style_default();
    mien_style_choose(&panel->style, MIEN_SETTING_LIGHTING, lighting);
    mien_light_panel_changed(panel);
}

/* Menus are slow to make, and most viewers never show these. */
static void build(MienLightPanel *panel)
{
    if (panel->settings[0])
        return;
    GtkWidget *first = new_setting(panel, MIEN_SETTING_LIGHTING);
    gtk_box_append(GTK_BOX(first),
                   mien_kit_button("edit-undo-symbolic", _("Put the lights and the settings back"), "lights.reset"));
    GtkWidget *rows = mien_kit_box(GTK_ORIENTATION_VERTICAL, "lights", first, new_slider(panel, MIEN_SLIDER_EXPOSURE),
                                   gtk_separator_new(GTK_ORIENTATION_HORIZONTAL), new_light_buttons(panel), NULL);
    for (int slider = MIEN_SLIDER_STRENGTH; slider < MIEN_SLIDER_COUNT; slider++)
        gtk_box_append(GTK_BOX(rows), new_slider(panel, slider));
    gtk_box_append(GTK_BOX(rows), gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    for (int setting = MIEN_SETTING_LIGHTING + 1; setting < MIEN_SETTING_COUNT; setting++)
        gtk_box_append(GTK_BOX(rows), new_setting(panel, setting));
    adw_bin_set_child(ADW_BIN(panel), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", rows, "hscrollbar-policy",
                                                   GTK_POLICY_NEVER, NULL));
    g_object_set(gtk_widget_get_parent(rows), "scroll-to-focus", TRUE, NULL);
    update(panel);
}

const MienStyle *mien_light_panel_style(MienLightPanel *panel)
{
    return &panel->style;
}

void mien_light_panel_step(MienLightPanel *panel)
{
    int next = panel->style.settings[MIEN_SETTING_LIGHTING] + 1;
    mien_style_choose(&panel->style, MIEN_SETTING_LIGHTING,
                      mien_settings[MIEN_SETTING_LIGHTING].choices[next].id ? next : 0);
    mien_light_panel_changed(panel);
}

static void mien_light_panel_class_init(MienLightPanelClass *class)
{
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "sidepanel");
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(class), "lights.reset", NULL, reset);
    changed_signal = mien_signal_new("changed", class, G_TYPE_NONE);
}

static void mien_light_panel_init(MienLightPanel *panel)
{
    panel->style = mien_style_default();
    g_object_set(panel, "width-request", PANEL_WIDTH, "hexpand", FALSE, "visible", FALSE, NULL);
    g_signal_connect(panel, "show", G_CALLBACK(build), NULL);
}

GtkWidget *mien_light_panel_new(MienPane *pane)
{
    MienLightPanel *panel = g_object_new(MIEN_TYPE_LIGHT_PANEL, NULL);
    panel->pane = pane;
    return GTK_WIDGET(panel);
}
