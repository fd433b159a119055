/* The placer's commands: their actions, keys and buttons. */
#include "ui/viewport/locators/placer-private.h"

#include "core/render/stage.h"
#include "ui/viewport/kit.h"

void mien_placer_complain(MienPlacer *placer, const char *text)
{
    gtk_label_set_text(GTK_LABEL(placer->remark), text);
    gtk_widget_set_css_classes(placer->remark, (const char *[]){"caption", "warning", NULL});
}

void mien_side_change(MienSide *side, const char *label, const MienLocatorChange *changes, int count)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MienSubject) subject = mien_value_ref(side->subject);
    g_autofree char *node = g_strdup(side->node);
    side->placer->has_edited = TRUE;
    if (!mien_place_locators(side->placer->document, label, (MienLocatorOwner){node, subject->item}, changes, count,
                             &error))
        mien_placer_complain(side->placer, error->message);
}

/* Where the current locator is on the active side, or NULL. */
static const MienVec3 *current_point(const MienPlacer *placer)
{
    int index = mien_side_find(placer->active, placer->current);
    return index >= 0 ? &placer->active->locators->points[index] : NULL;
}

static void remove_current(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienPlacer *placer = data;
    if (current_point(placer))
        mien_side_change(placer->active, mien_placer_matches(placer) ? _("Leave Marker Out") : _("Delete Locator"),
                         &(MienLocatorChange){placer->current}, 1);
}

static void mirror_current(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienPlacer *placer = data;
    MienSide *side = placer->active;
    if (!current_point(placer))
        return;
    g_autofree char *opposite = mien_opposite_name(placer->current, NULL);
    if (!opposite) {
        mien_placer_complain(placer, _("Only a name with a side can be mirrored. End it in _L or _R."));
        return;
    }
    /* The locator that is to be replaced may be far out, so it has no say in where the middle is. */
    g_autoptr(MienLocators) others = mien_locators_new();
    for (int i = 0; i < side->locators->count; i++)
        if (strcmp(side->locators->names[i], opposite) != 0)
            mien_locators_set(others, side->locators->names[i], side->locators->points[i]);
    MienMirror mirror = mien_mirror_of(others, &side->stage);
    MienHit hit;
    if (!mien_surface_nearest(mien_side_piece(side)->surface, mien_mirror_point(&mirror, *current_point(placer)),
                              INFINITY, &hit))
        return;
    mien_side_change(side, _("Mirror Locator"), &(MienLocatorChange){opposite, &hit.position}, 1);
    mien_placer_choose(placer, opposite);
}

static void ask_name(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienPlacer *placer = data;
    if (!current_point(placer))
        return;
    gtk_editable_set_text(GTK_EDITABLE(placer->rename_entry), placer->current);
    gtk_popover_popup(GTK_POPOVER(placer->rename_popover));
    gtk_widget_grab_focus(placer->rename_entry);
}

static void rename_current(MienPlacer *placer)
{
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(placer->rename_entry))));
    gtk_popover_popdown(GTK_POPOVER(placer->rename_popover));
    if (!*name || !current_point(placer) || strcmp(name, placer->current) == 0)
        return;
    if (mien_side_find(placer->active, name) >= 0) {
        g_autofree char *text = g_strdup_printf(_("There is a locator “%s” here already. Choose another name."), name);
        mien_placer_complain(placer, text);
        return;
    }
    const MienLocatorChange changes[] = {{name, current_point(placer)}, {placer->current}};
    mien_side_change(placer->active, _("Rename Locator"), changes, G_N_ELEMENTS(changes));
    mien_placer_choose(placer, name);
}

static void focus_pane(MienPlacer *placer)
{
    gtk_widget_grab_focus(GTK_WIDGET(placer->active->pane));
}

static void skip(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    mien_placer_choose_missing(data);
}

/* For a scan that lies on its side: what is seen now becomes its front, turned by a quarter. */
static void turn_scan(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienSide *scan = &((MienPlacer *)data)->scan;
    const MienTransform quarter = {.rotation = {{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}, .scale = 1};
    MienTransform view = mien_camera_view(mien_pane_camera(scan->pane));
    memset(view.offset, 0, sizeof view.offset);
    MienTransform turn = mien_transform_then(&view, &quarter);
    scan->stage = mien_transform_then(&scan->stage, &turn);
    mien_side_draw(scan);
    mien_pane_frame(scan->pane);
}

static void link_cameras(GSimpleAction *action, GVariant *state, gpointer data)
{
    g_simple_action_set_state(action, state);
    mien_placer_follow_camera(((MienPlacer *)data)->active);
}

void mien_placer_bind_keys(GtkWidgetClass *class)
{
    mien_kit_bind(class, "Delete|BackSpace", "locators.delete");
    mien_kit_bind(class, "F2", "locators.rename");
    mien_kit_bind(class, "m", "locators.mirror");
    mien_kit_bind(class, "n", "locators.skip");
    mien_kit_bind(class, "r", "locators.turn");
    mien_kit_bind(class, "k", "locators.link");
    mien_kit_bind(class, "a", "locators.revert");
    mien_kit_bind(class, "c", "locators.choose");
}

static GtkWidget *new_rename_popover(MienPlacer *placer)
{
    placer->rename_entry = gtk_entry_new();
    mien_set_accessible_label(placer->rename_entry, _("The locator's name"));
    mien_connect(placer->rename_entry, "activate", rename_current, placer);
    GtkWidget *popover = g_object_new(GTK_TYPE_POPOVER, "child", placer->rename_entry, NULL);
    mien_connect(popover, "closed", focus_pane, placer);
    return popover;
}

GtkWidget *mien_placer_add_commands(MienPlacer *placer)
{
    static const GActionEntry entries[] = {
        {"delete", remove_current},
        {"rename", ask_name},
        {"mirror", mirror_current},
        {"skip", skip},
        {"turn", turn_scan},
        {"link", .state = "true", .change_state = link_cameras},
        {"import", mien_placer_import},
        {"export", mien_placer_export},
    };
    placer->actions = mien_kit_add_actions(placer, "locators", entries, G_N_ELEMENTS(entries));
    placer->prompt = mien_kit_label(NULL, "heading");
    placer->remark = mien_kit_label(NULL, "caption");
    GtkWidget *words = mien_kit_box(GTK_ORIENTATION_VERTICAL, "words", placer->prompt, placer->remark, NULL);
    gtk_widget_set_hexpand(words, TRUE);
    GtkWidget *rename = mien_kit_button("document-edit-symbolic", _("Rename the locator (F2)"), "locators.rename");
    GtkWidget *anchor = mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, rename, NULL);
    placer->rename_popover = new_rename_popover(placer);
    gtk_widget_set_parent(placer->rename_popover, anchor);
    placer->marker_buttons = mien_placer_add_marker_commands(placer);
    placer->locator_buttons = mien_kit_box(
        GTK_ORIENTATION_HORIZONTAL, NULL,
        mien_kit_button(_("Skip"), _("Go to the next missing locator (N)"), "locators.skip"), anchor,
        mien_kit_button("object-flip-horizontal-symbolic", _("Mirror the locator to the other side (M)"),
                        "locators.mirror"),
        mien_kit_button("user-trash-symbolic", _("Delete the locator (Delete)"), "locators.delete"),
        mien_kit_button("object-rotate-right-symbolic", _("Turn the scan upright, a quarter at a time (R)"),
                        "locators.turn"),
        mien_kit_button("document-open-symbolic", _("Import locators from a file"), "locators.import"),
        mien_kit_button("document-save-symbolic", _("Export the locators to a file"), "locators.export"), NULL);
    return mien_kit_box(
        GTK_ORIENTATION_HORIZONTAL, "bar", words, placer->locator_buttons, placer->marker_buttons,
        mien_kit_toggle(_("Link"), _("Move both cameras together, once four locators match (K)"), "locators.link"),
        NULL);
}
