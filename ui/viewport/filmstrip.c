#include "ui/viewport/filmstrip.h"

#include "core/render/picture.h"
#include "core/render/sheets.h"
#include "ui/common/background.h"
#include "ui/viewport/kit.h"
#include "ui/viewport/pane/easel.h"

#define THUMBNAIL_SIZE 52
#define UPRIGHT_COLUMNS 2

typedef enum { FLAG_NONE, FLAG_WARNING, FLAG_FAILED } Flag;

typedef struct {
    MienKey key; /* of the thumbnail */
    GdkTexture *thumbnail;
    Flag flag;
    char *remarks;
    GtkWidget *card; /* NULL while it is scrolled far away */
} Frame;

struct _MienFilmstrip {
    AdwBin parent;
    GtkWidget *list;
    GtkSingleSelection *selection;
    GStrv names;
    GHashTable *frames; /* by name */
    gboolean is_updating;
    GCancellable *picturing;
};

G_DEFINE_FINAL_TYPE(MienFilmstrip, mien_filmstrip, ADW_TYPE_BIN)

static guint chosen_signal;

static void frame_free(gpointer data)
{
    Frame *frame = data;
    g_clear_object(&frame->thumbnail);
    g_free(frame->remarks);
    g_free(frame);
}

static Frame *frame_named(MienFilmstrip *filmstrip, const char *name)
{
    if (!g_hash_table_contains(filmstrip->frames, name))
        g_hash_table_insert(filmstrip->frames, g_strdup(name), g_new0(Frame, 1));
    return g_hash_table_lookup(filmstrip->frames, name);
}

static void update_card(const Frame *frame, const char *name)
{
    if (!frame->card)
        return;
    GtkWidget *overlay = gtk_widget_get_first_child(frame->card), *flag = gtk_widget_get_last_child(overlay);
    gtk_image_set_from_paintable(GTK_IMAGE(gtk_widget_get_first_child(overlay)), GDK_PAINTABLE(frame->thumbnail));
    gtk_label_set_text(GTK_LABEL(gtk_widget_get_last_child(frame->card)), name);
    gtk_widget_set_visible(flag, frame->flag != FLAG_NONE);
    gtk_label_set_text(GTK_LABEL(flag), frame->flag == FLAG_FAILED ? "×" : "!");
    gtk_widget_set_css_classes(flag, (const char *[]){"flag", frame->flag == FLAG_FAILED ? "failed" : NULL, NULL});
    g_autofree char *description = g_strconcat(name, frame->remarks, NULL);
    mien_kit_describe(frame->card, description);
}

static void make_card(GtkListItemFactory *factory, GtkListItem *item)
{
    GtkWidget *overlay = gtk_overlay_new(), *label = mien_kit_label(NULL, "caption");
    gtk_overlay_set_child(GTK_OVERLAY(overlay), g_object_new(GTK_TYPE_IMAGE, "pixel-size", THUMBNAIL_SIZE, NULL));
    mien_kit_float(overlay, gtk_label_new(NULL), GTK_ALIGN_END, GTK_ALIGN_START, FALSE);
    g_object_set(label, "xalign", 0.5, "width-chars", 9, "max-width-chars", 9, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                 NULL);
    gtk_list_item_set_child(item, mien_kit_box(GTK_ORIENTATION_VERTICAL, NULL, overlay, label, NULL));
}

static void bind_card(GtkListItemFactory *factory, GtkListItem *item, MienFilmstrip *filmstrip)
{
    const char *name = gtk_string_object_get_string(gtk_list_item_get_item(item));
    Frame *frame = frame_named(filmstrip, name);
    frame->card = gtk_list_item_get_child(item);
    update_card(frame, name);
}

static void unbind_card(GtkListItemFactory *factory, GtkListItem *item, MienFilmstrip *filmstrip)
{
    Frame *frame = frame_named(filmstrip, gtk_string_object_get_string(gtk_list_item_get_item(item)));
    if (frame->card == gtk_list_item_get_child(item))
        frame->card = NULL;
}

static void selection_changed(MienFilmstrip *filmstrip)
{
    GtkStringObject *selected = gtk_single_selection_get_selected_item(filmstrip->selection);
    if (!selected)
        return;
    gtk_widget_activate_action(filmstrip->list, "list.scroll-to-item", "u",
                               gtk_single_selection_get_selected(filmstrip->selection));
    g_autofree char *name = g_strdup(gtk_string_object_get_string(selected));
    if (!filmstrip->is_updating)
        g_signal_emit(filmstrip, chosen_signal, 0, name);
}

void mien_filmstrip_set_items(MienFilmstrip *filmstrip, const char *const *names, const char *current)
{
    names = names ? names : (const char *const[]){NULL};
    int count = (int)g_strv_length((char **)names);
    filmstrip->is_updating = TRUE;
    if (!g_strv_equal(names, (const char *const *)filmstrip->names)) {
        GtkStringList *list = GTK_STRING_LIST(gtk_single_selection_get_model(filmstrip->selection));
        gtk_string_list_splice(list, 0, g_strv_length(filmstrip->names), NULL);
        g_hash_table_remove_all(filmstrip->frames);
        gtk_string_list_splice(list, 0, 0, names);
        g_strfreev(filmstrip->names);
        filmstrip->names = g_strdupv((char **)names);
    }
    if (count > 0)
        gtk_single_selection_set_selected(filmstrip->selection,
                                          current ? MAX(mien_names_find(filmstrip->names, count, current), 0) : 0);
    filmstrip->is_updating = FALSE;
    gtk_widget_set_visible(GTK_WIDGET(filmstrip), count > 1);
}

void mien_filmstrip_step(MienFilmstrip *filmstrip, int count)
{
    int last = (int)g_strv_length(filmstrip->names) - 1;
    if (last > 0)
        gtk_single_selection_set_selected(
            filmstrip->selection, CLAMP((int)gtk_single_selection_get_selected(filmstrip->selection) + count, 0, last));
}

/* A line for the error, each warning, and each figure about the whole item. */
static char *remarks_on(const MienNodeStatus *status, const MienItemStatus *item, Flag *flag)
{
    GString *remarks = g_string_new(NULL);
    *flag = item->state == MIEN_STATE_FAILED ? FLAG_FAILED : FLAG_NONE;
    if (item->error)
        g_string_append_printf(remarks, "\n%s", item->error);
    for (guint i = 0; i < status->notes->len; i++) {
        const MienNote *note = status->notes->pdata[i];
        if (g_strcmp0(note->item, item->name) != 0)
            continue;
        if (note->warning) {
            g_string_append_printf(remarks, "\n%s", note->warning);
            *flag = MAX(*flag, FLAG_WARNING);
        } else if (!strchr(note->figure, ':')) {
            g_autofree char *words = g_strdelimit(g_strdup(note->figure), "_", ' ');
            g_string_append_printf(remarks, "\n%s: %.6g", words, round(note->value * 1000) / 1000);
        }
    }
    return g_string_free(remarks, FALSE);
}

void mien_filmstrip_set_status(MienFilmstrip *filmstrip, const MienNodeStatus *status)
{
    for (int i = 0; i < status->item_count && status->items[i].name; i++) {
        Frame *frame = frame_named(filmstrip, status->items[i].name);
        g_autofree char *old = frame->remarks;
        frame->remarks = remarks_on(status, &status->items[i], &frame->flag);
        if (g_strcmp0(old, frame->remarks) != 0)
            update_card(frame, status->items[i].name);
    }
}

/* The picturing of one item. When it ends, the same job goes on to the next. */
typedef struct {
    MienFilmstrip *filmstrip; /* only for the UI thread, and only while not cancelled */
    MienEvaluation *evaluation;
    char *node, *port, *item;
    gboolean is_basis;
    MienPictureOptions options;
    int index;
    MienKey key;
} Job;

static void job_free(Job *job)
{
    mien_evaluation_unref(job->evaluation);
    g_free(job->node);
    g_free(job->port);
    g_free(job->item);
    g_free(job);
}

static void make_thumbnail(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    const Job *job = data;
    g_autoptr(MienValue) value =
        mien_evaluation_fetch(job->evaluation, job->node, job->port, job->item, cancellable, NULL);
    g_autoptr(MienMap) page = value && job->is_basis ? mien_basis_page((MienBasis *)value, job->index) : NULL;
    MienImage *picture = value && !g_cancellable_is_cancelled(cancellable)
                             ? mien_picture_of(page ? &page->value : value, &job->options, NULL)
                             : NULL;
    g_task_return_pointer(task, picture, (GDestroyNotify)mien_image_release);
}

static void picture_next(Job *job);

static void show_thumbnail(GObject *source, GAsyncResult *result, gpointer unused)
{
    Job *job = g_task_get_task_data(G_TASK(result));
    if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result)))) {
        job_free(job);
        return;
    }
    g_autoptr(MienImage) picture = g_task_propagate_pointer(G_TASK(result), NULL);
    Frame *frame = frame_named(job->filmstrip, job->item);
    g_clear_object(&frame->thumbnail);
    frame->thumbnail = picture ? mien_texture_of(picture, GDK_MEMORY_R8G8B8A8) : NULL;
    frame->key = picture ? job->key : (MienKey){0};
    update_card(frame, job->item);
    job->index++;
    picture_next(job);
}

/* Takes `job`. */
static void picture_next(Job *job)
{
    MienFilmstrip *filmstrip = job->filmstrip;
    for (int count = (int)g_strv_length(filmstrip->names); job->index < count && count > 1; job->index++) {
        const char *name = filmstrip->names[job->index];
        if (!mien_evaluation_key(job->evaluation, job->node, job->port, name, &job->key))
            continue;
        mien_key_add_number(&job->key, job->options.heat_map);
        if (mien_key_equal(&job->key, &frame_named(filmstrip, name)->key))
            continue;
        g_free(job->item);
        job->item = g_strdup(name);
        mien_run_in_background(NULL, make_thumbnail, job, NULL, filmstrip->picturing, show_thumbnail);
        return;
    }
    job_free(job);
}

void mien_filmstrip_picture(MienFilmstrip *filmstrip, MienEvaluation *evaluation, MienOutlet outlet, gboolean heat_map)
{
    mien_filmstrip_stop(filmstrip);
    filmstrip->picturing = g_cancellable_new();
    int size = THUMBNAIL_SIZE * gtk_widget_get_scale_factor(GTK_WIDGET(filmstrip));
    Job *job = g_new(Job, 1);
    *job = (Job){filmstrip,
                 mien_evaluation_ref(evaluation),
                 g_strdup(outlet.node),
                 g_strdup(outlet.port),
                 .is_basis = outlet.type == &mien_basis_type,
                 .options = {size, size, heat_map}};
    picture_next(job);
}

void mien_filmstrip_stop(MienFilmstrip *filmstrip)
{
    mien_cancel(&filmstrip->picturing);
}

void mien_filmstrip_set_upright(MienFilmstrip *filmstrip, gboolean upright)
{
    guint lanes = upright ? UPRIGHT_COLUMNS : 1;
    g_object_set(filmstrip->list, "orientation", upright ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL,
                 "min-columns", lanes, "max-columns", lanes, NULL);
    gtk_scrolled_window_set_policy(GTK_SCROLLED_WINDOW(adw_bin_get_child(ADW_BIN(filmstrip))),
                                   upright ? GTK_POLICY_NEVER : GTK_POLICY_AUTOMATIC,
                                   upright ? GTK_POLICY_AUTOMATIC : GTK_POLICY_NEVER);
    gtk_widget_set_css_classes(GTK_WIDGET(filmstrip), (const char *[]){upright ? "upright" : NULL, NULL});
}

/* A wheel has only one direction, and a row only the other. */
static gboolean scroll(GtkEventController *controller, double across, double down, GtkAdjustment *adjustment)
{
    if (gtk_adjustment_get_upper(adjustment) <= gtk_adjustment_get_page_size(adjustment))
        return FALSE;
    gtk_adjustment_set_value(adjustment, gtk_adjustment_get_value(adjustment) + down * THUMBNAIL_SIZE);
    return down != 0;
}

static void dispose(GObject *object)
{
    mien_filmstrip_stop(MIEN_FILMSTRIP(object));
    MIEN_FILMSTRIP(object)->is_updating = TRUE;
    G_OBJECT_CLASS(mien_filmstrip_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    g_hash_table_unref(MIEN_FILMSTRIP(object)->frames);
    g_strfreev(MIEN_FILMSTRIP(object)->names);
    G_OBJECT_CLASS(mien_filmstrip_parent_class)->finalize(object);
}

static void mien_filmstrip_class_init(MienFilmstripClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
    G_OBJECT_CLASS(class)->finalize = finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "filmstrip");
    chosen_signal = mien_signal_new("chosen", class, G_TYPE_STRING);
}

static void mien_filmstrip_init(MienFilmstrip *filmstrip)
{
    filmstrip->names = g_new0(char *, 1);
    filmstrip->frames = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, frame_free);
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(make_card), NULL);
    g_signal_connect_object(factory, "bind", G_CALLBACK(bind_card), filmstrip, 0);
    g_signal_connect_object(factory, "unbind", G_CALLBACK(unbind_card), filmstrip, 0);
    filmstrip->selection = gtk_single_selection_new(G_LIST_MODEL(gtk_string_list_new(NULL)));
    g_signal_connect_object(filmstrip->selection, "notify::selected", G_CALLBACK(selection_changed), filmstrip,
                            G_CONNECT_SWAPPED);
    filmstrip->list = gtk_grid_view_new(GTK_SELECTION_MODEL(filmstrip->selection), factory);
    mien_set_accessible_label(filmstrip->list, _("Items"));

    GtkWidget *scrolled = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", filmstrip->list, NULL);
    GtkEventController *wheel = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
    g_signal_connect(wheel, "scroll", G_CALLBACK(scroll),
                     gtk_scrolled_window_get_hadjustment(GTK_SCROLLED_WINDOW(scrolled)));
    gtk_widget_add_controller(filmstrip->list, wheel);
    adw_bin_set_child(ADW_BIN(filmstrip), scrolled);
    mien_filmstrip_set_upright(filmstrip, FALSE);
    gtk_widget_hide(GTK_WIDGET(filmstrip));
}

GtkWidget *mien_filmstrip_new(void)
{
    return g_object_new(MIEN_TYPE_FILMSTRIP, NULL);
}
