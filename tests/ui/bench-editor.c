/* How smooth the editor is: frames and edits on a canvas of 500 nodes beside one of 20, and the longest that the UI
 * thread is kept from events while the sample is computed, beside the same window being redrawn at rest. */
#include "core/editing/sample-project.h"
#include "core/editing/selection.h"
#include "core/graph/templates.h"
#include "tests/ui/harness.h"
#include "ui/canvas/canvas.h"

#include <time.h>

#define FRAMES 30
#define COPIES_ACROSS 3

typedef struct {
    /* Milliseconds: on the clock; of the UI thread's own work; and on the clock, less its waiting for a free core. */
    double wall, processor, held;
} Time;

static Time woke, longest;
static double busy;

/* The second number in Linux's schedstat is the nanoseconds spent on the run queue. */
static double time_queued(void)
{
    g_autofree char *text = NULL;
    if (!g_file_get_contents("/proc/thread-self/schedstat", &text, NULL, NULL) || !strchr(text, ' '))
        return 0;
    return g_ascii_strtod(strchr(text, ' '), NULL) / 1e6;
}

static Time now(void)
{
    struct timespec thread;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &thread);
    double queued = time_queued(), wall = (double)g_get_monotonic_time() / 1e3;
    return (Time){wall, (double)thread.tv_sec * 1e3 + (double)thread.tv_nsec / 1e6, wall - queued};
}

/* The main loop hears events only here, so a stall is the time from one call's end to the next one's start. */
static int timed_poll(GPollFD *descriptors, guint count, int timeout)
{
    Time slept = now();
    busy += slept.processor - woke.processor;
    longest = (Time){MAX(longest.wall, slept.wall - woke.wall), .held = MAX(longest.held, slept.held - woke.held)};
    int ready = g_poll(descriptors, count, timeout);
    woke = now();
    return ready;
}

static void start_timing(void)
{
    woke = now();
    longest = (Time){0};
    busy = 0;
}

/* Copies of the largest template, side by side. */
static MienGraph *large_graph(guint node_count)
{
    g_autoptr(MienGraph) graph = mien_template_load("scan-to-rig", NULL);
    g_autoptr(MienGraph) empty = mien_graph_new();
    g_autoptr(MienDiagram) diagram = mien_diagram_new(graph, NULL);
    g_autoptr(MienDraft) draft = mien_draft_new(empty);
    MienRectangle size = mien_rectangle_grow(mien_diagram_bounds(diagram, NULL), 30);
    for (int copy = 0; mien_draft_graph(draft)->nodes->len < node_count; copy++) {
        int row = copy / COPIES_ACROSS, column = copy % COPIES_ACROSS;
        g_strfreev(mien_draft_paste(draft, graph, NULL, (MienPoint){column * size.width, row * size.height}));
    }
    return mien_graph_copy(mien_draft_graph(draft));
}

/* The mean cost of a frame while panning, with `height` of the diagram in sight. */
static double time_panning(MienWindow *window, double height)
{
    MienCanvas *canvas = MIEN_CANVAS(ui_canvas(window));
    for (int frame = -1; frame < FRAMES; frame++) {
        if (frame == 0)
            start_timing();
        mien_canvas_frame(canvas, (MienRectangle){height * (1 + frame / 100.0), 0, height, height});
        ui_settle();
    }
    return busy / FRAMES;
}

/* The mean cost of an edit that makes a new evaluation, with its frame. */
static double time_editing(MienWindow *window)
{
    start_timing();
    for (int frame = 0; frame < FRAMES; frame++) {
        mien_workspace_edit(mien_window_workspace(window), "Bypass", NULL,
                            &(MienEdit){MIEN_EDIT_BYPASS, "align", .flag = frame % 2 == 0});
        ui_settle();
    }
    return busy / FRAMES;
}

static void bench_canvas(void)
{
    const char *const labels[] = {"panning close up", "panning at a third of life size", "panning with all in sight",
                                  "an edit"};
    double times[2][G_N_ELEMENTS(labels)];
    for (int large = 0; large < 2; large++) {
        MienWindow *window = ui_open(large_graph(large ? 500 : 20));
        ui_keys("ctrl+space");
        double height = gtk_widget_get_height(ui_canvas(window));
        times[large][0] = time_panning(window, height);
        times[large][1] = time_panning(window, 3 * height);
        times[large][2] = time_panning(window, 8 * height);
        times[large][3] = time_editing(window);
        gtk_window_destroy(GTK_WINDOW(window));
    }
    for (gsize i = 0; i < G_N_ELEMENTS(labels); i++)
        g_print("canvas, %s: %.1f ms with 500 nodes, %.1f times the %.1f ms with 20\n", labels[i], times[1][i],
                times[1][i] / times[0][i], times[0][i]);
}

static void bench_stalls(void)
{
    g_assert_true(mien_sample_project_prepare(&(MienSampleOptions){6, 50000, 512}, NULL, NULL));
    g_autofree char *path = mien_sample_project_path();
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    MienWindow *window = mien_window_show_document(ui_open_welcome(), document);
    ui_settle();
    start_timing();
    for (int frame = 0; frame < FRAMES; frame++) {
        gtk_widget_queue_draw(ui_canvas(window));
        ui_settle();
    }
    Time at_rest = longest;

    start_timing();
    mien_workspace_view_result(mien_window_workspace(window));
    for (const char *const *node = (const char *[]){"wrap", "align", "performance", NULL}; *node; node++)
        ui_wait(ui_state(window, *node) == MIEN_STATE_READY);
    ui_settle();
    g_print(
        "longest stall while the sample is computed: %.1f ms (%.1f ms given a free core); at rest: %.1f ms (%.1f ms)\n",
        longest.wall, longest.held, at_rest.wall, at_rest.held);
}

int main(int argc, char **argv)
{
    ui_init(&argc, &argv);
    g_main_context_set_poll_func(NULL, timed_poll);
    ui_add_test("/editor/canvas", bench_canvas);
    ui_add_test("/editor/stalls", bench_stalls);
    return ui_run();
}
