#include "ui/workspace/thumbnails.h"

#include "core/render/picture.h"
#include "ui/common/background.h"
#include "ui/common/objects.h"

/* Sharp on a card at twice the zoom, or on a dense display. */
#define THUMBNAIL_SIZE 96

typedef struct {
    MienKey key;
    cairo_surface_t *surface; /* NULL if no picture can be made */
} Thumbnail;

struct _MienThumbnails {
    GObject parent;
    MienDocument *document;
    MienEvaluator *evaluator;
    GHashTable *by_node;
    GCancellable *drawing;
};

G_DEFINE_FINAL_TYPE(MienThumbnails, mien_thumbnails, G_TYPE_OBJECT)

static guint changed_signal;

typedef struct {
    MienEvaluation *evaluation;
    MienStore *store;
    char *node;
    MienKey key;
} Order;

static void free_order(gpointer data)
{
    Order *order = data;
    mien_evaluation_unref(order->evaluation);
    mien_store_unref(order->store);
    g_free(order->node);
    g_free(order);
}

static void free_thumbnail(gpointer data)
{
    cairo_surface_destroy(((Thumbnail *)data)->surface);
    g_free(data);
}

static cairo_surface_t *surface_from(const MienImage *picture)
{
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, picture->width, picture->height);
    for (int y = 0; y < picture->height; y++) {
        guint32 *row = (guint32 *)(cairo_image_surface_get_data(surface) + y * cairo_image_surface_get_stride(surface));
        for (int x = 0; x < picture->width; x++) {
            const guint8 *pixel = (const guint8 *)picture->pixels + mien_image_index(picture, x, y);
            guint32 alpha = pixel[3];
            row[x] = alpha << 24 | pixel[0] * alpha / 255 << 16 | pixel[1] * alpha / 255 << 8 | pixel[2] * alpha / 255;
        }
    }
    cairo_surface_mark_dirty(surface);
    return surface;
}

static void draw_in_thread(GTask *task, gpointer owner, gpointer data, GCancellable *cancellable)
{
    const Order *order = data;
    MienKey key = order->key;
    mien_key_add_text(&key, "thumbnail " MIEN_VERSION);
    g_autoptr(MienImage) picture = mien_store_get(order->store, key, &mien_image_type);
    if (!picture || picture->channels != 4 || picture->depth != MIEN_DEPTH_8) {
        g_autoptr(MienValue) value =
            mien_evaluation_fetch(order->evaluation, order->node, NULL, NULL, cancellable, NULL);
        mien_value_unref(picture);
        picture = value ? mien_picture_of(value, &(MienPictureOptions){THUMBNAIL_SIZE, THUMBNAIL_SIZE}, NULL) : NULL;
        if (picture)
            mien_store_put(order->store, key, picture, NULL);
    }
    g_task_return_pointer(task, picture ? surface_from(picture) : NULL, (GDestroyNotify)cairo_surface_destroy);
}

static void on_drawn(GObject *owner, GAsyncResult *result, gpointer unused)
{
    MienThumbnails *thumbnails = MIEN_THUMBNAILS(owner);
    const Order *order = g_task_get_task_data(G_TASK(result));
    if (g_task_had_error(G_TASK(result)))
        return;
    Thumbnail *thumbnail = g_new(Thumbnail, 1);
    *thumbnail = (Thumbnail){order->key, g_task_propagate_pointer(G_TASK(result), NULL)};
    g_hash_table_insert(thumbnails->by_node, g_strdup(order->node), thumbnail);
    g_clear_object(&thumbnails->drawing);
    g_signal_emit(thumbnails, changed_signal, 0);
}

cairo_surface_t *mien_thumbnails_get(MienThumbnails *thumbnails, const char *node)
{
    const Thumbnail *thumbnail = g_hash_table_lookup(thumbnails->by_node, node);
    const MienNodeStatus *status = mien_evaluator_status(thumbnails->evaluator, node);
    if (!status || status->item_count == 0)
        return NULL;
    MienEvaluation *evaluation = mien_evaluator_evaluation(thumbnails->evaluator);
    MienKey key;
    if (!thumbnails->drawing && status->items[0].state == MIEN_STATE_READY &&
        mien_evaluation_key(evaluation, node, NULL, NULL, &key) &&
        !(thumbnail && mien_key_equal(&key, &thumbnail->key))) {
        /* The evaluator's status may be of the last evaluation, and a picture must never set off a computation. */
        g_autoptr(MienNodeStatus) now = mien_evaluation_status(evaluation, node);
        if (now->item_count > 0 && now->items[0].state == MIEN_STATE_READY) {
            Order *order = g_new(Order, 1);
            *order = (Order){mien_evaluation_ref(evaluation), mien_store_ref(mien_document_store(thumbnails->document)),
                             g_strdup(node), key};
            thumbnails->drawing = g_cancellable_new();
            mien_run_in_background(thumbnails, draw_in_thread, order, free_order, thumbnails->drawing, on_drawn);
        }
    }
    return thumbnail ? thumbnail->surface : NULL;
}

static gboolean is_gone(gpointer node, gpointer thumbnail, gpointer graph)
{
    return !mien_graph_node(graph, node);
}

static void forget_deleted_nodes(MienThumbnails *thumbnails)
{
    g_hash_table_foreach_remove(thumbnails->by_node, is_gone, (gpointer)mien_document_graph(thumbnails->document));
}

static void mien_thumbnails_dispose(GObject *object)
{
    MienThumbnails *thumbnails = MIEN_THUMBNAILS(object);
    mien_cancel(&thumbnails->drawing);
    g_clear_object(&thumbnails->document);
    g_clear_object(&thumbnails->evaluator);
    g_clear_pointer(&thumbnails->by_node, g_hash_table_unref);
    G_OBJECT_CLASS(mien_thumbnails_parent_class)->dispose(object);
}

static void mien_thumbnails_class_init(MienThumbnailsClass *class)
{
    G_OBJECT_CLASS(class)->dispose = mien_thumbnails_dispose;
    changed_signal = mien_signal_new("changed", class, G_TYPE_NONE);
}

static void mien_thumbnails_init(MienThumbnails *thumbnails)
{
    thumbnails->by_node = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_thumbnail);
}

MienThumbnails *mien_thumbnails_new(MienDocument *document, MienEvaluator *evaluator)
{
    MienThumbnails *thumbnails = g_object_new(MIEN_TYPE_THUMBNAILS, NULL);
    thumbnails->document = g_object_ref(document);
    thumbnails->evaluator = g_object_ref(evaluator);
    mien_connect(evaluator, "renewed", forget_deleted_nodes, thumbnails);
    return thumbnails;
}
