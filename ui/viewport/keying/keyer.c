/* The keyer's parts, and the loading of its plate. */
#include "ui/viewport/keying/keyer-private.h"

#include "core/io/json-file.h"
#include "ui/common/background.h"
#include "ui/viewport/kit.h"

G_DEFINE_FINAL_TYPE(MienKeyer, mien_keyer, ADW_TYPE_BIN)

static guint chosen_signal;

gboolean mien_node_is_keyed(const MienNode *node)
{
    return node && node->type && !node->bypassed && g_str_equal(node->type_id, "lip-bones");
}

static JsonObject *bones_in(const MienGraph *graph, const char *name)
{
    const MienNode *node = mien_graph_node(graph, name);
    return node ? mien_member_object(node->parameters, MIEN_LIP_PARAMETER) : NULL;
}

JsonObject *mien_keyer_bones(const MienKeyer *keyer)
{
    return keyer->document ? bones_in(mien_document_graph(keyer->document), keyer->node) : NULL;
}

static char *describe(const MienKeyer *keyer, gboolean has_bone)
{
    const MienFootage *footage = keyer->plate->footage;
    JsonObject *bones = mien_keyer_bones(keyer);
    const char *hint = !bones || json_object_get_size(bones) == 0 ? _("Double-click the edge of a lip to add a bone")
                       : has_bone                                 ? keyer->bone
                                                                  : _("Drag a bone to key it");
    return g_strdup_printf(_("%s, frame %d of %d  ·  %s"), footage->take, footage->frame, footage->frame_count - 1,
                           hint);
}

void mien_keyer_refresh(MienKeyer *keyer)
{
    gboolean has_bone = mien_keyer_find_bone(keyer, keyer->bone, &(MienVec2){0});
    mien_kit_enable(keyer->actions, "key", has_bone);
    mien_kit_enable(keyer->actions, "remove-bone", has_bone);
    mien_kit_enable(keyer->actions, "remove-key", has_bone && mien_keyer_has_key(keyer, keyer->bone));
    g_autofree char *status = keyer->plate ? describe(keyer, has_bone) : NULL;
    gtk_label_set_text(GTK_LABEL(keyer->status), status);
    gtk_widget_queue_draw(keyer->board);
}

typedef struct {
    MienEvaluation *evaluation;
    char *node, *item, *camera;
} Job;

static void job_free(gpointer data)
{
    Job *job = data;
    g_free(job->node);
    g_free(job->item);
    g_free(job->camera);
    g_free(job);
}

static gpointer fetch_input(const Job *job, const char *port, const char *item, GCancellable *cancellable,
                            GError **error)
{
    const MienWire *wire = mien_graph_wire_into(mien_evaluation_graph(job->evaluation), job->node, port);
    return mien_evaluation_fetch(job->evaluation, wire->from.node, wire->from.id, item, cancellable, error);
}

static void load(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    const Job *job = data;
    g_autoptr(MienEvaluation) evaluation = job->evaluation;
    GError *error = NULL;
    g_autoptr(MienCapturedFrame) frame =
        mien_evaluation_fetch(evaluation, job->node, NULL, job->item, cancellable, &error);
    g_autoptr(MienFootage) footage = frame ? fetch_input(job, "footage", job->item, cancellable, &error) : NULL;
    g_autoptr(MienRig) rig = footage ? fetch_input(job, "rig", NULL, cancellable, &error) : NULL;
    JsonObject *bones = bones_in(mien_evaluation_graph(evaluation), job->node);
    MienPlate *plate = rig ? mien_plate_new(frame, footage, rig, bones, job->camera, &error) : NULL;
    if (error)
        g_task_return_error(task, error);
    else
        g_task_return_pointer(task, plate, (GDestroyNotify)mien_plate_release);
}

static GdkTexture *texture_of(const MienImage *picture)
{
    g_autoptr(GBytes) bytes = g_bytes_new_with_free_func(picture->pixels, mien_image_sample_count(picture),
                                                         (GDestroyNotify)mien_image_release, mien_value_ref(picture));
    return gdk_memory_texture_new(picture->width, picture->height, GDK_MEMORY_R8G8B8, bytes, 3 * (gsize)picture->width);
}

static void camera_chosen(MienKeyer *keyer)
{
    GtkStringObject *chosen = gtk_drop_down_get_selected_item(GTK_DROP_DOWN(keyer->cameras));
    if (!chosen || !keyer->document)
        return;
    mien_replace_text(&keyer->camera, gtk_string_object_get_string(chosen));
    mien_keyer_show(keyer, keyer->document, keyer->evaluation, keyer->node, keyer->item);
}

static void list_cameras(MienKeyer *keyer, const MienPlate *plate)
{
    const char *const *names = (const char *const *)plate->footage->cameras;
    g_signal_handlers_block_by_func(keyer->cameras, camera_chosen, keyer);
    if (!keyer->plate || !g_strv_equal(names, (const char *const *)keyer->plate->footage->cameras)) {
        g_autoptr(GtkStringList) list = gtk_string_list_new(names);
        gtk_drop_down_set_model(GTK_DROP_DOWN(keyer->cameras), G_LIST_MODEL(list));
    }
    gtk_drop_down_set_selected(GTK_DROP_DOWN(keyer->cameras), plate->camera);
    g_signal_handlers_unblock_by_func(keyer->cameras, camera_chosen, keyer);
}

static void loaded(GObject *source, GAsyncResult *result, gpointer unused)
{
    MienKeyer *keyer = MIEN_KEYER(source);
    if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result))))
        return;
    g_clear_object(&keyer->loading);
    g_autoptr(GError) error = NULL;
    MienPlate *plate = g_task_propagate_pointer(G_TASK(result), &error);
    if (plate)
        list_cameras(keyer, plate);
    if (!plate || !keyer->plate || plate->camera != keyer->plate->camera)
        keyer->span = 0;
    g_clear_object(&keyer->texture);
    mien_value_unref(keyer->plate);
    keyer->plate = plate;
    keyer->texture = plate ? texture_of(plate->picture) : NULL;
    mien_keyer_refresh(keyer);
    if (error)
        gtk_label_set_text(GTK_LABEL(keyer->status), error->message);
}

void mien_keyer_show(MienKeyer *keyer, MienDocument *document, MienEvaluation *evaluation, const char *node,
                     const char *item)
{
    if (document != keyer->document) {
        mien_keyer_close(keyer);
        keyer->document = g_object_ref(document);
        mien_connect(document, "changed", mien_keyer_refresh, keyer);
    }
    g_autoptr(MienEvaluation) before = keyer->evaluation;
    keyer->evaluation = mien_evaluation_ref(evaluation);
    mien_replace_text(&keyer->node, node);
    mien_replace_text(&keyer->item, item);
    mien_cancel(&keyer->loading);
    keyer->loading = g_cancellable_new();
    Job *job = g_new(Job, 1);
    *job =
        (Job){mien_evaluation_ref(evaluation), g_strdup(keyer->node), g_strdup(keyer->item), g_strdup(keyer->camera)};
    mien_run_in_background(keyer, load, job, job_free, keyer->loading, loaded);
}

void mien_keyer_close(MienKeyer *keyer)
{
    mien_cancel(&keyer->loading);
    if (keyer->document)
        g_signal_handlers_disconnect_by_func(keyer->document, mien_keyer_refresh, keyer);
    g_clear_object(&keyer->document);
    g_clear_object(&keyer->texture);
    g_clear_pointer(&keyer->evaluation, mien_evaluation_unref);
    g_clear_pointer(&keyer->plate, mien_plate_release);
    g_clear_pointer(&keyer->node, g_free);
    g_clear_pointer(&keyer->item, g_free);
    keyer->is_dragging_bone = FALSE;
}

void mien_keyer_go_to(MienKeyer *keyer, int frame)
{
    const MienFootage *footage = keyer->plate->footage;
    g_autofree char *item = mien_frame_name(footage->take, CLAMP(frame, 0, footage->frame_count - 1));
    g_signal_emit(keyer, chosen_signal, 0, item);
}

static gboolean grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(MIEN_KEYER(widget)->board);
}

static void dispose(GObject *object)
{
    MienKeyer *keyer = MIEN_KEYER(object);
    mien_keyer_close(keyer);
    g_clear_pointer(&keyer->camera, g_free);
    g_clear_pointer(&keyer->bone, g_free);
    G_OBJECT_CLASS(mien_keyer_parent_class)->dispose(object);
}

static void mien_keyer_class_init(MienKeyerClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    GTK_WIDGET_CLASS(class)->grab_focus = grab_focus;
    mien_keyer_bind_keys(GTK_WIDGET_CLASS(class));
    chosen_signal = mien_signal_new("chosen", class, G_TYPE_STRING);
}

static void mien_keyer_init(MienKeyer *keyer)
{
    mien_keyer_add_commands(keyer);
    keyer->board = mien_keyer_board_new(keyer);
    keyer->cameras = g_object_new(GTK_TYPE_DROP_DOWN, "focus-on-click", FALSE, NULL);
    keyer->status = mien_kit_label(NULL, "words");
    gtk_widget_set_hexpand(keyer->status, TRUE);
    mien_kit_describe(keyer->cameras, _("The camera whose picture is shown (C)"));
    mien_connect(keyer->cameras, "notify::selected", camera_chosen, keyer);
    GtkWidget *bar =
        mien_kit_box(GTK_ORIENTATION_HORIZONTAL, "bar", keyer->cameras,
                     mien_kit_button("media-skip-backward-symbolic", _("Go to the key before (<)"), "keyer.seek(-1)"),
                     mien_kit_button("go-previous-symbolic", _("Go to the frame before (,)"), "keyer.step(-1)"),
                     mien_kit_button("go-next-symbolic", _("Go to the next frame (.)"), "keyer.step(1)"),
                     mien_kit_button("media-skip-forward-symbolic", _("Go to the next key (>)"), "keyer.seek(1)"),
                     keyer->status, mien_kit_button(_("Key"), _("Key the bone where it is (K)"), "keyer.key"),
                     mien_kit_button(_("Unkey"), _("Remove the bone's key in this frame (Delete)"), "keyer.remove-key"),
                     mien_kit_button("user-trash-symbolic", _("Remove the bone and all its keys (Shift+Delete)"),
                                     "keyer.remove-bone"),
                     mien_kit_toggle(_("Mesh"), _("Draw the mesh over the picture (W)"), "keyer.mesh"), NULL);
    adw_bin_set_child(ADW_BIN(keyer), mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, bar, keyer->board, NULL));
    mien_keyer_refresh(keyer);
}

GtkWidget *mien_keyer_new(void)
{
    return g_object_new(MIEN_TYPE_KEYER, NULL);
}
