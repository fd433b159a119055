#include "ui/viewport/pane/easel.h"

#include "core/render/raster.h"
#include "core/render/renderer.h"

struct MienEasel {
    int holders;
    GThread *thread;
    GAsyncQueue *tasks; /* the easel itself, put there, ends the thread */
};

static MienEasel the_easel;

MienSight mien_sight_copy(const MienSight *sight)
{
    mien_value_ref(sight->flat.map);
    mien_value_ref(sight->flat.overlay);
    return (MienSight){mien_shot_copy(&sight->shot), sight->flat, sight->is_sketch};
}

void mien_sight_clear(MienSight *sight)
{
    mien_shot_clear(&sight->shot);
    g_clear_pointer(&sight->flat.map, mien_map_release);
    g_clear_pointer(&sight->flat.overlay, mien_model_release);
}

void mien_drawing_free(MienDrawing *drawing)
{
    mien_sight_clear(&drawing->sight);
    g_clear_object(&drawing->texture);
    g_free(drawing->trouble);
    g_free(drawing);
}

GdkTexture *mien_texture_of(const MienImage *picture, GdkMemoryFormat format)
{
    g_autoptr(GBytes) pixels = g_bytes_new_with_free_func(picture->pixels, mien_image_sample_count(picture),
                                                          (GDestroyNotify)mien_image_release, mien_value_ref(picture));
    return gdk_memory_texture_new(picture->width, picture->height, format, pixels, 4 * (gsize)picture->width);
}

/* `renderer` is NULL for the reason that `no_opengl` gives. */
static void draw(MienDrawing *drawing, MienRenderer *renderer, const GError *no_opengl, GCancellable *cancellable)
{
    g_autoptr(GTimer) timer = g_timer_new();
    g_autoptr(GError) failure = NULL;
    g_autoptr(MienImage) picture = NULL;
    if (drawing->sight.flat.map)
        picture = mien_flat_draw(&drawing->sight.flat);
    else if (renderer && drawing->sight.is_sketch)
        picture = mien_raster_draw(&drawing->sight.shot);
    else if (renderer)
        picture = mien_renderer_draw_until(renderer, &drawing->sight.shot, cancellable, &failure);
    if (!picture && g_cancellable_is_cancelled(cancellable))
        return;
    if (!picture) {
        drawing->trouble = g_strdup(failure ? failure->message : no_opengl->message);
        picture = mien_raster_draw(&drawing->sight.shot);
    }
    drawing->texture = mien_texture_of(picture, GDK_MEMORY_R8G8B8A8_PREMULTIPLIED);
    gboolean has_compiled = renderer && !drawing->sight.flat.map && mien_renderer_has_compiled(renderer);
    drawing->seconds = has_compiled || drawing->sight.is_sketch ? -1 : g_timer_elapsed(timer, NULL);
}

static gboolean hand_over(gpointer task)
{
    g_task_return_pointer(task, g_task_get_task_data(task), (GDestroyNotify)mien_drawing_free);
    g_object_unref(task);
    g_application_release(g_application_get_default());
    return G_SOURCE_REMOVE;
}

static gpointer work(gpointer data)
{
    MienEasel *easel = data;
    g_autoptr(GError) no_opengl = NULL;
    g_autoptr(MienRenderer) renderer = mien_renderer_new(&no_opengl);
    for (gpointer task; (task = g_async_queue_pop(easel->tasks)) != easel;) {
        draw(g_task_get_task_data(task), renderer, no_opengl, g_task_get_cancellable(task));
        /* The task may be the last to hold its pane, and a widget must end on the UI thread. */
        g_idle_add_full(G_PRIORITY_DEFAULT, hand_over, task, NULL);
    }
    return NULL;
}

MienEasel *mien_easel_hold(void)
{
    if (the_easel.holders++ == 0) {
        the_easel.tasks = g_async_queue_new();
        the_easel.thread = g_thread_new("mien-easel", work, &the_easel);
    }
    return &the_easel;
}

void mien_easel_release(MienEasel *easel)
{
    if (--easel->holders > 0)
        return;
    g_async_queue_push(easel->tasks, easel);
    g_thread_join(easel->thread);
    g_async_queue_unref(easel->tasks);
}

void mien_easel_draw(MienEasel *easel, const MienSight *sight, GTask *task)
{
    MienDrawing *drawing = g_new0(MienDrawing, 1);
    drawing->sight = mien_sight_copy(sight);
    g_task_set_task_data(task, drawing, NULL);
    g_task_set_check_cancellable(task, FALSE);
    /* The OpenGL driver crashes if the program exits while it draws. */
    g_application_hold(g_application_get_default());
    g_async_queue_push(easel->tasks, task);
}
