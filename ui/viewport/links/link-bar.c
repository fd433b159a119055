#include "ui/viewport/links/link-bar-private.h"

#include "core/look/stage.h"
#include "core/physical/head/layout.h"
#include "ui/viewport/kit.h"

#define PARAMETER "locators"

G_DEFINE_FINAL_TYPE(MienLinkBar, mien_link_bar, ADW_TYPE_BIN)

static void say(MienLinkBar *bar, const char *trouble)
{
    const char *text = trouble ? trouble : _("Click the skin to add a link, and drag one to move it.");
    gtk_label_set_text(GTK_LABEL(bar->hint), text);
    gtk_widget_set_css_classes(bar->hint, (const char *[]){trouble ? "warning" : "dim-label", NULL});
}

static int current_index(const MienLinkBar *bar)
{
    return bar->links && bar->current ? mien_locators_find(bar->links, bar->current) : -1;
}

static void update_controls(MienLinkBar *bar)
{
    gboolean can_edit = bar->document && current_index(bar) >= 0;
    gtk_widget_set_sensitive(bar->name, can_edit);
    mien_kit_enable(bar->actions, "delete", can_edit);
    mien_kit_enable(bar->actions, "mirror", can_edit);
    if (!can_edit || !gtk_widget_get_focus_child(bar->name))
        gtk_editable_set_text(GTK_EDITABLE(bar->name), can_edit ? bar->current : "");
    gtk_widget_queue_draw(GTK_WIDGET(bar->pane));
}

void mien_link_bar_choose(MienLinkBar *bar, const char *name)
{
    g_autofree char *before = bar->current;
    bar->current = g_strdup(name);
    say(bar, NULL);
    update_controls(bar);
}

static void detach(MienLinkBar *bar)
{
    g_clear_pointer(&bar->links, mien_locators_release);
    g_clear_pointer(&bar->piece, mien_piece_release);
    g_clear_pointer(&bar->node, g_free);
    g_clear_object(&bar->document);
}

gboolean mien_link_bar_attach(MienLinkBar *bar, MienDocument *document, const char *node, const MienSubject *subject)
{
    const MienActuators *actuators = mien_subject_value(subject, &mien_actuators_type);
    detach(bar);
    if (actuators && subject->pieces[MIEN_ROLE_VALUE]->surface) {
        const MienGraph *graph = mien_document_graph(document);
        const MienNode *keeper = mien_graph_node(graph, node);
        bar->piece = mien_value_ref(subject->pieces[MIEN_ROLE_VALUE]);
        bar->links = mien_placed_locators(graph, (MienLocatorOwner){node}, &(MienMesh){.locators = actuators->pads});
        bar->node = g_strdup(node);
        if (keeper && keeper->type && mien_node_type_parameter(keeper->type, PARAMETER))
            bar->document = g_object_ref(document);
    }
    gtk_widget_set_visible(GTK_WIDGET(bar), bar->document != NULL);
    update_controls(bar);
    return bar->piece != NULL;
}

/* The document's change attaches the bar anew, so nothing of the bar's own is handed to it. */
static void change(MienLinkBar *bar, const char *label, const MienLocatorChange *changes, int count)
{
    g_autoptr(MienDocument) document = g_object_ref(bar->document);
    g_autofree char *node = g_strdup(bar->node);
    mien_place_locators(document, label, (MienLocatorOwner){node}, changes, count, NULL);
}

void mien_link_bar_place(MienLinkBar *bar, const char *label, const char *name, MienVec3 point)
{
    const MienActuators *actuators = bar->piece->value;
    for (int i = 0; i < bar->links->count; i++)
        if (strcmp(bar->links->names[i], name) != 0 &&
            mien_distance(bar->links->points[i], point) < 2.01f * actuators->pad_radius_mm) {
            g_autofree char *text = g_strdup_printf(_("The pad would overlap that of “%s”."), bar->links->names[i]);
            say(bar, text);
            gtk_widget_queue_draw(GTK_WIDGET(bar->pane));
            return;
        }
    g_autofree char *own = g_strdup(name);
    change(bar, label, &(MienLocatorChange){own, &point}, 1);
    mien_link_bar_choose(bar, own);
}

MienVec3 mien_link_bar_outside(const MienLinkBar *bar, const MienHit *hit)
{
    const MienMesh *hull = bar->piece->value;
    MienVec3 point = {0};
    for (int corner = 0; corner < 3; corner++) {
        int vertex = hull->topology->triangles[hit->at.triangle][corner] % (hull->topology->vertex_count / 2);
        point = mien_add_scaled(point, hull->points[vertex], hit->at.weights[corner]);
    }
    return point;
}

static void delete_current(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienLinkBar *bar = data;
    change(bar, _("Delete Link"), &(MienLocatorChange){bar->current}, 1);
    mien_link_bar_choose(bar, NULL);
}

static void mirror_current(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienLinkBar *bar = data;
    const MienMesh *hull = bar->piece->value;
    MienMirror mirror = mien_mirror_of(hull->locators, &bar->piece->model->stage);
    g_autofree char *name = mien_opposite_name(bar->current, NULL);
    if (!name)
        name = mien_unused_name(bar->current, bar->links->names, bar->links->count);
    MienHit hit;
    if (mien_surface_nearest(bar->piece->surface, mien_mirror_point(&mirror, bar->links->points[current_index(bar)]),
                             INFINITY, &hit))
        mien_link_bar_place(bar, _("Mirror Link"), name, mien_link_bar_outside(bar, &hit));
}

static void reset(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    MienLinkBar *bar = data;
    if (!bar->document)
        return;
    g_autoptr(MienDocument) document = g_object_ref(bar->document);
    g_autofree char *node = g_strdup(bar->node);
    mien_document_edit(document, _("Reset Links"), NULL,
                       &(MienEdit){MIEN_EDIT_SET_PARAMETER, .node = node, .id = PARAMETER}, 1, NULL);
}

static void rename_current(MienLinkBar *bar)
{
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(bar->name))));
    int index = current_index(bar);
    if (index < 0 || !bar->document)
        return;
    gboolean is_new = *name && mien_locators_find(bar->links, name) < 0;
    if (!is_new && strcmp(name, bar->current) != 0) {
        say(bar, _("Give the link a name that no other has."));
        return;
    }
    MienVec3 point = bar->links->points[index];
    gtk_widget_grab_focus(GTK_WIDGET(bar->pane));
    if (is_new)
        change(bar, _("Rename Link"), (MienLocatorChange[]){{bar->current}, {name, &point}}, 2);
    mien_link_bar_choose(bar, name);
}

static void dispose(GObject *object)
{
    detach(MIEN_LINK_BAR(object));
    g_clear_pointer(&MIEN_LINK_BAR(object)->current, g_free);
    G_OBJECT_CLASS(mien_link_bar_parent_class)->dispose(object);
}

static void mien_link_bar_class_init(MienLinkBarClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
}

static void mien_link_bar_init(MienLinkBar *bar)
{
    static const GActionEntry entries[] = {{"delete", delete_current}, {"mirror", mirror_current}, {"reset", reset}};
    bar->actions = mien_kit_add_actions(bar, "links", entries, G_N_ELEMENTS(entries));
    bar->name = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", _("No link chosen"), "max-width-chars", 24, NULL);
    mien_kit_describe(bar->name, _("The chosen link's name. Press Enter to change it."));
    mien_connect(bar->name, "activate", rename_current, bar);
    bar->hint = mien_kit_label(NULL, NULL);
    gtk_widget_set_hexpand(bar->hint, TRUE);
    gtk_widget_set_margin_start(bar->hint, 6);
    say(bar, NULL);
    adw_bin_set_child(
        ADW_BIN(bar),
        mien_kit_box(
            GTK_ORIENTATION_HORIZONTAL, "bar", bar->name, bar->hint,
            mien_kit_button("object-flip-horizontal-symbolic", _("Mirror the link to the other side"), "links.mirror"),
            mien_kit_button("user-trash-symbolic", _("Delete the link (Delete)"), "links.delete"),
            mien_kit_button("edit-clear-all-symbolic", _("Go back to the automatic links"), "links.reset"), NULL));
    gtk_widget_hide(GTK_WIDGET(bar));
}

GtkWidget *mien_link_bar_new(MienPane *pane, GtkWidget *keys)
{
    MienLinkBar *bar = g_object_new(MIEN_TYPE_LINK_BAR, NULL);
    bar->pane = pane;
    gtk_widget_insert_action_group(keys, "links", G_ACTION_GROUP(bar->actions));
    return GTK_WIDGET(bar);
}
