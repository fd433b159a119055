#include "tests/support/toy-nodes.h"

#include "core/base/file.h"
#include "core/data/mesh.h"
#include "core/graph/registry.h"
#include "core/graph/run.h"

int toy_runs, toy_waiting;

static MienPose *new_number(double value)
{
    return mien_pose_new(1, (char *[]){(char *)"value"}, (float[]){(float)value});
}

static float value_of(gconstpointer number)
{
    return number ? ((const MienPose *)number)->weights[0] : 0;
}

static gboolean list_folder(MienListing *listing, GError **error)
{
    const char *folder = mien_listing_text(listing, "path");
    g_auto(GStrv) names = mien_folder_list(folder, error);
    for (int neutral = 1; names && neutral >= 0; neutral--)
        for (int i = 0; names[i]; i++) {
            if ((strcmp(names[i], "neutral") == 0) != neutral)
                continue;
            g_autofree char *path = g_build_filename(folder, names[i], NULL);
            mien_listing_add_item(listing, names[i], neutral);
            mien_listing_add_file(listing, "number", path);
        }
    return names != NULL;
}

static gboolean run_read(MienRun *run, GError **error)
{
    g_atomic_int_inc(&toy_runs);
    g_autoptr(GBytes) text = mien_file_read(mien_run_file(run, "number"), error);
    return text && mien_run_output(run, "numbers", new_number(g_ascii_strtod(g_bytes_get_data(text, NULL), NULL)));
}

static gboolean run_add(MienRun *run, GError **error)
{
    g_atomic_int_inc(&toy_runs);
    if (value_of(mien_run_input(run, "a")) < 0)
        return mien_fail(error, MIEN_ERROR_INPUT, "negative");
    double sum =
        value_of(mien_run_input(run, "a")) + value_of(mien_run_input(run, "b")) + mien_run_number(run, "amount");
    mien_progress_figure(mien_run_progress(run), "sum", sum);
    if (sum == 0)
        mien_progress_warn(mien_run_progress(run), "zero");
    return mien_run_output(run, "sum", new_number(sum));
}

static gboolean run_rest(MienRun *run, GError **error)
{
    g_atomic_int_inc(&toy_runs);
    return mien_run_output(
        run, "offset",
        new_number(value_of(mien_run_input(run, "a")) - value_of(mien_run_neutral_output(run, "offset"))));
}

static gboolean run_share(MienRun *run, GError **error)
{
    g_atomic_int_inc(&toy_runs);
    int count = mien_run_set_size(run, "all");
    g_autofree float *values = g_new(float, count);
    float total = 0;
    for (int i = 0; i < count; i++) {
        g_autoptr(MienPose) number = mien_run_set_load(run, "all", i, error);
        if (!number)
            return FALSE;
        values[i] = value_of(number);
        total += values[i];
    }
    for (int i = 0; i < count; i++)
        if (!mien_run_output_item(run, "shares", i, new_number(values[i] / total)))
            return FALSE;
    return mien_run_output(run, "total", new_number(total));
}

static gboolean run_wait(MienRun *run, GError **error)
{
    g_atomic_int_inc(&toy_runs);
    while (g_atomic_int_get(&toy_waiting) && mien_progress_step(mien_run_progress(run), 0.5, NULL))
        g_usleep(1000);
    /* It ignores having been cancelled, as a careless node might. */
    return mien_run_output(run, "same", mien_value_ref(mien_run_input(run, "a")));
}

static gboolean run_write(MienRun *run, GError **error)
{
    g_autofree char *name =
        g_strdup_printf("%s/%s.txt", mien_run_text(run, "folder"), mien_run_item(run) ? mien_run_item(run) : "value");
    char *text = g_strdup_printf("%g", value_of(mien_run_input(run, "a")));
    return mien_run_export(run, name, g_bytes_new_take(text, strlen(text)), error);
}

#define NUMBER(id, flags)                                                                                              \
    {                                                                                                                  \
        (id), &mien_pose_type, "Number", "", (flags)                                                                   \
    }

static const MienPort one[] = {NUMBER("a", 0), {0}}, two[] = {NUMBER("a", 0), NUMBER("b", MIEN_PORT_OPTIONAL), {0}};
static const MienPort all[] = {NUMBER("all", MIEN_PORT_SET), {0}};
static const MienPort shares[] = {NUMBER("shares", MIEN_PORT_SET), NUMBER("total", 0), {0}};
static const MienPort numbers[] = {NUMBER("numbers", 0), {0}}, sum[] = {NUMBER("sum", 0), {0}};
static const MienPort offset[] = {NUMBER("offset", 0), {0}}, same[] = {NUMBER("same", 0), {0}};
static const MienPort mesh[] = {{"mesh", &mien_mesh_type, "Mesh", ""}, {0}};
static const MienParameter path[] = {{"path", MIEN_PARAMETER_PATH, "Path"}, {0}};
static const MienParameter amount[] = {{"amount", MIEN_PARAMETER_NUMBER, "Amount", .maximum = 100}, {0}};
static const MienParameter folder[] = {{"folder", MIEN_PARAMETER_TEXT, "Folder", .initial_text = "."}, {0}};

static const MienNodeType types[] = {
    {"toy-read", 1, "Toy", "Read", .outputs = numbers, .parameters = path, .list = list_folder, .run = run_read},
    {"toy-add", 1, "Toy", "Add", .inputs = two, .outputs = sum, .parameters = amount, .run = run_add},
    {"toy-rest", 1, "Toy", "Rest", .flags = MIEN_NODE_NEUTRAL_FIRST, .inputs = one, .outputs = offset, .run = run_rest},
    {"toy-share", 1, "Toy", "Share", .inputs = all, .outputs = shares, .run = run_share},
    {"toy-wait", 1, "Toy", "Wait", .inputs = one, .outputs = same, .run = run_wait},
    {"toy-write", 1, "Toy", "Write", .flags = MIEN_NODE_EXPORT, .inputs = one, .parameters = folder, .run = run_write},
    {"toy-mesh", 1, "Toy", "Mesh", .inputs = mesh},
};

void toy_nodes_register(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(types); i++)
        mien_registry_add(&types[i]);
}

MienGraph *toy_graph(const char *description)
{
    MienGraph *graph = mien_graph_new();
    g_auto(GStrv) words = g_strsplit(description, " ", -1);
    for (int i = 0; words[i]; i++) {
        g_auto(GStrv) parts = g_strsplit_set(words[i], ":.>", -1);
        MienEdit edit = {MIEN_EDIT_ADD_NODE, parts[0], .text = parts[1]};
        if (strchr(words[i], '>'))
            edit = (MienEdit){MIEN_EDIT_CONNECT, parts[2], parts[3], .from_node = parts[0], .from_port = parts[1]};
        g_autoptr(GError) error = NULL;
        mien_graph_edit(graph, &edit, &error);
        g_assert_no_error(error);
    }
    return graph;
}
