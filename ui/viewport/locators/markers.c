/* The placer's commands for a take's markers. */
#include "ui/viewport/locators/placer-private.h"

#include "ui/viewport/kit.h"

/* The menu offers so many of the rig's locators, the nearest first. */
#define MOST_CHOICES 12

static void revert(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienPlacer *placer = data;
    mien_side_change(&placer->scan, _("Match Marker Automatically"),
                     &(MienLocatorChange){placer->current, .is_reverted = TRUE}, 1);
}

static void assign(GSimpleAction *action, GVariant *locator, gpointer data)
{
    MienPlacer *placer = data;
    if (placer->current && mien_placer_matches(placer))
        mien_side_change(&placer->scan, _("Place Marker"),
                         &(MienLocatorChange){placer->current, .locator = g_variant_get_string(locator, NULL)}, 1);
}

static void choose(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    gtk_menu_button_popup(GTK_MENU_BUTTON(((MienPlacer *)data)->locator_menu));
}

typedef struct {
    const char *name;
    float distance;
} Choice;

static int compare_choices(gconstpointer first, gconstpointer second)
{
    const Choice *a = first, *b = second;
    return (a->distance > b->distance) - (a->distance < b->distance);
}

static void fill_menu(GtkMenuButton *button, gpointer data)
{
    const MienPlacer *placer = data;
    const MienMatches *matches = mien_placer_matches(placer);
    int marker = mien_side_find(&placer->template, placer->current);
    g_autoptr(GArray) choices = g_array_new(FALSE, FALSE, sizeof(Choice));
    for (int i = 0; matches && marker >= 0 && i < matches->face.locators->count; i++) {
        const MienLocators *locators = matches->face.locators;
        Choice choice = {locators->names[i],
                         mien_distance(locators->points[i], placer->template.locators->points[marker])};
        g_array_append_val(choices, choice);
    }
    g_array_sort(choices, compare_choices);
    g_autoptr(GMenu) menu = g_menu_new();
    for (guint i = 0; i < MIN(choices->len, MOST_CHOICES); i++) {
        const char *name = g_array_index(choices, Choice, i).name;
        /* In a menu, a lone underscore would mark a key. */
        g_autoptr(GString) label = g_string_new(name);
        g_string_replace(label, "_", "__", 0);
        g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
        g_menu_item_set_action_and_target(item, "locators.assign", "s", name);
        g_menu_append_item(menu, item);
    }
    gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

GtkWidget *mien_placer_add_marker_commands(MienPlacer *placer)
{
    static const GActionEntry entries[] = {{"revert", revert}, {"assign", assign, "s"}, {"choose", choose}};
    g_action_map_add_action_entries(placer->actions, entries, G_N_ELEMENTS(entries), placer);
    placer->locator_menu = g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("To Locator"), "has-frame", FALSE, NULL);
    mien_kit_describe(placer->locator_menu, _("Send the marker to one of the rig's locators (C)"));
    gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(placer->locator_menu), fill_menu, placer, NULL);
    return mien_kit_box(GTK_ORIENTATION_HORIZONTAL, NULL, placer->locator_menu,
                        mien_kit_button(_("Automatic"), _("Drop the marker's correction (A)"), "locators.revert"),
                        mien_kit_button("user-trash-symbolic", _("Leave the marker out (Delete)"), "locators.delete"),
                        NULL);
}
