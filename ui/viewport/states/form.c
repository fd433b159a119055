#include "ui/viewport/states/parts.h"

#include "ui/viewport/kit.h"

#define WIDTH 296
#define MOST_BLEND_SECONDS 10

#define MIEN_TYPE_STATE_FORM (mien_state_form_get_type())
G_DECLARE_FINAL_TYPE(MienStateForm, mien_state_form, MIEN, STATE_FORM, AdwBin)

struct _MienStateForm {
    AdwBin parent;
    MienDirector *director;
    GActionMap *actions;
    GtkWidget *state_menu, *transition_menu, *warning, *loop, *start, *trigger, *blend;
    GtkWidget *frames[MIEN_HANDLE_COUNT];
    gboolean is_updating;
};

G_DEFINE_FINAL_TYPE(MienStateForm, mien_state_form, ADW_TYPE_BIN)

static char *name_transition(const MienMotion *motion, int from, int to)
{
    return g_strdup_printf("%s → %s", from == MIEN_ANY_STATE ? _("Any state") : motion->state_names[from],
                           motion->state_names[to]);
}

/* A menu would take an underscore for a mnemonic. */
static void add_item(GMenu *menu, const char *label, const char *action, GVariant *target)
{
    g_autoptr(GString) text = g_string_new(label);
    g_string_replace(text, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(text->str, NULL);
    g_menu_item_set_action_and_target_value(item, action, target);
    g_menu_append_item(menu, item);
}

static void list_states(GtkMenuButton *button, gpointer data)
{
    const MienMotion *motion = ((MienStateForm *)data)->director->motion;
    g_autoptr(GMenu) menu = g_menu_new();
    for (int state = 0; motion && state < motion->state_count; state++)
        add_item(menu, motion->state_names[state], "form.state", g_variant_new_int32(state));
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

/* Those that there are, and then those that could be added. */
static void list_transitions(GtkMenuButton *button, gpointer data)
{
    const MienDirector *director = ((MienStateForm *)data)->director;
    g_autoptr(GMenu) menu = g_menu_new(), missing = g_menu_new();
    for (int other = -1; director->motion && other < director->motion->state_count; other++) {
        int from = other < 0 ? MIEN_ANY_STATE : director->state, to = other < 0 ? director->state : other;
        g_autofree char *name = name_transition(director->motion, from, to);
        if (from != to)
            add_item(mien_motion_transition(director->motion, from, to) ? menu : missing, name, "form.transition",
                     g_variant_new("(ii)", from, to));
    }
    g_menu_append_section(menu, _("Add"), G_MENU_MODEL(missing));
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void set_menu_label(GtkWidget *button, const char *text)
{
    gtk_label_set_text(GTK_LABEL(gtk_menu_button_get_child(GTK_MENU_BUTTON(button))), text);
}

static const char *shown_trigger(const MienDirector *director)
{
    const MienPlayTransition *transition = mien_director_transition(director);
    return transition && transition->trigger != MIEN_NO_TRIGGER ? director->motion->trigger_names[transition->trigger]
                                                                : "";
}

static void update_transition(MienStateForm *form)
{
    const MienDirector *director = form->director;
    const MienMotion *motion = director->motion;
    const MienPlayTransition *transition = mien_director_transition(director);
    g_autofree char *name = transition ? name_transition(motion, transition->from, transition->to) : NULL;
    set_menu_label(form->transition_menu, name ? name : _("Choose a transition"));
    mien_editable_show(form->trigger, shown_trigger(director));
    gtk_entry_set_placeholder_text(GTK_ENTRY(form->trigger), director->to ? _("None: at its exit") : _("None"));
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(form->blend), transition ? transition->seconds : 0);
    gtk_widget_set_sensitive(form->blend, transition != NULL);
    mien_kit_enable(form->actions, "remove-transition", transition != NULL);
}

static void update(MienStateForm *form)
{
    const MienDirector *director = form->director;
    const MienMotion *motion = director->motion;
    form->is_updating = TRUE;
    set_menu_label(form->state_menu, motion->state_names[director->state]);
    gtk_widget_set_visible(form->warning, !motion->details[director->state].is_reachable);
    gtk_check_button_set_active(GTK_CHECK_BUTTON(form->loop), motion->details[director->state].loops);
    gtk_check_button_set_active(GTK_CHECK_BUTTON(form->start), director->state == motion->start);
    gtk_widget_set_sensitive(form->start, director->state != motion->start);
    mien_kit_enable(form->actions, "remove", motion->state_count > 1);
    for (MienHandle handle = 0; handle < MIEN_HANDLE_COUNT; handle++) {
        MienHandlePlace place = mien_director_handle(director, handle);
        GtkSpinButton *spin = GTK_SPIN_BUTTON(form->frames[handle]);
        gtk_spin_button_set_range(spin, place.lowest - place.origin, place.highest - place.origin);
        gtk_spin_button_set_value(spin, place.frame - place.origin);
        gtk_widget_set_sensitive(GTK_WIDGET(spin), place.applies);
    }
    update_transition(form);
    gtk_widget_set_sensitive(GTK_WIDGET(form), director->node != NULL);
    form->is_updating = FALSE;
}

static void field_changed(MienStateForm *form, GtkWidget *field)
{
    MienDirector *director = form->director;
    if (form->is_updating || !director->motion)
        return;
    if (field == form->loop)
        mien_director_set_loop(director, gtk_check_button_get_active(GTK_CHECK_BUTTON(field)));
    else if (field == form->start)
        mien_director_set_start(director);
    else if (field == form->blend)
        mien_director_set_blend(director, gtk_spin_button_get_value(GTK_SPIN_BUTTON(field)));
    for (MienHandle handle = 0; handle < MIEN_HANDLE_COUNT; handle++)
        if (field == form->frames[handle])
            mien_director_move_handle(director, handle,
                                      mien_director_handle(director, handle).origin +
                                          gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(field)),
                                      TRUE);
}

static void trigger_typed(MienStateForm *form)
{
    if (form->is_updating || !form->director->motion)
        return;
    g_autofree char *typed = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(form->trigger))));
    if (strcmp(typed, shown_trigger(form->director)) != 0)
        mien_director_set_trigger(form->director, typed);
}

static void name_answered(MienStateForm *form, const char *response, AdwMessageDialog *dialog)
{
    const MienMotion *motion = form->director->motion;
    GtkEditable *entry = GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog));
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(entry)));
    if (strcmp(response, "accept") != 0 || !*name || !motion)
        return;
    if (mien_names_find(motion->state_names, motion->state_count, name) >= 0)
        mien_show_message(form, _("There is a state “%s” already. Choose another name."), name);
    else
        mien_director_add_state(form->director, name);
}

static void act(GSimpleAction *action, GVariant *target, gpointer data)
{
    MienStateForm *form = data;
    MienDirector *director = form->director;
    const char *name = g_action_get_name(G_ACTION(action));
    int count = director->motion ? director->motion->state_count : 0, from = 0, to = 0;
    if (strcmp(name, "transition") == 0)
        g_variant_get(target, "(ii)", &from, &to);
    else if (target)
        to = g_variant_get_int32(target);
    if (from >= count || to >= count)
        return;
    if (strcmp(name, "state") == 0)
        mien_director_select(director, to, NULL);
    else if (strcmp(name, "transition") == 0)
        mien_director_add_transition(director, from, to);
    else if (strcmp(name, "reset") == 0)
        mien_director_reset_state(director);
    else if (strcmp(name, "remove") == 0)
        mien_director_remove_state(director);
    else
        mien_director_remove_transition(director);
}

static void ask_for_name(GSimpleAction *action, GVariant *target, gpointer data)
{
    AdwMessageDialog *dialog = mien_question_new(
        data, _("Add State"), _("It is cut from the same take as this one. Trim it to the part that you want."));
    mien_question_add_entry(dialog, _("Name"), "", _("_Add"));
    mien_connect(dialog, "response", name_answered, data);
    gtk_window_present(GTK_WINDOW(dialog));
}

static GtkWidget *new_menu(MienStateForm *form, const char *tooltip, GtkMenuButtonCreatePopupFunc list)
{
    GtkWidget *button =
        g_object_new(GTK_TYPE_MENU_BUTTON, "child", mien_kit_label(NULL, "heading"), "always-show-arrow", TRUE,
                     "has-frame", FALSE, "hexpand", TRUE, "halign", GTK_ALIGN_START, "focus-on-click", FALSE, NULL);
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(button), list, form, NULL);
    mien_kit_describe(button, tooltip);
    return button;
}

static GtkWidget *new_spin(MienStateForm *form, const char *tooltip, double most, double step)
{
    GtkWidget *spin = gtk_spin_button_new_with_range(0, most, step);
    g_object_set(spin, "width-chars", 3, "max-width-chars", 4, "hexpand", TRUE, NULL);
    mien_kit_describe(spin, tooltip);
    mien_connect(spin, "value-changed", field_changed, form);
    return spin;
}

static GtkWidget *new_check(MienStateForm *form, const char *label, const char *tooltip)
{
    GtkWidget *check =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "label", label, "tooltip-text", tooltip, "focus-on-click", FALSE, NULL);
    mien_connect(check, "toggled", field_changed, form);
    return check;
}

static void add_row(GtkWidget *grid, int row, GtkWidget *title, GtkWidget *first, GtkWidget *second)
{
    gtk_grid_attach(GTK_GRID(grid), title, 0, row, first ? 1 : 3, 1);
    if (first)
        gtk_grid_attach(GTK_GRID(grid), first, 1, row, second ? 1 : 2, 1);
    if (second)
        gtk_grid_attach(GTK_GRID(grid), second, 2, row, 1, 1);
}

static void make_fields(MienStateForm *form)
{
    static const char *const tooltips[MIEN_HANDLE_COUNT] = {
        N_("The take's frame that the clip starts with"),
        N_("The take's frame that the clip ends with"),
        N_("The frame that the loop goes back to"),
        N_("The frame at which the loop goes back"),
        N_("The frame at which a transition with no trigger leaves"),
        N_("The frame at which the next state is entered. Until it is set, a trigger picks the nearest to the face."),
    };
    for (MienHandle handle = 0; handle < MIEN_HANDLE_COUNT; handle++)
        form->frames[handle] = new_spin(form, _(tooltips[handle]), 1, 1);
    form->blend =
        new_spin(form, _("The seconds that the blend takes, or more if it would pop"), MOST_BLEND_SECONDS, 0.05);
    form->loop = new_check(form, _("Loop"), _("Repeat until a trigger leads elsewhere"));
    form->start = new_check(form, _("Start and rest here"), _("Begin in this state, and come back to it after others"));
    form->trigger = g_object_new(GTK_TYPE_ENTRY, "width-chars", 6, NULL);
    mien_kit_describe(form->trigger, _("The trigger's name, by which a game or a script pulls it"));
    mien_entry_on_commit(form->trigger, G_CALLBACK(trigger_typed), form);
    form->warning = mien_paragraph_new(_("Nothing leads to this state. Give it a trigger of its own."), "warning");
    gtk_label_set_max_width_chars(GTK_LABEL(form->warning), 20);
    form->state_menu = new_menu(form, _("The state that is edited"), list_states);
    form->transition_menu = new_menu(form, _("Choose or add a transition"), list_transitions);
}

static GtkWidget *new_title(const char *text)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, NULL);
}

static void mien_state_form_init(MienStateForm *form)
{
    static const GActionEntry entries[] = {{"state", act, "i"},   {"transition", act, "(ii)"},
                                           {"add", ask_for_name}, {"reset", act},
                                           {"remove", act},       {"remove-transition", act}};
    form->actions = mien_kit_add_actions(form, "form", entries, G_N_ELEMENTS(entries));
    make_fields(form);
    GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 4, "column-spacing", 6, NULL), **frames = form->frames;
    gtk_widget_add_css_class(grid, "fields");
    add_row(grid, 0,
            mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, form->state_menu,
                         mien_kit_button("list-add-symbolic", _("Cut another state from this take"), "form.add"),
                         mien_kit_button("edit-clear-all-symbolic", _("Go back to what is suggested"), "form.reset"),
                         mien_kit_button("user-trash-symbolic", _("Remove this state"), "form.remove"), NULL),
            NULL, NULL);
    add_row(grid, 1, form->warning, NULL, NULL);
    add_row(grid, 2, new_title(_("Trim")), frames[MIEN_HANDLE_FIRST], frames[MIEN_HANDLE_LAST]);
    add_row(grid, 3, form->loop, frames[MIEN_HANDLE_LOOP_FIRST], frames[MIEN_HANDLE_LOOP_LAST]);
    add_row(grid, 4, form->start, NULL, NULL);
    add_row(grid, 5, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL), NULL, NULL);
    add_row(grid, 6,
            mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, form->transition_menu,
                         mien_kit_button("user-trash-symbolic", _("Remove this transition"), "form.remove-transition"),
                         NULL),
            NULL, NULL);
    add_row(grid, 7, new_title(_("Trigger")), form->trigger, NULL);
    add_row(grid, 8, new_title(_("Exit, entry")), frames[MIEN_HANDLE_EXIT], frames[MIEN_HANDLE_ENTRY]);
    add_row(grid, 9, new_title(_("Blend (s)")), form->blend, NULL);
    adw_bin_set_child(ADW_BIN(form), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", grid, "hscrollbar-policy",
                                                  GTK_POLICY_NEVER, NULL));
    g_object_set(form, "width-request", WIDTH, "hexpand", FALSE, NULL);
}

static void mien_state_form_class_init(MienStateFormClass *class)
{
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "sidepanel");
}

GtkWidget *mien_state_form_new(MienDirector *director)
{
    MienStateForm *form = g_object_new(MIEN_TYPE_STATE_FORM, NULL);
    form->director = director;
    mien_connect(director, "changed", update, form);
    return GTK_WIDGET(form);
}
