/* GLib's locks are bare futexes, which ThreadSanitizer cannot see. The linker sends the engine's calls through these,
 * which tell it what is ordered before what. */
#include <glib.h>
#include <sanitizer/tsan_interface.h>

#define WRAP(result, name, ...)                                                                                        \
    result __real_##name(__VA_ARGS__);                                                                                 \
    result __wrap_##name(__VA_ARGS__);                                                                                 \
    result __wrap_##name(__VA_ARGS__)

WRAP(void, g_mutex_lock, GMutex *mutex)
{
    __real_g_mutex_lock(mutex);
    __tsan_acquire(mutex);
}

WRAP(void, g_mutex_unlock, GMutex *mutex)
{
    __tsan_release(mutex);
    __real_g_mutex_unlock(mutex);
}

WRAP(void, g_cond_wait, GCond *condition, GMutex *mutex)
{
    __tsan_release(mutex);
    __real_g_cond_wait(condition, mutex);
    __tsan_acquire(mutex);
}

WRAP(gboolean, g_cond_wait_until, GCond *condition, GMutex *mutex, gint64 end)
{
    __tsan_release(mutex);
    gboolean signalled = __real_g_cond_wait_until(condition, mutex, end);
    __tsan_acquire(mutex);
    return signalled;
}

/* The engine has one pool. */
static GFunc pool_function;

static void run_in_pool(gpointer data, gpointer shared)
{
    __tsan_acquire(data);
    pool_function(data, shared);
}

WRAP(GThreadPool *, g_thread_pool_new, GFunc function, gpointer shared, int most, gboolean exclusive, GError **error)
{
    pool_function = function;
    return __real_g_thread_pool_new(run_in_pool, shared, most, exclusive, error);
}

WRAP(gboolean, g_thread_pool_push, GThreadPool *pool, gpointer data, GError **error)
{
    __tsan_release(data);
    return __real_g_thread_pool_push(pool, data, error);
}

typedef struct {
    GThreadFunc function;
    gpointer data;
} Start;

static gpointer run_thread(gpointer data)
{
    __tsan_acquire(data);
    g_autofree Start *start = data;
    gpointer result = start->function(start->data);
    __tsan_release(g_thread_self());
    return result;
}

WRAP(GThread *, g_thread_new, const char *name, GThreadFunc function, gpointer data)
{
    Start *start = g_memdup2(&(Start){function, data}, sizeof *start);
    __tsan_release(start);
    return __real_g_thread_new(name, run_thread, start);
}

WRAP(gpointer, g_thread_join, GThread *thread)
{
    gpointer result = __real_g_thread_join(thread);
    __tsan_acquire(thread);
    return result;
}
