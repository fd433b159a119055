#include "core/base/parallel.h"

#include <stdatomic.h>
#include <sys/resource.h>
#include <unistd.h>

/* Enough for a window that wakes to come first, and little enough to keep a fair share beside other programs. */
#define GIVING_WAY_NICENESS 4

typedef struct {
    MienRangeFunc func;
    gpointer data;
    int count, grain, ranges;
    atomic_int next_range;
    int helpers; /* guarded by `lock` */
} Loop;

static atomic_int job_limit, tasks_running, helpers_running;
static atomic_bool giving_way;
static GMutex lock;
static GCond helper_left;

void mien_parallel_set_jobs(int jobs)
{
    job_limit = jobs > 0 ? jobs : (int)g_get_num_processors();
}

int mien_parallel_jobs(void)
{
    if (job_limit == 0)
        mien_parallel_set_jobs(0);
    return job_limit;
}

void mien_parallel_give_way(void)
{
    giving_way = TRUE;
}

/* On Linux each thread has its own niceness. The main thread keeps its own. */
static void give_way(void)
{
    if (giving_way && gettid() != getpid())
        setpriority(PRIO_PROCESS, gettid(), GIVING_WAY_NICENESS);
}

void mien_parallel_begin_task(void)
{
    give_way();
    tasks_running++;
}

void mien_parallel_end_task(void)
{
    tasks_running--;
}

/* Negative when tasks have started since the helpers did. A caller outside the scheduler counts as one task. */
static int idle_cores(void)
{
    int tasks = tasks_running;
    return mien_parallel_jobs() - MAX(tasks, 1) - helpers_running;
}

static gboolean run_next_range(Loop *loop)
{
    int range = loop->next_range++;
    if (range >= loop->ranges)
        return FALSE;
    int begin = range * loop->grain;
    loop->func(begin, begin + MIN(loop->grain, loop->count - begin), loop->data);
    return TRUE;
}

static void help(gpointer data, gpointer unused)
{
    Loop *loop = data;
    give_way();
    while (idle_cores() >= 0 && run_next_range(loop)) {
    }
    g_mutex_lock(&lock);
    helpers_running--;
    loop->helpers--;
    g_cond_broadcast(&helper_left);
    g_mutex_unlock(&lock);
}

static void recruit_helpers(Loop *loop)
{
    static GThreadPool *pool;

    if (idle_cores() <= 0)
        return;
    g_mutex_lock(&lock);
    if (!pool) {
        g_thread_pool_set_max_unused_threads(-1);
        pool = g_thread_pool_new(help, NULL, -1, FALSE, NULL);
    }
    while (idle_cores() > 0 && loop->helpers + 1 < loop->ranges - loop->next_range) {
        helpers_running++;
        loop->helpers++;
        g_thread_pool_push(pool, loop, NULL);
    }
    g_mutex_unlock(&lock);
}

void mien_parallel_for(int count, int grain, MienRangeFunc func, gpointer data)
{
    g_return_if_fail(grain > 0);

    Loop loop = {func, data, count, grain, count > 0 ? (count - 1) / grain + 1 : 0};
    do
        recruit_helpers(&loop);
    while (run_next_range(&loop));

    g_mutex_lock(&lock);
    while (loop.helpers > 0)
        g_cond_wait(&helper_left, &lock);
    g_mutex_unlock(&lock);
}
