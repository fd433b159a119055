/* Nothing is lost: to a kill, a full disk, a damaged or read-only file, or another program. */
#include "core/base/file.h"
#include "core/data/pose.h"
#include "core/graph/document.h"
#include "core/graph/evaluation.h"
#include "core/graph/registry.h"
#include "core/graph/run.h"
#include "tests/support/program.h"
#include "tests/support/support.h"
#include "tests/support/toy-nodes.h"

#include <glib/gstdio.h>
#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <sys/mount.h>

#define ITEM_COUNT 8
#define FILE_SIZE 40000
#define KILL_COUNT 16
#define LONGEST_LIFE_MICROSECONDS 150000

/* Exports a folder named by its input, with a file for each of ITEM_COUNT. */
static gboolean write_folder(MienRun *run, GError **error)
{
    int number = (int)((const MienPose *)mien_run_input(run, "a"))->weights[0];
    for (int i = 0; i < ITEM_COUNT; i++) {
        g_autofree char *name = g_strdup_printf("%d/%d", number, i);
        if (!mien_run_export(run, name, g_bytes_new_take(g_strnfill(FILE_SIZE, 'x'), FILE_SIZE), error))
            return FALSE;
    }
    return TRUE;
}

static const MienPort folder_inputs[] = {{"a", &mien_pose_type, "Number", ""}, {0}};
static const MienNodeType folder_node = {
    "toy-folder", 1, "Toy", "Folder", .flags = MIEN_NODE_EXPORT, .inputs = folder_inputs, .run = write_folder,
};

static char *new_project(const char *name)
{
    for (int i = 0; i < ITEM_COUNT; i++) {
        g_autofree char *file = g_strdup_printf("in/%d", i), *number = g_strdup_printf("%d000", i);
        g_free(test_write(file, number));
    }
    MienGraph *graph = toy_graph("read:toy-read add:toy-add write:toy-folder read.numbers>add.a add.sum>write.a");
    g_autofree char *inputs = test_path("in");
    g_assert_true(mien_graph_assign(graph, "read.path", inputs, NULL));
    g_autoptr(MienDocument) document = mien_document_new(graph, NULL);
    char *path = test_path(name);
    g_assert_true(mien_document_save(document, path, NULL));
    return path;
}

/* The edits are counted by where the node "add" stands, and each gives new results. */
static int edit_count(MienDocument *document)
{
    return (int)mien_graph_node(mien_document_graph(document), "add")->x;
}

static void edit(MienDocument *document)
{
    int count = edit_count(document) + 1;
    g_autoptr(JsonNode) amount = json_node_init_double(json_node_alloc(), fmod(count * 1.001, 100));
    const MienEdit edits[] = {{MIEN_EDIT_MOVE_NODE, "add", .x = count},
                              {MIEN_EDIT_SET_PARAMETER, "add", "amount", .value = amount}};
    g_assert_true(mien_document_edit(document, "Edit", NULL, edits, G_N_ELEMENTS(edits), NULL));
}

static int saved_edit_count(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MienDocument) document = mien_document_open(path, &error);
    g_assert_no_error(error);
    return edit_count(document);
}

static gboolean export(MienDocument *document, const char *out, GError **error)
{
    toy_runs = 0;
    g_autoptr(MienEvaluation) evaluation =
        mien_evaluation_new(mien_document_graph(document), mien_document_store(document), out);
    return mien_evaluation_run(evaluation, NULL, NULL, error);
}

/* The program that gets killed. It prints the number of each edit that it has saved. */
G_NORETURN static void work_for_ever(const char *path, const char *out, gboolean evaluates)
{
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    for (;;) {
        fprintf(stderr, "%d\n", edit_count(document));
        g_assert_true(!evaluates || export(document, out, NULL));
        edit(document);
        g_assert_true(mien_document_save(document, NULL, NULL));
    }
}

static void assert_folders_are_whole(const char *out)
{
    g_auto(GStrv) folders = mien_folder_list(out, NULL);
    for (int f = 0; folders && folders[f]; f++)
        for (int i = 0; i < ITEM_COUNT; i++) {
            g_autofree char *path = g_strdup_printf("%s/%s/%d", out, folders[f], i);
            GStatBuf status;
            g_assert_cmpint(g_stat(path, &status), ==, 0);
            g_assert_cmpint(status.st_size, ==, FILE_SIZE);
        }
}

/* Gives the last edit that it said it had saved. */
static int kill_at_random(const char *path, const char *out, const char *task, GRand *random)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    GSubprocess *process = test_start("'%s' %s '%s' '%s'", self, task, path, out);
    g_autoptr(GBytes) first = g_input_stream_read_bytes(g_subprocess_get_stderr_pipe(process), 64, NULL, NULL);
    g_usleep(g_rand_int_range(random, 0, LONGEST_LIFE_MICROSECONDS));
    g_subprocess_force_exit(process);
    g_autoptr(TestOutcome) outcome = test_finish(process);
    g_assert_cmpint(outcome->status, ==, 128 + SIGKILL);
    g_autofree char *said = g_strdup_printf("\n%.*s%s", (int)g_bytes_get_size(first),
                                            (const char *)g_bytes_get_data(first, NULL), outcome->err);
    return (int)g_ascii_strtoll(strrchr(g_strchomp(said), '\n'), NULL, 10);
}

static void test_kills(gconstpointer name)
{
    g_autofree char *path = new_project(name), *out = test_path("out");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int kill = 0; kill < KILL_COUNT; kill++) {
        int said = kill_at_random(path, out, kill % 2 ? "evaluate" : "save", random);
        g_assert_cmpint(saved_edit_count(path), >=, said);
        g_assert_cmpint(saved_edit_count(path), <=, said + 1);
        assert_folders_are_whole(out);
    }
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    g_autoptr(MienDocument) fresh = mien_document_new(mien_graph_copy(mien_document_graph(document)), NULL);
    g_autofree char *resumed = test_path("resumed"), *straight = test_path("straight");
    g_assert_true(export(document, resumed, NULL) && export(fresh, straight, NULL) && export(document, out, NULL));
    assert_runs("diff -r resumed straight");
    g_autoptr(TestOutcome) litter = test_run("find out -name '.*'");
    g_assert_cmpstr(litter->out, ==, "");
}

/* A small disk that only this program sees. Only root may make one. */
static char *mount_disk(void)
{
    g_autofree char *inside = test_path("disk/file");
    char *disk = g_path_get_dirname(inside);
    if (unshare(CLONE_NEWNS) == 0 && mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) == 0 &&
        mount("disk", disk, "tmpfs", 0, "size=8m") == 0)
        return disk;
    g_test_skip("this user may not mount a disk");
    g_free(disk);
    return NULL;
}

static void test_a_full_disk(gconstpointer name)
{
    g_autofree char *disk = mount_disk();
    if (!disk)
        return;
    g_autofree char *path = new_project(name), *out = test_path("disk/out");
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    /* With ever more room, it fails at each stage in turn: the cache, a file, a later file. */
    test_outcome_free(test_run("dd if=/dev/zero of=disk/filler bs=64k"));
    edit(document);
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_document_save(document, NULL, &error));
    g_assert_true(mien_document_modified(document));
    int failures = 0;
    for (g_clear_error(&error); !export(document, out, &error); g_clear_error(&error), failures++) {
        g_assert_error(error, MIEN_ERROR, MIEN_ERROR_STORAGE);
        assert_contains(error->message, "space");
        assert_folders_are_whole(out);
        g_assert_cmpint(saved_edit_count(path), ==, 0);
        assert_runs("truncate -s -200k disk/filler");
    }
    g_assert_cmpint(failures, >, ITEM_COUNT);
    assert_runs("rm disk/filler");
    g_assert_true(mien_document_save(document, NULL, NULL));
    g_assert_cmpint(saved_edit_count(path), ==, 1);
    umount2(disk, MNT_DETACH);
}

static void test_read_only(gconstpointer name)
{
    g_autofree char *disk = mount_disk();
    if (!disk)
        return;
    g_autofree char *path = new_project(name), *out = test_path("out"), *elsewhere = test_path("copy.mien");
    g_assert_cmpint(mount(NULL, disk, NULL, MS_REMOUNT | MS_RDONLY, NULL), ==, 0);
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    edit(document);
    g_assert_true(export(document, out, NULL));
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_document_save(document, NULL, &error));
    assert_contains(error->message, "read-only");
    g_assert_true(mien_document_save(document, elsewhere, NULL));
    g_assert_cmpint(saved_edit_count(elsewhere), ==, 1);
    umount2(disk, MNT_DETACH);
}

static void test_two_artists(gconstpointer name)
{
    g_autofree char *path = new_project(name);
    g_autoptr(MienDocument) mine = mien_document_open(path, NULL), theirs = mien_document_open(path, NULL);
    edit(theirs);
    edit(theirs);
    g_assert_true(mien_document_save(theirs, NULL, NULL));
    edit(mine);
    g_autoptr(GError) error = NULL;
    g_assert_false(mien_document_save(mine, NULL, &error));
    assert_contains(error->message, "Another program has saved");
    g_assert_cmpint(saved_edit_count(path), ==, 2);
    g_assert_true(mien_document_save(mine, path, NULL) && mien_document_save(mine, NULL, NULL));
    g_assert_cmpint(saved_edit_count(path), ==, 1);
}

static void test_two_programs_share_a_cache(void)
{
    g_autofree char *path = new_project("p.mien"), *out = test_path("out");
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    GSubprocess *other = test_start("'%s' evaluate '%s' '%s'", self, path, out);
    g_bytes_unref(g_input_stream_read_bytes(g_subprocess_get_stderr_pipe(other), 1, NULL, NULL));
    for (int i = 0; i < 3; i++, edit(document)) {
        g_autoptr(GError) error = NULL;
        export(document, out, &error);
        g_assert_no_error(error);
    }
    g_subprocess_force_exit(other);
    g_autoptr(TestOutcome) outcome = test_finish(other);
    g_assert_cmpint(outcome->status, ==, 128 + SIGKILL);
    assert_folders_are_whole(out);
}

static void test_damaged_pages_cost_only_the_cache(void)
{
    g_autofree char *path = new_project("p.mien"), *out = test_path("out");
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    edit(document);
    g_assert_true(export(document, out, NULL) && mien_document_save(document, NULL, NULL));
    g_clear_object(&document);
    /* Pages 1 to 4 are the schema, the pointer map, and the work with its index. */
    for (int page = 5; page <= 8; page++) {
        assert_runs("cp p.mien damaged.mien");
        assert_runs("dd if=/dev/zero of=damaged.mien bs=16k seek=%d count=1 conv=notrunc", page - 1);
        g_autofree char *damaged = test_path("damaged.mien");
        g_autoptr(MienDocument) opened = mien_document_open(damaged, NULL);
        g_autoptr(GError) error = NULL;
        export(opened, out, &error);
        g_assert_no_error(error);
        g_assert_cmpint(toy_runs, >=, 2 * ITEM_COUNT);
        g_assert_cmpint(saved_edit_count(damaged), ==, 1);
    }
}

#ifdef __SANITIZE_ADDRESS__
gsize __sanitizer_get_current_allocated_bytes(void);
#define allocated_bytes() __sanitizer_get_current_allocated_bytes()
#else
#define allocated_bytes() mallinfo2().uordblks
#endif

/* Results may stay in memory up to their own budget, so the cache is emptied before each weighing. */
static gsize memory_after_edits(MienDocument *document, int count)
{
    for (int i = 0; i < count; i++) {
        edit(document);
        g_autoptr(MienEvaluation) evaluation =
            mien_evaluation_new(mien_document_graph(document), mien_document_store(document), NULL);
        mien_value_unref(mien_evaluation_fetch(evaluation, "add", NULL, NULL, NULL, NULL));
    }
    g_assert_true(mien_store_trim(mien_document_store(document), NULL));
    g_assert_true(mien_store_clear_cache(mien_document_store(document), NULL));
    return allocated_bytes();
}

static void test_long_editing_does_not_grow(void)
{
    g_autofree char *path = new_project("p.miengraph");
    g_autoptr(MienDocument) document = mien_document_open(path, NULL);
    /* By then the undo history is full. */
    gsize settled = memory_after_edits(document, 600);
    g_assert_cmpuint(memory_after_edits(document, 600), <, settled + 600 * 64);
}

int main(int argc, char **argv)
{
    test_init(&argc, &argv);
    toy_nodes_register();
    mien_registry_add(&folder_node);
    if (argc == 4)
        work_for_ever(argv[2], argv[3], strcmp(argv[1], "evaluate") == 0);
    g_test_add_data_func("/survival/project/full-disk", "disk/p.mien", test_a_full_disk);
    g_test_add_data_func("/survival/project/read-only", "disk/p.mien", test_read_only);
    g_test_add_data_func("/survival/project/kills", "p.mien", test_kills);
    g_test_add_data_func("/survival/project/two-artists", "p.mien", test_two_artists);
    g_test_add_func("/survival/project/two-programs-share-a-cache", test_two_programs_share_a_cache);
    g_test_add_func("/survival/project/damaged-pages-cost-only-the-cache", test_damaged_pages_cost_only_the_cache);
    g_test_add_data_func("/survival/graph/full-disk", "disk/p.miengraph", test_a_full_disk);
    g_test_add_data_func("/survival/graph/read-only", "disk/p.miengraph", test_read_only);
    g_test_add_data_func("/survival/graph/kills", "p.miengraph", test_kills);
    g_test_add_data_func("/survival/graph/two-artists", "p.miengraph", test_two_artists);
    g_test_add_func("/survival/long-editing-does-not-grow", test_long_editing_does_not_grow);
    return g_test_run();
}
